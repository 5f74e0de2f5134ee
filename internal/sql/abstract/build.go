package abstract

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// These functions build and take apart plans. What they build is only ever translated, never printed.

func boolean() types.Type { return types.Builtin("bool") }

func compared(operator string, a, b plan.Expr) *plan.Call {
	f := &plan.Function{Kind: plan.Operator, Name: operator, Strict: true}
	return &plan.Call{Func: f, Args: []plan.Expr{a, b}, Result: boolean()}
}

func negation(e plan.Expr) plan.Expr { return &plan.Logic{Op: plan.Not, Args: []plan.Expr{e}} }

// allOf joins conditions, of which any may be nil. It returns nil for none.
func allOf(tests ...plan.Expr) plan.Expr {
	var parts []plan.Expr
	for _, test := range tests {
		parts = append(parts, conjuncts(test)...)
	}
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	return &plan.Logic{Op: plan.And, Args: parts}
}

func conjuncts(e plan.Expr) (parts []plan.Expr) {
	if l, ok := e.(*plan.Logic); ok && l.Op == plan.And && l.Spelling == plan.Plainly {
		for _, arg := range l.Args {
			parts = append(parts, conjuncts(arg)...)
		}
	} else if e != nil {
		parts = append(parts, e)
	}
	return parts
}

// strictly returns a condition that is NULL if some argument is, and else true just if one of the tests is.
func strictly(args []plan.Expr, tests ...plan.Expr) plan.Expr {
	for _, arg := range args {
		tests = append(tests, compared("<>", arg, arg))
	}
	return &plan.Logic{Op: plan.Or, Args: tests}
}

func rangeOver(r *plan.Relation) *plan.Range {
	return &plan.Range{Alias: r.Name, Columns: slices.Clone(r.Row.Columns), Source: r}
}

// matching returns a query, with no outputs, for the rows of a table that start with some values.
// NULL matches NULL, unless strict.
func matching(table *plan.Relation, values []plan.Expr, strict bool) (*plan.Query, *plan.Range) {
	r := rangeOver(table)
	q := &plan.Query{From: []plan.From{r}}
	for i, v := range values {
		equal := compared("=", &plan.ColumnRef{Range: r, Index: i}, v)
		if strict {
			q.Where = allOf(q.Where, equal)
		} else {
			q.Where = allOf(q.Where, negation(&plan.Differs{Equal: equal}))
		}
	}
	return q, r
}

func hasRow(table *plan.Relation, values []plan.Expr, strict bool) plan.Expr {
	q, _ := matching(table, values, strict)
	return &plan.Subquery{Kind: plan.Exists, Query: q, Result: boolean()}
}

func columnsOf(r *plan.Range) []plan.Expr {
	columns := make([]plan.Expr, len(r.Columns))
	for i := range columns {
		columns[i] = &plan.ColumnRef{Range: r, Index: i}
	}
	return columns
}

func outputs(q *plan.Query) (values []plan.Expr) {
	for _, o := range q.Outputs {
		values = append(values, o.Value)
	}
	return values
}

func typesOf(list []plan.Expr) (all []types.Type) {
	for _, e := range list {
		all = append(all, e.Type())
	}
	return all
}

func fieldTypes(fields []types.Field) (all []types.Type) {
	for _, f := range fields {
		all = append(all, f.Type)
	}
	return all
}

// freeColumns returns each column that a node reads of a range that it does not bind, once.
func freeColumns(root plan.Node) (columns []plan.Expr) {
	free, seen := plan.FreeRanges(root), map[plan.ColumnRef]bool{}
	plan.Inspect(root, func(n plan.Node) bool {
		if c, ok := n.(*plan.ColumnRef); ok && !seen[*c] && slices.Contains(free, c.Range) {
			seen[*c], columns = true, append(columns, c)
		}
		return true
	})
	return columns
}

// isConstant reports whether an expression is the same for all rows, and reads no table.
func isConstant(e plan.Expr) bool {
	constant := true
	plan.Inspect(e, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.ColumnRef, *plan.Query:
			constant = false
		case *plan.Call:
			constant = constant && !n.Func.Reads.Any()
		}
		return constant
	})
	return constant
}

// operands returns the arguments of a function, an operator or a cast.
func operands(e plan.Expr) []plan.Expr {
	switch e := e.(type) {
	case *plan.Call:
		return e.Args
	case *plan.Extreme:
		return e.Args
	case *plan.Cast:
		return []plan.Expr{e.Arg}
	}
	return nil
}
