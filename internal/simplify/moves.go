package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/simplify/ranges"
)

// A move proposes another term for a place, or nil. It need not keep the value: the pool and the prover see to that.
type move func() *term

// mover proposes moves.
type mover struct {
	*algebra.Store
	visible []*term
}

// shrinks lists the moves that may make the term at p smaller, boldest first.
func (m mover) shrinks(p *place) (moves []move) {
	t := p.term
	offer := func(t *term) { moves = append(moves, func() *term { return t }) }
	switch {
	case t.IsSet():
		offer(m.Union(t.Type))
		for _, path := range m.paths(p, t.Type) {
			offer(path)
		}
	case t.IsFormula() && p.under(algebra.Not):
	case t.IsFormula() && p.under(algebra.Or):
		offer(m.False)
	case t.IsFormula():
		offer(m.True)
		if p.under(algebra.Iff) || p.under(algebra.If) {
			offer(m.False)
		}
	case t.Kind == algebra.Get || t.Kind == algebra.If:
		offer(m.Default(t.Type))
		for _, path := range m.paths(p, t.Type) {
			offer(path)
		}
	}
	for i := range slices.Backward(p.binders) {
		moves = append(moves, m.merges(p, i)...)
		moves = append(moves, func() *term { return m.dropBinder(p, i) })
	}
	if t.Kind == algebra.Union {
		if len(t.Args) > 2 {
			moves = append(moves, func() *term { return m.gathered(t) })
		}
		for _, arm := range p.args {
			moves = append(moves, func() *term { return m.Union(t.Type, algebra.Without(p.args, arm)...) })
		}
	}
	joins := m.joins(p, m.widen, m.either, m.padding, m.outerJoin, m.exception)
	return slices.Concat(moves, joins, m.lookupJoins(p), m.premises(p), m.wholeRows(p), m.rotations(p))
}

// paths returns the views, the variables in scope at p, and their fields, that have type t.
func (m mover) paths(p *place, t *nrc.Type) (found []*term) {
	var add func(*term)
	add = func(path *term) {
		if path.Type.Equal(t) {
			found = append(found, m.Spelled(path))
		}
		for i := range path.Type.Fields {
			add(m.Field(path, i))
		}
	}
	for _, b := range slices.Backward(p.scope) {
		add(b.Var)
	}
	for _, v := range m.visible {
		add(v)
	}
	return found[:min(len(found), maxPaths)]
}

// head returns the head of the comprehension at p, or () for a quantifier.
func (m mover) head(p *place) *term {
	if p.term.Kind == algebra.For {
		return p.args[1]
	}
	return m.Default(nrc.UnitType)
}

// like returns set if t is a set, and otherwise the formula that set has an element.
func (m mover) like(t, set *term) *term {
	if t.IsSet() {
		return set
	}
	return m.Inhabited(set)
}

// merges lists the moves that let another variable over the same set stand for binder i.
func (m mover) merges(p *place, i int) (moves []move) {
	x := p.binders[i]
	for _, y := range append(slices.Clip(p.scope), p.binders...) {
		if y == x || !y.Var.Type.Equal(x.Var.Type) || y.Source != x.Source && !sameField(x.Source, y.Source) {
			continue
		}
		moves = append(moves, func() *term {
			r := m.Replacer(map[*term]*term{x.Var: y.Var})
			binders := algebra.Ordered(r.Binders(slices.Delete(slices.Clone(p.binders), i, i+1)))
			if binders == nil {
				return nil
			}
			return m.like(p.term, m.For(r.Apply(m.head(p)), binders, r.Apply(p.args[0])))
		})
	}
	return moves
}

// sameField reports whether two sets are the same field of rows of one type, or parts of one union.
func sameField(a, b *term) bool {
	if a.Kind == algebra.Field && b.Kind == algebra.Field {
		return a.Index == b.Index && a.Args[0].Type.Equal(b.Args[0].Type)
	}
	return slices.ContainsFunc(a.Arms(), func(arm *term) bool { return slices.Contains(b.Arms(), arm) })
}

// dropBinder removes binder i and those that range over parts of it.
func (m mover) dropBinder(p *place, i int) *term {
	return m.like(p.term, m.without(comprehension{p.binders, p.args[0], m.head(p)},
		algebra.Dependents(p.binders, p.binders[i].Var)))
}

// without returns c with some of its binders gone.
// What was read from their rows comes from wherever the tests say that it also is.
func (m mover) without(c comprehension, gone algebra.Vars) *term {
	goal := ranges.Goal{Binders: slices.DeleteFunc(slices.Clone(c.binders), func(b binder) bool {
		return gone.Has(b.Var)
	})}
	patterns := map[*term]*term{}
	for _, v := range gone {
		patterns[v] = m.Pattern(v.Type)
		goal.Unknowns = goal.Unknowns.Union(patterns[v].Free)
	}
	r := m.Replacer(patterns)
	goal.Head, goal.Test = r.Apply(c.head), r.Apply(c.test)
	return ranges.Loosely(m.Store, goal)
}

// rotations lists the moves that guess that the test of an inner if can be made first.
func (m mover) rotations(p *place) (moves []move) {
	for side := 1; p.term.Kind == algebra.If && side <= 2; side++ {
		inner := p.args[side]
		for first := 1; inner.Kind == algebra.If && first <= 2; first++ {
			moves = append(moves, func() *term {
				outer, branches := slices.Clone(p.args), slices.Clone(inner.Args)
				outer[side] = inner.Args[3-first]
				branches[3-first] = m.Rebuild(p.term, nil, outer)
				return m.Rebuild(inner, nil, branches)
			})
		}
	}
	return moves
}
