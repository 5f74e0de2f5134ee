package simplify

import (
	"context"
	"time"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/simplify/ranges"
	"github.com/nrcprove/nrcprove/internal/simplify/sugar"
)

// maxWritten is the size above which a term is treated as a DAG only.
const maxWritten = 20_000

// search looks for the smallest term that the prover accepts.
type search struct {
	mover
	ctx     context.Context
	writer  *sugar.Writer
	spec    *spec.Spec
	target  *nrc.Decl
	used    []spec.Fact // by the proof of determinacy
	budgets budgets
	// indivisible says that the target is not to be rewritten in parts, or not again.
	indivisible bool

	pool    pool
	sampler *sampler // nil until the pool is enriched
	goals   map[*nrc.Expr]ranges.Goal
	written map[*term]*nrc.Expr // with sugar and lets
	started map[*term]bool
	minimal map[*term]bool // no move shrinks it
	doubted map[*term]bool // its claim ended without a verdict
	doubts  int            // how many more claims may, in this attempt

	best  certified
	exact *nrc.Expr // the smallest term that is right by construction
	stats Stats
	fault error
}

// budgets are in steps.
type budgets struct {
	extract  work.Steps // for the first try at the raw term
	claim    work.Steps // for one claim
	patience work.Steps // what is left for claims that end without a verdict
	first    work.Steps // for one attempt, while nothing is certified
	further  work.Steps // for one attempt after that, counted from the last improvement
	limit    work.Steps // caps the last three, for the parts of the target too
}

func newBudgets(task Task) budgets {
	proof, limit := task.Steps, task.Limit
	if limit == 0 {
		limit = work.Unlimited
	}
	return budgets{
		extract: 2_000_000 + proof/2, claim: 400_000 + 6*proof, patience: min(limit, 30_000_000+6*proof),
		first: min(limit, 50_000_000+50*proof), further: min(limit, 1_000_000+2*proof), limit: limit,
	}
}

// maxDoubts is how many claims of one attempt may end without a verdict.
const maxDoubts = 3

// certified is a term, as it is written, with the proof that it equals the target.
type certified struct {
	term    *term
	written *nrc.Expr
	cost    int
	proof   calculus.Checked
}

// attempt calls try, which ends early if its budget is spent or the context is done.
func (s *search) attempt(try func()) {
	limit := s.budgets.first
	if s.best.term != nil {
		limit = s.budgets.further
	}
	if s.Meter, s.doubts = work.NewMeter(s.ctx, limit), maxDoubts; s.ctx.Err() == nil && s.fault == nil {
		_ = work.Run(try) // a stop ends this attempt only
	}
}

// start descends from t, if it is not nil. It is exact if it certainly equals the target.
func (s *search) start(t *term, exact bool) {
	if t == nil {
		return
	}
	if t = s.polish(t); exact && (s.exact == nil || s.cost(t) < print.Size(s.exact)) {
		s.exact = s.write(t)
	}
	if !s.started[t] && !s.repeatsBest(t) {
		s.started[t] = true
		s.descend(t)
	}
}

// repeatsBest reports whether t is large, and is the best term but for the order of its binders.
func (s *search) repeatsBest(t *term) bool {
	return s.best.term != nil && t.Size == s.best.term.Size && largeSize <= t.Size && t.Size <= maxWritten &&
		print.Line(s.write(t)) == print.Line(s.best.written)
}

// cost is the size of t when it is written.
func (s *search) cost(t *term) int {
	if t.Size > maxWritten {
		return t.Size
	}
	return print.Size(s.shared(t))
}

func (s *search) write(t *term) *nrc.Expr {
	if t.Size > maxWritten {
		return t.Expr()
	}
	return sugar.Name(s.shared(t), s.target.Var.Type)
}

func (s *search) shared(t *term) *nrc.Expr {
	if s.written[t] == nil {
		s.written[t] = sugar.Share(s.writer.Write(t))
	}
	return s.written[t]
}

// claim asks the prover whether t, as it will be written, equals the target.
func (s *search) claim(t *term) decide.Verdict {
	if s.budgets.patience <= 0 {
		s.doubted[t] = true
		return decide.Unknown
	}
	budget := min(s.budgets.claim, s.budgets.patience)
	written, cost, start := s.write(t), s.cost(t), time.Now()
	goal := nrc.Equal(written, nrc.Ref(s.target.Var))
	outcome, err := decide.Claim(s.ctx, s.spec, goal, decide.Options{Budget: budget, Raw: true})
	s.stats.Certify += time.Since(start)
	s.stats.Claims++
	switch outcome.Verdict {
	case decide.Proved:
		s.best = certified{t, written, cost, outcome.Proof}
		s.Meter.SetLimit(s.Meter.Spent() + s.budgets.further)
		return decide.Proved
	case decide.Refuted:
		s.pool.passed[t] = rejected
		if s.pool.add(outcome.Counterexample.Left()); s.sampler != nil {
			s.pool.add(s.sampler.doubled(s.Meter, outcome.Counterexample.Left()))
		}
	default:
		s.doubted[t] = true
		s.budgets.patience -= budget
		s.note(err)
	}
	s.Meter.Charge(outcome.Stats.Steps + claimSteps + factSteps*work.Steps(len(s.spec.Facts)))
	return outcome.Verdict
}

// What a claim costs besides its search: to translate it, and to confirm a countermodel.
// That is also enough to make a meter look at its context.
const (
	claimSteps work.Steps = 4096
	factSteps  work.Steps = 200
)
