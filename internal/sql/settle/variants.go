package settle

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// variants returns queries with the same set of rows as q, the plainest first.
// Each has the target's column types and order, as far as it can.
func variants(q, target *plan.Query) []*plan.Query {
	var all []*plan.Query
	for _, stacked := range []*plan.Query{stackingUnions(q), q} {
		for _, distinct := range []bool{false, true} {
			if stacked.DistinctOn == nil && len(stacked.Outputs) == len(target.Outputs) {
				v := shapedAs(stacked, target)
				v.Distinct = distinct
				all = append(all, v)
			}
		}
	}
	return append(all, q)
}

// stackingUnions returns a query with UNION ALL for each UNION.
func stackingUnions(q *plan.Query) *plan.Query {
	var m plan.Mapper
	m.ReplaceSource = func(s plan.Source) plan.Source {
		if op, ok := s.(*plan.SetOp); ok && op.Kind == plan.Union {
			return &plan.SetOp{Kind: plan.Union, All: true, Left: m.Query(op.Left), Right: m.Query(op.Right)}
		}
		return nil
	}
	return m.Query(q)
}

// shapedAs gives a query the target's column types, and its order if that is by its columns.
func shapedAs(q, target *plan.Query) *plan.Query {
	shaped := *q
	shaped.Outputs = slices.Clone(q.Outputs)
	for i, want := range target.Columns() {
		if got := q.Outputs[i].Value; !got.Type().Plain().Same(want.Type.Plain()) && want.Type.Name != "" {
			shaped.Outputs[i].Value = &plan.Cast{Arg: got, Result: want.Type.Plain().Unmodified()}
		}
	}
	order := slices.Clone(target.Order)
	for i, key := range order {
		at := slices.IndexFunc(target.Outputs, func(o plan.Output) bool { return plan.Equal(o.Value, key.Value) })
		if at < 0 || q.Order != nil {
			return &shaped
		}
		order[i].Value = shaped.Outputs[at].Value
	}
	if order != nil {
		shaped.Order = order
	}
	return &shaped
}
