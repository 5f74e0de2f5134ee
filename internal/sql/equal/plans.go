package equal

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/bag"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

func sortValues(keys []plan.SortKey) []plan.Expr {
	values := make([]plan.Expr, len(keys))
	for i, k := range keys {
		values[i] = k.Value
	}
	return values
}

// withColumns returns a query with further columns.
// Under DISTINCT, a sort key is a column already, so the rows stay the same.
func withColumns(q *plan.Query, more []plan.Expr) *plan.Query {
	if len(more) == 0 {
		return q
	}
	wider := *q
	wider.Outputs = slices.Clone(q.Outputs)
	for _, e := range more {
		wider.Outputs = append(wider.Outputs, plan.Output{Value: e})
	}
	return &wider
}

// isCopy reports whether a rewriting only selects from a view whose definition is the target, in which nothing is known
// to vary. That needs no knowledge of the functions in it.
func isCopy(target, rewriting *plan.Query) bool {
	r := soleRange(rewriting)
	if r == nil {
		return false
	}
	view, _ := r.Source.(*plan.Relation)
	if view == nil || view.Query == nil {
		return false
	}
	through := *view.Query
	through.Outputs = nil
	for i, o := range rewriting.Outputs {
		ref, plain := o.Value.(*plan.ColumnRef)
		if !plain || ref.Range != r || i < len(r.Columns) && ref.Index != i {
			return false
		}
		through.Outputs = append(through.Outputs, view.Query.Outputs[ref.Index])
	}
	d := plan.DependenceOf(target)
	settled := d.Volatility == plan.Immutable || d.Volatility < plan.Volatile && view.Kind == plan.View
	return settled && len(view.Doubts) == 0 && len(through.Outputs) >= len(r.Columns) && plan.Equal(target, &through)
}

// soleRange returns the one range of a query that neither drops, adds nor merges rows, or nil.
func soleRange(q *plan.Query) *plan.Range {
	if len(q.From) != 1 || q.Where != nil || q.Grouping != nil ||
		q.Windows != nil || q.Expansions != nil || q.Distinct || cuts(q) {
		return nil
	}
	r, _ := q.From[0].(*plan.Range)
	return r
}

func cuts(q *plan.Query) bool { return q.DistinctOn != nil || q.Limit != nil || q.Offset != nil }

// sameCut reports whether two queries end with the same DISTINCT ON, ORDER BY, OFFSET and LIMIT, given equal keys.
func (p *prover) sameCut(a, b *plan.Query) bool {
	sameKeys := slices.EqualFunc(a.DistinctOn, b.DistinctOn, func(x, y plan.Expr) bool {
		return p.OrderName(x.Type()) == p.OrderName(y.Type())
	})
	bounds := func(q *plan.Query) *plan.Query {
		return &plan.Query{Offset: q.Offset, Limit: q.Limit, WithTies: q.WithTies}
	}
	fixed := plan.DependenceOf(bounds(a))
	return cuts(a) && !bag.InheritsOrder(a) && sameKeys &&
		p.sameOrder(a.Order, b.Order) && plan.Equal(bounds(a), bounds(b)) &&
		fixed.Volatility == plan.Immutable && fixed.Relations == nil
}

// uncut returns the rows that a query cuts, with the keys by which it does.
func uncut(q *plan.Query) *plan.Query {
	whole := *withColumns(q, slices.Concat(q.DistinctOn, sortValues(q.Order)))
	whole.DistinctOn, whole.Order, whole.Offset, whole.Limit, whole.WithTies = nil, nil, nil, nil, false
	return &whole
}

// difference returns the two sides of a query that is an EXCEPT ALL, or nil.
func difference(q *plan.Query) (whole, part *plan.Query) {
	r := soleRange(q)
	if r == nil || len(q.Outputs) != len(r.Columns) {
		return nil, nil
	}
	for i, o := range q.Outputs {
		if ref, plain := o.Value.(*plan.ColumnRef); !plain ||
			ref.Range != r || ref.Index != i || !bag.Classed(ref.Type()) {
			return nil, nil
		}
	}
	if op, ok := r.Source.(*plan.SetOp); ok && op.Kind == plan.Except && op.All {
		return op.Left, op.Right
	}
	return nil, nil
}
