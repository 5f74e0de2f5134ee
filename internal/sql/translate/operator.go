package translate

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

func (t *translator) operator(e *parse.Operator, in *scope) value {
	name, at := e.Name.Builtin(), e.Location
	switch kind := strings.TrimPrefix(e.Kind, "AEXPR_"); kind {
	case "OP":
		return t.binary(e, in)
	case "OP_ANY", "OP_ALL":
		t.oriented(twoValued(truth(true)), e.Name, at)
		return t.againstArray(t.expression(e.Lexpr, in), t.expression(e.Rexpr, in), e, kind == "OP_ALL")
	case "IN":
		left, tests := t.operands(e.Lexpr, in), []value(nil)
		if e.Lexpr.TypeCast != nil && left[0].typ != nil && left[0].typ.Kind == layout.Row {
			t.refuse(at, "IN on a row with a cast") // whether NULL fields are equal depends on how the list is written
		}
		var listed []value
		for _, item := range e.Rexpr.List.Items {
			right := t.operands(&item, in)
			tests, listed = append(tests, t.rowsEqual(left, right, at)), append(listed, right...)
		}
		if e.Lexpr.RowExpr == nil {
			t.needUniformList(left[0], listed, at)
		}
		return t.oriented(anyOf(tests), e.Name, at)
	case "DISTINCT":
		return t.notDistinct(t.expression(e.Lexpr, in), t.expression(e.Rexpr, in), at).negated()
	case "NOT_DISTINCT":
		return t.notDistinct(t.expression(e.Lexpr, in), t.expression(e.Rexpr, in), at)
	case "NULLIF":
		return t.nullIf(t.expression(e.Lexpr, in), t.expression(e.Rexpr, in), at)
	case "LIKE", "ILIKE", "SIMILAR":
		name = kind
	}
	t.refuse(at, "%s", name)
	return value{}
}

// needUniformList refuses an IN that is not just several =. PostgreSQL reads all the constants
// of the list at one type, which an item can make another than the left operand's.
func (t *translator) needUniformList(left value, listed []value, at int) {
	own, families := layout.Text, map[layout.Family]bool{}
	if left.typ != nil {
		own = left.typ.Family
	}
	foreign := false
	for _, v := range listed {
		if v.typ != nil {
			families[v.typ.Family], foreign = true, foreign || v.typ.Family != own
		} else if !isTrue(v.null) {
			families[""] = true
		}
	}
	if foreign && len(families) > 1 {
		t.refuse(at, "IN with a list of mixed types")
	}
}

// nullIf is NULLIF, whose type is that at which = takes its left operand.
func (t *translator) nullIf(a, b value, at int) value {
	switch both, common := t.unify(at, a, b); {
	case a.typ == nil, common.Name == "numeric", a.typ.Family != common.Family:
		a = both[0]
	case a.typ.Domain != "" && a.typ.Kind == layout.Scalar:
		a.typ = a.typ.Unmodified()
	}
	if a.typ.Name == "varchar" {
		a = convert(a, layout.Builtin("text").Collated(a.typ.Collation))
	}
	return pick(t.equals(a, b, at).yes, nullOf(a.typ), a)
}

func (t *translator) binary(e *parse.Operator, in *scope) value {
	name, at := e.Name.Builtin(), e.Location
	switch {
	case e.Lexpr == nil:
	case name == "=" || name == "<>":
		if a, b := e.Lexpr.Array, e.Rexpr.Array; a != nil && b != nil && len(a.Elements) == 1 && len(b.Elements) == 1 {
			// One element has no order. This is how a join that matches NULL with NULL can still use a hash table.
			x, y := t.expression(&a.Elements[0], in), t.expression(&b.Elements[0], in)
			t.needElement(t.typed(x).typ, at)
			return t.oriented(t.notDistinct(x, y, at), e.Name, at)
		}
		return t.oriented(t.rowsEqual(t.operands(e.Lexpr, in), t.operands(e.Rexpr, in), at), e.Name, at)
	case t.operators[name]:
		t.refuse(at, "the operator %s, which the file defines,", name)
	case name == "@>" || name == "&&":
		return t.containment(t.expression(e.Lexpr, in), t.expression(e.Rexpr, in), name, at)
	case name == "<@":
		return t.containment(t.expression(e.Rexpr, in), t.expression(e.Lexpr, in), name, at)
	case name == "->" || name == "->>":
		return t.member(t.typed(t.expression(e.Lexpr, in)), t.expression(e.Rexpr, in), name, at)
	}
	t.refuse(at, "the operator %s", name)
	return value{}
}

