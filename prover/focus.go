package prover

import (
	"context"
	"fmt"

	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/proof/file"
)

// FocusProofs checks each proof in a file against the sequent that it states, and turns it into a focused
// proof, which [SaveProofs] writes. The verdicts are those of [Problem.Check], and Stats has both sizes.
func FocusProofs(ctx context.Context, proofs Source) []Answer {
	return (&Problem{name: proofs.Name}).eachProof(ctx, proofs, func(r *run, next pending) error {
		if next.Subject.HasObligations() {
			r.answer.Verdict, r.answer.title = Accepted,
				fmt.Sprintf("The proof of the %s has no steps of its own.", next.Title())
			r.answer.keep(func(context.Context) []*file.Proof { return []*file.Proof{{Header: next.Header}} })
			return nil
		}
		proof, err := r.readAlone(next)
		if err != nil {
			return err
		}
		proof.Checked, err = r.focus(r.meter(), proof.Checked, focus.Focus)
		if err != nil {
			return err
		}
		stats := r.answer.Stats
		r.answer.Verdict = Accepted
		r.answer.title = fmt.Sprintf("The proof of the %s has %d steps, and %d when focused.",
			proof.Title(), stats.ProofSize, stats.FocusedSize)
		r.answer.keep(func(context.Context) []*file.Proof { return []*file.Proof{proof} })
		return nil
	})
}
