// Package explain lays out what is behind an answer, for the page to draw: the tables of a counterexample with their
// differences marked, and the stages from the sequent (⋆) to a term. No verdict rests on it.
//
// Its JSON is read by the page alone, and may change with it.
package explain

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/proof/file"
)

// Material is what an answer keeps besides its JSON. Any part may be missing.
type Material struct {
	Lines    map[string]int // where each view that the answer uses is declared
	Term     *nrc.Expr      // the rewriting
	Evidence Source
	Proofs   []*file.Proof
	// Determinacy returns a proof of (⋆), for which it may have to search. If there is none, the error says why.
	Determinacy func(context.Context) (Determinacy, error)
}

// Source lays out a counterexample. Its error is the meter's.
type Source func(*work.Meter) (*Evidence, error)

// Details is what the page shows at once, beside the answer.
type Details struct {
	Lines    map[string]int `json:"lines,omitempty"`
	Term     string         `json:"term,omitempty"`
	Evidence *Evidence      `json:"evidence,omitempty"`
}

// termWidth is the width of a term, in characters. It suits half of a laptop's screen.
const termWidth = 68

// Details lays out the answer. If the context has ended, there may be no evidence.
func (m Material) Details(ctx context.Context) Details {
	d := Details{Lines: m.Lines}
	if m.Term != nil {
		d.Term = print.Pretty(m.Term, termWidth)
	}
	if m.Evidence != nil {
		d.Evidence, _ = m.Evidence(work.NewMeter(ctx, work.Unlimited))
	}
	return d
}
