package equal

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/logic"
)

// merged returns the same multiset, with one block for each group of blocks that take different
// rows of the same relations.
func (p *prover) merged(g given, blocks []logic.Block) (fewer []logic.Block) {
	for _, group := range p.grouped(blocks) {
		slices.SortStableFunc(group, byLowerBound)
		if whole, ok := p.disjointUnion(g, group); ok {
			group = []logic.Block{whole}
		}
		fewer = append(fewer, group...)
	}
	return fewer
}

// disjointUnion pairs the variables of blocks by position, and shows that no values meet two of the
// conditions. It works by halves.
func (p *prover) disjointUnion(g given, blocks []logic.Block) (whole logic.Block, ok bool) {
	if len(blocks) == 1 {
		return blocks[0], true
	}
	a, ok := p.disjointUnion(g, blocks[:len(blocks)/2])
	if !ok {
		return whole, false
	}
	b, ok := p.disjointUnion(g, blocks[len(blocks)/2:])
	if !ok || len(a.Vars) != len(b.Vars) {
		return whole, false
	}
	b = p.image(matching{from: a, to: b, terms: a.Vars})
	whole = logic.Block{Vars: a.Vars, Cond: p.Or(a.Cond, b.Cond)}
	for i, out := range a.Outs {
		whole.Outs = append(whole.Outs, p.If(a.Cond, out, b.Outs[i]))
	}
	if !p.follows(g.and(a.Cond), p.Not(b.Cond), "no row is in two parts") {
		return whole, false
	}
	short := p.guessUnion(a.Cond, b.Cond)
	if short != nil && p.follows(g, p.And(p.Implies(short, whole.Cond), p.Implies(whole.Cond, short)), "two parts make one") {
		whole.Cond = short
	}
	return whole, true
}

// grouped puts together the blocks that have rows of the same relations, each with its variables in the
// order of their roles.
func (p *prover) grouped(blocks []logic.Block) (groups [][]logic.Block) {
	places := map[*logic.Term]int{}
	for _, b := range blocks {
		keys := slices.DeleteFunc(slices.Clone(b.Cond.Conjuncts()), func(f *logic.Term) bool {
			return f.Kind() != logic.Has
		})
		frame := logic.Block{Vars: b.Vars, Cond: p.And(keys...)}
		b.Vars = frame.SortedVars()
		if at, known := places[p.Identity(frame)]; known && len(keys) > 0 {
			groups[at] = append(groups[at], b)
		} else {
			places[p.Identity(frame)], groups = len(groups), append(groups, []logic.Block{b})
		}
	}
	return groups
}
