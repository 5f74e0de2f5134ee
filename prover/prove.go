package prover

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/decide"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Prove decides whether the views and inputs determine the named query or output.
func (p *Problem) Prove(ctx context.Context, target string) Answer {
	return p.ask(ctx, target, func(r *run) error {
		_, err := r.prove()
		return err
	})
}

func (r *run) prove() (decide.Outcome, error) {
	outcome, err := r.decide(func() (decide.Outcome, error) {
		return decide.Determinacy(r.ctx, r.spec, r.target, decide.Options{})
	})
	if err != nil {
		return outcome, err
	}
	if outcome.Verdict == decide.Refuted {
		pair, stored := outcome.Counterexample, r.typed.Stored()
		r.answer.Verdict, r.answer.evidence = NotDetermined, pair.Text
		r.answer.Counterexample = &Counterexample{pair.Left().AppendJSON(nil, stored), pair.Right().AppendJSON(nil, stored)}
		return outcome, nil
	}
	facts := outcome.Star.Used(outcome.Proof)
	r.answer.Verdict, r.answer.Uses = Determined, r.uses(facts, append(mentions(facts), nrc.Ref(r.target.Var))...)
	return outcome, r.warnIfContradictory()
}
