package simplify

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/simplify/ranges"
	"github.com/nrcprove/nrcprove/internal/simplify/sugar"
)

// search looks for the smallest term that the prover accepts.
type search struct {
	mover
	ctx                    context.Context
	writer                 *sugar.Writer
	spec                   *spec.Spec
	target                 *nrc.Decl
	used                   []spec.Fact // by the proof of determinacy
	budgets                budgets
	prove                  Prover          // nil if the target is not to be rewritten in parts
	divided, combinedViews bool            // those starts have been tried
	improved               func(*nrc.Expr) // or nil

	pool          pool
	sampler       *sampler // nil until the pool is given samples
	goals         map[*nrc.Expr]ranges.Goal
	written       map[*term]*nrc.Expr // with sugar and lets
	started       map[*term]bool
	minimal       map[*term]bool // no move shrinks it
	undecided     map[*term]bool // its claim ended without a verdict
	undecidedLeft int            // how many more claims may, in this attempt

	best  certified
	exact *nrc.Expr // the smallest term that is right by construction
	fault error
}

// certified is a term, as it is written, with the proof that it equals the target.
type certified struct {
	term    *term // nil if it was certified as written, and has no normal form yet
	written *nrc.Expr
	cost    int
	proof   calculus.Checked
}

func (s *search) hasCertified() bool { return s.best.written != nil }

// attempt calls try, which ends early if its budget is spent or the context is done.
func (s *search) attempt(try func()) {
	limit := s.budgets.first
	if s.hasCertified() {
		limit = s.budgets.further
	}
	s.Meter, s.undecidedLeft = work.NewMeter(s.ctx, limit), maxUndecided
	if s.ctx.Err() == nil && s.fault == nil {
		_ = work.Run(try) // a stop ends this attempt only
	}
}

// ifUncertified attempts try, unless some term is certified already.
func (s *search) ifUncertified(try func()) {
	if !s.hasCertified() {
		s.attempt(try)
	}
}

// start shrinks from t, if it is not nil. It is exact if it certainly equals the target.
func (s *search) start(t *term, exact bool) {
	if t == nil {
		return
	}
	t = s.normalise(t)
	if exact && (s.exact == nil || s.cost(t) < print.Size(s.exact)) {
		s.exact = s.write(t)
	}
	if !s.started[t] && !s.repeatsBest(t) {
		s.started[t] = true
		s.shrinkFrom(t)
	}
}

// repeatsBest reports whether t is large, and is the best term but for the order of its binders.
func (s *search) repeatsBest(t *term) bool {
	return s.best.term != nil && t.Size == s.best.term.Size && largeSize <= t.Size && s.isWritable(t) &&
		print.Line(s.write(t)) == print.Line(s.best.written)
}

// cost is the size of t when it is written.
func (s *search) cost(t *term) int {
	if !s.isWritable(t) {
		return t.Size
	}
	return print.Size(s.shared(t))
}

func (s *search) write(t *term) *nrc.Expr {
	if !s.isWritable(t) {
		return t.Expr()
	}
	return sugar.Name(s.shared(t), s.target.Var.Type)
}

// isWritable reports whether t is small enough to get sugar, and stays so.
// A set that is repeated where no let can go does not.
func (s *search) isWritable(t *term) bool {
	return t.Size <= maxWritten && print.Size(s.shared(t)) <= maxCopied
}

func (s *search) shared(t *term) *nrc.Expr {
	if s.written[t] == nil {
		s.written[t] = sugar.Share(s.writer.Write(t))
	}
	return s.written[t]
}

// claim asks the prover whether t, as it will be written, equals the target.
func (s *search) claim(t *term) decide.Verdict {
	return s.claimWritten(certified{term: t, written: s.write(t), cost: s.cost(t)}, s.budgets.claim)
}

// claimWritten makes c the best term if the prover accepts it. A countermodel joins the pool.
func (s *search) claimWritten(c certified, budget work.Steps) decide.Verdict {
	budget = min(budget, s.budgets.undecided)
	if budget <= 0 {
		s.undecided[c.term] = true
		return decide.Unknown
	}
	goal := nrc.Equal(c.written, nrc.Ref(s.target.Var))
	outcome, err := decide.Claim(s.ctx, s.spec, goal, decide.Options{Budget: budget, Raw: true})
	switch outcome.Verdict {
	case decide.Proved:
		c.proof = outcome.Proof
		s.best = c
		s.Meter.SetLimit(s.Meter.Spent() + s.budgets.further)
		if s.improved != nil {
			s.improved(c.written)
		}
		return decide.Proved
	case decide.Refuted:
		s.pool.passed[c.term] = rejected
		s.pool.add(outcome.Counterexample.Left())
		if s.sampler != nil {
			s.pool.add(s.sampler.doubled(s.Meter, outcome.Counterexample.Left()))
		}
	default:
		s.undecided[c.term] = true
		s.budgets.undecided -= budget
		s.note(err)
	}
	s.Meter.Charge(outcome.Stats.Steps + claimSteps + factSteps*work.Steps(len(s.spec.Facts)))
	return outcome.Verdict
}
