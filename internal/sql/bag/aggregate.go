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

// group is the input of an aggregate. Each row has its arguments and then its sort keys, as packed values.
type group struct {
	blocks []logic.Block
	typs   []types.Type
	order  []plan.SortKey
	node   plan.Node // makes the choices
	in     *scope
}

// aggregate applies an aggregate to rows, which have what aggregated lists.
func (t *Translator) aggregate(a *plan.Aggregate, blocks []logic.Block, in *scope) scalar {
	g := group{blocks, typesOf(aggregated(a)), a.Order, a, in}
	if a.Distinct && !a.Func.Is("min", "max", "bool_and", "bool_or", "every", "bit_and", "bit_or") {
		g.blocks = []logic.Block{t.distinct(blocks, g.typs, a, in)}
	}
	f := a.Func
	if f.Is("count") && len(a.Args) == 0 {
		return t.integer(t.count(g.blocks))
	}
	if f.Origin != plan.Builtin || a.WithinGroup || len(a.Args) == 0 {
		return t.opaqueAggregate(a, g)
	}
	typ, values := g.typs[0], t.withValues(g.blocks)
	some := t.Any(values)
	ifSome := func(v scalar) scalar { return t.choose(some, v, t.null()) }
	switch {
	case f.Is("count"):
		return t.integer(t.count(values))
	case f.Is("sum") && (t.exactly(typ) || typ.Is("money")):
		return ifSome(t.total(values, typ))
	case f.Is("avg") && t.exactly(typ):
		return ifSome(t.quotient(t.total(values, typ), t.integer(t.count(values)), a.Result))
	case f.Is("min", "max") && t.family(typ) != "":
		return ifSome(t.extremeOf(f.Name, values, g))
	case f.Is("bool_or", "bool_and", "every"):
		deciding := t.boolean(f.Is("bool_or"))
		decided := t.Any(t.Matching(values, []*logic.Term{deciding}))
		return scalar{t.If(decided, deciding, t.If(some, t.boolean(!f.Is("bool_or")), t.Null)), t.Null}
	case f.Is("bit_and", "bit_or") && isInteger(typ):
		return ifSome(t.integer(t.Fold(t.Symbol(logic.Symbol{Name: f.Name, Law: logic.Merging, NotNull: true}),
			t.Null, output(values, 0))))
	case f.Is("bit_xor") && isInteger(typ):
		return ifSome(t.integer(t.Fold(t.Symbol(logic.Symbol{Name: f.Name, Law: logic.Chaining, NotNull: true}),
			t.Null, output(values, 0))))
	case f.Is("array_agg"):
		return t.choose(t.Any(g.blocks), t.gathered(g, a.Result), t.null())
	case f.Is("string_agg") && typ.Is("text", "varchar") && t.isText(a.Args[1]):
		g.blocks = picked(values, slices.Delete(positions(len(g.typs)), 1, 2))
		g.typs = slices.Delete(slices.Clone(g.typs), 1, 2)
		return ifSome(t.joined(t.gathered(g, types.ArrayOf(typ)), t.expr(a.Args[1], in)))
	}
	return t.opaqueAggregate(a, g)
}

func positions(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}

// isText reports whether an expression is a constant text, and not NULL.
func (t *Translator) isText(e plan.Expr) bool {
	v, _ := t.folded(e)
	_, ok := v.(value.Text)
	return ok
}

// joined is array_to_string on an array of texts.
func (t *Translator) joined(array, separator scalar) scalar {
	return t.opaque(logic.Symbol{Name: "joined", Strict: 2, NotNull: true},
		types.Builtin("text"), array.class, separator.class)
}

// joining follows array_to_string, so that it meets string_agg.
func (t *Translator) joining(e *plan.Call, args []scalar, _ *scope) (scalar, bool) {
	if !e.Func.Is("array_to_string") || len(args) != 2 || !e.Args[0].Type().Element().Is("text", "varchar") {
		return scalar{}, false
	}
	return t.joined(args[0], args[1]), true
}

// withValues keeps the rows whose first value is not NULL.
func (t *Translator) withValues(blocks []logic.Block) []logic.Block {
	return lists.Map(blocks, func(b logic.Block) logic.Block { return t.where(b, t.NotNull(b.Outs[0])) })
}

// total adds up values, of which there are some. A sum of numerics has the greatest of their scales.
func (t *Translator) total(values []logic.Block, typ types.Type) scalar {
	v := scalar{t.Total(output(values, 0)), t.plainForm(typ)}
	if HasForms(typ) {
		widest := logic.Symbol{Name: "widest scale", Law: logic.Merging, NotNull: true}
		v.form = t.Fold(t.Symbol(widest), t.Null, output(values, 1))
	}
	return v
}

