package bag

import (
	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// truth is a condition of three-valued logic. It is NULL if it is neither true nor false.
type truth struct{ isTrue, isFalse *logic.Term }

func (c truth) not() truth { return truth{c.isFalse, c.isTrue} }

func (t *Translator) certain(f *logic.Term) truth { return truth{f, t.Not(f)} }

func (t *Translator) asValue(c truth) scalar {
	otherwise := t.boolean(false)
	if c.isFalse != t.Not(c.isTrue) {
		otherwise = t.If(c.isFalse, otherwise, t.Null)
	}
	return scalar{t.If(c.isTrue, t.boolean(true), otherwise), t.Null}
}

func (t *Translator) asTruth(v scalar) truth {
	return truth{t.Equal(v.class, t.boolean(true)), t.Equal(v.class, t.boolean(false))}
}

func (t *Translator) all(parts []truth) truth {
	return truth{
		t.And(lists.Map(parts, func(c truth) *logic.Term { return c.isTrue })...),
		t.Or(lists.Map(parts, func(c truth) *logic.Term { return c.isFalse })...),
	}
}

// holds says that a condition is true. One that is nil always is.
func (t *Translator) holds(e plan.Expr, in *scope) *logic.Term {
	if e == nil {
		return t.True
	}
	return t.truth(e, in).isTrue
}

func (t *Translator) truth(e plan.Expr, in *scope) truth {
	t.meter.Charge(8)
	switch e := e.(type) {
	case *plan.Logic:
		parts := lists.Map(e.Args, func(arg plan.Expr) truth { return t.truth(arg, in) })
		switch e.Op {
		case plan.And:
			return t.all(parts)
		case plan.Or:
			return t.all(lists.Map(parts, truth.not)).not()
		}
		return parts[0].not()
	case *plan.Is:
		return t.certain(t.is(e, in))
	case *plan.Differs:
		if t.compares(e.Equal) && e.Equal.Func.Name == "=" {
			a, b := t.operands(e.Equal, in)
			return t.certain(t.Not(t.Equal(a.class, b.class)))
		}
		args := t.exprs(e.Equal.Args, in)
		a, b, equal := t.IsNull(args[0].class), t.IsNull(args[1].class), t.truth(e.Equal, in)
		return truth{t.Or(t.And(a, t.Not(b)), t.And(b, t.Not(a)), t.And(t.Not(a), t.Not(b), equal.isFalse)),
			t.Or(t.And(a, b), t.And(t.Not(a), t.Not(b), equal.isTrue))}
	case *plan.Quantified:
		return t.quantified(e, in)
	case *plan.Subquery:
		if e.Kind == plan.Exists {
			return t.certain(t.exists(e.Query, in))
		}
	case *plan.Call:
		if t.compares(e) {
			return t.comparison(e, in)
		}
	}
	return t.asTruth(t.expr(e, in))
}

func (t *Translator) is(e *plan.Is, in *scope) *logic.Term {
	switch e.Test {
	case plan.IsTrue:
		return t.truth(e.Arg, in).isTrue
	case plan.IsNotTrue:
		return t.Not(t.truth(e.Arg, in).isTrue)
	case plan.IsFalse:
		return t.truth(e.Arg, in).isFalse
	case plan.IsNotFalse:
		return t.Not(t.truth(e.Arg, in).isFalse)
	}
	v, typ, test := t.expr(e.Arg, in), e.Arg.Type().Plain(), t.NotNull
	if e.Test == plan.IsNull {
		test = t.IsNull
	}
	var fields []*logic.Term
	switch {
	case typ.Kind == types.Foreign, typ.Is("record"),
		typ.Kind == types.Composite && (typ.Uncertain || len(typ.Fields) == 0):
		// It may have fields that are not known.
		name := map[plan.Predicate]string{
			plan.IsNull: "all fields are NULL", plan.IsNotNull: "no field is NULL",
		}[e.Test]
		fields = append(fields, t.asTruth(t.opaque(logic.Symbol{Name: name + typeName(typ), Strict: 1},
			types.Builtin("bool"), v.class, v.form)).isTrue)
	case typ.Kind == types.Composite:
		for i := range typ.Fields {
			fields = append(fields, test(t.field(v, typ, i).class))
		}
	default:
		return test(v.class)
	}
	if e.Test == plan.IsNull {
		return t.Or(test(v.class), t.And(fields...))
	}
	return t.And(append(fields, test(v.class))...)
}

// compares reports whether a call is one of the six comparisons, within one family.
func (t *Translator) compares(e *plan.Call) bool {
	if e.Func.Kind != plan.Operator || len(e.Args) != 2 ||
		!e.Func.Is("=", "<>", "<", "<=", ">", ">=") || e.Collation != nil && !e.Collation.Deterministic {
		return false
	}
	family := t.family(e.Args[0].Type())
	return family != "" && family == t.family(e.Args[1].Type())
}

func (t *Translator) comparison(e *plan.Call, in *scope) truth {
	a, b := t.operands(e, in)
	typs, known := typesOf(e.Args), t.And(t.NotNull(a.class), t.NotNull(b.class))
	var holds *logic.Term
	switch e.Func.Name {
	case "=", "<>":
		holds = t.Equal(a.class, b.class)
		if a.class.Kind() != logic.Constant && b.class.Kind() != logic.Constant {
			holds = t.And(holds, known)
		}
	case "<", ">=":
		holds = t.less(a, b, typs[0], typs[1], e.Collation)
	default:
		holds = t.less(b, a, typs[1], typs[0], e.Collation)
	}
	c := truth{holds, t.And(known, t.Not(holds))}
	if e.Func.Is("<>", ">=", "<=") {
		return c.not()
	}
	return c
}

// less says that a is before b. Their types are of one family.
func (t *Translator) less(a, b scalar, typeA, typeB types.Type, collation *types.Collation) *logic.Term {
	order := t.order(typeA, collation)
	symbol, whole := t.Dense(order), t.Integer(0)
	switch {
	case typeA.Is("date") && typeB.Is("date"):
		symbol = t.Discrete(order, value.Day)
	case isNumber(typeA) && isNumber(typeB) && a.form == whole && b.form == whole, typeA.Is("bool"), hasLabels(typeA):
		symbol = t.Discrete(order, 1)
	}
	return t.Less(symbol, a.class, b.class)
}

// quantified is ANY or ALL.
func (t *Translator) quantified(e *plan.Quantified, in *scope) truth {
	var rows []logic.Block
	known := t.True
	if e.Array != nil {
		rows, known = t.elements(e.Array, in), t.NotNull(t.expr(e.Array, in).class)
	} else {
		rows = t.source(e.Over, in)
	}
	var deciding, open []logic.Block // the rows that decide the whole, and those that keep it from the other value
	for _, b := range rows {
		test := t.truth(e.Test, in.with([]*plan.Range{e.Over}, t.present(b.Outs)))
		if e.All {
			test = test.not()
		}
		deciding, open = append(deciding, t.where(b, test.isTrue)), append(open, t.where(b, t.Not(test.isFalse)))
	}
	some := truth{t.Any(deciding), t.And(known, t.Not(t.Any(open)))}
	if e.All {
		return some.not()
	}
	return some
}

func (t *Translator) where(b logic.Block, cond *logic.Term) logic.Block {
	return logic.Block{Vars: b.Vars, Cond: t.And(b.Cond, cond), Outs: b.Outs}
}
