package prover

import (
	"context"
	"sync"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/proof/match"
	"github.com/nrcprove/nrcprove/internal/source"
)

// keptProofs has the proofs behind an answer. They are named only if they are written.
type keptProofs struct {
	sync.Mutex // writing a proof adds to its store
	list       []func(context.Context) []*file.Proof
}

func (a *Answer) keep(proof func(context.Context) []*file.Proof) {
	if a.proofs == nil {
		a.proofs = &keptProofs{}
	}
	a.proofs.list = append(a.proofs.list, proof)
}

// found returns a proof that this program found, to be saved with just the part of its sequent that it uses.
func found(header file.Header, scope file.Scope, proof calculus.Checked) *file.Proof {
	header.Translation = spec.Version
	return &file.Proof{Header: header, Scope: scope, Sequent: proof.Conclusion(), Checked: proof}
}

func determinacyProof(star *spec.Determinacy, proof calculus.Checked) *file.Proof {
	return found(file.Header{Subject: file.Determinacy, Target: star.Target.Var.Name}, match.StarScope(star), proof)
}

func (r *run) keepCertificate(proof calculus.Checked) {
	r.keepClaim(file.Header{Subject: file.Rewriting, Target: r.answer.Target, Text: r.answer.Rewriting}, proof)
}

// keepVerified keeps the rewriting as it was given, since a reprint could translate differently.
func (r *run) keepVerified(rewriting Source, proof calculus.Checked) error {
	decoded, err := source.Decode(rewriting.Name, rewriting.Text)
	if err == nil {
		r.keepClaim(file.Header{
			Subject: file.Rewriting, Target: r.answer.Target, Text: decoded.Text, SQL: r.sql != nil,
		}, proof)
	}
	return err
}

func (r *run) keepClaim(header file.Header, proof calculus.Checked) {
	s := r.spec
	r.answer.keep(func(context.Context) []*file.Proof { return []*file.Proof{found(header, match.Scope(s), proof)} })
}

// SaveProofs returns a file with the proofs behind the answers, or nil if they have none. It has the proofs
// that Prove, Rewrite, Verify and Entails found, the certificates of Extract, and the results of [FocusProofs].
// The error is as from [Load].
func SaveProofs(ctx context.Context, answers ...Answer) (text []byte, err error) {
	defer classify(ctx, &err)
	for _, a := range answers {
		if a.proofs != nil && err == nil {
			text, err = a.proofs.appendTo(ctx, text)
		}
	}
	return text, err
}

func (k *keptProofs) appendTo(ctx context.Context, text []byte) ([]byte, error) {
	k.Lock()
	defer k.Unlock()
	var proofs []*file.Proof
	for _, more := range k.list {
		proofs = append(proofs, more(ctx)...)
	}
	return file.Append(ctx, text, proofs...)
}
