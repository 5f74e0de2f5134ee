package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/algebra"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// detours lists moves that may make the term larger, after which it may shrink further than before.
func (m mover) detours(p *place) (moves []move) {
	if len(p.binders) == 0 {
		return m.joins(p, m.either, m.padding)
	}
	spread := func(parts []*term, arm func(part *term) *term) {
		if len(parts) > 1 && len(parts) <= maxSpread {
			moves = append(moves, func() *term {
				arms := make([]*term, len(parts))
				for i, part := range parts {
					arms[i] = arm(part)
				}
				return m.like(p.term, m.Union(arms[0].Type, arms...))
			})
		}
	}
	for i, b := range p.binders {
		spread(b.Source.Arms(), func(source *term) *term {
			binders := slices.Clone(p.binders)
			binders[i].Source = source
			return m.For(m.head(p), binders, p.args[0])
		})
	}
	for _, f := range p.args[0].Conjuncts() {
		spread(f.Disjuncts(), func(test *term) *term {
			return m.For(m.head(p), p.binders, m.And(append(algebra.Without(p.args[0].Conjuncts(), f), test)...))
		})
	}
	return moves
}

// maxSpread is the most arms that a detour makes.
const maxSpread = 4

// Quantified tests of at least minReplaced tokens may be replaced by one of up to maxComparisons comparisons.
const (
	minReplaced    = 16
	maxComparisons = 48
)

// comparisons lists the moves that put one comparison, between fields of the rows that it mentions, in the place of a quantified test.
func (m mover) comparisons(p *place) (moves []move) {
	t := p.term
	if t.Size < minReplaced || t.Kind != algebra.Not && t.Kind != algebra.Exists || p.under(algebra.Not) {
		return nil
	}
	var leaves []*term
	for _, b := range p.scope {
		if t.Mentions(b.Var) {
			leaves = append(leaves, m.Spelled(b.Var).Leaves()...)
		}
	}
	for i, a := range leaves {
		for j, b := range leaves {
			var f *term
			if i < j && a.Type.Equal(b.Type) {
				f = m.Equal(a, b)
			} else if b.Type.Kind == nrc.KindSet && b.Type.Elem.Equal(a.Type) {
				f = m.In(a, b)
			}
			if f != nil && len(moves) < maxComparisons {
				moves = append(moves, func() *term { return f }, func() *term { return m.Not(f) })
			}
		}
	}
	return moves
}
