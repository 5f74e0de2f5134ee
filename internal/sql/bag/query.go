package bag

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// query returns a query's rows, as packed values.
func (t *Translator) query(q *plan.Query, in *scope) []logic.Block {
	return t.queryAs(t.arriving(q).query, q, in)
}

// queryAs is query for a copy of a node, whose choices it makes.
func (t *Translator) queryAs(q, node *plan.Query, in *scope) []logic.Block {
	t.screenRows(q)
	r := rows{blocks: []logic.Block{{Cond: t.True}}}
	if longer := t.longerList(q); longer != nil {
		r = t.uncut(q.From[0].(*plan.Range), longer, in)
	} else if keys := t.arriving(node).keys; keys != nil {
		r = t.withKeys(q.From[0].(*plan.Range), keys, sortedSource(q), in)
	} else {
		for _, item := range q.From {
			r = t.join(r, item, nil, false, in)
		}
	}
	r = t.filter(r, q.Where, in)
	if q.Grouping != nil {
		r = t.grouped(r, q.Grouping, in)
	}
	if q.Having != nil {
		r = t.filter(r, q.Having, in)
	}
	if q.Windows != nil {
		r = t.windowed(r, q.Windows, in)
	}
	for _, calls := range q.Expansions {
		r = t.join(r, calls, nil, false, in)
	}

	// The keys of DISTINCT ON and ORDER BY travel as further columns.
	columns := lists.Map(q.Outputs, func(o plan.Output) plan.Expr { return o.Value })
	cuts := q.DistinctOn != nil || q.Limit != nil || q.Offset != nil
	if cuts {
		columns = slices.Concat(columns, q.DistinctOn, sortValues(q.Order))
	}
	blocks := t.tidy(t.project(r, columns, in))
	if q.Distinct {
		blocks = t.tidy([]logic.Block{t.distinct(blocks, typesOf(columns), node, in)})
	}
	if cuts {
		blocks = t.cut(blocks, q, node, in)
	}
	return lists.Map(blocks, func(b logic.Block) logic.Block { return b.With(b.Outs[:2*len(q.Outputs)]) })
}

func sortValues(keys []plan.SortKey) []plan.Expr {
	return lists.Map(keys, func(k plan.SortKey) plan.Expr { return k.Value })
}

// project computes expressions for each row. One that is unsupported has no value.
func (t *Translator) project(r rows, columns []plan.Expr, in *scope) []logic.Block {
	return lists.Map(r.blocks, func(b logic.Block) logic.Block {
		here := in.with(r.ranges, b.Outs)
		row := lists.Map(columns, func(e plan.Expr) scalar {
			return t.optional(func() scalar { return t.expr(e, here) })
		})
		return b.With(pack(row...))
	})
}
