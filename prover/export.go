package prover

import (
	"context"
	"errors"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/fol/export"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// ExportFormat is an input language of other provers.
type ExportFormat string

// The formats.
const (
	ExportTPTP   ExportFormat = "tptp"   // a theorem if determined
	ExportSMTLIB ExportFormat = "smtlib" // unsatisfiable if determined
)

// Export states in first-order logic that the views and inputs determine the named
// targets, or all of them if none is named. The error is as from [Load].
func (p *Problem) Export(ctx context.Context, format ExportFormat, targets ...string) (_ []byte, err error) {
	defer classify(ctx, &err)
	if format != ExportTPTP && format != ExportSMTLIB {
		return nil, &Error{Message: fmt.Sprintf("cannot export as %q; want %s or %s", format, ExportTPTP, ExportSMTLIB)}
	}
	p, decls, err := p.about(ctx, targets...)
	if err != nil {
		return nil, err
	}
	if p.sql != nil && len(p.sql.LeftOut) > 0 {
		first := p.sql.LeftOut[0]
		return nil, p.errorAt(first.Place,
			first.What+" would be left out, so a model of the export would prove nothing: "+first.Why)
	}
	entailment, err := export.Determinacy(work.NewMeter(ctx, export.MaxSteps), p.typed, decls)
	switch {
	case errors.Is(err, work.ErrSpent):
		return nil, &Error{
			File: p.name, Message: "the problem is too large to export once its definitions and set comparisons are written out",
		}
	case err != nil:
		return nil, err
	case format == ExportTPTP:
		return entailment.TPTP(ctx)
	}
	return entailment.SMTLIB(ctx)
}
