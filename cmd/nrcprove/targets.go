package main

import (
	"context"
	"iter"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/measure/suite"
	"github.com/nrcprove/nrcprove/prover"
)

// question asks something about one target.
type question func(p *prover.Problem, ctx context.Context, target string) prover.Answer

// survey is a command that answers a question for each target of each file.
type survey struct {
	*loader
	format
	ask      question
	timeout  timeout
	jobs     jobs
	targets  []string
	workload bool // statements that are not queries are skipped, and the text is the summary alone
	tally    tally
	total    atomic.Int64 // the answers due, as far as is known
}

// survey makes cmd a survey.
func (c *console) survey(cmd *cobra.Command, ask question) *survey {
	s := &survey{loader: c.newSQLLoader(cmd), ask: ask, timeout: defaultTimeout, jobs: 1}
	c.addLimits(cmd, &s.timeout, "time for each target; 0 is no limit")
	cmd.Flags().BoolVar(&s.json, "json", false, "print one line of JSON for each target")
	cmd.Flags().VarP(&s.jobs, "jobs", "j", "targets to work on at a time")
	cmd.Flags().StringArrayVar(&s.targets, "target", nil, "answer for this query or output only; may be repeated")
	cmd.Args = files(1, math.MaxInt)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error { return s.run(cmd.Context(), paths) }
	c.saveProofs(cmd, &s.format, &s.timeout, "save the proofs in this `file`")
	return s
}

// entry is a problem file, or a folder that gave none.
type entry struct {
	path string
	err  error
}

func (s *survey) run(ctx context.Context, paths []string) error {
	var entries []entry
	for _, path := range paths {
		if path == "-" || s.alone {
			entries = append(entries, entry{path: path})
			continue
		}
		for name, err := range suite.Walk(path) {
			entries = append(entries, entry{name, err})
		}
	}
	s.nameFiles = len(entries) > 1 || entries[0].path != paths[0]
	s.total.Store(int64(len(entries)))
	bar, done := s.startProgress(), 0
	defer bar.end()
	if slices.Contains(paths, "-") && s.typing() {
		bar.end()
	}
	bar.set(0, len(entries))
	tasks := func(ctx context.Context) iter.Seq[task] {
		return func(yield func(task) bool) {
			for _, e := range entries {
				for _, t := range s.tasksOf(ctx, e) {
					if !yield(t) {
						return
					}
				}
			}
		}
	}
	err := s.jobs.inOrder(ctx, tasks, func(r reply) error {
		done++
		bar.set(done, int(s.total.Load()))
		s.tally.answers = append(s.tally.answers, *r.brief)
		if s.workload && !s.json && r.brief.Target != "" {
			r.text, r.style = nil, verbatim
		}
		return bar.aside(func() error { return s.write(r) })
	})
	bar.end()
	if err != nil {
		return err
	}
	return s.sumUp()
}

// tasksOf loads a file, and returns a task for each target. The time to load it is charged to the first.
func (s *survey) tasksOf(ctx context.Context, e entry) []task {
	opened := s.open(ctx, e)
	if opened.failure != nil {
		return []task{func(context.Context) reply { return s.reply(*opened.failure) }}
	}
	p, targets := opened.result.problem, s.targets
	s.tally.problem = p
	if len(targets) == 0 {
		targets = p.Targets()
	}
	s.total.Add(int64(len(targets) - 1))
	tasks := make([]task, len(targets))
	for i, target := range targets {
		limit := s.timeout
		if i == 0 {
			limit = limit.less(opened.result.took)
		}
		tasks[i] = func(ctx context.Context) reply {
			var progress prover.Progress
			o := attempt(progress.Watch(ctx), s.console, e.path, limit, func(ctx context.Context) (reply, error) {
				return s.reply(s.ask(p, ctx, target)), nil
			})
			if o.failure == nil {
				return o.result
			}
			o.failure.Target = target
			return s.reply(progress.Salvage(*o.failure))
		}
	}
	return tasks
}

// loaded is a problem with the time that it took, apart from any wait for other runs.
type loaded struct {
	problem *prover.Problem
	took    time.Duration
}

func (s *survey) open(ctx context.Context, e entry) outcome[loaded] {
	start := time.Now()
	if e.err != nil {
		return outcome[loaded]{failure: unanswered(ctx, e.path, start, unreadable("folder", e.path, e.err))}
	}
	timed, cancel := s.startClock(ctx, s.timeout)
	defer cancel()
	src, err := s.readProblem(timed, e.path)
	if err != nil {
		return outcome[loaded]{failure: unanswered(timed, e.path, start, err)}
	}
	reading := time.Since(start)
	return attempt(ctx, s.console, e.path, s.timeout.less(reading), func(ctx context.Context) (loaded, error) {
		start := time.Now()
		p, err := s.parse(ctx, src)
		if err == nil && s.workload {
			p, err = p.Workload(ctx)
		} else if err == nil && len(p.Targets()) == 0 {
			err = noTarget(e.path)
		}
		return loaded{p, reading + time.Since(start)}, err
	})
}

func noTarget(problem string) error {
	return &prover.Error{
		File: problem, Message: "the problem has no query or output; in SQL, end it with a SELECT or give --query",
	}
}

// soleTarget returns the chosen target, or else the problem's only one. How says how one is chosen.
func soleTarget(p *prover.Problem, problem, chosen, how string) (string, error) {
	switch targets := p.Targets(); {
	case chosen != "":
		return chosen, nil
	case len(targets) == 0:
		return "", noTarget(problem)
	case len(targets) == 1:
		return targets[0], nil
	}
	return "", &prover.Error{File: problem, Message: "this needs exactly one query or output; choose one with " + how}
}
