package bind

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// regrouper rewrites what follows a grouping, so that it speaks of the groups and not of the FROM items.
type regrouper struct {
	*level
	*groups
	grouping   *plan.Grouping
	owners     map[*plan.Range]*item
	inner      *plan.Mapper   // for subqueries
	fixed      map[*item]bool // whether the keys fix an item's row; filled as needed
	stray      plan.Expr      // the first column that is neither grouped nor aggregated
	inSubquery bool           // that is where it stands
	// The columns for aggregates and masks follow the keys, whose number is known only at the end.
	aggregateRefs, maskRefs []*plan.ColumnRef
}

func (l *level) group(q *plan.Query, g *groups, at int) {
	if l.recursive && l.counts.aggregates > 0 {
		l.failf(at, "aggregate functions are not allowed in a recursive query's recursive term")
	}
	r := &regrouper{level: l, groups: g, owners: map[*plan.Range]*item{}, fixed: map[*item]bool{}}
	r.grouping = &plan.Grouping{Range: &plan.Range{}}
	for _, it := range l.items {
		if it.rows != nil {
			r.owners[it.rows] = it
		}
	}
	for _, call := range l.aggregation.calls.list {
		r.grouping.Aggregates = append(r.grouping.Aggregates, call.(*plan.Aggregate))
	}
	r.grouping.Masks = r.masks()
	written := len(g.keys.list)

	m := r.mapper()
	q.Having = m.Expr(q.Having)
	mapWindows(m, q.Windows)
	mapResults(m, q)
	m.Exprs(l.windowing.unused)
	for _, call := range r.grouping.Aggregates {
		if call.WithinGroup {
			m.Exprs(call.Args) // only to check them
		}
	}
	r.needNoStray(at)
	r.finish(written)
	q.Grouping = r.grouping
}

// mapResults rewrites the parts of a query that come after its windows.
func mapResults(m *plan.Mapper, q *plan.Query) {
	for i, o := range q.Outputs {
		q.Outputs[i].Value = m.Expr(o.Value)
	}
	q.DistinctOn, q.Order = m.Exprs(q.DistinctOn), m.Order(q.Order)
}

func mapWindows(m *plan.Mapper, windows *plan.Windows) {
	if windows == nil {
		return
	}
	for _, call := range windows.Calls {
		call.Aggregate, call.Partition, call.Sort = *m.Aggregate(&call.Aggregate),
			m.Exprs(call.Partition), m.Order(call.Sort)
	}
}

func (r *regrouper) masks() (masks [][]int) {
	for _, call := range r.aggregation.maskCalls {
		var mask []int
		for _, arg := range call.args {
			position := r.keys.find(r.Meter, arg)
			if position < 0 {
				r.failf(call.at, "arguments to GROUPING must be grouping expressions of the associated query level")
			}
			mask = append(mask, position)
		}
		masks = append(masks, mask)
	}
	return masks
}

// mapper returns the rewriting. Within a subquery, PostgreSQL recognises only the keys that are columns.
func (r *regrouper) mapper() *plan.Mapper {
	inner := &plan.Mapper{ReplaceSource: func(s plan.Source) plan.Source {
		if depth, named := r.depths[s]; named && depth <= r.depth {
			return s // ranges outside share it
		}
		return nil
	}}
	r.inner = inner
	inner.Replace = func(e plan.Expr) plan.Expr { return r.column(e, inner) }
	outer := &plan.Mapper{ReplaceSource: func(s plan.Source) plan.Source { return inner.Query(s.(*plan.Query)) }}
	outer.Replace = func(e plan.Expr) plan.Expr {
		if key := r.key(e); key != nil {
			return key
		}
		switch e := e.(type) {
		case *plan.Subquery:
			return inner.Expr(e)
		case *plan.Call:
			if isGuessed(e) && e.Func.Kind == plan.Ordinary && r.stray == nil {
				return r.undefinedCall(e, outer)
			}
		}
		return r.column(e, outer)
	}
	return outer
}

// key returns the column for an expression that is a key, or nil.
func (r *regrouper) key(e plan.Expr) plan.Expr {
	position := r.keys.find(r.Meter, e)
	if position < 0 {
		return nil
	}
	switch e.(type) {
	case *plan.Const, *plan.Param: // a constant stays, unless it is the very key and a grouping set may blank it
		if len(r.sets) == 1 || r.keys.list[position] != e {
			return nil
		}
	}
	return &plan.ColumnRef{Range: r.grouping.Range, Index: position}
}

