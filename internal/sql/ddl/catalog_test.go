//go:build cgo

package ddl_test

import (
	"slices"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// checkPlans checks what every reader of a catalog relies on.
func checkPlans(t testing.TB, c *catalog.Catalog) {
	t.Helper()
	for i, r := range c.Relations {
		check := func(root plan.Node, free ...*plan.Range) {
			for _, over := range plan.FreeRanges(root) {
				if !slices.Contains(free, over) {
					t.Errorf("%s mentions a range that nothing binds", r.SQL)
				}
			}
			plan.Inspect(root, func(n plan.Node) bool {
				checkNode(t, r, n, c.Relations[:i])
				return true
			})
		}
		if len(r.Row.Columns) != len(r.Columns) || len(r.RowType.Fields) != len(r.Columns) || (r.Query == nil) != (r.Kind == plan.Table) {
			t.Errorf("%s has the wrong shape", r.SQL)
		}
		if r.Query != nil {
			if check(r.Query); len(r.Query.Outputs) != len(r.Columns) {
				t.Fatalf("%s has %d columns, and its query %d", r.SQL, len(r.Columns), len(r.Query.Outputs))
			}
			for i, o := range r.Query.Outputs {
				if !o.Value.Type().Same(r.Columns[i].Type) {
					t.Errorf("%s.%s is of type %s, but its query gives %s", r.SQL, o.Name, r.Columns[i].Type, o.Value.Type())
				}
			}
		}
		for _, k := range r.Constraints {
			for _, e := range slices.Concat(k.Keys, k.Equals, k.Conflicts, []plan.Expr{k.Condition}) {
				check(e, r.Row, k.Other)
			}
			if k.Kind == plan.ForeignKey && !slices.Contains(c.Relations, k.Target) {
				t.Errorf("%s refers to a table that is gone", k.Label)
			}
		}
	}
}

func checkNode(t testing.TB, in *plan.Relation, n plan.Node, earlier []*plan.Relation) {
	switch n := n.(type) {
	case *plan.Range:
		if r, ok := n.Source.(*plan.Relation); ok && (!slices.Contains(earlier, r) || len(n.Columns) != len(r.Columns)) {
			t.Errorf("%s reads %s, which is not before it or has other columns", in.SQL, r.SQL)
		}
	case *plan.Row:
		if len(n.Fields) != len(n.Result.Plain().Fields) && !n.Result.Uncertain {
			t.Errorf("%s has a row with %d fields, of a type with %d", in.SQL, len(n.Fields), len(n.Result.Fields))
		}
	case plan.Expr:
		if n.Type().Def == nil {
			t.Errorf("%s has an expression with no type", in.SQL)
		}
	}
}
