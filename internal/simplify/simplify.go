package simplify

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/nrcprove/nrcprove/internal/algebra"
	"github.com/nrcprove/nrcprove/internal/calculus"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/ranges"
	"github.com/nrcprove/nrcprove/internal/spec"
	"github.com/nrcprove/nrcprove/internal/sugar"
	"github.com/nrcprove/nrcprove/internal/work"
)

func trace(args ...any) {
	if os.Getenv("SIMPLIFY_TRACE") != "" {
		fmt.Fprintln(os.Stderr, args...)
	}
}

// Options scale the budgets.
type Options struct {
	ProofSteps work.Steps // what the proof of determinacy took
}

// Result is a rewriting, and what is known of it.
type Result struct {
	Rewriting   *nrc.Expr
	Certificate calculus.Checked // of Σ ⊢ Rewriting = target; not valid if none was found
	Facts       []spec.Fact      // those that the certificate uses
	Stats       Stats
}

// Stats describes the work done.
type Stats struct {
	Certify       time.Duration // in the prover, on claims true and false
	Moves, Claims int
}

// Budgets, in steps. Each grows with the proof of determinacy.
const (
	claimSteps   work.Steps = 400_000
	firstSteps   work.Steps = 30_000_000 // for one start, while nothing is certified
	furtherSteps work.Steps = 1_000_000  // for one start, or for all detours, after that
	maxDoubts               = 3
)

// Rewrite returns a small term that equals the target on every legal instance, given the raw term
// that extraction gives for it. When ctx ends it returns the best so far, at worst raw itself.
// A term without a certificate comes from raw by steps that keep the value. An error is a fault in this program.
func Rewrite(ctx context.Context, problem *spec.Spec, target *nrc.Decl, raw *nrc.Expr, options Options) (Result, error) {
	store := algebra.NewStore(nil)
	s := &search{
		mover: mover{Store: store}, writer: sugar.NewWriter(store), spec: problem, target: target,
		pool: pool{target: target.Var, passed: map[*term]int{}}, goals: map[*nrc.Expr]ranges.Goal{},
		budget: claimSteps + 8*options.ProofSteps,
	}
	for _, d := range problem.Problem.Visible() {
		s.visible = append(s.visible, s.Global(d.Var))
	}
	attempt := func(do func()) {
		limit := firstSteps + 200*options.ProofSteps
		if s.best.term != nil {
			limit = furtherSteps + 4*options.ProofSteps
		}
		if s.Meter, s.doubts = work.NewMeter(ctx, limit), maxDoubts; ctx.Err() == nil && s.fault == nil {
			err := work.Run(do) // a stop only ends this attempt
			trace("attempt", s.Meter.Spent(), err, s.stats)
		}
	}
	result, tried := Result{Rewriting: raw}, map[*term]bool{}
	start := func(t *term, exact bool) {
		if t = s.polish(t); tried[t] {
			return
		}
		if t.Size < 3000 {
			trace("start", t.Size, s.write(t))
		} else {
			trace("start", t.Size)
		}
		if tried[t] = true; exact && s.cost(t) < nrc.Size(result.Rewriting) {
			result.Rewriting = s.write(t)
		}
		s.descend(t)
	}
	for _, style := range []ranges.Style{{}, {Cases: true}, {Recheck: true}, {Recheck: true, Cases: true}} {
		if s.best.term == nil || !style.Recheck {
			attempt(func() { start(s.restricted(raw, style)) })
		}
	}
	if s.best.term == nil {
		attempt(func() { start(s.Import(raw, nil), true) })
	}
	if s.best.term != nil {
		attempt(s.explore)
		result = Result{Rewriting: s.best.written, Certificate: s.best.proof, Facts: problem.Used(s.best.proof)}
	}
	result.Stats = s.stats
	return result, s.fault
}
