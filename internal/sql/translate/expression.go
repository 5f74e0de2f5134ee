package translate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

func (t *translator) expression(e plan.Expr, in *scope) value {
	t.meter.Charge(16)
	if c, ok := e.(*plan.ColumnRef); ok {
		return t.column(c, in)
	}
	if known, ok := in.expressions[e]; ok {
		if known.local {
			in.reads++
		}
		return known.value
	}
	before := in.reads
	v := t.compose(e, in)
	if v.typ != nil && v.typ.Kind != layout.Scalar && !t.isSmall(v.typ) {
		t.refuse("a type of more than %d parts", maxTypeSize)
	}
	if in.expressions == nil {
		in.expressions = map[plan.Expr]shared{}
	}
	in.expressions[e] = shared{v, in.reads != before}
	return v
}

// compose translates an expression that is not a column.
func (t *translator) compose(e plan.Expr, in *scope) value {
	switch e := e.(type) {
	case *plan.Const:
		return t.constant(e)
	case *plan.Cast:
		return t.conversion(e, in)
	case *plan.Call:
		return t.call(e, in)
	case *plan.Logic:
		return t.connective(e, in)
	case *plan.Is:
		return t.is(e, in)
	case *plan.Differs:
		return t.notDistinct(t.operands(e.Equal, in, t.expression)).negated()
	case *plan.NullIf:
		a, b := t.operands(e.Equal, in, t.expression)
		a = t.typed(a)
		return pick(t.equals(a, b).yes, nullOf(a.typ), a)
	case *plan.Case:
		return t.cases(e, in)
	case *plan.Coalesce:
		values, _ := t.unify(t.expressions(e.Args, in)...)
		return coalesce(values)
	case *plan.Row:
		return t.row(e, in)
	case *plan.Field:
		row := t.typed(t.expression(e.Arg, in))
		if row.typ.Kind != layout.Row || row.typ.JSON != "" {
			t.refuse("a field of a value of type %s", row.typ)
		}
		return row.field(e.Index)
	case *plan.Array:
		return t.arrayOf(t.expressions(e.Items, in), t.layoutOf(e.Result.Element()))
	case *plan.Quantified:
		if e.Array != nil {
			return t.againstArray(e, in)
		}
		return t.againstQuery(e, in)
	case *plan.Subquery:
		return t.subquery(e, in)
	case *plan.Frozen:
		t.refuse("the literal %.60s, whose value depends on when its view was made,", layout.Quote(e.Text))
	case *plan.Param:
		t.refuse("the parameter $%d", e.Number)
	}
	t.refuse("GREATEST or LEAST")
	return value{}
}

func (t *translator) expressions(list []plan.Expr, in *scope) []value {
	values := make([]value, len(list))
	for i, e := range list {
		values[i] = t.expression(e, in)
	}
	return values
}

func (t *translator) condition(e plan.Expr, in *scope) value {
	v := t.typed(t.expression(e, in))
	if v.typ.Family != layout.Boolean {
		t.refuse("a condition of type %s", v.typ)
	}
	if v.slot > 0 {
		v.full = []slot{v.slot}
	}
	return v
}

func (t *translator) connective(e *plan.Logic, in *scope) value {
	if e.Op == plan.Not {
		if d, ok := e.Args[0].(*plan.Differs); ok { // negated twice, it would no longer say which columns are equal
			return t.notDistinct(t.operands(d.Equal, in, t.expression))
		}
		return t.condition(e.Args[0], in).negated()
	}
	parts := make([]value, len(e.Args))
	for i, arg := range e.Args {
		parts[i] = t.condition(arg, in)
	}
	if e.Op == plan.And {
		return allOf(parts)
	}
	return anyOf(parts)
}

func (t *translator) is(e *plan.Is, in *scope) value {
	if e.Test == plan.IsNull || e.Test == plan.IsNotNull {
		v := t.typed(t.expression(e.Arg, in))
		t.needKnownShape(v.typ, "a test for NULL on")
		return nullTest(v, e.Test == plan.IsNull)
	}
	v := t.condition(e.Arg, in)
	holds := v.yes
	if e.Test == plan.IsFalse || e.Test == plan.IsNotFalse {
		holds = v.no
	}
	if e.Test == plan.IsNotTrue || e.Test == plan.IsNotFalse {
		holds = not(holds)
	}
	return twoValued(holds)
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

func (t *translator) cases(e *plan.Case, in *scope) value {
	results := []value{t.expression(e.Else, in)}
	var tests []*nrc.Expr
	for _, arm := range e.Arms {
		tests, results = append(tests, t.condition(arm.When, in).yes), append(results, t.expression(arm.Then, in))
	}
	results, _ = t.unify(results...)
	result := results[0]
	for i, test := range slices.Backward(tests) {
		t.meter.Charge(16)
		result = pick(test, results[i+1], result)
	}
	return result
}

func (t *translator) subquery(e *plan.Subquery, in *scope) value {
	b := t.selection(e.Query, in)
	if e.Kind == plan.Exists {
		return twoValued(exists(b.binders, b.test))
	}
	v := t.typed(b.values[0])
	if e.Kind == plan.Collect {
		t.needElement(v.typ)
		t.ordered = t.ordered || len(e.Query.Order) > 0
		return plain(layout.ArrayOf(v.typ), comprehension(encode(v, v.typ), b.binders, b.test), truth(false))
	}
	if len(b.binders) == 0 || isFalse(b.test) {
		return pick(b.test, v, nullOf(v.typ))
	}
	if !t.printed && !slices.ContainsFunc(b.keys, func(k key) bool { return len(k.columns) == 0 }) {
		t.refuse("a scalar subquery that no key limits to one row")
	}
	typ := v.typ.WithNotNull(false)
	return decode(typ, nrc.Get(comprehension(encode(v, typ), b.binders, b.test)))
}
