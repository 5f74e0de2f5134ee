package equal

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
)

// given is what may be assumed: formulas about the variables of the blocks around those in hand.
type given []*logic.Term

func (g given) and(f *logic.Term) given { return slices.Concat(g, f.Conjuncts()) }

// sameSets shows that two multisets have the same lists of their first width outputs.
func (p *prover) sameSets(g given, a, b []logic.Block, width int) bool {
	set := func(blocks []logic.Block) []logic.Block { return []logic.Block{p.Tidy(p.Distinct(blocks, width))} }
	return p.sameMultisets(g, set(a), set(b))
}

// sameMultisets shows that two multisets are the same. No two of their blocks share a variable.
func (p *prover) sameMultisets(g given, a, b []logic.Block) bool {
	a, b = p.withoutTwins(a, b)
	if len(a) > manyTimes*max(len(b), 1) {
		a = p.merged(g, a)
	} else if len(b) > manyTimes*max(len(a), 1) {
		b = p.merged(g, b)
	}
	if len(a) == 1 && len(b) == 1 && p.sameBlocks(g, a[0], b[0]) {
		return true
	}
	if p.cancelOut(g, a, b) {
		return true
	}
	if len(a) < 2 && len(b) < 2 || len(a)*len(b) > maxPairs {
		return false
	}
	count := len(a)
	a = slices.DeleteFunc(a, func(left logic.Block) bool {
		at := slices.IndexFunc(b, func(right logic.Block) bool { return p.sameBlocks(g, left, right) })
		if at >= 0 {
			b = slices.Delete(b, at, at+1)
		}
		return at >= 0
	})
	return len(a) < count && p.cancelOut(g, a, b)
}

// withoutTwins takes out of both sides the blocks that they share, and those that are plainly empty.
func (p *prover) withoutTwins(a, b []logic.Block) (left, right []logic.Block) {
	spare := map[*logic.Term]int{}
	ids := make([]*logic.Term, len(b))
	for i, block := range b {
		ids[i] = p.Identity(block)
		spare[ids[i]]++
	}
	for _, block := range a {
		if id := p.Identity(block); spare[id] > 0 {
			spare[id]--
		} else if block.Cond != p.False {
			left = append(left, block)
		}
	}
	for i, block := range b {
		if spare[ids[i]] > 0 && block.Cond != p.False {
			spare[ids[i]], right = spare[ids[i]]-1, append(right, block)
		}
	}
	return left, right
}

// matching gives each variable of the block to as a term over those of the block from.
type matching struct {
	from, to logic.Block
	terms    []*logic.Term
	reversed bool // from is the block on the right
}

// image returns the block to, over the variables of from.
func (p *prover) image(m matching) logic.Block {
	unfit := func(t *logic.Term) bool { return t.IsFormula() || !t.Free() || t.Mentions(m.to.Vars...) }
	if len(m.terms) != len(m.to.Vars) || slices.ContainsFunc(m.terms, unfit) {
		work.Stop(errors.New("a guess is no matching"))
	}
	return p.ReplaceIn(logic.Pairing(m.to.Vars, m.terms), m.to)
}

// sameBlocks shows that a matching takes each row of one block to an equal row of the other, no two to
// one, and one to each.
func (p *prover) sameBlocks(g given, a, b logic.Block) bool {
	return slices.ContainsFunc(p.guessMatchings(a, b), func(m matching) bool {
		defer p.within(m)()
		image, inFrom, own := p.image(m), g.and(m.from.Cond), slices.Concat(m.from.Outs, []*logic.Term{m.from.Cond})
		return p.holds(inFrom, image.Cond, own, "each row has a partner") &&
			p.holds(inFrom, p.AllEqual(m.from.Outs, image.Outs), own, "partners have the same values") &&
			p.oneToOne(g, m, m.from.Cond) &&
			p.holds(g.and(m.to.Cond), p.reached(m, m.from.Cond), []*logic.Term{m.to.Cond}, "each row is a partner")
	})
}

// oneToOne shows that a matching takes no two rows that meet a condition to one.
func (p *prover) oneToOne(g given, m matching, cond *logic.Term) bool {
	if !slices.ContainsFunc(m.from.Vars, func(v *logic.Term) bool { return !slices.Contains(m.terms, v) }) {
		return true
	}
	other := p.Fresh(logic.Block{Vars: m.from.Vars, Cond: cond, Outs: m.terms})
	both := g.and(p.And(cond, other.Cond, p.AllEqual(m.terms, other.Outs)))
	return p.holds(both, p.AllEqual(m.from.Vars, other.Vars), nil, "no two rows have one partner")
}

// reached says of a row of the block to that it is the partner of a row that meets a condition.
func (p *prover) reached(m matching, cond *logic.Term) *logic.Term {
	row := p.Fresh(logic.Block{Vars: m.from.Vars, Cond: cond, Outs: m.terms})
	return p.Exists(row.Vars, p.And(row.Cond, p.AllEqual(row.Outs, m.to.Vars)))
}

// cancelOut takes out of each pair of blocks the rows that a matching pairs with equal ones, and shows
// that no rows are left.
func (p *prover) cancelOut(g given, a, b []logic.Block) bool {
	left, right := slices.Clone(a), slices.Clone(b)
	for _, pair := range p.guessPairs(a, b) {
		from, to := &left[pair.left], &right[pair.right]
		if pair.reversed {
			from, to = to, from
		}
		m := matching{*from, *to, pair.terms, pair.reversed}
		image := p.image(m)
		paired := p.And(image.Cond, p.AllEqual(from.Outs, image.Outs))
		if both := p.And(from.Cond, paired); both != p.False && p.oneToOne(g, m, both) {
			from.Cond, to.Cond = p.And(from.Cond, p.Not(paired)), p.And(to.Cond, p.Not(p.reached(m, both)))
		}
	}
	original := slices.Concat(a, b)
	for i, rest := range slices.Concat(left, right) {
		own := slices.Concat(original[i].Outs, []*logic.Term{original[i].Cond})
		gone := p.Not(p.And(slices.DeleteFunc(slices.Clone(rest.Cond.Conjuncts()), func(f *logic.Term) bool {
			return slices.Contains(original[i].Cond.Conjuncts(), f)
		})...))
		if !p.holds(g.and(original[i].Cond), gone, own, "each row is paired off with an equal one") {
			return false
		}
	}
	return true
}
