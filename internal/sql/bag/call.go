package bag

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// call applies a function or an operator that returns one value.
func (t *Translator) call(e *plan.Call, in *scope) scalar {
	if t.compares(e) {
		return t.asValue(t.comparison(e, in))
	}
	f, args, typs := e.Func, t.exprs(e.Args, in), typesOf(e.Args)
	// A body is resolved for the default collation, but runs under that of the arguments.
	collated := e.Collation != nil ||
		slices.ContainsFunc(typs, func(typ types.Type) bool { return typ.Plain().Collation != nil })
	if f.Body != nil && f.Volatility <= plan.Stable && len(args) == len(f.Args) && !f.Variadic && !collated {
		return t.inlined(f, args, in)
	}
	for _, law := range []func(*plan.Call, []scalar, *scope) (scalar, bool){
		t.arithmetic, t.bucket, t.dateText, t.atZone, t.containment, t.joining, t.opening,
	} {
		if v, ok := law(e, args, in); ok {
			return v
		}
	}
	if f.Prints() {
		typs = lists.Map(typs, asPrinted)
	}
	// Of an operator, its negator and its commutator, the first by name stands for all.
	// The negators of shapes are wrong for NaN.
	name, negated := f.Name,
		f.Negator != "" && f.Negator < f.Name &&
			!typs[0].Is("point", "line", "lseg", "box", "path", "polygon", "circle")
	commutes := f.Commutator == f.Name && typs[0].Same(typs[1]) && !HasForms(e.Result)
	swapped := false
	switch {
	case negated:
		name, commutes = f.Negator, false
	case f.Commutator != "" && f.Negator == "" &&
		(f.Commutator < f.Name || f.Commutator == f.Name && typeName(typs[1]) < typeName(typs[0])):
		name, swapped = f.Commutator, true
		slices.Reverse(args)
		slices.Reverse(typs)
	case f.Is("+", "*") && isFloat(e.Result) && typs[0].Same(typs[1]):
		commutes = true
	}
	symbol := logic.Symbol{
		Name:     t.functionName(f, name, typs, in) + fmt.Sprint(e.Variadic, collationName(e.Collation)),
		Commutes: commutes,
	}
	if f.Strict && (e.Variadic || !isVariadic(e)) {
		symbol.Strict, symbol.NotNull = len(args), keepsNotNull(e)
	}
	symbol.NotNull = symbol.NotNull ||
		!e.Variadic && f.Is("json_build_object", "jsonb_build_object", "json_build_array", "jsonb_build_array", "concat")
	terms := t.arguments(args, typs, symbol.Strict > 0)
	if !swapped && !f.Prints() {
		symbol.Compute = t.computing(typs, e.Result, func(values []value.Value) (value.Value, bool) {
			v, ok := computedCall(e, values)
			if truth, isBool := v.(value.Bool); isBool && negated {
				v = !truth
			}
			return v, ok
		})
	}
	v := t.opaque(symbol, e.Result, terms...)
	if f.Is("json_build_object", "jsonb_build_object") && !e.Variadic {
		t.objects[v.class.Symbol()] = typs
	}
	if respectsEquality(e) {
		symbol.Name, symbol.Compute = "class of "+symbol.Name, nil
		v.class = t.opaque(symbol, e.Result, classes(args)...).class
	}
	if f.Is("round", "trunc", "floor", "ceil", "ceiling") && len(args) == 1 && e.Result.Is("numeric") {
		v.form = t.Integer(0)
	}
	if unit := t.keptEdge(e, args); unit != 0 {
		v.class = t.Truncate(unit, v.class)
	}
	if negated {
		return t.asValue(t.asTruth(v).not())
	}
	return v
}

// asPrinted returns one type for those whose values are written alike.
func asPrinted(typ types.Type) types.Type {
	switch {
	case isInteger(typ):
		return types.Builtin("numeric")
	case typ.Is("varchar", "unknown"):
		return types.Builtin("text")
	}
	return typ
}

// isVariadic reports whether a call may gather its last arguments in an array, which is not NULL even if they are.
func isVariadic(e *plan.Call) bool {
	last := len(e.Func.Args) - 1
	if e.Func.Variadic || e.Func.Kind != plan.Form && len(e.Args) != len(e.Func.Args) {
		return true
	}
	return last >= 0 && last < len(e.Args) && e.Func.Args[last].Kind == types.Array &&
		e.Args[last].Type().Plain().Kind != types.Array
}

// functionName tells apart all that may compute differently.
// A stable function is another one in each materialized view.
func (t *Translator) functionName(f *plan.Function, name string, args []types.Type, in *scope) string {
	bare := func(typ types.Type) string { return typeName(types.Type{Def: typ.Plain().Def}) }
	full := fmt.Sprintf("%d %d %q.%q%v", f.Origin, f.Kind, f.Schema, name, lists.Map(args, bare))
	if f.Origin != plan.Builtin || f.Is("pg_typeof") {
		full += fmt.Sprint(lists.Map(f.Args, typeName), lists.Map(args, typeName))
	}
	return full + in.at(f.VolatilityOn(args), "the function "+f.Name)
}

// at returns what sets the value of something apart from its value at other times.
func (in *scope) at(volatility plan.Volatility, what string) string {
	switch volatility {
	case plan.Immutable:
		return ""
	case plan.Stable:
		return " at " + in.moment
	case plan.Unknown:
		unsupported("%s, whose code is not known", what)
	}
	unsupported("%s, which is volatile", what)
	return ""
}

