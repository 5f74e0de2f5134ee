package bind

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// tracker writes out SEARCH and CYCLE as further columns of a recursion, as PostgreSQL does.
type tracker struct {
	*Binder
	named       *namedQuery
	start, step *plan.Query
	previous    *plan.Range
}

func (b *Binder) track(named *namedQuery) {
	r := named.recursion
	t := &tracker{b, named, selectAll(r.Start, r.Start.Columns()), r.Step, named.reader.rows}
	r.Start = t.start
	if !slices.ContainsFunc(r.Step.From, func(from plan.From) bool { return binds(from, t.previous) }) {
		b.failf(named.Location, "with a SEARCH or CYCLE clause, the recursive reference to WITH query %q "+
			"must be at the top level of its right-hand SELECT", named.Ctename)
	}
	if r.Step.Grouping != nil {
		b.failf(named.Location, "SEARCH and CYCLE are not supported with GROUP BY in the recursive term")
	}
	// The new columns are computed from the step's outputs, with the old row's values passed through.
	inner := &plan.Range{Columns: r.Step.Columns(), Source: r.Step}
	r.Step = &plan.Query{From: []plan.From{inner}, Outputs: outputsOf(inner)}
	if named.Search != nil {
		t.search(named.Search)
	}
	if named.Cycle != nil {
		t.cycle(named.Cycle)
	}
	r.Columns = named.columns
}

func binds(from plan.From, rows *plan.Range) bool {
	if j, ok := from.(*plan.Join); ok {
		return binds(j.Left, rows) || binds(j.Right, rows)
	}
	return from == rows
}

// add gives the recursion a column. The step's value is computed from that in the old row.
func (t *tracker) add(name string, first plan.Expr, next func(old plan.Expr) plan.Expr, at int) *plan.ColumnRef {
	r := t.named.recursion
	t.named.columns = t.withNewColumn(t.named.columns, types.Field{Name: name, Type: first.Type()}, at)
	old := addColumn(t.previous, name, first.Type())
	t.step.Outputs = append(t.step.Outputs, plan.Output{Name: name, Value: old})
	passed := addColumn(r.Step.From[0].(*plan.Range), name, first.Type())
	r.Start.Outputs = append(r.Start.Outputs, plan.Output{Name: name, Value: first})
	r.Step.Outputs = append(r.Step.Outputs, plan.Output{Name: name, Value: next(passed)})
	return passed
}

// keys returns the values of some columns, in the start and in the step.
func (t *tracker) keys(clause string, names parse.Name, at int) (first, next []plan.Expr) {
	r := t.named.recursion
	for _, name := range names.Parts() {
		t.charge(len(r.Columns))
		i := fieldIndex(r.Columns, name)
		switch {
		case i < 0:
			t.failf(at, "%s column %q not in WITH query column list", clause, name)
		case slices.Contains(first, r.Start.Outputs[i].Value):
			t.failf(at, "%s column %q specified more than once", clause, name)
		}
		first, next = append(first, r.Start.Outputs[i].Value), append(next, r.Step.Outputs[i].Value)
	}
	return first, next
}

func arrayOf(item plan.Expr) plan.Expr {
	return &plan.Array{Items: []plan.Expr{item}, Result: types.ArrayOf(item.Type())}
}

// extend returns the step of a path.
func (t *tracker) extend(next []plan.Expr, at int) func(plan.Expr) plan.Expr {
	return func(old plan.Expr) plan.Expr {
		return t.operator(plan.Name{Schema: types.Builtins, Name: "||"}, old, arrayOf(rowOf(next)), at)
	}
}

func (t *tracker) search(s *parse.Search) {
	first, next := t.keys("search", s.Columns, s.Location)
	if !s.BreadthFirst {
		t.add(s.Sequence, arrayOf(rowOf(first)), t.extend(next, s.Location), s.Location)
		return
	}
	depth := func(n string) plan.Expr { return &plan.Const{Result: types.Builtin("int8"), Text: n} }
	t.add(s.Sequence, rowOf(slices.Insert(first, 0, depth("0"))), func(old plan.Expr) plan.Expr {
		deeper := t.operator(plan.Name{Schema: types.Builtins, Name: "+"}, &plan.Field{Arg: old}, depth("1"), s.Location)
		return rowOf(slices.Insert(next, 0, plan.Expr(deeper)))
	}, s.Location)
}

func (t *tracker) cycle(c *parse.Cycle) {
	r, at := t.named.recursion, c.Location
	first, next := t.keys("cycle", c.Columns, at)
	constants := t.newLevel(nil)
	markType, marks := t.common("CYCLE", []plan.Expr{constants.expr(&c.Marked), constants.expr(&c.Unmarked)}, at)
	mark := &plan.Case{Else: marks[1], Result: markType}
	oldMark := t.add(c.Mark, marks[1], func(plan.Expr) plan.Expr { return mark }, at)
	oldPath := t.add(c.Path, arrayOf(rowOf(first)), t.extend(next, at), at)
	seen := t.overArray(plan.Name{Schema: types.Builtins, Name: "="}, rowOf(next), oldPath, false, at)
	mark.Arms = []plan.Arm{{When: seen, Then: marks[0]}}
	r.Step.Where = t.test(plan.Name{Name: "<>"}, oldMark, marks[0], "CYCLE", at)
}
