package translate

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

func (t *translator) expression(n *parse.Node, in *scope) value {
	t.meter.Charge(16)
	v := t.bare(n, in)
	if v.at = n.At(); v.typ != nil && v.typ.Kind != layout.Scalar {
		t.boundType(v.typ, v.at)
	}
	return v
}

func (t *translator) bare(n *parse.Node, in *scope) value {
	switch {
	case n.ColumnRef != nil:
		return t.columnRef(n.ColumnRef, in)
	case n.Const != nil:
		return t.constant(n.Const)
	case n.TypeCast != nil:
		return t.typeCast(n.TypeCast, in)
	case n.Operator != nil:
		return t.operator(n.Operator, in)
	case n.BoolExpr != nil:
		return t.connective(n.BoolExpr, in)
	case n.NullTest != nil:
		v := t.typed(t.expression(&n.NullTest.Arg, in))
		t.needKnownShape(v.typ, n.At(), "a test for NULL on")
		return nullTest(v, n.NullTest.Nulltesttype == "IS_NULL")
	case n.BooleanTest != nil:
		return booleanTest(t.condition(&n.BooleanTest.Arg, in), n.BooleanTest.Booltesttype)
	case n.SubLink != nil:
		return t.subquery(n.SubLink, in)
	case n.CaseExpr != nil:
		return t.cases(n.CaseExpr, in)
	case n.CoalesceExpr != nil:
		values, _ := t.unify(n.At(), t.expressions(n.CoalesceExpr.Args, in)...)
		return coalesce(values)
	case n.FuncCall != nil:
		return t.call(n.FuncCall, in)
	case n.Array != nil && len(n.Array.Elements) == 0:
		t.failf(n.At(), "an empty array needs a cast, as in ARRAY[]::integer[]")
	case n.Array != nil:
		return t.arrayOf(n.At(), t.expressions(n.Array.Elements, in), nil)
	case n.RowExpr != nil:
		return t.anonymousRow(t.operands(n, in))
	case n.Indirection != nil:
		return t.selectFields(t.expression(&n.Indirection.Arg, in), n.Indirection.Indirection)
	}
	name, at := n.Unknown()
	t.refuse(at, "%s", name)
	return value{}
}

func (t *translator) expressions(nodes []parse.Node, in *scope) []value {
	values := make([]value, len(nodes))
	for i := range nodes {
		values[i] = t.expression(&nodes[i], in)
	}
	return values
}

func (t *translator) condition(n *parse.Node, in *scope) value {
	v := t.expression(n, in)
	if v.typ == nil {
		v = t.literal(v, layout.Builtin("bool"))
	}
	if v.typ.Family != layout.Boolean {
		t.failf(n.At(), "got a value of type %s, want a boolean", v.typ)
	}
	if v.slot > 0 {
		v.full = []slot{v.slot}
	}
	return v
}

func (t *translator) connective(e *parse.BoolExpr, in *scope) value {
	parts := make([]value, len(e.Args))
	for i := range parts {
		parts[i] = t.condition(&e.Args[i], in)
	}
	switch e.Boolop {
	case "AND_EXPR":
		return allOf(parts)
	case "OR_EXPR":
		return anyOf(parts)
	}
	return parts[0].negated()
}

// nullTest is IS NULL or IS NOT NULL. On a row, both look at every field.
func nullTest(v value, wantNull bool) value {
	tests := []*nrc.Expr{v.null}
	if v.typ.Kind == layout.Row && v.typ.JSON == "" {
		for i := range v.typ.Fields {
			tests = append(tests, v.field(i).null)
		}
		if wantNull {
			return twoValued(or(v.null, and(tests[1:]...)))
		}
	}
	if wantNull {
		return twoValued(v.null)
	}
	result := twoValued(not(or(tests...)))
	result.full = []slot{v.slot}
	return result
}

func booleanTest(v value, test string) value {
	holds := v.null
	if strings.HasSuffix(test, "TRUE") {
		holds = v.yes
	} else if strings.HasSuffix(test, "FALSE") {
		holds = v.no
	}
	if strings.HasPrefix(test, "IS_NOT_") {
		holds = not(holds)
	}
	return twoValued(holds)
}

