package prover

import (
	"context"
	"fmt"
	"sync"

	"github.com/nrcprove/nrcprove/internal/calculus"
	"github.com/nrcprove/nrcprove/internal/nrc"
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

// Sequent returns the sequent that a witness must prove, for the named targets or else for all.
// It is a file of proofs that lacks only their steps. The error is as from [Load], or else says
// that the problem cannot be translated; [Unanswered] gives the reason.
func (p *Problem) Sequent(ctx context.Context, targets ...string) (file []byte, err error) {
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
		header := prooffile.Header{Subject: prooffile.Claim, Translation: spec.Version}
		return prooffile.Append(ctx, nil, &prooffile.Proof{Header: header, Scope: witness.Scope(r.spec), Sequent: claim})
	}
	if len(targets) == 0 {
		if targets = p.Targets(); len(targets) == 0 {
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
		header := prooffile.Header{Subject: prooffile.Determinacy, Target: r.target.Var.Name, Translation: spec.Version}
		if file, err = prooffile.Append(ctx, file, &prooffile.Proof{Header: header, Scope: witness.StarScope(star), Sequent: star.Sequent}); err != nil {
			return nil, err
		}
	}
	return file, nil
}

func (r *run) translateStar() (_ *spec.Determinacy, err error) {
	defer r.timed("translated", &r.answer.Stats.Translate)()
	if r.spec, err = spec.New(r.meter(), r.typed); err != nil {
		return nil, err
	}
	return r.spec.Determinacy(r.meter(), r.target)
}

func (r *run) translateClaim(f *nrc.Expr) (_ calculus.Sequent, err error) {
	defer r.timed("translated", &r.answer.Stats.Translate)()
	if r.spec, err = spec.New(r.meter(), r.typed); err != nil {
		return calculus.Sequent{}, err
	}
	return r.spec.Claim(r.meter(), f)
}

// FocusProofs checks each proof in a file against the sequent that it states, and turns it into a focused
// proof, which [SaveProofs] writes. The verdicts are those of [Problem.Check], and Stats has both sizes.
func FocusProofs(ctx context.Context, proofs Source) []Answer {
	return (&Problem{name: proofs.Name}).eachProof(ctx, proofs, func(r *run, next pending) error {
		proof, err := r.readAlone(next)
		if err != nil {
			return err
		}
		if proof.Checked, err = r.focus(r.meter(), proof.Checked); err != nil {
			return err
		}
		stats := r.answer.Stats
		r.answer.Verdict = Accepted
		r.answer.title = fmt.Sprintf("The proof of the %s has %d steps, and %d when focused.", proof.Title(), stats.ProofSize, stats.FocusedSize)
		r.answer.keep(func() *prooffile.Proof { return proof })
		return nil
	})
}

// ProofFormat is a way to print a proof for people.
type ProofFormat string

// The formats.
const (
	ProofOutline ProofFormat = "outline" // indented text
	ProofLaTeX   ProofFormat = "latex"   // a document that uses the package bussproofs
)

// PrintProofs checks each proof in a file against the sequent that it states, and prints them. The error is as from [Load].
func PrintProofs(ctx context.Context, proofs Source, format ProofFormat) (_ []byte, err error) {
	defer classify(ctx, &err)
	typeset := prooffile.Outline
	if format == ProofLaTeX {
		typeset = prooffile.LaTeX
	} else if format != ProofOutline {
		return nil, &Error{Message: fmt.Sprintf("cannot print as %q; want %s or %s", format, ProofOutline, ProofLaTeX)}
	}
	all, err := prooffile.ReadAll(ctx, proofs.Name, proofs.Text)
	if err != nil {
		return nil, err
	}
	return typeset(ctx, all...)
}
