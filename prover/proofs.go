package prover

import (
	"context"
	"sync"

	"github.com/nrcprove/nrcprove/internal/calculus"
	"github.com/nrcprove/nrcprove/internal/prooffile"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/spec"
	"github.com/nrcprove/nrcprove/internal/witness"
)

// keptProofs has the proofs behind an answer. They are named only if they are written.
type keptProofs struct {
	sync.Mutex // writing a proof adds to its store
	list       []func() *prooffile.Proof
}

func (a *Answer) keep(proof func() *prooffile.Proof) {
	if a.proofs == nil {
		a.proofs = &keptProofs{}
	}
	a.proofs.list = append(a.proofs.list, proof)
}

// found returns a proof that this program found, to be saved with just the part of its sequent that it uses.
func found(header prooffile.Header, scope prooffile.Scope, proof calculus.Checked) *prooffile.Proof {
	header.Translation = spec.Version
	return &prooffile.Proof{Header: header, Scope: scope, Sequent: proof.Root().Sequent, Checked: proof}
}

func (r *run) keepDeterminacy(star *spec.Determinacy, proof calculus.Checked) {
	header := prooffile.Header{Subject: prooffile.Determinacy, Target: r.target.Var.Name}
	r.answer.keep(func() *prooffile.Proof { return found(header, witness.StarScope(star), proof) })
}

func (r *run) keepCertificate(proof calculus.Checked) {
	r.keepClaim(prooffile.Header{Subject: prooffile.Rewriting, Target: r.answer.Target, Text: r.answer.Rewriting}, proof)
}

// keepVerified keeps the rewriting as it was given, since a reprint could translate differently.
func (r *run) keepVerified(rewriting Source, proof calculus.Checked) error {
	file, err := source.Decode(rewriting.Name, rewriting.Text)
	if err == nil {
		r.keepClaim(prooffile.Header{Subject: prooffile.Rewriting, Target: r.answer.Target, Text: file.Text, SQL: r.sql != nil}, proof)
	}
	return err
}

func (r *run) keepClaim(header prooffile.Header, proof calculus.Checked) {
	s := r.spec
	r.answer.keep(func() *prooffile.Proof { return found(header, witness.Scope(s), proof) })
}

// SaveProofs returns a file with the proofs behind the answers, or nil if they have none. It has the proofs
// that Prove, Rewrite, Verify and Entails found, the certificates of Extract, and the results of [FocusProofs].
// The error is as from [Load].
func SaveProofs(ctx context.Context, answers ...Answer) (file []byte, err error) {
	defer classify(ctx, &err)
	for _, a := range answers {
		if a.proofs != nil && err == nil {
			file, err = a.proofs.appendTo(ctx, file)
		}
	}
	return file, err
}

func (k *keptProofs) appendTo(ctx context.Context, file []byte) ([]byte, error) {
	k.Lock()
	defer k.Unlock()
	proofs := make([]*prooffile.Proof, len(k.list))
	for i, proof := range k.list {
		proofs[i] = proof()
	}
	return prooffile.Append(ctx, file, proofs...)
}