// oriented turns a test for equality into that of an operator.
func (t *translator) oriented(test value, operator parse.Name, at int) value {
	switch name := operator.Builtin(); name {
	case "=":
	case "<>":
		return test.negated()
	default:
		t.refuse(at, "the operator %s", name)
	}
	return test
}

// operands returns the parts of a row constructor, or else the one value.
func (t *translator) operands(n *parse.Node, in *scope) []value {
	if n.RowExpr == nil {
		used := len(in.used)
		v := t.expression(n, in)
		if v.slot == 0 && len(in.used) == used && in.group == nil { // it depends on outer queries alone
			v.slot = fixed
		}
		return []value{v}
	}
	return t.expanded(n.RowExpr.Args, in)
}

func (t *translator) rowsEqual(a, b []value, at int) value {
	if len(a) != len(b) {
		t.refuse(at, "comparing %d values with %d", len(a), len(b))
	}
	tests := make([]value, len(a))
	for i := range a {
		tests[i] = t.equals(a[i], b[i], at)
	}
	return allOf(tests)
}

// equals is SQL's =. Within composite values, unlike row constructors, a NULL field equals another.
func (t *translator) equals(a, b value, at int) value {
	if c, ok := b.constant(); ok && c.Family == "float8" && a.typ != nil { // as pg_dump writes a number beside a real
		if c, ok = a.typ.Convert(layout.Constant{Family: layout.Number, Text: c.Text}); ok {
			b = constant(a.typ, c)
		}
	}
	both, typ := t.unify(at, a, b)
	t.needEquality(typ, at, "=")
	if a, b = both[0], both[1]; isTrue(a.null) || isTrue(b.null) {
		return condition(truth(false), truth(false), false)
	}
	same := equal(encode(a, typ), encode(b, typ))
	yes := same
	if !a.typ.NotNull && !b.typ.NotNull {
		yes = and(same, not(a.null))
	}
	v := condition(yes, and(not(same), not(a.null), not(b.null)), typ.NotNull)
	v.same, v.full = [][2]slot{{a.slot, b.slot}}, []slot{a.slot, b.slot}
	return v
}

func (t *translator) notDistinct(a, b value, at int) value {
	if isTrue(a.null) || isTrue(b.null) {
		return twoValued(and(a.null, b.null))
	}
	both, typ := t.unify(at, a, b)
	t.needEquality(typ, at, "IS DISTINCT FROM")
	v := twoValued(equal(encode(both[0], typ), encode(both[1], typ)))
	v.same = [][2]slot{{both[0].slot, both[1].slot}}
	return v
}

// againstArray is "x = ANY (array)" and its kin.
func (t *translator) againstArray(x, array value, e *parse.Operator, all bool) value {
	at := e.Location
	if array.typ == nil {
		array = t.literal(array, layout.ArrayOf(t.typed(x).typ))
	}
	if array.typ.Kind != layout.Array || array.typ.JSON != "" {
		t.refuse(at, "ANY or ALL over a value of type %s", array.typ)
	}
	test := func(element *nrc.Expr) value {
		return t.oriented(t.equals(x, decode(array.typ.Elem, element), at), e.Name, at)
	}
	var v value
	if array.term.Op == nrc.OpSet {
		tests := make([]value, len(array.term.Args))
		for i, item := range array.term.Args {
			tests[i] = test(item)
		}
		if v = anyOf(tests); all {
			v = allOf(tests)
		}
	} else {
		binders, element := bind("e", array.term)
		v = quantified(binders, truth(true), test(element), all)
	}
	switch {
	case array.typ.NotNull:
		return v
	case all: // a NULL array has no elements, so only the verdict for an empty one needs mending
		return condition(and(v.yes, not(array.null)), v.no, false)
	}
	return condition(v.yes, and(v.no, not(array.null)), false)
}

// containment is "big @> small", or "big && small". Neither matches NULL with anything.
func (t *translator) containment(big, small value, name string, at int) value {
	both, typ := t.unify(at, big, small)
	if big, small = both[0], both[1]; typ.Kind != layout.Array || typ.JSON != "" {
		t.refuse(at, "the operator %s on the type %s", name, typ)
	}
	t.needEquality(typ.Elem, at, name)
	binders, element := bind("e", small.term)
	found := and(not(decode(typ.Elem, element).null), nrc.In(element, big.term))
	holds, defined := forall(binders, found), and(not(big.null), not(small.null))
	if name == "&&" {
		holds = exists(binders, found)
	}
	return condition(and(defined, holds), and(defined, not(holds)), typ.NotNull)
}
