package prover

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/calculus"
	"github.com/nrcprove/nrcprove/internal/decide"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/spec"
	"github.com/nrcprove/nrcprove/internal/work"
)

// Prove decides whether the views and inputs determine the named query or output.
// For a TPTP problem it decides the conjecture, or else whether the axioms have a model.
func (p *Problem) Prove(ctx context.Context, target string) Answer {
	if p.theory != nil {
		return p.proveTheory(ctx, target)
	}
	return p.ask(ctx, target, func(r *run) error {
		_, err := r.prove()
		return err
	})
}

// determinacy is a witness of (⋆), with the facts that it uses and the work that it took to find.
type determinacy struct {
	star  *spec.Determinacy
	proof calculus.Checked
	used  []spec.Fact
	steps work.Steps
}

func (r *run) prove() (determinacy, error) {
	outcome, err := r.decide(func() (decide.Outcome, error) {
		return decide.Determinacy(r.ctx, r.spec, r.target, decide.Options{})
	})
	if err != nil {
		return determinacy{}, err
	}
	if outcome.Verdict == decide.Refuted {
		pair, stored := outcome.Counterexample, r.typed.Stored()
		r.answer.Verdict, r.answer.evidence = NotDetermined, pair.Text
		r.answer.Counterexample = &Counterexample{pair.Left().AppendJSON(nil, stored), pair.Right().AppendJSON(nil, stored)}
		return determinacy{}, nil
	}
	facts := outcome.Star.Used(outcome.Proof)
	r.determined(facts)
	r.keepDeterminacy(outcome.Star, outcome.Proof)
	return determinacy{outcome.Star, outcome.Proof, facts, outcome.Stats.Steps}, r.warnIfContradictory()
}

func (r *run) determined(facts []spec.Fact) {
	r.answer.Verdict, r.answer.Uses = Determined, r.uses(facts, append(mentions(facts), nrc.Ref(r.target.Var))...)
}
