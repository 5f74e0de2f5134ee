package bind

import (
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// subquery binds a query that stands in an expression.
func (l *level) subquery(n *parse.Node, at int) *plan.Query {
	if l.clause == inDefinition {
		l.failf(at, "cannot use subquery in %s", l.clause.name)
	}
	defer l.barrier("a subquery")()
	return l.query(n.SelectStmt, l)
}

func (l *level) sublink(link *parse.SubLink) plan.Expr {
	q := l.subquery(&link.Subselect, link.Location)
	switch link.SubLinkType {
	case "EXISTS_SUBLINK":
		l.sublinkNames[link] = "exists"
		return &plan.Subquery{Kind: plan.Exists, Query: q, Result: types.Builtin("bool")}
	case "EXPR_SUBLINK":
		only := l.onlyOutput(q, link.Location)
		l.sublinkNames[link] = only.Name
		return &plan.Subquery{Kind: plan.Scalar, Query: q, Result: only.Value.Type()}
	case "ARRAY_SUBLINK":
		t := l.onlyOutput(q, link.Location).Value.Type()
		if t.Kind != types.Array {
			t = types.ArrayOf(t)
		}
		l.sublinkNames[link] = "array"
		return &plan.Subquery{Kind: plan.Collect, Query: q, Result: t}
	}
	name := plan.Name{Name: "="}
	if link.OperName != nil {
		name = nameOf(link.OperName)
	}
	tested := l.member(link.Testexpr)
	left := []plan.Expr{tested.value}
	if tested.isRow {
		left = tested.fields()
	}
	over := &plan.Range{Columns: q.Columns(), Source: q}
	l.needWidth(q, len(left), link.Location)
	test := l.compareRows(name, left, valuesOf(outputsOf(over)), link.Location)
	return &plan.Quantified{All: link.SubLinkType == "ALL_SUBLINK", Over: over, Test: test}
}

func valuesOf(outputs []plan.Output) []plan.Expr {
	values := make([]plan.Expr, len(outputs))
	for i, o := range outputs {
		values[i] = o.Value
	}
	return values
}

func (b *Binder) onlyOutput(q *plan.Query, at int) plan.Output {
	if len(q.Outputs) != 1 {
		b.failf(at, "subquery must return only one column")
	}
	return q.Outputs[0]
}

func (b *Binder) needWidth(q *plan.Query, width, at int) {
	switch {
	case len(q.Outputs) > width:
		b.failf(at, "subquery has too many columns")
	case len(q.Outputs) < width:
		b.failf(at, "subquery has too few columns")
	}
}

// compareWithQuery binds (a, b) = (SELECT x, y …). The comparison moves into a subquery, which has then one column.
func (l *level) compareWithQuery(name plan.Name, left *plan.Row, link *parse.SubLink, at int) plan.Expr {
	inner := l.subquery(&link.Subselect, link.Location)
	l.needWidth(inner, len(left.Fields), at)
	q := selectAll(inner, inner.Columns())
	test := l.compareRows(name, left.Fields, valuesOf(q.Outputs), at)
	q.Outputs = []plan.Output{{Name: "holds", Value: test}}
	return &plan.Subquery{Kind: plan.Scalar, Query: q, Result: test.Type()}
}