func (t *translator) cases(e *parse.CaseExpr, in *scope) value {
	var subject value
	if e.Arg != nil {
		subject = t.typed(t.expression(e.Arg, in))
	}
	results := []value{{null: truth(true)}} // ELSE comes first, as PostgreSQL weighs the types
	if e.Defresult != nil {
		results[0] = t.expression(e.Defresult, in)
	}
	var tests []*nrc.Expr
	for _, arm := range e.Args {
		if when := &arm.CaseWhen.Expr; e.Arg != nil {
			tests = append(tests, t.equals(subject, t.expression(when, in), when.At()).yes)
		} else {
			tests = append(tests, t.condition(when, in).yes)
		}
		results = append(results, t.expression(&arm.CaseWhen.Result, in))
	}
	results, _ = t.unify(e.Location, results...)
	result := results[0]
	for i, test := range slices.Backward(tests) {
		t.meter.Charge(16)
		result = pick(test, results[i+1], result)
	}
	return result
}

func (t *translator) anonymousRow(values []value) value {
	names := make([]string, len(values))
	for i, v := range values {
		values[i], names[i] = t.typed(v), "f"+strconv.Itoa(i+1)
	}
	return rowOf("", names, values)
}

func (t *translator) selectFields(v value, path []parse.Node) value {
	for _, step := range path {
		if step.String == nil {
			t.refuse(v.at, "a subscript, or .* inside an expression,")
		}
		if v = t.typed(v); v.typ.Kind != layout.Row || v.typ.JSON != "" || fieldIndex(v.typ, step.String.Sval) < 0 {
			t.refuse(v.at, "the field %s of a value of type %s", qualified("", step.String.Sval), v.typ)
		}
		v = v.field(fieldIndex(v.typ, step.String.Sval))
	}
	return v
}

func fieldIndex(row *layout.Type, name string) int {
	return slices.IndexFunc(row.Fields, func(f layout.Field) bool { return f.Name == name })
}

func (t *translator) subquery(link *parse.SubLink, in *scope) value {
	b, at := t.selection(link.Subselect.SelectStmt, in), link.Location
	switch link.SubLinkType {
	case "EXISTS_SUBLINK":
		return twoValued(exists(b.binders, b.test))
	case "ANY_SUBLINK", "ALL_SUBLINK":
		left := t.operands(link.Testexpr, in)
		for i, v := range b.values {
			b.values[i] = t.typed(v)
		}
		test := t.rowsEqual(left, b.values, at)
		if len(link.OperName) > 0 {
			test = t.oriented(test, link.OperName, at)
		}
		return quantified(b.binders, b.test, test, link.SubLinkType == "ALL_SUBLINK")
	}
	if len(b.values) != 1 {
		t.refuse(at, "a subquery with %d columns, in the place of a value,", len(b.values))
	}
	v := t.typed(b.values[0])
	if link.SubLinkType == "ARRAY_SUBLINK" {
		t.needElement(v.typ, at)
		t.ordered = t.ordered || len(link.Subselect.SelectStmt.SortClause) > 0
		return plain(layout.ArrayOf(v.typ), comprehension(encode(v, v.typ), b.binders, b.test), truth(false))
	}
	if len(b.binders) == 0 || isFalse(b.test) {
		return pick(b.test, v, nullOf(v.typ))
	}
	if !t.printed && !slices.ContainsFunc(b.keys, func(k key) bool { return len(k.columns) == 0 }) {
		t.refuse(at, "a scalar subquery that no key limits to one row")
	}
	typ := v.typ.WithNotNull(false)
	return decode(typ, nrc.Get(comprehension(encode(v, typ), b.binders, b.test)))
}

// quantified is ANY or ALL of a test, over the rows that binders and a filter give.
func quantified(binders []nrc.Binder, filter *nrc.Expr, test value, all bool) value {
	if all {
		return quantified(binders, filter, test.negated(), false).negated()
	}
	return condition(exists(binders, and(filter, test.yes)), not(exists(binders, and(filter, not(test.no)))), test.typ.NotNull)
}
