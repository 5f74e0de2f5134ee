package bind

import (
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

func returnsSet(e plan.Node) bool {
	call, ok := e.(*plan.Call)
	return ok && call.Func.ReturnsSet
}

// lifter takes set-returning calls out of expressions. Those that are nested equally deep run side by side.
type lifter struct {
	*Binder
	mapper plan.Mapper
	calls  exprSet
	refs   []plan.Expr // for each of calls
	ranges []*plan.Range
	depths map[*plan.Range]int // one more than its position in ranges
	closed bool                // it only recognises the calls that it has
}

func (b *Binder) newLifter() *lifter {
	f := &lifter{Binder: b, depths: map[*plan.Range]int{}}
	f.mapper.Replace = f.replace
	f.mapper.ReplaceSource = func(s plan.Source) plan.Source { return s }
	return f
}

func (f *lifter) replace(e plan.Expr) plan.Expr {
	f.charge(1)
	if _, ok := e.(*plan.Subquery); ok {
		return e
	}
	if ref, ok := e.(*plan.ColumnRef); ok && f.mapper.Renamed(ref.Range) == ref.Range {
		return e // not a copy, so that an outer level can still tell its place
	}
	if !returnsSet(e) {
		return nil
	}
	if known := f.calls.find(f.Meter, e); known >= 0 && (f.closed || !isVolatile(e)) {
		return f.refs[known]
	}
	if f.closed {
		return nil
	}
	call, depth := f.mapper.Inside(e).(*plan.Call), 0
	for _, rows := range plan.FreeRanges(call) {
		depth = max(depth, f.depths[rows])
	}
	if depth == len(f.ranges) {
		f.ranges = append(f.ranges, &plan.Range{Source: &plan.Calls{}})
		f.depths[f.ranges[depth]] = depth + 1
	}
	calls := f.ranges[depth].Source.(*plan.Calls)
	calls.Items = append(calls.Items, plan.CallItem{Value: call})
	f.calls.add(f.Meter, e)
	f.refs = append(f.refs, addColumn(f.ranges[depth], call.Func.Name, call.Result))
	return f.refs[len(f.refs)-1]
}

// liftSets moves a query's set-returning calls to its Expansions. Those that its grouping
// or its windows need must run before them, so they become the last items of its FROM list.
func (b *Binder) liftSets(q *plan.Query) *plan.Query {
	var windowed []*plan.Range
	early := b.newLifter()
	if q.Grouping != nil {
		q.Grouping.Keys = early.mapper.Exprs(q.Grouping.Keys)
		late := b.newLifter()
		mapWindows(&late.mapper, q.Windows)
		if late.ranges != nil {
			b.inexpressible = "a query with groups that has a set-returning function in a window's definition"
			windowed = late.ranges
		}
	} else {
		mapWindows(&early.mapper, q.Windows)
	}
	if early.ranges != nil {
		early.closed = true
		mapResults(&early.mapper, q)
	}
	for _, rows := range early.ranges {
		q.From = append(q.From, rows)
	}
	if q.DistinctOn != nil && q.Order != nil && !keysHaveSets(q) {
		q = b.postponeSets(q)
	}
	late := b.newLifter()
	mapResults(&late.mapper, q)
	q.Expansions = append(windowed, late.ranges...)
	return q
}

// hasSets reports whether an expression has a set-returning call of its own level.
func hasSets(e plan.Expr) (found bool) {
	plan.Inspect(e, func(n plan.Node) bool {
		_, isQuery := n.(*plan.Query)
		found = found || returnsSet(n)
		return !found && !isQuery
	})
	return found
}

func keysHaveSets(q *plan.Query) bool {
	found := false
	for _, key := range q.Order {
		found = found || hasSets(key.Value)
	}
	for _, key := range q.DistinctOn {
		found = found || hasSets(key)
	}
	return found
}

// postponeSets splits a query in two. If neither DISTINCT ON nor ORDER BY
// needs a set-returning call, PostgreSQL first picks the rows and then expands them.
func (b *Binder) postponeSets(q *plan.Query) *plan.Query {
	inner := &plan.Range{Source: q}
	outer := &plan.Query{From: []plan.From{inner}, Outputs: q.Outputs, Order: q.Order}
	outer.Offset, outer.Limit, outer.WithTies = q.Offset, q.Limit, q.WithTies
	q.Outputs, q.Offset, q.Limit, q.WithTies = nil, nil, nil, false
	m := &plan.Mapper{ReplaceSource: func(s plan.Source) plan.Source { return s }}
	m.Replace = func(e plan.Expr) plan.Expr {
		b.charge(1)
		if _, ok := e.(*plan.Const); ok || isUnknown(e) || hasSets(e) {
			return nil
		}
		for _, rows := range plan.FreeRanges(e) {
			if m.Renamed(rows) != rows { // it is in the test of an ANY
				return nil
			}
		}
		q.Outputs = append(q.Outputs, plan.Output{Name: "value", Value: e})
		return addColumn(inner, "value", e.Type())
	}
	mapResults(m, outer)
	return outer
}
