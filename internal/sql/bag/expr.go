package bag

import (
	"fmt"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// expr returns the value of an expression.
func (t *Translator) expr(e plan.Expr, in *scope) scalar {
	t.meter.Charge(8)
	v, known := t.values[site{e, in}]
	if !known {
		v = t.evaluate(e, in)
		t.values[site{e, in}] = v
	}
	return v
}

func (t *Translator) exprs(list []plan.Expr, in *scope) []scalar {
	return lists.Map(list, func(e plan.Expr) scalar { return t.expr(e, in) })
}

func (t *Translator) evaluate(e plan.Expr, in *scope) scalar {
	if v, ok := t.folded(e); ok {
		if c, ok := t.constant(e.Type(), v); ok {
			return c
		}
	}
	switch e := e.(type) {
	case *plan.ColumnRef:
		return t.column(e.Range, e.Index, in)
	case *plan.Const:
		return t.literal(e.Text, e.Result)
	case *plan.Frozen:
		if t.frozen[e] == 0 {
			t.frozen[e] = len(t.frozen) + 1
		}
		return t.opaque(logic.Symbol{Name: fmt.Sprint("frozen ", t.frozen[e]), NotNull: true}, e.Result)
	case *plan.Param:
		return t.parameter(e, in)
	case *plan.Call:
		return t.call(e, in)
	case *plan.Cast:
		return t.cast(e, t.expr(e.Arg, in), in)
	case *plan.NullIf:
		return t.choose(t.truth(e.Equal, in).isTrue, t.null(), t.expr(e.Equal.Args[0], in))
	case *plan.Case:
		screenRecords(e.Result, append(lists.Map(e.Arms, func(a plan.Arm) plan.Expr { return a.Then }), e.Else)...)
		v := t.expr(e.Else, in)
		for i := len(e.Arms) - 1; i >= 0; i-- {
			v = t.choose(t.truth(e.Arms[i].When, in).isTrue, t.expr(e.Arms[i].Then, in), v)
		}
		return v
	case *plan.Coalesce:
		screenRecords(e.Result, e.Args...)
		v, args := t.null(), t.exprs(e.Args, in)
		for i := len(args) - 1; i >= 0; i-- {
			v = t.choose(t.NotNull(args[i].class), args[i], v)
		}
		return v
	case *plan.Extreme:
		return t.extreme(e, in)
	case *plan.Row:
		row := t.construct("row", t.exprs(e.Fields, in), e.Result)
		if e.Whole == nil {
			return row
		}
		return t.choose(t.NotNull(t.column(e.Whole, len(e.Whole.Columns), in).class), row, t.null())
	case *plan.Field:
		return t.field(t.expr(e.Arg, in), e.Arg.Type(), e.Index)
	case *plan.Array:
		return t.array(e, in)
	case *plan.Subquery:
		if e.Kind != plan.Exists {
			return t.subquery(e, in)
		}
	}
	return t.asValue(t.truth(e, in))
}

// folded computes an expression that has only constants and immutable built-in functions.
func (t *Translator) folded(e plan.Expr) (v value.Value, ok bool) {
	t.meter.Charge(2)
	var err error
	switch e := e.(type) {
	case *plan.Const:
		if e.Null {
			return nil, true
		}
		v, err = value.Parse(e.Result, e.Text)
		if err == nil {
			v, err = value.Store(e.Result, v)
		}
	case *plan.Cast:
		v, ok = t.folded(e.Arg)
		if !ok {
			return nil, false
		}
		return computedCast(e, v)
	case *plan.Call:
		args := make([]value.Value, len(e.Args))
		for i, arg := range e.Args {
			args[i], ok = t.folded(arg)
			if !ok {
				return nil, false
			}
		}
		return computedCall(e, args)
	default:
		return nil, false
	}
	return v, err == nil
}

// literal is a constant of which only the spelling is known.
func (t *Translator) literal(text string, typ types.Type) scalar {
	return t.opaque(logic.Symbol{Name: fmt.Sprintf("literal %q", text), NotNull: true}, typ)
}

// parameter is an argument of the function whose body is in hand, or else a parameter of the statement.
func (t *Translator) parameter(e *plan.Param, in *scope) scalar {
	for ; in != nil; in = in.outer {
		if in.rng == nil && in.row != nil {
			return unpack(in.row)[e.Number-1]
		}
	}
	return t.opaque(logic.Symbol{Name: "$" + strconv.Itoa(e.Number)}, e.Result)
}

// opaque applies a function of which only its symbol's fields and its type are known.
func (t *Translator) opaque(f logic.Symbol, typ types.Type, args ...*logic.Term) scalar {
	f.Name += " as " + typeName(typ)
	v := scalar{t.Apply(t.typed(f, typ, false), args...), t.plainForm(typ)}
	if HasForms(typ) {
		v.form = t.Apply(t.Symbol(logic.Symbol{Name: "form of " + f.Name, Strict: f.Strict, NotNull: true}), args...)
	}
	return v
}

// arguments lists the classes of some values, and then the forms of those that have any.
// Unless the function is strict, the form of a NULL is NULL.
func (t *Translator) arguments(values []scalar, typs []types.Type, strict bool) []*logic.Term {
	args := classes(values)
	for i, v := range values {
		if HasForms(typs[i]) && strict {
			args = append(args, v.form)
		} else if HasForms(typs[i]) {
			args = append(args, t.shownForm(v))
		}
	}
	return args
}

func typesOf(list []plan.Expr) []types.Type { return lists.Map(list, plan.Expr.Type) }

// extreme is GREATEST or LEAST. Of equal values it keeps the first.
func (t *Translator) extreme(e *plan.Extreme, in *scope) scalar {
	screenRecords(e.Result, e.Args...)
	args := t.exprs(e.Args, in)
	if t.family(e.Result) == "" {
		return t.opaque(logic.Symbol{Name: fmt.Sprint("extreme ", e.Greatest, len(args))},
			e.Result, t.arguments(args, typesOf(e.Args), false)...)
	}
	best := args[0]
	for _, v := range args[1:] {
		low, high := v, best
		if e.Greatest {
			low, high = best, v
		}
		best = t.choose(t.Or(t.IsNull(best.class), t.less(low, high, e.Result, e.Result, e.Result.Plain().Collation)),
			v, best)
	}
	return best
}

// construct makes a row, or an array of one dimension.
// Two such are equal just if their parts are, with NULL equal to NULL.
func (t *Translator) construct(what string, parts []scalar, typ types.Type) scalar {
	name := fmt.Sprint(what, " of ", len(parts))
	v := scalar{t.Apply(t.Symbol(logic.Symbol{Name: name, Constructs: true}), classes(parts)...), t.Null}
	if HasForms(typ) {
		v.form = t.Apply(t.Symbol(logic.Symbol{Name: name, Constructs: true}), lists.Map(parts, t.shownForm)...)
	}
	return v
}

func (t *Translator) array(e *plan.Array, in *scope) scalar {
	items := t.exprs(e.Items, in)
	if isNested(e) {
		screenRecords(e.Result, e.Items...)
		return t.opaque(logic.Symbol{Name: fmt.Sprint("array of arrays ", len(items))},
			e.Result, t.arguments(items, typesOf(e.Items), false)...)
	}
	screenRecords(e.Result.Element(), e.Items...)
	return t.construct("array", items, e.Result)
}

func isNested(e *plan.Array) bool {
	return len(e.Items) > 0 && e.Items[0].Type().Plain().Kind == types.Array
}

// field returns a field of a composite value.
func (t *Translator) field(row scalar, typ types.Type, index int) scalar {
	fields := typ.Plain().Fields
	made := t.Symbol(logic.Symbol{Name: fmt.Sprint("row of ", len(fields)), Constructs: true})
	name := fmt.Sprintf("field %d of %s", index, typeName(typ.Plain()))
	v := scalar{form: t.plainForm(fields[index].Type)}
	if row.class.Symbol() == made {
		v.class = row.class.Args()[index]
	} else {
		v.class = t.Apply(t.typed(logic.Symbol{Name: name, Strict: 1}, fields[index].Type, false), row.class)
	}
	switch {
	case !HasForms(fields[index].Type):
	case row.form.Symbol() == made:
		v.form = row.form.Args()[index]
	default:
		v.form = t.Apply(t.Symbol(logic.Symbol{Name: "form of " + name, Strict: 1, NotNull: true}), row.class, row.form)
	}
	return v
}

// subquery is a scalar subquery, or ARRAY(SELECT …).
func (t *Translator) subquery(e *plan.Subquery, in *scope) scalar {
	if e.Kind == plan.Collect {
		return t.collected(e, in)
	}
	rows := t.query(e.Query, in)
	for _, b := range rows {
		t.available(unpack(b.Outs))
	}
	only := func(part int) *logic.Term {
		return t.Fold(t.Symbol(logic.Symbol{Name: "only", Law: logic.Picking}), t.Null, output(rows, part))
	}
	return t.choose(t.Any(rows), scalar{only(0), only(1)}, t.null())
}

// output returns the blocks with just one of their outputs.
func output(blocks []logic.Block, index int) []logic.Block {
	return lists.Map(blocks, func(b logic.Block) logic.Block { return b.With(b.Outs[index : index+1]) })
}
