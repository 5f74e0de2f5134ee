package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// expansions lists moves that may make the term larger, after which it may shrink further than before.
func (m mover) expansions(p *place) (moves []move) {
	if len(p.binders) == 0 {
		return append(m.viewUnions(p), m.joins(p, m.either, m.padding)...)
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

// viewUnions lists the moves that guess that views of one type are parts of one table, and that the arms of
// a union are cases of one query over it: one arm gets to read all those views wherever it reads one.
func (m mover) viewUnions(p *place) (moves []move) {
	t := p.term
	if t.Kind != algebra.Union || len(t.Args) > maxJoined {
		return nil
	}
	for views := t.Free; len(views) > 0; {
		first := views[0]
		alike := algebra.Vars(slices.DeleteFunc(slices.Clone(views),
			func(v *term) bool { return !v.Global || !v.Type.Equal(first.Type) }))
		views = views[1:].Minus(alike)
		if len(alike) < 2 || !first.IsSet() {
			continue
		}
		whole := map[*term]*term{}
		for _, v := range alike {
			whole[v] = m.Union(first.Type, alike...)
		}
		r := m.Replacer(whole)
		for _, arm := range t.Args {
			moves = append(moves,
				func() *term { return r.Apply(arm) },
				func() *term { return m.Union(t.Type, append(algebra.Without(t.Args, arm), r.Apply(arm))...) })
		}
	}
	return moves
}

// comparisons lists the moves that put one comparison, between fields of the rows that it mentions, in the
// place of a quantified test.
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

// missingJoins lists the moves that join a binder which no comparison joins to any other, by an equality. A proof
// may draw each field of the result from a row of its own, and only a quantifier says that they belong together.
func (m mover) missingJoins(p *place) (moves []move) {
	if len(p.binders) < 2 ||
		!slices.ContainsFunc(p.args[0].Conjuncts(), func(f *term) bool { return f.Size >= minTied }) {
		return nil
	}
	own := algebra.VarsOf(p.binders)
	for _, x := range p.binders {
		others := own.Minus(x.Var.Free)
		if x.Source.Free.Meets(others) || slices.ContainsFunc(p.args[0].Conjuncts(), func(f *term) bool {
			return (f.Kind == algebra.Equal || f.Kind == algebra.In) && f.Mentions(x.Var) && f.Free.Meets(others)
		}) {
			continue
		}
		for _, a := range m.Spelled(x.Var).Leaves() {
			for _, y := range others {
				for _, b := range m.Spelled(y).Leaves() {
					if a.Type.Equal(b.Type) && len(moves) < maxComparisons {
						moves = append(moves, func() *term {
							return m.like(p.term,
								m.For(m.head(p), p.binders, m.And(p.args[0], m.Equal(a, b))))
						})
					}
				}
			}
		}
	}
	return moves
}

// choices lists the moves that guess that, of two arms with conditions, one holds just when the other does not.
func (s *search) choices(p *place) (moves []move) {
	if p.term.Kind != algebra.Union || len(p.args) != 2 {
		return nil
	}
	for i, arm := range p.args {
		moves = append(moves, func() *term {
			guard, yes := s.writer.Guarded(arm)
			if _, no := s.writer.Guarded(p.args[1-i]); guard != s.True {
				return s.If(guard, yes, no)
			}
			return nil
		})
	}
	return moves
}

// sameGroups lists the moves that guess that a forall over a set, which compares one field with two
// outer terms, says that the rows for the one term and for the other are the same in their other fields.
func (m mover) sameGroups(p *place) (moves []move) {
	if p.term.Kind != algebra.Not || len(p.args[0].Binders) != 1 || p.term.Size < minReplaced {
		return nil
	}
	c := m.open(p.args[0])
	fields := m.Spelled(c.binders[0].Var).Leaves()
	for _, field := range fields {
		var groups []*term
		algebra.Walk(c.test, func(f *term) bool {
			if outer := f.OtherSide(field); outer != nil && outer.Root() != nil && p.term.Mentions(outer.Root()) {
				groups = append(groups, outer)
			}
			return f.IsFormula()
		})
		if len(groups) == 2 && len(fields) > 1 {
			moves = append(moves, func() *term {
				rest := m.together(algebra.Without(m.Spelled(c.binders[0].Var).WrittenLeaves(), field))
				return m.Equal(m.For(rest, c.binders, m.Equal(field, groups[0])),
					m.For(rest, c.binders, m.Equal(field, groups[1])))
			})
		}
	}
	return moves
}
