package prover

import (
	"context"
	"errors"

	"github.com/nrcprove/nrcprove/internal/explain"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/search/relevance"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/saturate"
)

// Prove decides whether the views and inputs determine the named query or output.
// For a TPTP problem it decides the conjecture, or else whether the axioms have a model.
func (p *Problem) Prove(ctx context.Context, target string) Answer {
	if p.theory != nil {
		return p.proveTheory(ctx, target)
	}
	if p.schema != nil {
		return p.askSQL(ctx, target, func(r *run, q *catalog.Question) error { return r.settleSQL(q, false) })
	}
	return p.ask(ctx, target, func(r *run) error {
		_, err := r.prove()
		return err
	})
}

// WithoutSAT returns a context under which the search for proofs does without its SAT solver. That is for
// measuring what the solver gains. The search for counterexamples still uses it.
func WithoutSAT(ctx context.Context) context.Context { return saturate.WithoutSAT(ctx) }

// determinacy is a witness of (⋆), with the facts that it uses and the work that it took to find.
type determinacy struct {
	star  *spec.Determinacy
	proof calculus.Checked
	used  []spec.Fact
	steps work.Steps
}

func (r *run) prove() (determinacy, error) {
	outcome, err := r.decideDeterminacy()
	if err != nil {
		return determinacy{}, err
	}
	if outcome.Verdict == decide.Refuted {
		return determinacy{}, r.notDetermined(outcome)
	}
	part := *r.Problem // no later stage needs to look at the rest
	part.typed = r.spec.Problem
	r.Problem = &part
	return r.proved(outcome), r.warnIfContradictory()
}

// proved makes the answer Determined, by the outcome's proof.
func (r *run) proved(outcome decide.Outcome) determinacy {
	facts := outcome.Star.Used(outcome.Proof)
	r.determined(facts)
	r.checkpoint()
	r.answer.keep(func(context.Context) []*file.Proof {
		return []*file.Proof{determinacyProof(outcome.Star, outcome.Proof)}
	})
	r.answer.origin.proved = determinacy{outcome.Star, outcome.Proof, facts, outcome.Stats.Steps}
	return r.answer.origin.proved
}

func (r *run) notDetermined(found decide.Outcome) error {
	pair, stored := found.Counterexample, r.typed.Stored()
	r.answer.Verdict, r.answer.evidence = NotDetermined, pair.Text
	r.answer.Counterexample = &Counterexample{
		Left: pair.Left().AppendJSON(nil, stored), Right: pair.Right().AppendJSON(nil, stored),
	}
	r.answer.origin.tables = explain.OfInstances(r.typed, r.target, pair)
	if r.dialect != "" {
		return r.showMappedPair(pair.Left(), pair.Right())
	}
	return nil
}

// nearBudget is for a search among the views near the target.
const nearBudget work.Steps = 500_000

// decideDeterminacy looks for a proof near the target first, if the problem is large, and for SQL then among
// the views that are cheap to translate. It never translates another query.
func (r *run) decideDeterminacy() (decide.Outcome, error) {
	over := func(p *nrc.Problem, options decide.Options) (decide.Outcome, error) {
		return r.decideOver(p, func() (decide.Outcome, error) {
			return decide.Determinacy(r.ctx, r.spec, r.target, options)
		})
	}
	index, err := r.index()
	if err != nil {
		return decide.Outcome{}, err
	}
	settles := func(outcome decide.Outcome, err error) bool {
		return outcome.Verdict == decide.Proved || err != nil && !errors.Is(err, work.ErrSpent)
	}
	for part := range index.Nearest(r.target) {
		outcome, err := over(part, decide.Options{Budget: nearBudget, Raw: true})
		if settles(outcome, err) {
			return outcome, err
		}
	}
	if r.sql != nil {
		part, err := relevance.Affordable(r.meter(), r.typed, r.target)
		if err != nil {
			return decide.Outcome{}, err
		}
		if part != nil {
			outcome, err := over(part, decide.Options{Budget: nearBudget, Raw: true})
			if settles(outcome, err) {
				return outcome, err
			}
		}
	}
	return over(index.Alone(r.target), decide.Options{Budget: r.budget})
}

// index returns the file's index, or a new one for a query that was translated from SQL.
func (r *run) index() (*relevance.Index, error) {
	if r.shared != nil {
		return r.shared.index, nil
	}
	return relevance.NewIndex(r.meter(), r.typed)
}

func (r *run) determined(facts []spec.Fact) {
	r.answer.Verdict, r.answer.Uses = Determined, r.uses(facts, append(mentions(facts), nrc.Ref(r.target.Var))...)
}