// inlined applies a function by its body.
func (t *Translator) inlined(f *plan.Function, args []scalar, in *scope) scalar {
	t.meter.Charge(1000) // a body that calls itself ends here
	if in.calls == maxCalls {
		unsupported("the function %s, whose calls nest too deeply", f.Name)
	}
	v := t.expr(f.Body, &scope{row: pack(args...), setting: setting{in.instance, in.view, in.moment, in.calls + 1}})
	if !f.Strict {
		return v
	}
	return t.choose(t.And(lists.Map(classes(args), t.NotNull)...), v, t.null())
}

// maxCalls bounds how deeply the bodies of functions are written out.
const maxCalls = 16

// keepsNotNull reports whether a strict function is NULL only if an argument is.
func keepsNotNull(e *plan.Call) bool {
	onText := len(e.Args) > 0 && e.Args[0].Type().Is("text", "varchar", "bpchar")
	return e.Func.Is("+", "-", "*", "/", "%") &&
		(isNumber(e.Result) || isFloat(e.Result) || e.Result.Is("date", "timestamp", "timestamptz", "interval")) ||
		e.Func.Is("abs", "round", "floor", "ceil", "ceiling", "sign", "mod", "date_trunc", "md5", "now") ||
		onText && e.Func.Is("||", "~~", "!~~", "~~*", "!~~*", "~", "!~", "~*", "!~*", "lower", "upper", "initcap", "length", "char_length",
			"btrim", "ltrim", "rtrim", "replace", "left", "right", "substr", "lpad", "rpad", "strpos", "reverse")
}

// respectsEquality reports whether a function gives equal results on equal arguments.
// Division does not: its precision follows their scales.
func respectsEquality(e *plan.Call) bool {
	return e.Func.Is("abs", "round", "trunc", "floor", "ceil", "ceiling", "sign") && e.Result.Is("numeric")
}

// arithmetic follows the exact operators on numbers.
func (t *Translator) arithmetic(e *plan.Call, args []scalar, _ *scope) (scalar, bool) {
	if e.Func.Kind != plan.Operator || !t.exactly(e.Result) ||
		slices.ContainsFunc(e.Args, func(arg plan.Expr) bool { return !t.exactly(arg.Type()) }) {
		return scalar{}, false
	}
	a, b := args[0], args[len(args)-1]
	switch {
	case e.Func.Is("+") && len(args) == 1:
		return a, true
	case e.Func.Is("-") && len(args) == 1:
		return scalar{t.Negate(a.class), a.form}, true
	case e.Func.Is("+"):
		return scalar{t.Add(a.class, b.class), t.wider(a.form, b.form)}, true
	case e.Func.Is("-"):
		return scalar{t.Add(a.class, t.Negate(b.class)), t.wider(a.form, b.form)}, true
	case e.Func.Is("*"):
		return scalar{t.Multiply(a.class, b.class), t.Add(a.form, b.form)}, true
	case e.Func.Is("/"):
		return t.quotient(a, b, e.Result), true
	}
	return scalar{}, false
}

// wider returns the greater of two scales.
func (t *Translator) wider(a, b *logic.Term) *logic.Term {
	less := t.Less(t.Dense(t.order(types.Builtin("int4"), nil)), a, b)
	switch {
	case a == b || b == t.Integer(0):
		return a
	case a == t.Integer(0):
		return b
	case a.Kind() == logic.Constant && b.Kind() == logic.Constant:
		return t.If(less, b, a)
	}
	return t.Apply(t.Symbol(logic.Symbol{Name: "wider scale", Strict: 2, NotNull: true, Commutes: true}), a, b)
}

func (t *Translator) quotient(a, b scalar, typ types.Type) scalar {
	symbol := logic.Symbol{Name: "quotient", Strict: 2, NotNull: true}
	switch {
	case isInteger(typ):
		symbol.Compute = t.wholeQuotient
		return t.opaque(symbol, types.Builtin("int8"), a.class, b.class)
	case isFloat(typ):
		return t.opaque(symbol, types.Builtin("float8"), a.class, b.class)
	}
	return t.opaque(symbol, types.Builtin("numeric"), a.class, b.class, a.form, b.form)
}

// containment follows @>, <@ and && on arrays, by their elements.
func (t *Translator) containment(e *plan.Call, args []scalar, in *scope) (scalar, bool) {
	if !e.Func.Is("@>", "<@", "&&") || len(args) != 2 || e.Collation != nil && !e.Collation.Deterministic {
		return scalar{}, false
	}
	whole, part := e.Args[0], e.Args[1]
	if whole.Type().Plain().Kind != types.Array ||
		!whole.Type().Same(part.Type()) || t.family(whole.Type().Element()) == "" {
		return scalar{}, false
	}
	if e.Func.Name == "<@" {
		whole, part = part, whole
	}
	var found, missing []logic.Block
	for _, b := range t.elements(part, in) {
		has := t.And(t.NotNull(b.Outs[0]), t.Any(t.Matching(t.elements(whole, in), b.Outs[:1])))
		found, missing = append(found, t.where(b, has)), append(missing, t.where(b, t.Not(has)))
	}
	holds := t.Not(t.Any(missing))
	if e.Func.Name == "&&" {
		holds = t.Any(found)
	}
	known := t.And(t.NotNull(args[0].class), t.NotNull(args[1].class))
	return t.asValue(truth{t.And(known, holds), t.And(known, t.Not(holds))}), true
}
