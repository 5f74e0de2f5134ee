package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// The moves here guess that a lookup finds just one row.

// lookupJoins lists the moves that turn a lookup in a field of the head into a join: where one row
// matches, { x for r in R, x in r.s where … } is r.s, with r bound by the comprehension at p.
func (m mover) lookupJoins(p *place) (moves []move) {
	if p.term.Kind != algebra.For {
		return nil
	}
	for _, field := range p.args[1].Leaves() {
		for _, part := range append([]*term{field}, field.Args...) {
			if part.Kind != algebra.For || part != field && field.Kind != algebra.Union && field.Kind != algebra.Get {
				continue
			}
			moves = append(moves, func() *term {
				lookup := m.open(part)
				found := lookup.head
				if field.Kind != algebra.Get {
					i := slices.IndexFunc(lookup.binders, func(b binder) bool { return m.Spelled(b.Var) == found })
					if i < 0 || lookup.test.Mentions(lookup.binders[i].Var) ||
						len(algebra.Dependents(lookup.binders, lookup.binders[i].Var)) > 1 {
						return nil
					}
					found = m.Union(field.Type,
						append(algebra.Without(field.Arms(), part), lookup.binders[i].Source)...)
					lookup.binders = slices.Delete(slices.Clone(lookup.binders), i, i+1)
				}
				head := m.mapLeaves(p.args[1], func(leaf *term) *term {
					if leaf == field {
						return found
					}
					return leaf
				})
				return m.For(head, slices.Concat(p.binders, lookup.binders), m.And(p.args[0], lookup.test))
			})
		}
	}
	return moves
}

// premises lists the moves that turn "each row of S with some property is like x", for an x in S, into
// "x has that property".
func (m mover) premises(p *place) (moves []move) {
	if p.term.Kind != algebra.Not || len(p.args[0].Binders) != 1 {
		return nil
	}
	for _, x := range p.scope {
		if x.Source != p.args[0].Binders[0].Source {
			continue
		}
		moves = append(moves, func() *term {
			c, about := m.open(p.args[0]), algebra.Dependents(p.scope, x.Var)
			property := slices.DeleteFunc(slices.Clone(c.test.Conjuncts()),
				func(f *term) bool { return f.Free.Meets(about) })
			if len(property) == 0 || !c.test.Free.Meets(about) {
				return nil
			}
			return m.Replace(m.And(property...), c.binders[0].Var, x.Var)
		})
	}
	return moves
}

// wholeRows lists the moves that guess that a record is the very row in which one of its fields is looked up.
func (m mover) wholeRows(p *place) (moves []move) {
	if p.term.Kind != algebra.Record {
		return nil
	}
	for _, field := range p.term.Leaves() {
		if field.Kind == algebra.Get {
			field = field.Args[0]
		}
		for i, x := range field.Binders {
			if x.Var.Type.Equal(p.term.Type) {
				moves = append(moves, func() *term {
					c := m.open(field)
					c.head = m.Spelled(c.binders[i].Var)
					return m.Spelled(m.Get(m.without(c,
						algebra.Dependents(c.binders, c.binders[i].Var).Minus(c.binders[i].Var.Free))))
				})
			}
		}
	}
	return moves
}
