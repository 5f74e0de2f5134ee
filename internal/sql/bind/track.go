package bind

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// addTracked gives a recursive query the columns for SEARCH and CYCLE, which its step may read.
func (b *Binder) addTracked(named *namedQuery) {
	own := outputsOf(&plan.Range{Columns: named.columns})
	for _, o := range b.firstTracked(named, own) {
		named.columns = b.withNewColumn(named.columns, types.Field{Name: o.Name, Type: o.Value.Type()}, named.Location)
		named.tracked++
	}
}

// firstTracked returns the columns for SEARCH and CYCLE in a row of the start.
func (b *Binder) firstTracked(named *namedQuery, row []plan.Output) (added []plan.Output) {
	if s := named.Search; s != nil {
		keys := b.trackedKeys(named, "search", s.Columns, row)
		first := pathOf(keys)
		if s.BreadthFirst {
			first = rowOf(slices.Insert(keys, 0, depthOf("0")))
		}
		added = append(added, plan.Output{Name: s.Sequence, Value: first})
	}
	if c := named.Cycle; c != nil {
		_, unmarked := b.marks(c)
		path := pathOf(b.trackedKeys(named, "cycle", c.Columns, row))
		added = append(added, plan.Output{Name: c.Mark, Value: unmarked}, plan.Output{Name: c.Path, Value: path})
	}
	return added
}

// nextTracked returns them in a row of the step, given those of the row that it came from, and a condition on that row.
func (b *Binder) nextTracked(
	named *namedQuery, row []plan.Output, old []plan.Expr,
) (added []plan.Output, where plan.Expr) {
	at := named.Location
	builtin := func(operator string) plan.Name { return plan.Name{Schema: types.Builtins, Name: operator} }
	if s := named.Search; s != nil {
		keys := b.trackedKeys(named, "search", s.Columns, row)
		var next plan.Expr
		if s.BreadthFirst {
			next = b.operator(builtin("+"), &plan.Field{Arg: old[0]}, depthOf("1"), at)
			next = rowOf(slices.Insert(keys, 0, next))
		} else {
			next = b.operator(builtin("||"), old[0], pathOf(keys), at)
		}
		added, old = append(added, plan.Output{Name: s.Sequence, Value: next}), old[1:]
	}
	if c := named.Cycle; c != nil {
		keys := b.trackedKeys(named, "cycle", c.Columns, row)
		marked, unmarked := b.marks(c)
		seen := b.overArray(builtin("="), rowOf(keys), old[1], false, at)
		mark := &plan.Case{Arms: []plan.Arm{{When: seen, Then: marked}}, Else: unmarked, Result: marked.Type()}
		path := b.operator(builtin("||"), old[1], pathOf(keys), at)
		added = append(added, plan.Output{Name: c.Mark, Value: mark}, plan.Output{Name: c.Path, Value: path})
		where = b.test(plan.Name{Name: "<>"}, old[0], marked, "CYCLE", at)
	}
	return added, where
}

// track writes out SEARCH and CYCLE as PostgreSQL does: a query around each side of the UNION computes their columns.
func (b *Binder) track(named *namedQuery) {
	r, previous := named.recursion, named.reader.rows
	if !slices.ContainsFunc(r.Step.From, func(from plan.From) bool { return binds(from, previous) }) {
		b.failf(named.Location, "with a SEARCH or CYCLE clause, the recursive reference to WITH query %q "+
			"must be at the top level of its right-hand SELECT", named.Ctename)
	}
	if r.Step.Grouping != nil {
		b.inexpressible = "a query with SEARCH or CYCLE that has GROUP BY in its recursive term"
		r.Step.Outputs = append(r.Step.Outputs, b.firstTracked(named, r.Step.Outputs)...) // only for their types
		r.Start.Outputs = append(r.Start.Outputs, b.firstTracked(named, r.Start.Outputs)...)
		return
	}
	own := len(r.Step.Outputs)
	r.Start = selectAll(r.Start, r.Start.Columns())
	r.Start.Outputs = append(r.Start.Outputs, b.firstTracked(named, r.Start.Outputs)...)

	r.Step.Outputs = append(r.Step.Outputs, outputsOf(previous)[own:]...)
	r.Step = selectAll(r.Step, r.Step.Columns())
	added, where := b.nextTracked(named, r.Step.Outputs, valuesOf(r.Step.Outputs[own:]))
	r.Step.Outputs, r.Step.Where = append(r.Step.Outputs[:own], added...), where
}

func binds(from plan.From, rows *plan.Range) bool {
	if j, ok := from.(*plan.Join); ok {
		return binds(j.Left, rows) || binds(j.Right, rows)
	}
	return from == rows
}

// trackedKeys returns a row's values in the columns that SEARCH or CYCLE names.
func (b *Binder) trackedKeys(named *namedQuery, clause string, names parse.Name, row []plan.Output) (keys []plan.Expr) {
	seen := map[string]bool{}
	for _, name := range names.Parts() {
		b.charge(len(row))
		i := fieldIndex(named.columns[:len(named.columns)-named.tracked], name)
		switch {
		case i < 0:
			b.failf(named.Location, "%s column %q not in WITH query column list", clause, name)
		case seen[name]:
			b.failf(named.Location, "%s column %q specified more than once", clause, name)
		}
		seen[name], keys = true, append(keys, row[i].Value)
	}
	return keys
}

func (b *Binder) marks(c *parse.Cycle) (marked, unmarked plan.Expr) {
	constants := b.newLevel(nil)
	_, both := b.common("CYCLE", []plan.Expr{constants.expr(&c.Marked), constants.expr(&c.Unmarked)}, c.Location)
	return both[0], both[1]
}

// pathOf returns the path that has one row.
func pathOf(keys []plan.Expr) plan.Expr {
	row := rowOf(keys)
	return &plan.Array{Items: []plan.Expr{row}, Result: types.ArrayOf(row.Result)}
}

func depthOf(digits string) plan.Expr {
	return &plan.Const{Result: types.Builtin("int8"), Text: digits}
}
