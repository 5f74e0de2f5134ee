package simplify

import (
	"context"
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/simplify/ranges"
	"github.com/nrcprove/nrcprove/internal/simplify/sugar"
)

// Task is a target that is known to be determined.
type Task struct {
	Spec   *spec.Spec
	Target *nrc.Decl
	// Used and Steps tell what the proof of determinacy rests on, and what it took. The budgets grow with Steps.
	Used  []spec.Fact
	Steps work.Steps
	// Limit, unless it is 0, caps the budget of each attempt.
	Limit work.Steps
	// Extract gives the raw term of that proof. If it stops with the meter's error, it may be called again.
	Extract func(*work.Meter) (*nrc.Expr, error)
	// Prove, unless it is nil, lets parts of the target be rewritten on their own.
	Prove Prover
	// Improved, unless it is nil, is told each term that is proved equal to the target and is the shortest so far.
	Improved func(*nrc.Expr)

	isPart bool // of another task's target, and so not worth a long extraction
}

// Prover looks for a proof that a target is determined, within a budget, and charges the meter for it.
// The task is nil if none is found. An error is the meter's, or else a fault in this program.
type Prover func(meter *work.Meter, problem *nrc.Problem, target *nrc.Decl, budget work.Steps) (*Task, error)

// Result is a rewriting, and what is known of it.
type Result struct {
	Rewriting   *nrc.Expr
	Certificate calculus.Checked // of Σ ⊢ Rewriting = target; not valid if none was found
	Spec        *spec.Spec       // that Σ: the task's, or one that leaves out views which nothing needs
}

// Rewrite returns a small term over the views and inputs that equals the target on every legal instance.
// A term without a certificate comes from the raw term, or from the definitions, by steps
// that keep the value, and may be very large.
// When ctx ends Rewrite returns the best so far, or the context's cause if there is none.
// Any other error is a fault in this program.
func Rewrite(ctx context.Context, task Task) (Result, error) {
	s, err := newSearch(ctx, task)
	if err != nil {
		return Result{}, err
	}
	// Focusing can be exponential, so the other starts get their turn before it may take all the time.
	raw, err := task.Extract(work.NewMeter(ctx, s.budgets.extract))
	slow := errors.Is(err, work.ErrSpent)
	large := slow || err == nil && print.Size(raw) >= largeRaw
	if err == nil {
		s.exact = raw
	}
	if large {
		s.keepShape()
		s.ifUncertified(func() { s.startAsWritten(s.throughChain(), true) })
		s.combineViews()
	}
	if slow {
		s.ifUncertified(s.divide)
		if s.exact == nil && !s.hasCertified() && !task.isPart {
			raw, err = task.Extract(work.NewMeter(ctx, work.Unlimited))
			s.exact = raw
		}
	}
	if err == nil {
		s.fromProof(raw)
	} else if s.exact == nil && !s.hasCertified() {
		return Result{}, err
	}
	if !large && s.hasCertified() {
		s.keepShape()
	}
	if !s.hasCertified() {
		return s.uncertified(raw)
	}
	s.attempt(s.explore)
	return Result{s.best.written, s.best.proof, s.spec}, s.fault
}

// uncertified returns the smallest term that is right by construction.
func (s *search) uncertified(raw *nrc.Expr) (Result, error) {
	switch {
	case s.fault != nil:
		return Result{}, s.fault
	case s.ctx.Err() != nil && s.exact == raw && print.Size(raw) > maxRaw:
		return Result{}, context.Cause(s.ctx)
	case s.pool.refutes(s.ctx, s.exact):
		return Result{}, errors.New("simplify: the extracted term differs from the target on a legal instance")
	}
	return Result{Rewriting: s.exact, Spec: s.spec}, nil
}

func newSearch(ctx context.Context, task Task) (*search, error) {
	relevant, err := relevantPart(ctx, task)
	if err != nil {
		return nil, err
	}
	store := algebra.NewStore(nil)
	s := &search{
		mover: mover{Store: store}, ctx: ctx, writer: sugar.NewWriter(store), spec: relevant, target: task.Target,
		used: task.Used, prove: task.Prove, improved: task.Improved,
		budgets: newBudgets(task), pool: pool{target: task.Target.Var, passed: map[*term]int{}},
		goals: map[*nrc.Expr]ranges.Goal{}, written: map[*term]*nrc.Expr{},
		started: map[*term]bool{}, minimal: map[*term]bool{}, undecided: map[*term]bool{},
	}
	for _, d := range relevant.Problem.Visible() {
		s.visible = append(s.visible, s.Global(d.Var))
	}
	return s, nil
}

// relevantPart returns the problem without the views that the proof did not use, if those are many.
// A view that nothing mentions constrains nothing, so the same claims hold with it and without it.
func relevantPart(ctx context.Context, task Task) (*spec.Spec, error) {
	whole := task.Spec.Problem
	if len(whole.Visible()) <= maxIdleViews {
		return task.Spec, nil
	}
	needed := map[*nrc.Var]bool{task.Target.Var: true}
	note := func(e *nrc.Expr) { needed[e.Var] = true }
	for _, f := range task.Used {
		if f.View != nil {
			needed[f.View.Var] = true
		}
	}
	for _, c := range whole.Constraints {
		nrc.Walk(note, c.Formula)
	}
	for _, d := range slices.Backward(whole.Decls) {
		if needed[d.Var] && d.Body != nil {
			nrc.Walk(note, d.Body)
		}
	}
	decls := slices.DeleteFunc(slices.Clone(whole.Decls), func(d *nrc.Decl) bool {
		return d.Body != nil && !needed[d.Var]
	})
	if len(whole.Decls)-len(decls) <= maxIdleViews {
		return task.Spec, nil
	}
	return spec.New(work.NewMeter(ctx, work.Unlimited), &nrc.Problem{Decls: decls, Constraints: whole.Constraints})
}
