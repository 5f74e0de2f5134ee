package prover

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/proof/match"
)

// Sequent returns the sequent that a witness must prove, for the named targets or else for all.
// It is a file of proofs that lacks only their steps. The error is as from [Load], or else says
// that the problem cannot be translated; [Unanswered] gives the reason.
func (p *Problem) Sequent(ctx context.Context, targets ...string) (text []byte, err error) {
	defer classify(ctx, &err)
	r := &run{Problem: p, ctx: ctx}
	if p.theory != nil {
		if err := r.appropriate(); err != nil {
			return nil, err
		}
		claim, err := r.translateClaim(p.theory.Claim())
		if err != nil {
			return nil, err
		}
		header := file.Header{Subject: file.Claim, Translation: spec.Version}
		return file.Append(ctx, nil, &file.Proof{Header: header, Scope: match.Scope(r.spec), Sequent: claim})
	}
	if len(targets) == 0 {
		targets = p.Targets()
		if len(targets) == 0 {
			_, _, err = p.about(ctx) // which says that there is none
			return nil, err
		}
	}
	for _, target := range targets {
		r = &run{Problem: p, ctx: ctx}
		if err := r.aim(target); err != nil {
			return nil, err
		}
		star, err := r.translateStar()
		if err != nil {
			return nil, err
		}
		header := file.Header{Subject: file.Determinacy, Target: r.target.Var.Name, Translation: spec.Version}
		text, err = file.Append(ctx, text,
			&file.Proof{Header: header, Scope: match.StarScope(star), Sequent: star.Sequent})
		if err != nil {
			return nil, err
		}
	}
	return text, nil
}

func (r *run) translateStar() (_ *spec.Determinacy, err error) {
	defer r.timed("translated", &r.answer.Stats.Translate)()
	r.spec, err = spec.New(r.meter(), r.typed)
	if err != nil {
		return nil, err
	}
	return r.spec.Determinacy(r.meter(), r.target)
}

func (r *run) translateClaim(f *nrc.Expr) (_ calculus.Sequent, err error) {
	defer r.timed("translated", &r.answer.Stats.Translate)()
	r.spec, err = spec.New(r.meter(), r.typed)
	if err != nil {
		return calculus.Sequent{}, err
	}
	return r.spec.Claim(r.meter(), f)
}
