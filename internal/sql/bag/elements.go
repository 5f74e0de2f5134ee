package bag

import (
	"fmt"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// calls returns the rows of functions in FROM, or of set-returning calls in a select list.
func (t *Translator) calls(s *plan.Calls, in *scope) []logic.Block {
	if call, ok := s.Items[0].Value.(*plan.Call); ok && len(s.Items) == 1 && !s.Ordinality && unnests(call) {
		return lists.Map(t.elements(call.Args[0], in), func(b logic.Block) logic.Block {
			return b.With(t.spread(s.Items[0], unpack(b.Outs)[0]))
		})
	}
	if len(s.Items) == 1 && !s.Ordinality {
		if blocks, ok := t.opened(s.Items[0], in); ok {
			return blocks
		}
	}
	position := t.Variable(logic.Whole)
	var conds, outs []*logic.Term
	for _, item := range s.Items {
		b := t.results(item.Value, in)
		b = t.ReplaceIn(logic.Mapping{b.Vars[0]: position}, b)
		v := unpack(b.Outs)[0]
		if len(s.Items) > 1 {
			v = t.choose(b.Cond, v, t.null())
		}
		conds, outs = append(conds, b.Cond), append(outs, t.spread(item, v)...)
	}
	if s.Ordinality {
		outs = append(outs, pack(t.integer(position))...)
	}
	return []logic.Block{{Vars: []*logic.Term{position}, Cond: t.Or(conds...), Outs: outs}}
}

func unnests(e *plan.Call) bool {
	return e.Func.Is("unnest") && len(e.Args) == 1 && e.Args[0].Type().Plain().Kind == types.Array
}

func (t *Translator) spread(item plan.CallItem, v scalar) (outs []*logic.Term) {
	if !item.Spread {
		return pack(v)
	}
	typ := item.Value.Type()
	for i := range typ.Plain().Fields {
		outs = append(outs, pack(t.field(v, typ, i))...)
	}
	return outs
}

// results returns what an expression gives as a function in FROM, in a block whose variable is the position.
func (t *Translator) results(e plan.Expr, in *scope) logic.Block {
	call, ok := e.(*plan.Call)
	switch {
	case !ok || !call.Func.ReturnsSet:
		position := t.Variable(logic.Whole)
		return logic.Block{
			Vars: []*logic.Term{position}, Cond: t.Equal(position, t.Integer(1)), Outs: pack(t.expr(e, in)),
		}
	case unnests(call):
		return t.storedElements(t.expr(call.Args[0], in), call.Args[0].Type())
	}
	args, typs := t.exprs(call.Args, in), typesOf(call.Args)
	name := t.functionName(call.Func, call.Func.Name, typs, in) +
		fmt.Sprint(call.Variadic, collationName(call.Collation), typeName(call.Result))
	notNull := call.Func.Is("generate_series", "generate_subscripts",
		"regexp_split_to_table", "jsonb_array_elements", "jsonb_object_keys")
	b := t.unknownRows(logic.Symbol{Name: "rows of " + name, NotNull: notNull},
		[]types.Field{{Type: call.Result}}, t.arguments(args, typs, false)...)
	if call.Func.Strict && !isVariadic(call) {
		b = t.where(b, t.And(lists.Map(classes(args), t.NotNull)...))
	}
	return b
}

// elements returns the elements of an array, as a multiset of packed values. An array that is NULL has none.
func (t *Translator) elements(array plan.Expr, in *scope) []logic.Block {
	typ := array.Type().Plain()
	if items, ok := t.listed(array, in); ok {
		return lists.Map(items, func(v scalar) logic.Block { return logic.Block{Cond: t.True, Outs: pack(v)} })
	}
	v := t.expr(array, in)
	return t.elementsOf(v, v.class, typ)
}

// listed returns the elements of an array that is written out.
func (t *Translator) listed(array plan.Expr, in *scope) ([]scalar, bool) {
	element := array.Type().Element()
	if v, ok := t.folded(array); ok {
		all, _ := v.(value.Array)
		items := make([]scalar, len(all.Items))
		for i, item := range all.Items {
			items[i], ok = t.constant(element, item)
			if !ok {
				return nil, false
			}
		}
		return items, v == nil || len(all.Items) > 0 || v.String() == "{}"
	}
	switch e := array.(type) {
	case *plan.Array:
		return t.exprs(e.Items, in), !isNested(e) && !isAnonymous(element)
	case *plan.Cast:
		if from := e.Arg.Type().Plain(); e.Func == nil &&
			from.Kind == types.Array && keepsValue(from, e.Result.Plain()) {
			return t.listed(e.Arg, in)
		}
	}
	return nil, false
}

// elementsOf is elements for an array v, in the case that its class is the given one. Unnesting undoes array_agg.
func (t *Translator) elementsOf(v scalar, class *logic.Term, typ types.Type) (blocks []logic.Block) {
	gathered := class
	if class.Kind() == logic.Apply && class.Symbol() == t.classOf(typ) {
		gathered = class.Args()[0]
	}
	switch {
	case class == t.Null || class == t.construct("array", nil, typ).class:
		return nil
	case class.Kind() == logic.If && class.HasFold():
		for i, cond := range []*logic.Term{class.Args()[0], t.Not(class.Args()[0])} {
			for _, b := range t.elementsOf(v, class.Args()[1+i], typ) {
				blocks = append(blocks, t.where(b, cond))
			}
		}
		return blocks
	case gathered.Kind() == logic.Fold && t.gathers[gathered.Symbol()]:
		return lists.Map(t.Blocks(gathered), func(b logic.Block) logic.Block {
			form := t.plainForm(typ.Element())
			if HasForms(typ) {
				form = b.Outs[1]
			}
			return b.With([]*logic.Term{b.Outs[0], form})
		})
	}
	return []logic.Block{t.storedElements(scalar{class, v.form}, typ)}
}

func (t *Translator) storedElements(v scalar, typ types.Type) logic.Block {
	element := typ.Element()
	relation := logic.Symbol{Name: fmt.Sprint("elements of ",
		t.family(element), typeName(types.Type{Def: element.Plain().Def}))}
	if element.Is("text", "varchar") {
		relation.Name, element = "elements of texts", types.Builtin("text")
	}
	b := t.unknownRows(relation, []types.Field{{Type: element}}, t.arguments([]scalar{v}, []types.Type{typ}, true)...)
	return t.where(b, t.NotNull(v.class))
}

// collected is ARRAY(SELECT …), which is array_agg but for being empty on no rows.
func (t *Translator) collected(e *plan.Subquery, in *scope) scalar {
	if InheritsOrder(e.Query) {
		t.relies(inSequence)
	}
	q := withSortKeys(t.arriving(e.Query).query)
	blocks := t.queryAs(q, e.Query, in)
	g := group{
		typs:  typesOf(lists.Map(q.Outputs, func(o plan.Output) plan.Expr { return o.Value })),
		order: q.Order, node: e, in: in, blocks: blocks,
	}
	return t.choose(t.Any(blocks), t.gathered(g, e.Result), t.construct("array", nil, e.Result))
}
