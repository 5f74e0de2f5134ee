package prover

import (
	"context"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/proof/file"
)

// ProofFormat is a way to print a proof for people.
type ProofFormat string

// The formats.
const (
	ProofOutline ProofFormat = "outline" // indented text
	ProofLaTeX   ProofFormat = "latex"   // a document that uses the package bussproofs
)

// PrintProofs checks each proof in a file against the sequent that it states, and prints them.
// The error is as from [Load].
func PrintProofs(ctx context.Context, proofs Source, format ProofFormat) (_ []byte, err error) {
	defer classify(ctx, &err)
	typeset := file.Outline
	if format == ProofLaTeX {
		typeset = file.LaTeX
	} else if format != ProofOutline {
		return nil, &Error{Message: fmt.Sprintf("cannot print as %q; want %s or %s", format, ProofOutline, ProofLaTeX)}
	}
	all, err := file.ReadAll(ctx, proofs.Name, proofs.Text)
	if err != nil {
		return nil, err
	}
	return typeset(ctx, all...)
}
