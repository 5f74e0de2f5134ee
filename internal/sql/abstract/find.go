package abstract

import (
	"iter"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/pipeline"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/search/relevance"
	"github.com/nrcprove/nrcprove/internal/simplify"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
	"github.com/nrcprove/nrcprove/internal/sql/value"
	"github.com/nrcprove/nrcprove/internal/sql/write"
)

// Finding is a candidate for an answer. One of its fields is set.
type Finding struct {
	// Rewriting reads only what is visible. It should equal the target as a set, and may as a multiset.
	Rewriting *plan.Query
	// Seeds are two databases that would be a counterexample if each function were as the search imagined it.
	// They have no parameters. Their values lie on the right sides of the question's constants.
	Seeds []value.Database
}

// Find runs the pipeline on a question, and on parts of its target, and yields what it finds. The forms of one
// rewriting follow each other, the plainest first.
// Each run has a budget, and is charged to the meter: Find ends when that is spent.
func Find(meter *work.Meter, q *catalog.Question) iter.Seq[Finding] {
	return func(yield func(Finding) bool) {
		f := &finder{meter: meter, question: q}
		whole := q.Target.Query
		if !hasOperatorOnTop(whole) || whole.Grouping != nil {
			found := f.solve(whole)
			if found.seeds != nil && !yield(Finding{Seeds: found.seeds}) {
				return
			}
			for _, form := range found.forms {
				if !yield(Finding{Rewriting: form}) {
					return
				}
			}
		}
		for rewriting := range f.byParts(whole) {
			if !yield(Finding{Rewriting: rewriting}) {
				return
			}
		}
	}
}

// finder answers questions that differ only in their targets.
type finder struct {
	meter    *work.Meter
	question *catalog.Question
	solved   []solution
}

// solution is what the pipeline gave for a query: its rewriting in several forms, or seeds, or nothing.
type solution struct {
	query *plan.Query
	forms []*plan.Query
	seeds []value.Database
}

func (f *finder) solve(query *plan.Query) solution {
	if i := slices.IndexFunc(f.solved, func(s solution) bool { return plan.Equal(s.query, query) }); i >= 0 {
		return f.solved[i]
	}
	s := solution{query: query}
	// An attempt that fails finds nothing, whatever the reason. A finer one would only be harder.
	_ = work.Run(func() {
		if a := f.attempt(&s, true); s.forms == nil && a.merged {
			f.attempt(&s, false)
		}
	})
	f.solved = append(f.solved, s)
	return s
}

func must[T any](result T, err error) T {
	if err != nil {
		work.Stop(err)
	}
	return result
}

// stage runs one stage under its budget, and charges the finder's meter for it.
func stage[T any](f *finder, do func(*work.Meter) (T, error)) T {
	f.meter.Charge(1)
	meter := work.NewMeter(f.meter.Context(), stageSteps)
	result, err := do(meter)
	f.meter.Charge(meter.Spent())
	return must(result, err)
}

func (f *finder) attempt(s *solution, coarse bool) *abstraction {
	ctx := f.meter.Context()
	a := stage(f, func(meter *work.Meter) (a *abstraction, err error) {
		err = work.Run(func() { a = abstract(meter, f.question, s.query, coarse) })
		return a, err
	})
	t := stage(f, func(meter *work.Meter) (*translate.Translation, error) {
		return translate.Problem(meter, a.question)
	})
	problem := t.Problem
	if cheaper := must(relevance.Affordable(f.meter, problem, t.Target)); cheaper != nil {
		problem = cheaper
	}
	sigma := stage(f, func(meter *work.Meter) (*spec.Spec, error) { return spec.New(meter, problem) })
	outcome, err := decide.Determinacy(ctx, sigma, t.Target, decide.Options{Budget: stageSteps})
	f.meter.Charge(outcome.Stats.Steps)
	switch must(outcome, err).Verdict {
	case decide.Refuted:
		a.meter = f.meter
		if models, err := t.Databases(outcome.Counterexample.Left(), outcome.Counterexample.Right()); err == nil {
			s.seeds = a.seeds(models)
		}
	case decide.Proved:
		sql := f.written(t, outcome)
		read := stage(f, func(meter *work.Meter) (*plan.Query, error) {
			return bind.Text(meter, a.question.Catalog.Scope, "rewriting", sql, nil)
		})
		a.meter = f.meter
		s.forms, s.seeds = a.forms(read), nil
	}
	return a
}

// written returns the rewriting that a proof of determinacy gives, as SQL over the windows.
func (f *finder) written(t *translate.Translation, proved decide.Outcome) string {
	ctx := f.meter.Context()
	extracting := work.NewMeter(ctx, stageSteps) // one budget, however often the simplifier asks
	job := pipeline.Task(proved.Star, proved.Proof, proved.Stats.Steps)
	extract := job.Extract
	job.Limit, job.Extract = stageSteps, func(*work.Meter) (*nrc.Expr, error) { return extract(extracting) }
	simple, err := simplify.Rewrite(ctx, job)
	f.meter.Charge(extracting.Spent())
	task := write.Task{Term: must(simple, err).Rewriting, Relations: t.Visible(), Result: layout.Relation{Row: t.Row}}
	task.Proves = func(claim *nrc.Expr) bool {
		outcome, _ := decide.Claim(ctx, simple.Spec, claim, decide.Options{Budget: plainerSteps, Raw: true})
		return outcome.Verdict == decide.Proved
	}
	return stage(f, func(meter *work.Meter) (*write.Query, error) { return write.Write(meter, task) }).SQL(false)
}
