package bag

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// source returns the rows of a range's source.
func (t *Translator) source(r *plan.Range, in *scope) []logic.Block {
	t.meter.Charge(32)
	switch s := r.Source.(type) {
	case *plan.Relation:
		if s.Query == nil {
			return []logic.Block{t.scan(t.table(s))}
		}
		if s.Kind == plan.Materialized {
			return t.stored(r, s, in)
		}
		return t.query(s.Query, t.inside(r, in))
	case *plan.With:
		return t.query(s.Query, t.inside(r, in))
	case *plan.Query:
		return t.query(s, in)
	case *plan.SetOp:
		return t.setOperation(s, r.Columns, in)
	case *plan.Values:
		return lists.Map(s.Rows, func(row []plan.Expr) logic.Block {
			for i, e := range row {
				screenRecords(r.Columns[i].Type, e)
			}
			return logic.Block{Cond: t.True, Outs: pack(t.exprs(row, in)...)}
		})
	case *plan.Calls:
		return t.calls(s, in)
	case *plan.Recursion:
		return t.recursion(s, in)
	case *plan.Previous:
		return []logic.Block{t.unknownRows(logic.Symbol{Name: fmt.Sprint("round ", depthOf(s.Of)), Looping: true},
			r.Columns)}
	}
	s := r.Source.(*plan.Unread)
	if s.Template == "" {
		unsupported("%s", s.What)
	}
	name := fmt.Sprintf("source %q%v%s", s.Template, lists.Map(typesOf(s.Args), typeName), in.at(s.Volatility, s.What))
	return []logic.Block{t.unknownRows(logic.Symbol{Name: name + typeName(types.RecordOf(r.Columns...))},
		r.Columns, t.arguments(t.exprs(s.Args, in), typesOf(s.Args), false)...)}
}

// stored returns the rows of a materialized view. If its definition has no translation, they are still
// the same in every use.
func (t *Translator) stored(r *plan.Range, view *plan.Relation, in *scope) (blocks []logic.Block) {
	in = t.inside(r, in)
	if !t.try(func() { blocks = t.query(view.Query, in) }) {
		blocks = []logic.Block{t.unknownRows(logic.Symbol{Name: "rows from " + in.moment}, r.Columns)}
	}
	t.viewKeys(view, blocks)
	return blocks
}

// inside returns the scope for the query of a view or of a WITH.
// One that is stored makes its choices once for all its uses.
func (t *Translator) inside(r *plan.Range, in *scope) *scope {
	each := t.instance(use{node: r, instance: in.instance})
	if with, ok := r.Source.(*plan.With); ok {
		if !with.Inline {
			each = t.instance(use{node: with, instance: in.view})
		}
		return &scope{outer: in, setting: setting{each, in.view, in.moment, in.calls}}
	}
	view := r.Source.(*plan.Relation)
	if len(view.Doubts) > 0 {
		unsupported("the view %s, which %s on line %d may have changed",
			view.SQL, view.Doubts[0].What, view.Doubts[0].Place.Line)
	}
	if view.Kind == plan.Materialized {
		once, moment := t.instance(use{node: view}), fmt.Sprintf("the refresh of %q.%q", view.Schema, view.Name)
		t.refreshes[moment] = t.refreshes[moment] || !t.guessed
		return &scope{setting: setting{instance: once, view: once, moment: moment}}
	}
	return &scope{setting: setting{instance: each, view: each, moment: in.moment}}
}

// unknownRows returns rows of which it is known only that the arguments fix them.
// The block's variable is their position. If the relation is NotNull, so are its columns.
func (t *Translator) unknownRows(relation logic.Symbol, columns []types.Field, args ...*logic.Term) logic.Block {
	position := t.Variable(logic.Whole)
	of, key := t.Symbol(relation), append(slices.Clone(args), position)
	b := logic.Block{Vars: []*logic.Term{position}, Cond: t.Has(of, key...)}
	for i, c := range columns {
		column := logic.Symbol{Name: fmt.Sprintf("column %d as %s of %s", i, typeName(types.Type{Def: c.Type.Plain().Def}), of.Name), Of: of,
			Looping: of.Looping, NotNull: of.NotNull}
		v := scalar{t.Column(t.typed(column, c.Type, false), key...), t.plainForm(c.Type)}
		if HasForms(c.Type) {
			column.Name, column.NotNull = "form of "+column.Name, true
			v.form = t.Column(t.Symbol(column), key...)
		}
		b.Outs = append(b.Outs, v.class, v.form)
	}
	return b
}

// recursion is a function of its start and of its step, which is translated for any rows of the last round.
func (t *Translator) recursion(r *plan.Recursion, in *scope) []logic.Block {
	in = &scope{outer: in, setting: setting{t.instance(use{node: r, instance: in.view}), in.view, in.moment, in.calls}}
	screenArms(r.Columns, r.Start, r.Step)
	var parts []logic.Block
	typs := lists.Map(r.Columns, func(c types.Field) types.Type { return c.Type })
	for i, q := range []*plan.Query{r.Start, r.Step} {
		for _, b := range t.query(q, in) {
			b.Outs = append(t.arguments(t.available(unpack(b.Outs)), typs, false), t.Integer(int64(i)))
			parts = append(parts, b)
		}
	}
	choice := t.Null
	if !r.All && slices.ContainsFunc(typs, HasForms) {
		choice = t.choice("recursion", r, 0, in)
	}
	name := fmt.Sprint("recursion ", r.All, depthOf(r), lists.Map(typs, typeName))
	whole := t.Fold(t.Symbol(logic.Symbol{Name: name, NotNull: true}), choice, parts)
	return []logic.Block{t.unknownRows(logic.Symbol{Name: "rows of " + name}, r.Columns, whole)}
}

