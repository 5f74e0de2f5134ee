package repair

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// addColumns tries the views that share the most tables with the target.
func (f *finder) addColumns() (repairs []Repair) {
	type option struct {
		view     *plan.Relation
		missing  []*plan.ColumnRef
		shared   int
		regroups int // 1 if its groups would change
	}
	var options []option
	needed := f.neededColumns()
	for _, view := range f.question.Visible {
		if view.Query == nil || !slices.Contains(f.question.Catalog.Relations, view) {
			continue
		}
		if missing := missingColumns(view.Query, needed); len(missing) > 0 && f.mayChange(view) {
			shared := slices.DeleteFunc(tablesOf(view.Query), func(r *plan.Relation) bool {
				return !slices.Contains(f.tables, r)
			})
			o := option{view: view, missing: missing, shared: len(shared)}
			if view.Query.Grouping != nil {
				o.regroups = 1
			}
			options = append(options, o)
		}
	}
	slices.SortStableFunc(options, func(a, b option) int {
		return cmp.Or(cmp.Compare(b.shared, a.shared),
			cmp.Compare(len(a.missing), len(b.missing)), cmp.Compare(a.regroups, b.regroups))
	})
	for _, o := range options[:min(len(options), maxViews)] {
		columns, text := fewest(o.missing, func(columns []*plan.ColumnRef) string {
			return f.rewriting(changed(f.question, o.view, func(view *plan.Relation) { widen(view, columns) }))
		})
		if text == "" {
			continue
		}
		repair := Repair{
			Kind: AddColumns, Relations: []*plan.Relation{o.view},
			Grouped: o.view.Query.Grouping != nil, Rewriting: text,
		}
		for _, c := range columns {
			repair.Columns = append(repair.Columns,
				c.Range.Source.(*plan.Relation).SQL+"."+layout.Identifier(c.Range.Columns[c.Index].Name))
		}
		repairs = append(repairs, repair)
		if len(columns) == 1 {
			break
		}
	}
	return repairs
}

// neededColumns returns the columns that the target reads, and the primary keys of their tables, by which
// views can be joined.
func (f *finder) neededColumns() map[*plan.Relation][]bool {
	needed := map[*plan.Relation][]bool{}
	for _, read := range confirm.ColumnsRead(f.question.Target.Query) {
		needed[read.Relation] = slices.Clone(read.Columns)
		for _, c := range read.Relation.Constraints {
			for _, key := range c.Keys {
				if ref, plain := key.(*plan.ColumnRef); plain && c.Primary {
					needed[read.Relation][ref.Index] = true
				}
			}
		}
	}
	return needed
}

// missingColumns returns the needed columns of the relations in a query's FROM list that it does not show.
func missingColumns(q *plan.Query, needed map[*plan.Relation][]bool) (missing []*plan.ColumnRef) {
	if q.Grouping != nil && q.Grouping.Sets != nil {
		return nil
	}
	shown := func(ref *plan.ColumnRef) bool {
		return slices.ContainsFunc(q.Outputs, func(o plan.Output) bool {
			if key, ok := o.Value.(*plan.ColumnRef); ok && q.Grouping != nil &&
				key.Range == q.Grouping.Range && key.Index < len(q.Grouping.Keys) {
				return plan.Equal(q.Grouping.Keys[key.Index], ref)
			}
			return plan.Equal(o.Value, ref)
		})
	}
	for _, item := range q.From {
		plan.Inspect(item, func(n plan.Node) bool {
			r, isRange := n.(*plan.Range)
			if !isRange {
				_, isJoin := n.(*plan.Join)
				return isJoin
			}
			relation, _ := r.Source.(*plan.Relation)
			for i, wanted := range needed[relation] {
				if ref := (&plan.ColumnRef{Range: r, Index: i}); wanted && !shown(ref) {
					missing = append(missing, ref)
				}
			}
			return false
		})
	}
	return missing
}

// mayChange reports whether a view can get a column without a change in the rows of whatever else the question reads.
func (f *finder) mayChange(view *plan.Relation) bool {
	if view.Query.Grouping == nil && !view.Query.Distinct {
		return true
	}
	reads := func(q *plan.Query) bool { return q != nil && slices.Contains(plan.DependenceOf(q).Relations, view) }
	return len(view.Constraints) == 0 && !reads(f.question.Target.Query) &&
		!slices.ContainsFunc(f.question.Visible, func(r *plan.Relation) bool { return reads(r.Query) })
}

// widen adds columns to a copy of a view. If it groups, it groups by them too.
func widen(view *plan.Relation, columns []*plan.ColumnRef) {
	q := *view.Query
	values := make([]plan.Expr, len(columns))
	for i, c := range columns {
		values[i] = c
	}
	if q.Grouping != nil {
		q, values = regrouped(q, values)
	}
	q.Outputs, view.Columns = slices.Clone(q.Outputs), slices.Clone(view.Columns)
	for i, c := range columns {
		name := c.Range.Columns[c.Index].Name
		for n := 2; slices.ContainsFunc(view.Columns, func(c *plan.Column) bool { return c.Name == name }); n++ {
			name = c.Range.Columns[c.Index].Name + strconv.Itoa(n)
		}
		q.Outputs, view.Columns = append(q.Outputs, plan.Output{Name: name, Value: values[i]}),
			append(view.Columns, &plan.Column{Name: name, Type: c.Type()})
	}
	view.Query, view.Constraints = &q, nil
}

// regrouped returns a query that groups by more keys, and the references to those.
func regrouped(q plan.Query, keys []plan.Expr) (plan.Query, []plan.Expr) {
	old, g := q.Grouping, *q.Grouping
	g.Range, g.Keys = &plan.Range{}, slices.Concat(keys, old.Keys)
	refs := make([]plan.Expr, len(keys))
	for i, key := range keys {
		g.Range.Columns, refs[i] = append(g.Range.Columns, types.Field{Type: key.Type()}),
			&plan.ColumnRef{Range: g.Range, Index: i}
	}
	g.Range.Columns, g.Masks = append(g.Range.Columns, old.Range.Columns...), nil
	for _, mask := range old.Masks {
		g.Masks = append(g.Masks, slices.Repeat([]int{0}, len(mask))) // there is one grouping set, so each mask is 0
	}
	shifted := plan.Mapper{Replace: func(e plan.Expr) plan.Expr {
		if ref, ok := e.(*plan.ColumnRef); ok && ref.Range == old.Range {
			return &plan.ColumnRef{Range: g.Range, Index: len(keys) + ref.Index}
		}
		return nil
	}}
	from, where := q.From, q.Where
	q.From, q.Where, q.Grouping = nil, nil, nil
	q = *shifted.Query(&q)
	q.From, q.Where, q.Grouping = from, where, &g
	return q, refs
}
