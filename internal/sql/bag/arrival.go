package bag

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// A query whose only source is a sorted subquery or plain view meets the rows in that order. SQL does not promise it,
// but PostgreSQL does it, and people write LIMIT and json_agg that way.
// So a target is held to that order, and a rewriting may rely on it as far as its target does.

// reliance says how far a plan relies on the order in which rows arrive.
type reliance uint8

const (
	inSequence   reliance = iota + 1 // nothing can come between the sort and its use
	withinGroups                     // rows are first grouped, which keeps their order only in most plans
)

// arrival is a query with the order of its source written out.
type arrival struct {
	query *plan.Query
	keys  *plan.Range // the sort keys of the source, which query mentions; nil if the source is not sorted
}

// sortedSource returns the query that q reads, if it reads nothing else and that may be sorted.
func sortedSource(q *plan.Query) *plan.Query {
	if len(q.From) != 1 {
		return nil
	}
	r, _ := q.From[0].(*plan.Range)
	if r == nil {
		return nil
	}
	switch s := r.Source.(type) {
	case *plan.With:
		return s.Query
	case *plan.Relation:
		if s.Kind == plan.Materialized {
			return nil
		}
	}
	return queryOf(r)
}

// InheritsOrder reports whether a query has no ORDER BY, and yet may have an order.
func InheritsOrder(q *plan.Query) bool {
	inner := sortedSource(q)
	return q.Order == nil && inner != nil && (inner.Order != nil || InheritsOrder(inner))
}

// arriving gives the order of a query's source to each of its parts that sees an order and names none.
func (t *Translator) arriving(original *plan.Query) arrival {
	inner := sortedSource(original)
	if inner == nil || t.guessed && t.relied == 0 {
		return arrival{query: original}
	}
	if known, ok := t.arrivals[original]; ok {
		return known
	}
	t.meter.Charge(8)
	a, order := arrival{query: original}, slices.Clone(t.arriving(inner).query.Order)
	if order != nil {
		a.keys = &plan.Range{}
		for i, k := range order {
			a.keys.Columns = append(a.keys.Columns,
				(&plan.Query{Outputs: []plan.Output{{Value: k.Value}}}).Columns()...)
			order[i].Value = &plan.ColumnRef{Range: a.keys, Index: i}
		}
		a.query = t.inOrder(*original, order)
	}
	t.arrivals[original] = a
	return a
}

func (t *Translator) inOrder(q plan.Query, order []plan.SortKey) *plan.Query {
	if q.Grouping != nil {
		g, needs := *q.Grouping, inSequence
		if len(g.Keys) > 0 {
			needs = withinGroups
		}
		g.Aggregates = lists.Map(g.Aggregates, func(original *plan.Aggregate) *plan.Aggregate {
			a := *original
			if a.Order == nil && !a.Distinct && listsRows(a.Func) && t.relies(needs) {
				a.Order = order
			}
			return &a
		})
		q.Grouping = &g
		return &q
	}
	if w := q.Windows; w != nil {
		if slices.ContainsFunc(w.Calls, func(c *plan.WindowCall) bool { return c.Partition != nil || c.Sort != nil }) {
			return &q
		}
		q.Windows = &plan.Windows{Range: w.Range,
			Calls: lists.Map(w.Calls, func(original *plan.WindowCall) *plan.WindowCall {
				c := *original
				if (c.Frame.Unit == plan.ByRows || c.Func.Is("row_number", "lag", "lead", "ntile")) &&
					!c.Func.Is(ranking...) && t.relies(inSequence) {
					c.Sort = order
				}
				return &c
			})}
	}
	switch {
	case q.Order != nil, q.Distinct, q.DistinctOn != nil && !t.relies(withinGroups):
	case q.Limit == nil && q.Offset == nil, t.relies(inSequence):
		q.Order = order
	}
	return &q
}

// listsRows reports whether the result of an aggregate may show the order of its rows.
func listsRows(f *plan.Function) bool {
	return f.Origin != plan.Builtin ||
		f.Is("array_agg", "string_agg", "json_agg", "jsonb_agg", "json_object_agg", "jsonb_object_agg", "xmlagg")
}

// relies notes that a target relies on an order, and reports whether the plan in hand may.
func (t *Translator) relies(needs reliance) bool {
	if !t.guessed {
		t.relied = max(t.relied, needs)
	}
	return needs <= t.relied
}

// withKeys returns the rows of a range over a sorted query, each with its sort keys.
func (t *Translator) withKeys(r, keys *plan.Range, inner *plan.Query, in *scope) rows {
	if _, isQuery := r.Source.(*plan.Query); !isQuery {
		in = t.inside(r, in)
	}
	blocks := lists.Map(t.queryAs(withSortKeys(t.arriving(inner).query), inner, in), func(b logic.Block) logic.Block {
		width := 2 * len(r.Columns)
		return b.With(slices.Concat(t.present(b.Outs[:width]), t.present(b.Outs[width:])))
	})
	return rows{blocks, []*plan.Range{r, keys}}
}

// withSortKeys returns a query with its sort keys as further columns.
// Under DISTINCT they are columns already, so the rows stay the same.
func withSortKeys(original *plan.Query) *plan.Query {
	q := *original
	q.Outputs = slices.Concat(q.Outputs,
		lists.Map(q.Order, func(k plan.SortKey) plan.Output { return plan.Output{Value: k.Value} }))
	return &q
}
