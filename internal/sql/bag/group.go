package bag

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// grouped returns a row for each group of each grouping set.
// An aggregate is a function of the rows that have the group's keys.
func (t *Translator) grouped(r rows, g *plan.Grouping, in *scope) rows {
	inputs := lists.Map(g.Aggregates, func(a *plan.Aggregate) (blocks []logic.Block) {
		if !t.try(func() { blocks = t.project(t.filter(r, a.Filter, in), slices.Concat(g.Keys, aggregated(a)), in) }) {
			return []logic.Block{{Cond: t.True, Outs: make([]*logic.Term, 2*len(g.Keys)+2)}}
		}
		return blocks
	})
	keyed := t.project(r, g.Keys, in)
	var groups []logic.Block
	for number, set := range g.GroupingSets() {
		// PostgreSQL makes its choices anew for each set.
		here := &scope{outer: in, setting: in.setting}
		here.instance = t.instance(use{g, number, in.instance})
		b := logic.Block{Cond: t.True}
		if len(set) > 0 {
			b = t.distinct(picked(keyed, set),
				typesOf(lists.Map(set, func(i int) plan.Expr { return g.Keys[i] })), g, here)
		}
		row, keys := slices.Repeat([]scalar{t.null()}, len(g.Keys)), unpack(b.Outs)
		for at, i := range set {
			row[i] = keys[at]
		}
		for i, a := range g.Aggregates {
			row = append(row, t.optional(func() scalar {
				return t.aggregate(a, t.members(inputs[i], len(g.Keys), set, classes(keys)),
					here.with([]*plan.Range{g.Range}, t.keysSoFar(g, row)))
			}))
		}
		for _, mask := range g.Masks {
			row = append(row, t.integer(t.Integer(maskOf(mask, set))))
		}
		groups = append(groups, logic.Block{Vars: b.Vars, Cond: b.Cond, Outs: t.present(pack(row...))})
	}
	return rows{t.tidy(groups), []*plan.Range{g.Range}}
}

// keysSoFar returns a row for a grouping's range that has its keys, which the direct arguments of an
// aggregate may mention.
func (t *Translator) keysSoFar(g *plan.Grouping, row []scalar) []*logic.Term {
	return t.present(pack(slices.Concat(row, make([]scalar, len(g.Range.Columns)-len(row)))...))
}

// aggregated returns what an aggregate takes from each row: its arguments, unless they are direct ones,
// and then its sort keys.
func aggregated(a *plan.Aggregate) []plan.Expr {
	if a.WithinGroup {
		return sortValues(a.Order)
	}
	return slices.Concat(a.Args, sortValues(a.Order))
}

// picked returns blocks of packed values with the values at some positions.
func picked(blocks []logic.Block, positions []int) []logic.Block {
	return lists.Map(blocks, func(b logic.Block) logic.Block {
		row := unpack(b.Outs)
		return b.With(pack(lists.Map(positions, func(i int) scalar { return row[i] })...))
	})
}

// members returns the rows whose keys in a set have some classes.
// The first width values of each row are its keys, and are dropped.
func (t *Translator) members(blocks []logic.Block, width int, set []int, keys []*logic.Term) []logic.Block {
	return lists.Map(blocks, func(b logic.Block) logic.Block {
		b = t.Fresh(b)
		row := unpack(b.Outs)
		own := t.available(lists.Map(set, func(i int) scalar { return row[i] }))
		return logic.Block{
			Vars: b.Vars, Cond: t.And(b.Cond, t.AllEqual(classes(own), keys)), Outs: pack(t.available(row[width:])...),
		}
	})
}

func maskOf(keys, set []int) (mask int64) {
	for _, key := range keys {
		mask *= 2
		if !slices.Contains(set, key) {
			mask++
		}
	}
	return mask
}
