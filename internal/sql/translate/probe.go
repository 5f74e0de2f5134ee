package translate

import (
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Probe tells which expressions are inside the fragment. It must be made and used under work.Run.
type Probe struct{ t *translator }

// NewProbe returns a probe for expressions over a catalog's types.
func NewProbe(meter *work.Meter, c *catalog.Catalog) *Probe {
	t := &translator{meter: meter}
	t.survey(&catalog.Question{Catalog: &catalog.Catalog{Scope: c.Scope}})
	return &Probe{t}
}

// Follows reports whether an expression with no subquery is inside the fragment, if its columns are stored ones.
func (p *Probe) Follows(e plan.Expr) bool {
	t, in := p.t, &scope{}
	return nil == attempt(func() {
		for _, r := range plan.FreeRanges(e) {
			row := t.rowLayout("", r.Columns).WithNotNull(true)
			in.rows = t.product(&in.rows, t.rangeTable(table{set: nrc.Set(row.NRC()), row: row}, &item{of: r}, "r"))
		}
		t.expression(e, in)
	})
}