// depthOf returns a number that is greater for a recursion than for any inside it, so that their last rounds
// have different names.
func depthOf(r *plan.Recursion) (count int) {
	seen := map[plan.Node]bool{}
	var visit func(plan.Node) bool
	visit = func(n plan.Node) bool {
		if seen[n] {
			return false
		}
		seen[n] = true
		if _, ok := n.(*plan.Recursion); ok {
			count++
		}
		if view, ok := n.(*plan.Relation); ok && view.Query != nil {
			plan.Inspect(view.Query, visit)
		}
		return true
	}
	plan.Inspect(r, visit)
	return count
}

func (t *Translator) setOperation(s *plan.SetOp, columns []types.Field, in *scope) []logic.Block {
	screenArms(columns, s.Left, s.Right)
	left, right := t.query(s.Left, in), t.query(s.Right, in)
	typs := lists.Map(columns, func(c types.Field) types.Type { return c.Type })
	switch {
	case s.Kind == plan.Union && s.All:
		return slices.Concat(left, right)
	case s.Kind == plan.Union:
		return t.tidy([]logic.Block{t.distinct(slices.Concat(left, right), typs, s, in)})
	case s.Kind == plan.Except && s.All && len(right) == 0 &&
		!slices.ContainsFunc(typs, HasForms) && !slices.ContainsFunc(typs, isUnclassed):
		return left
	}
	b := t.distinct(left, typs, s, in)
	values := classes(unpack(b.Outs))
	inLeft, inRight := t.Matching(t.keysOnly(left), values), t.Matching(t.keysOnly(right), values)
	if s.Kind == plan.Intersect && slices.ContainsFunc(typs, HasForms) { // either side may give the form
		b.Outs = t.representatives(slices.Concat(left, right), values, typs, s, in)
	}
	if s.Kind == plan.Intersect {
		b = t.where(b, t.Any(inRight))
	}
	if s.All && !t.atMostOne(inLeft) && (s.Kind == plan.Except || !t.atMostOne(inRight)) {
		kept := t.Symbol(logic.Symbol{
			Name: fmt.Sprint("copies kept by ", s.Kind), NotNull: true, Commutes: s.Kind == plan.Intersect,
		})
		copies := t.unknownRows(logic.Symbol{Name: "copies"}, nil, t.Apply(kept, t.count(inLeft), t.count(inRight)))
		return t.tidy([]logic.Block{{Vars: slices.Concat(b.Vars, copies.Vars),
			Cond: t.And(b.Cond, copies.Cond), Outs: b.Outs}})
	}
	if s.Kind == plan.Except {
		return t.tidy([]logic.Block{t.where(b, t.Not(t.Any(inRight)))})
	}
	return t.tidy([]logic.Block{b})
}

// keysOnly returns blocks of packed values with just their classes.
func (t *Translator) keysOnly(blocks []logic.Block) []logic.Block {
	return lists.Map(blocks, func(b logic.Block) logic.Block {
		return b.With(classes(t.available(unpack(b.Outs))))
	})
}

func (t *Translator) atMostOne(blocks []logic.Block) bool {
	blocks = t.tidy(blocks)
	return len(blocks) == 0 || len(blocks) == 1 && len(blocks[0].Vars) == 0
}

func (t *Translator) count(blocks []logic.Block) *logic.Term {
	return t.Total(lists.Map(blocks, func(b logic.Block) logic.Block {
		return b.With([]*logic.Term{t.Integer(1)})
	}))
}

// distinct keeps one of each set of equal rows. The result is not tidy: the class of each output is a variable.
func (t *Translator) distinct(blocks []logic.Block, typs []types.Type, node plan.Node, in *scope) logic.Block {
	for _, typ := range typs {
		if !Classed(typ) {
			unsupported("the equality of %s, by which rows are grouped", typ)
		}
	}
	b := t.Distinct(t.keysOnly(blocks), len(typs))
	b.Outs = t.representatives(blocks, b.Outs, typs, node, in)
	return b
}

// representatives gives each class the form that it has in some row with all those classes.
func (t *Translator) representatives(
	blocks []logic.Block, values []*logic.Term, typs []types.Type, node plan.Node, in *scope,
) (outs []*logic.Term) {
	for i, typ := range typs {
		form := t.plainForm(typ)
		if HasForms(typ) {
			form = t.someForm(lists.Map(blocks, func(b logic.Block) logic.Block {
				return logic.Block{
					Vars: b.Vars, Cond: t.And(b.Cond, t.AllEqual(classes(unpack(b.Outs)), values)),
					Outs: b.Outs[2*i : 2*i+2],
				}
			}), t.choice("form", node, i, in))
		}
		outs = append(outs, values[i], form)
	}
	return outs
}

// someForm returns the form of one of some values that are all equal.
func (t *Translator) someForm(values []logic.Block, choice *logic.Term) *logic.Term {
	values = slices.DeleteFunc(slices.Clone(values), func(b logic.Block) bool { return b.Outs[0] == t.Null })
	if len(values) > 0 && values[0].Outs[1].Kind() == logic.Constant &&
		!slices.ContainsFunc(values, func(b logic.Block) bool { return b.Outs[1] != values[0].Outs[1] }) {
		return values[0].Outs[1]
	}
	return t.Fold(t.Symbol(logic.Symbol{Name: "some", Law: logic.Picking}), choice, output(values, 1))
}
