package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nrcprove/nrcprove/internal/measure/peers"
	"github.com/nrcprove/nrcprove/internal/measure/results"
	"github.com/nrcprove/nrcprove/internal/measure/suite"
	"github.com/nrcprove/nrcprove/prover"
)

// Options say how to measure. A zero field has the default given.
type Options struct {
	Binary  string        // the nrcprove to measure; the one on PATH
	Command string        // "prove" or "rewrite"; "prove"
	Timeout time.Duration // for each attempt; 5 s
	Repeat  int           // attempts, of which the median is kept; 1
	Jobs    int           // problems at a time; 1
	Peers   bool          // run the other provers on PATH too
	NoSAT   bool          // switch off the SAT solver's part in nrcprove's proof search
	// Shard and Shards choose every Shards-th problem, starting at number Shard; 1 and 1.
	Shard, Shards int
	// Progress is called at the start and after each problem, one call at a time.
	Progress func(done, total int)
}

func (o *Options) complete() (err error) {
	o.Command, o.Timeout = cmp.Or(o.Command, "prove"), cmp.Or(o.Timeout, 5*time.Second)
	o.Repeat, o.Jobs, o.Shard, o.Shards = cmp.Or(o.Repeat, 1),
		cmp.Or(o.Jobs, 1), cmp.Or(o.Shard, 1), cmp.Or(o.Shards, 1)
	if o.Progress == nil {
		o.Progress = func(int, int) {}
	}
	switch {
	case o.Command != "prove" && o.Command != "rewrite":
		return fmt.Errorf("cannot measure the command %q; want prove or rewrite", o.Command)
	case o.Timeout < time.Millisecond || o.Repeat < 0 || o.Jobs < 0:
		return errors.New("the timeout must be at least 1ms, and repeats and jobs at least 1")
	case o.Shard < 0 || o.Shard > o.Shards:
		return fmt.Errorf("there is no shard %d of %d", o.Shard, o.Shards)
	}
	o.Binary, err = exec.LookPath(cmp.Or(o.Binary, "nrcprove"))
	return err
}

// Run measures the problems at the given paths: files, folders, "family:NAME:N,N,…",
// "family:NAME", "family:all", "family:hard" or "family:sql". With no path it runs the embedded suites.
// If the run is cut short, as by ctx, the error comes with the problems that were finished.
func Run(ctx context.Context, paths []string, o Options) (*Results, error) {
	if err := o.complete(); err != nil {
		return nil, err
	}
	problems, err := suite.Find(paths)
	if err != nil {
		return nil, err
	}
	var flags []string
	if o.NoSAT {
		flags = append(flags, "--no-sat")
	}
	r := runner{Options: o, solvers: []peers.Solver{peers.Own(ctx, o.Binary, o.Command, o.Timeout, flags...)}}
	if o.Peers {
		r.solvers = append(r.solvers, peers.Peers(ctx, o.Timeout)...)
		if len(r.solvers) == 1 {
			return nil, errors.New("no peer is on PATH; install z3, cvc5, eprover or vampire")
		}
	}
	run := &results.Run{
		Version: results.Version,
		Settings: results.Settings{
			Command: o.Command, LimitMS: peers.Milliseconds(o.Timeout), Repeat: o.Repeat,
			SuiteSize: len(problems), SuiteDigest: suite.Digest(problems),
		},
		Machines: []results.Machine{thisMachine(o.Jobs)},
	}
	for _, s := range r.solvers {
		run.Solvers = append(run.Solvers, s.Solver)
	}
	run.Problems, err = r.all(ctx, slices.DeleteFunc(problems,
		func(p suite.Problem) bool { return p.Position%o.Shards != o.Shard-1 }))
	return &Results{run}, err
}

type runner struct {
	Options
	solvers []peers.Solver
}

func (r runner) all(ctx context.Context, problems []suite.Problem) ([]results.Problem, error) {
	finished := []results.Problem{}
	var lock sync.Mutex
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(r.Jobs)
	r.Progress(0, len(problems))
	for _, p := range problems {
		group.Go(func() error {
			outcomes, err := r.one(running, p)
			if err != nil {
				return err
			}
			lock.Lock()
			defer lock.Unlock()
			finished = append(finished, results.Problem{Subject: p.Subject, Outcomes: outcomes})
			r.Progress(len(finished), len(problems))
			return nil
		})
	}
	err := group.Wait()
	slices.SortFunc(finished, func(p, q results.Problem) int { return cmp.Compare(p.Position, q.Position) })
	return finished, err
}

// one gives a problem to each solver in turn, so that all meet much the same load.
func (r runner) one(ctx context.Context, p suite.Problem) ([]results.Outcome, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	folder, err := os.MkdirTemp("", "nrcprove-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	if p.Path == "" {
		p.Path = filepath.Join(folder, "problem"+p.Extension())
		if err := os.WriteFile(p.Path, p.Text, 0o600); err != nil {
			return nil, err
		}
	}
	outcomes := make([]results.Outcome, len(r.solvers))
	inputs := map[prover.ExportFormat]input{"": {path: p.Path}}
	for i, s := range r.solvers {
		in, ready := inputs[s.Format]
		if !ready {
			in = r.export(ctx, p, s.Format, folder)
			inputs[s.Format] = in
		}
		if in.path == "" {
			outcomes[i] = results.Outcome{Verdict: results.Skipped, Message: in.whyNot}
			continue
		}
		outcomes[i], err = s.Measure(ctx, in.path, r.Repeat)
		if err != nil {
			return nil, err
		}
	}
	return outcomes, context.Cause(ctx)
}

// An input is a problem in a solver's format. It has no path if there is none.
type input struct{ path, whyNot string }

func (r runner) export(ctx context.Context, p suite.Problem, format prover.ExportFormat, folder string) input {
	if p.Extension() == suite.TPTPExtension {
		if format == prover.ExportTPTP {
			return input{path: p.Path}
		}
		return input{}
	}
	path := filepath.Join(folder, "exported.smt2")
	if format == prover.ExportTPTP {
		path = filepath.Join(folder, "exported"+suite.TPTPExtension)
	}
	text, err := r.solvers[0].Export(ctx, p.Path, format)
	if err == nil {
		err = os.WriteFile(path, text, 0o600)
	}
	if err != nil {
		return input{whyNot: err.Error()}
	}
	return input{path: path}
}
