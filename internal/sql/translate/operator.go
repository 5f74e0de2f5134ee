package translate

import (
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// comparison translates = or <>.
func (t *translator) comparison(c *plan.Call, in *scope) value {
	var test value
	if a, b := soleItem(c.Args[0]), soleItem(c.Args[1]); a != nil && b != nil {
		// One element has no order. This is how a join that matches NULL with NULL can still use a hash table.
		x, y := t.expression(a, in), t.expression(b, in)
		t.needElement(t.typed(x).typ)
		test = t.notDistinct(x, y)
	} else {
		test = t.equals(t.operands(c, in, t.operand))
	}
	if c.Func.Is("<>") {
		return test.negated()
	}
	return test
}

func soleItem(e plan.Expr) plan.Expr {
	if array, ok := e.(*plan.Array); ok && len(array.Items) == 1 {
		return array.Items[0]
	}
	return nil
}

// operands translates the two sides of an = or a <>, each with read.
func (t *translator) operands(c *plan.Call, in *scope, read func(plan.Expr, *scope) value) (a, b value) {
	if !c.Func.Is("=", "<>") || c.Collation != nil && !c.Collation.Deterministic {
		t.refuse("%s, as it is defined for these types,", describe(c.Func))
	}
	left, right := c.Args[0], c.Args[1]
	x, xCast := left.(*plan.Cast)
	y, yCast := right.(*plan.Cast)
	// it has no = of its own
	if xCast && yCast && x.Result.Is("inet") && x.Arg.Type().Is("cidr") && y.Arg.Type().Is("cidr") {
		left, right = x.Arg, y.Arg
	}
	a, b = read(left, in), read(right, in)
	return narrowed(a, b), narrowed(b, a)
}

// narrowed returns a constant of double precision as a real, if it stands beside one and is one.
func narrowed(v, beside value) value {
	c, ok := v.constant()
	if !ok || c.Family != "float8" || beside.typ == nil {
		return v
	}
	c, ok = beside.typ.Convert(layout.Constant{Family: layout.Number, Text: c.Text})
	if ok {
		return constant(beside.typ, c)
	}
	return v
}

// operand is expression, and notes if the value depends on outer queries alone.
func (t *translator) operand(e plan.Expr, in *scope) value {
	before := in.reads
	v := t.expression(e, in)
	if v.slot == 0 && in.reads == before && !in.varies {
		v.slot = fixed
	}
	return v
}

// equals is SQL's =. Within composite values, unlike row constructors, a NULL field equals another.
func (t *translator) equals(a, b value) value {
	both, typ := t.unify(a, b)
	t.needEquality(typ, "=")
	a, b = both[0], both[1]
	if isTrue(a.null) || isTrue(b.null) {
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

func (t *translator) notDistinct(a, b value) value {
	if isTrue(a.null) || isTrue(b.null) {
		return twoValued(and(a.null, b.null))
	}
	both, typ := t.unify(a, b)
	t.needEquality(typ, "IS DISTINCT FROM")
	v := twoValued(equal(encode(both[0], typ), encode(both[1], typ)))
	v.same = [][2]slot{{both[0].slot, both[1].slot}}
	return v
}

// tested returns the test of ANY or ALL on one row.
func (t *translator) tested(e *plan.Quantified, in *scope, row ...value) value {
	t.meter.Charge(work.Steps(16 * len(row)))
	it := &item{of: e.Over}
	for _, v := range row {
		it.columns = append(it.columns, named{value: t.typed(v)})
	}
	return t.condition(e.Test, &scope{parent: in, rows: rows{items: []*item{it}}, varies: true})
}

// againstQuery is "x IN (SELECT …)" and its kin.
func (t *translator) againstQuery(e *plan.Quantified, in *scope) value {
	b := t.selection(e.Over.Source.(*plan.Query), in)
	return quantified(b.binders, b.test, t.tested(e, in, b.values...), e.All)
}

// quantified is ANY or ALL of a test, over the rows that binders and a filter give.
func quantified(binders []nrc.Binder, filter *nrc.Expr, test value, all bool) value {
	if all {
		return quantified(binders, filter, test.negated(), false).negated()
	}
	return condition(exists(binders, and(filter, test.yes)),
		not(exists(binders, and(filter, not(test.no)))), test.typ.NotNull)
}

// againstArray is "x = ANY (array)" and its kin.
func (t *translator) againstArray(e *plan.Quantified, in *scope) value {
	array, all := t.typed(t.expression(e.Array, in)), e.All
	if array.typ.Kind != layout.Array || array.typ.JSON != "" {
		t.refuse("ANY or ALL over a value of type %s", array.typ)
	}
	test := func(element *nrc.Expr) value { return t.tested(e, in, decode(array.typ.Elem, element)) }
	var v value
	if array.term.Op == nrc.OpSet {
		tests := make([]value, len(array.term.Args))
		for i, item := range array.term.Args {
			tests[i] = test(item)
		}
		v = anyOf(tests)
		if all {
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
func (t *translator) containment(big, small value, name string) value {
	both, typ := t.unify(big, small)
	big, small = both[0], both[1]
	if typ.Kind != layout.Array || typ.JSON != "" {
		t.refuse("the operator %s on the type %s", name, typ)
	}
	t.needEquality(typ.Elem, name)
	binders, element := bind("e", small.term)
	found := and(not(decode(typ.Elem, element).null), nrc.In(element, big.term))
	holds, defined := forall(binders, found), and(not(big.null), not(small.null))
	if name == "&&" {
		holds = exists(binders, found)
	}
	return condition(and(defined, holds), and(defined, not(holds)), typ.NotNull)
}