// column rewrites a column or a whole row. It returns nil for whatever the mapper should just copy.
func (r *regrouper) column(e plan.Expr, m *plan.Mapper) plan.Expr {
	r.charge(1)
	var rows *plan.Range
	switch e := e.(type) {
	case *plan.ColumnRef:
		switch rows = e.Range; rows {
		case &r.aggregation.results:
			return r.later(&r.aggregateRefs, e.Index)
		case &r.aggregation.masks:
			return r.later(&r.maskRefs, e.Index)
		}
		if r.owners[rows] == nil && m.Renamed(rows) == rows {
			return e // not a copy, so that an outer level can still tell its place
		}
	case *plan.Row:
		rows = e.Whole
	}
	it := r.owners[rows]
	if it == nil {
		return nil
	}
	if key := r.key(e); key != nil {
		return key
	}
	if r.isFixed(it) {
		return &plan.ColumnRef{Range: r.grouping.Range, Index: r.keys.add(r.Meter, e)}
	}
	if r.stray == nil {
		r.stray, r.inSubquery = e, m == r.inner
	}
	return e
}

func (r *regrouper) later(refs *[]*plan.ColumnRef, index int) plan.Expr {
	ref := &plan.ColumnRef{Range: r.grouping.Range, Index: index}
	*refs = append(*refs, ref)
	return ref
}

// undefinedCall rewrites a call of a function that the input does not define.
// If it reads an ungrouped column, the query is valid only if it is an aggregate.
func (r *regrouper) undefinedCall(call *plan.Call, m *plan.Mapper) plan.Expr {
	later := len(r.aggregateRefs) + len(r.maskRefs)
	plain := m.Inside(call)
	if r.stray == nil || len(r.aggregateRefs)+len(r.maskRefs) > later {
		return plain
	}
	r.stray = nil
	aggregate := &plan.Aggregate{Func: withKind(call.Func, plan.Aggregating), Args: call.Args, Result: call.Result}
	r.grouping.Aggregates = append(r.grouping.Aggregates, aggregate)
	return r.later(&r.aggregateRefs, len(r.grouping.Aggregates)-1)
}

// isFixed reports whether an item is a table whose primary key is in every grouping set.
func (r *regrouper) isFixed(it *item) bool {
	fixed, known := r.fixed[it]
	if known || it.table == nil {
		return fixed
	}
	ungrouped := func(key plan.Expr) bool {
		ref, ok := key.(*plan.ColumnRef)
		if !ok {
			return true
		}
		position := r.keys.find(r.Meter, &plan.ColumnRef{Range: it.rows, Index: ref.Index})
		r.charge(len(r.sets))
		return slices.ContainsFunc(r.sets, func(set []int) bool { return !slices.Contains(set, position) })
	}
	r.fixed[it] = slices.ContainsFunc(it.table.Constraints, func(c *plan.Constraint) bool {
		return c.Primary && !c.Deferrable && !slices.ContainsFunc(c.Keys, ungrouped)
	})
	if r.fixed[it] && len(it.table.Children) > 0 && !it.table.Partitioned { // PostgreSQL picks any row of the group
		r.inexpressible = "a query that groups by a key of " + it.table.SQL + ", whose children may repeat it"
	}
	return r.fixed[it]
}

func (r *regrouper) needNoStray(at int) {
	if r.stray == nil {
		return
	}
	if place, ok := r.places[r.stray]; ok {
		at = place
	}
	var rows *plan.Range
	name := "*"
	if ref, ok := r.stray.(*plan.ColumnRef); ok {
		rows, name = ref.Range, ref.Range.Columns[ref.Index].Name
	} else {
		rows = r.stray.(*plan.Row).Whole
	}
	if rows.Alias != "" {
		name = rows.Alias + "." + name
	}
	if r.inSubquery {
		r.failf(at, "subquery uses ungrouped column %q from outer query", name)
	}
	r.failf(at, "column %q must appear in the GROUP BY clause or be used in an aggregate function", name)
}

// finish lays out the columns of the groups. The keys after those that were written are implied.
func (r *regrouper) finish(written int) {
	g := r.grouping
	for _, n := range r.keys.list {
		key, name := n.(plan.Expr), "key"
		if ref, ok := key.(*plan.ColumnRef); ok {
			name = ref.Range.Columns[ref.Index].Name
		}
		g.Keys = append(g.Keys, key)
		addColumn(g.Range, name, key.Type())
	}
	g.Implied = len(g.Keys) - written
	if len(r.sets) > 1 {
		for _, set := range r.sets {
			r.charge(g.Implied)
			for i := written; i < len(g.Keys); i++ {
				set = append(set, i)
			}
			g.Sets = append(g.Sets, set)
		}
	}
	for _, call := range g.Aggregates {
		addColumn(g.Range, call.Func.Name, call.Result)
	}
	g.Range.Columns = append(g.Range.Columns, r.aggregation.masks.Columns...)
	for _, ref := range r.aggregateRefs {
		ref.Index += len(g.Keys)
	}
	for _, ref := range r.maskRefs {
		ref.Index += len(g.Keys) + len(g.Aggregates)
	}
}