// extremeOf is min or max of values, of which there are some.
func (t *Translator) extremeOf(name string, values []logic.Block, g group) scalar {
	typ := g.typs[0]
	order := t.order(typ, typ.Plain().Collation)
	symbol := logic.Symbol{Name: name + " of " + order.Name, Law: logic.Least, Order: order, NotNull: true}
	if name == "max" {
		symbol.Law = logic.Greatest
	}
	v := scalar{t.Fold(t.Symbol(symbol), t.Null, output(values, 0)), t.plainForm(typ)}
	if HasForms(typ) {
		v.form = t.someForm(t.Matching(lists.Map(values, t.Fresh), []*logic.Term{v.class}),
			t.choice("form", g.node, -1, g.in))
	}
	return v
}

// gathered is array_agg of rows, of which there are some.
func (t *Translator) gathered(g group, result types.Type) scalar {
	element := g.typs[0].Plain()
	name := "array of " + typeName(types.Type{Def: element.Def})
	if element.Is("text", "varchar") {
		name = "array of texts"
	}
	whole := t.whole(name, g, true)
	t.gathers[whole.Symbol()] = element.Kind != types.Array
	return t.parts(whole, result, true)
}

// opaqueAggregate applies an aggregate of which little is known.
func (t *Translator) opaqueAggregate(a *plan.Aggregate, g group) scalar {
	f := a.Func
	name := t.functionName(f, f.Name, typesOf(slices.Concat(a.Args, sortValues(a.Order))), g.in) +
		fmt.Sprint(lists.Map(g.typs, func(typ types.Type) string { return collationName(typ.Plain().Collation) }))
	exact := !slices.ContainsFunc(g.typs, func(typ types.Type) bool { return !isNumber(typ) && !typ.Is("interval") })
	orderless := exact && f.Is("sum", "avg", "variance", "var_pop", "var_samp", "stddev", "stddev_pop", "stddev_samp") ||
		a.WithinGroup && f.Origin == plan.Builtin && !slices.ContainsFunc(g.typs, HasForms) &&
			!slices.ContainsFunc(g.typs, isUnclassed)
	whole := t.whole(name, g, !orderless)
	if a.WithinGroup {
		direct := t.arguments(t.exprs(a.Args, g.in), typesOf(a.Args), false)
		whole = t.Apply(t.Symbol(logic.Symbol{Name: "result of " + whole.Symbol().Name}), append(direct, whole)...)
	}
	if f.Is("json_agg", "jsonb_agg", "json_object_agg", "jsonb_object_agg") {
		t.lists[whole.Symbol()] = len(a.Args) == 1 && g.typs[0].Plain().Same(a.Result)
		return t.choose(t.Any(g.blocks), t.parts(whole, a.Result, true), t.null())
	}
	if f.Origin == plan.Builtin && !f.Is("count", "regr_count") && !f.Is(ranking...) { // the others are NULL on no rows
		return t.choose(t.Any(g.blocks), t.parts(whole, a.Result, false), t.null())
	}
	return t.parts(whole, a.Result, false)
}

// whole returns an atom, not NULL, that stands for an aggregate's rows, in their order if chosen is set.
// Each row has the class of its first value first, and then its form if it has one.
func (t *Translator) whole(name string, g group, chosen bool) *logic.Term {
	width := len(g.typs) - len(g.order)
	blocks := lists.Map(g.blocks, func(b logic.Block) logic.Block {
		row := t.available(unpack(b.Outs))
		outs := slices.Concat(t.arguments(row[:width], g.typs, false), t.arguments(row[width:], g.typs[width:], false))
		return b.With(outs)
	})
	choice := t.Null
	if chosen && !t.fixesOrder(g) {
		choice = t.choice("aggregate", g.node, -2, g.in)
	}
	return t.Fold(t.Symbol(logic.Symbol{Name: name + t.sortName(g.order), NotNull: true}), choice, blocks)
}

// fixesOrder reports whether the rows that tie in an aggregate's order are alike.
func (t *Translator) fixesOrder(g group) bool {
	width := len(g.typs) - len(g.order)
	for _, b := range g.blocks {
		row := unpack(b.Outs)
		for i, v := range row[:width] {
			if HasForms(g.typs[i]) || !Classed(g.typs[i]) || !slices.Contains(row[width:], v) {
				return false
			}
		}
	}
	return width > 0 && plainlySorted(g.order)
}

// parts returns the value of a type that an atom fixes.
func (t *Translator) parts(whole *logic.Term, typ types.Type, notNull bool) scalar {
	if !notNull {
		return t.opaque(logic.Symbol{Name: "result"}, types.Type{Def: typ.Plain().Def}, whole)
	}
	if !HasForms(typ) {
		return scalar{whole, t.plainForm(typ)}
	}
	return scalar{t.Apply(t.classOf(typ), whole), whole}
}

func (t *Translator) classOf(typ types.Type) *logic.Symbol {
	return t.Symbol(logic.Symbol{
		Name: "class as " + typeName(types.Type{Def: typ.Plain().Def}), Strict: 1, NotNull: true,
	})
}
