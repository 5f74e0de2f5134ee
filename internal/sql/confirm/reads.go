package confirm

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Read is a table or a view that some query reads, and which of its columns.
type Read struct {
	Relation *plan.Relation
	Columns  []bool
}

// ColumnsRead returns what a query names, and what its functions may read, in the order met.
// It does not look inside views.
func ColumnsRead(q *plan.Query) (reads []Read) {
	positions := map[*plan.Relation]int{}
	columnsOf := func(r *plan.Relation) []bool {
		at, known := positions[r]
		if !known {
			at, positions[r] = len(reads), len(reads)
			reads = append(reads, Read{r, make([]bool, len(r.Columns))})
		}
		return reads[at].Columns
	}
	wholly := func(code plan.Reads) {
		for _, r := range code.Relations {
			columns := columnsOf(r)
			for i := range columns {
				columns[i] = true
			}
		}
	}
	plan.Inspect(q, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Relation:
			columnsOf(n)
		case *plan.ColumnRef:
			if r, ok := n.Range.Source.(*plan.Relation); ok {
				columnsOf(r)[n.Index] = true
			}
		case *plan.Call:
			wholly(n.Func.Reads)
		case *plan.Aggregate:
			wholly(n.Func.Reads)
		case *plan.Unread:
			wholly(n.Reads)
		case *plan.Cast:
			if n.Func != nil {
				wholly(n.Func.Reads)
			}
		}
		return true
	})
	return reads
}

// Repeatable reports whether a view is the same on two databases that have the same in all that it reads.
// One that PostgreSQL cannot plan has no rows to compare.
func Repeatable(view *plan.Relation) bool {
	d := plan.DependenceOf(view)
	redefined := func(r *plan.Relation) bool { return r.Kind != plan.Table && len(r.Doubts) > 0 }
	return d.Volatility != plan.Volatile && !d.Anything && !slices.ContainsFunc(d.Relations, redefined) &&
		(view.Query == nil || plan.Plannable(view.Query))
}

// readsTheSame reports whether a view that cannot be evaluated is the same on both sides all the same.
func (s sides) readsTheSame(view *plan.Relation) bool {
	return view.Query != nil && Repeatable(view) && s.sameInputs(view, map[*plan.Relation]bool{})
}

// sameInputs reports whether all that a view reads is identical on both sides, row for row.
// The views in begun have been, or are being, looked at.
func (s sides) sameInputs(view *plan.Relation, begun map[*plan.Relation]bool) bool {
	if begun[view] {
		return true
	}
	begun[view] = true
	for _, read := range ColumnsRead(view.Query) {
		results, err := s.relation(read.Relation)
		same := err == nil && slices.EqualFunc(results[0].Rows, results[1].Rows, read.sameCells)
		if same && !slices.ContainsFunc(run.Family(read.Relation), s.differInSize) {
			continue
		}
		if read.Relation.Query == nil || !s.sameInputs(read.Relation, begun) {
			return false
		}
	}
	return true
}

// differInSize shows that a row has moved between a parent and a child, which ONLY and tableoid can see.
func (s sides) differInSize(r *plan.Relation) bool {
	results, err := s.relation(r)
	return err != nil || len(results[0].Rows) != len(results[1].Rows)
}

func (r Read) sameCells(a, b value.Row) bool {
	for i, isRead := range r.Columns {
		if isRead && (!value.Identical(a[i], b[i]) || !value.Settled(a[i])) {
			return false
		}
	}
	return true
}
