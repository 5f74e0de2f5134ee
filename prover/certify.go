package prover

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
	"github.com/nrcprove/nrcprove/internal/search/decide"
)

// certifyGrace is how long certify may outlast the context. Simplification may use all the time there is.
const certifyGrace = 30 * time.Millisecond

// certify marks the answer certified if the proof shows that its text, read back, equals the
// target. So the mark rests on neither the simplifier nor the printer.
func (r *run) certify(proof calculus.Checked) error {
	ctx, cancel := context.WithCancel(context.WithoutCancel(r.ctx))
	defer cancel()
	defer context.AfterFunc(r.ctx, func() { time.AfterFunc(certifyGrace, cancel) })()
	printed, proof, err := r.proofOfText(ctx, proof)
	switch {
	case err == nil:
		r.answer.Certified, r.answer.Stats.CertificateSize = true, proof.Size()
		r.answer.Uses = r.uses(r.spec.Used(proof), printed)
		r.keepCertificate(proof)
	case !stopped(ctx, err) && !errors.Is(err, work.ErrSpent):
		return fmt.Errorf("certifying the rewriting: %v", err) // not %w: it is no fault of the input
	}
	return nil
}

// reproofSteps bounds a new proof, for the rare text that translates differently from the term that it prints.
const reproofSteps work.Steps = 20_000_000

func (r *run) proofOfText(ctx context.Context, proof calculus.Checked) (*nrc.Expr, calculus.Checked, error) {
	printed, err := syntax.ParseExpr(ctx, "rewriting", []byte(r.answer.Rewriting),
		variables(r.typed.Visible()), r.target.Var.Type)
	if err != nil {
		return nil, proof, err
	}
	equal := nrc.Equal(printed, nrc.Ref(r.target.Var))
	claim, err := r.spec.Claim(work.NewMeter(ctx, work.Unlimited), equal)
	if err != nil || proof.Store() == r.spec.Store && proof.Claim().Within(claim) {
		return printed, proof, err
	}
	r.log().Msg("proving the printed rewriting anew")
	outcome, err := decide.Claim(ctx, r.spec, equal, decide.Options{Budget: reproofSteps, Raw: true})
	if err == nil && outcome.Verdict != decide.Proved {
		err = fmt.Errorf("its verdict is %s", outcome.Verdict)
	}
	return printed, outcome.Proof, err
}
