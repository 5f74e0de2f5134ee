package bag

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// rows is a multiset of rows for some ranges. The outputs of each block are their values, one range after another.
type rows struct {
	blocks []logic.Block
	ranges []*plan.Range
}

// present adds to a row the value that says that it is no padding.
func (t *Translator) present(outs []*logic.Term) []*logic.Term {
	return slices.Concat(outs, []*logic.Term{t.boolean(true), t.Null})
}

func (t *Translator) padding(ranges []*plan.Range) (outs []*logic.Term) {
	for _, r := range ranges {
		outs = append(outs, slices.Repeat([]*logic.Term{t.Null}, 2*(len(r.Columns)+1))...)
	}
	return outs
}

// rangesOf returns the ranges of an item, in the order that from gives them.
func rangesOf(item plan.From) []*plan.Range {
	j, isJoin := item.(*plan.Join)
	switch {
	case !isJoin:
		return []*plan.Range{item.(*plan.Range)}
	case j.Kind == plan.Right:
		return slices.Concat(rangesOf(j.Right), rangesOf(j.Left))
	}
	return slices.Concat(rangesOf(j.Left), rangesOf(j.Right))
}

// tidy tidies each block, and drops those that are plainly empty.
func (t *Translator) tidy(blocks []logic.Block) []logic.Block {
	return slices.DeleteFunc(lists.Map(blocks, t.Tidy), func(b logic.Block) bool { return b.Cond == t.False })
}

// filter keeps the rows that make a condition true.
func (t *Translator) filter(r rows, cond plan.Expr, in *scope) rows {
	blocks := lists.Map(r.blocks, func(b logic.Block) logic.Block {
		return t.where(b, t.holds(cond, in.with(r.ranges, b.Outs)))
	})
	return rows{t.tidy(blocks), r.ranges}
}

func (t *Translator) rangeOver(r *plan.Range, blocks []logic.Block) rows {
	return rows{
		lists.Map(blocks, func(b logic.Block) logic.Block { return b.With(t.present(b.Outs)) }), []*plan.Range{r},
	}
}

func (t *Translator) from(item plan.From, in *scope) rows {
	j, isJoin := item.(*plan.Join)
	if !isJoin {
		r := item.(*plan.Range)
		return t.rangeOver(r, t.source(r, in))
	}
	switch j.Kind {
	case plan.Inner, plan.Left:
		return t.join(t.from(j.Left, in), j.Right, j.On, j.Kind == plan.Left, in)
	case plan.Right:
		return t.join(t.from(j.Right, in), j.Left, j.On, true, in)
	}
	left := t.from(j.Left, in)
	all, right := t.join(left, j.Right, j.On, true, in), t.from(j.Right, in)
	for _, b := range right.blocks {
		matched := t.Any(t.filter(left, j.On, in.with(right.ranges, b.Outs)).blocks)
		b.Outs = slices.Concat(t.padding(left.ranges), b.Outs)
		all.blocks = append(all.blocks, t.where(b, t.Not(matched)))
	}
	return all
}

// join gives each row the rows of an item that match it, or if outer is set and there are none, a row of NULLs.
func (t *Translator) join(left rows, item plan.From, on plan.Expr, outer bool, in *scope) rows {
	ranges := rangesOf(item)
	var blocks []logic.Block
	for _, b := range left.blocks {
		here := in.with(left.ranges, b.Outs)
		matches := t.filter(t.from(item, here), on, here).blocks
		switch {
		case !outer:
		case len(matches) == 1 && len(matches[0].Vars) == 0:
			// there is at most one match, so the join only looks values up
			pad := func(v scalar) scalar { return t.choose(matches[0].Cond, v, t.null()) }
			matches = []logic.Block{{Cond: t.True, Outs: pack(lists.Map(unpack(matches[0].Outs), pad)...)}}
		default:
			matches = append(matches, logic.Block{Cond: t.Not(t.Any(matches)), Outs: t.padding(ranges)})
		}
		for _, m := range matches {
			blocks = append(blocks, logic.Block{
				Vars: slices.Concat(b.Vars, m.Vars), Cond: t.And(b.Cond, m.Cond), Outs: slices.Concat(b.Outs, m.Outs),
			})
		}
		if len(blocks) > maxBlocks {
			unsupported("a query with so many outer joins and unions")
		}
	}
	return rows{blocks, slices.Concat(left.ranges, ranges)}
}
