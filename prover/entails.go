package prover

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/search/decide"
)

// Entails decides whether claim, a formula over the problem's names, holds in every legal
// instance. The verdict is Verified or Refuted. So "Q1 subset Q2" asks for containment, and "Q1 = Q2" for equivalence.
func (p *Problem) Entails(ctx context.Context, claim Source) Answer {
	return p.answer(ctx, "", func(r *run) error {
		f, err := r.readFormula(claim)
		if err != nil {
			return err
		}
		outcome, err := r.decide(func() (decide.Outcome, error) {
			return decide.Claim(ctx, r.spec, f, decide.Options{})
		})
		if err != nil {
			return err
		}
		if outcome.Verdict == decide.Refuted {
			r.refuted(outcome, "The claim does not follow.")
			return nil
		}
		facts := r.spec.Used(outcome.Proof)
		r.answer.Verdict, r.answer.Certified, r.answer.title = Verified, true, "The claim follows."
		r.answer.Uses = r.uses(facts, append(mentions(facts), f)...)
		r.keepClaim(file.Header{Subject: file.Claim}, outcome.Proof)
		return r.warnIfContradictory()
	})
}

func (r *run) readFormula(src Source) (*nrc.Expr, error) {
	if r.theory != nil {
		return nil, &Error{
			File: r.name, Message: "a TPTP problem takes its formulas from its file, and not from " + src.Name,
		}
	}
	if err := r.notSQL("a formula"); err != nil {
		return nil, err
	}
	return syntax.ParseFormula(r.ctx, src.Name, src.Text, variables(r.typed.Decls))
}

// refuted makes the answer the database of a refuted claim.
func (r *run) refuted(outcome decide.Outcome, title string) {
	database := outcome.Counterexample
	r.answer.Verdict, r.answer.title, r.answer.evidence = Refuted, title, database.Text
	r.answer.Database = database.Left().AppendJSON(nil, r.typed.Stored())
}
