package abstract

import (
	"iter"
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// hasOperatorOnTop reports whether a query does something last that a set of rows cannot show.
func hasOperatorOnTop(q *plan.Query) bool {
	counts := q.Grouping != nil &&
		slices.ContainsFunc(q.Grouping.Aggregates, func(a *plan.Aggregate) bool { return !collects(a) })
	return counts || q.Windows != nil || q.DistinctOn != nil || q.Order != nil || q.Limit != nil || q.Offset != nil
}

// cutting says where a query is cut in two, and what passes from its core to its top.
type cutting uint8

const (
	// atColumnsWithKeys passes the primary keys too, so that the core's rows come as often as the query's.
	atColumnsWithKeys cutting = iota
	atColumns
	atExpressions // the largest that read only the FROM list, since a view may show one and not its columns
)

// byParts yields rewritings that keep the outer part of a query.
func (f *finder) byParts(q *plan.Query) iter.Seq[*plan.Query] {
	return func(yield func(*plan.Query) bool) {
		var tried []*plan.Query
		for _, how := range []cutting{atColumnsWithKeys, atColumns, atExpressions} {
			top, core := split(q, how)
			if plan.Equal(core, q) ||
				slices.ContainsFunc(tried, func(other *plan.Query) bool { return plan.Equal(other, core) }) {
				continue
			}
			tried = append(tried, core)
			for _, form := range f.solve(core).forms {
				if !yield(placed(top, form)) {
					return
				}
			}
		}
		if rewriting := f.tableByTable(q); rewriting != nil {
			yield(rewriting)
		}
	}
}

// ranges returns those of a FROM item. If inner is set, it omits those that an outer join may pad.
func ranges(from plan.From, inner bool) (all []*plan.Range) {
	j, ok := from.(*plan.Join)
	if !ok {
		return []*plan.Range{from.(*plan.Range)}
	}
	if !inner || j.Kind == plan.Inner || j.Kind == plan.Left {
		all = ranges(j.Left, inner)
	}
	if !inner || j.Kind == plan.Inner || j.Kind == plan.Right {
		all = append(all, ranges(j.Right, inner)...)
	}
	return all
}

func rangesOf(q *plan.Query, inner bool) (all []*plan.Range) {
	for _, from := range q.From {
		all = append(all, ranges(from, inner)...)
	}
	return all
}

// split cuts a query into a core, which has its FROM list, and a top, which reads the core through its only range.
func split(q *plan.Query, how cutting) (top, core *plan.Query) {
	own, row := rangesOf(q, false), &plan.Range{Alias: "s"}
	core = &plan.Query{From: q.From}
	pass := func(e plan.Expr) plan.Expr {
		i := slices.IndexFunc(core.Outputs, func(o plan.Output) bool { return plan.Equal(o.Value, e) })
		if i < 0 {
			i, core.Outputs = len(core.Outputs), append(core.Outputs, plan.Output{Name: freshName(e, core), Value: e})
			row.Columns = append(row.Columns, types.Field{Name: core.Outputs[i].Name, Type: e.Type()})
		}
		return &plan.ColumnRef{Range: row, Index: i}
	}
	m := plan.Mapper{Replace: func(e plan.Expr) plan.Expr {
		free := plan.FreeRanges(e)
		below := !slices.ContainsFunc(free, func(r *plan.Range) bool { return !slices.Contains(own, r) })
		if call, ok := e.(*plan.Call); !below || isConstant(e) ||
			ok && call.Func.ReturnsSet || how != atExpressions && !isIndivisible(e) {
			return nil
		}
		return pass(e)
	}}
	upper := *q
	upper.From, upper.Where = nil, nil
	for _, test := range conjuncts(q.Where) {
		if c, ok := test.(*plan.Call); ok && how != atExpressions &&
			!c.Func.Is("=", "<>") && len(plan.FreeRanges(c)) > 1 {
			upper.Where = allOf(upper.Where, test) // no one view may have all its operands
		} else {
			core.Where = allOf(core.Where, test)
		}
	}
	top = m.Query(&upper)
	top.From = []plan.From{row}
	if top.Grouping != nil {
		top.Grouping.Implied = 0
	}
	for _, r := range own {
		if table, ok := r.Source.(*plan.Relation); ok && how == atColumnsWithKeys {
			for _, i := range primaryKey(table) {
				pass(&plan.ColumnRef{Range: r, Index: i})
			}
		}
	}
	return top, core
}

// isIndivisible reports whether an expression must be computed where its tables are.
func isIndivisible(e plan.Expr) bool {
	switch e := e.(type) {
	case *plan.Row:
		return e.Whole != nil
	case *plan.Quantified:
		return e.Array == nil
	case *plan.ColumnRef, *plan.Subquery:
		return true
	}
	return false
}

func primaryKey(table *plan.Relation) (columns []int) {
	for _, c := range table.Constraints {
		for _, key := range c.Keys {
			if column, ok := key.(*plan.ColumnRef); ok && c.Primary {
				columns = append(columns, column.Index)
			}
		}
	}
	return columns
}

func freshName(e plan.Expr, q *plan.Query) string {
	stem := "value"
	if c, ok := e.(*plan.ColumnRef); ok {
		stem = c.Range.Columns[c.Index].Name
	}
	name := stem
	for n := 2; slices.ContainsFunc(q.Outputs, func(o plan.Output) bool { return o.Name == name }); n++ {
		name = stem + strconv.Itoa(n)
	}
	return name
}

// isPlain reports whether a query only joins, filters and computes.
func isPlain(q *plan.Query) bool {
	return !hasOperatorOnTop(q) && q.Grouping == nil && q.Expansions == nil && !q.Distinct
}

// placed returns a top over a rewriting of its core: as one query, if that is possible.
func placed(top, core *plan.Query) *plan.Query {
	row := top.From[0].(*plan.Range)
	upper := *top
	upper.From = nil
	if own := rangesOf(core, false); !isPlain(core) || len(own) == 1 && own[0].Alias == "" {
		over := &plan.Range{Alias: row.Alias, Columns: row.Columns, Source: core}
		m := plan.Mapper{}
		m.Rename(row, over)
		q := m.Query(&upper)
		q.From = []plan.From{over}
		return q
	}
	m := plan.Mapper{Replace: func(e plan.Expr) plan.Expr {
		if c, ok := e.(*plan.ColumnRef); ok && c.Range == row {
			return core.Outputs[c.Index].Value
		}
		return nil
	}}
	q := m.Query(&upper)
	q.From, q.Where = core.From, allOf(core.Where, q.Where)
	return q
}
