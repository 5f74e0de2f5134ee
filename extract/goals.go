package extract

import (
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

// The goal of (⋆) is o ≡ o′, with o Left and o′ Right. It unfolds to a conjunction over the
// leaves of a record, then to two inclusions ∀x∈t ∃y∈u. x ≡ y, and so on down the type.
// A pass follows one position in that type, and keeps only the premises that lead
// to it: this is the paper's lemma on moving down. However often the proof opens
// an inclusion on the way, the new element is taken to be the same one.

// A position is a leaf of the target's type, then a leaf of that set's elements, and so on.
type position []int

// The roles of the goal's parts. Those at a depth d of nesting have the role outermost-d.
const (
	leftInRight role = -1 - iota // t ⊆ u at the position that is collected
	rightInLeft                  // u ⊆ t
	outermost
)

// membership is the goal of the pass that finds κ, for one leaf of the target.
// It makes the leaf's atom, or its element, known to both sides as x.
type membership struct {
	leaf int
	x    term
}

func (g membership) shows(variable term) bool { return variable == g.x }

func (g membership) step(p *pass, s *calculus.Step, at role) result {
	switch {
	case s.Rule == calculus.Forall:
		return p.openAs(g.x, s, right)
	case p.store.Kind(s.Principal) == delta0.Equiv:
		return p.part(s, 0, at)
	case p.store.Kind(p.store.Part(s.Principal, g.leaf)) == delta0.Equal:
		return p.part(s, g.leaf, right)
	}
	return p.part(s, g.leaf, at)
}

// openAs visits the premise of a ∀ step whose variable is to have the value of x, which both sides know.
func (p *pass) openAs(x term, s *calculus.Step, side role) result {
	r, y := p.body(s, side), p.path(s.Terms[0])
	if y == x {
		return r
	}
	if p.mentions(r.theta, y) {
		r.theta = p.intern(shape{opExists, y, p.singleton(x), r.theta})
	}
	r.sets = p.unionOver(y, p.singleton(x), r.sets)
	return r
}

// collection is the goal of the pass whose E holds every set at a position of the target.
type collection struct {
	position position
	elements term                    // c, which includes each of those sets
	points   map[delta0.Formula]term // for each t ≡ u at the position: the variable of both its inclusions
}

func (collection) shows(term) bool { return false }

func (g collection) step(p *pass, s *calculus.Step, at role) result {
	depth := int(outermost - at)
	switch {
	case at == leftInRight:
		return p.openAs(g.points[s.Principal], s, right)
	case at == rightInLeft:
		return p.openAs(g.points[s.Principal], s, left)
	case s.Rule == calculus.Forall:
		return p.body(s, at-1)
	case s.Rule == calculus.Exists:
		return p.body(s, at)
	case p.store.Kind(s.Principal) == delta0.And:
		return p.part(s, g.position[depth], at)
	case depth < len(g.position)-1:
		return p.part(s, 0, at)
	}
	inclusions, roles := p.store.Parts(s.Principal), [2]role{leftInRight, rightInLeft}
	for i, inclusion := range inclusions {
		if s.Right.Has(inclusion) && p.roles[inclusion] == roles[i] {
			return p.visit(s.Premises[i]) // the branch is already inside a split of this formula
		}
	}
	x, ok := g.points[inclusions[0]]
	if !ok {
		t, _ := p.store.Sides(s.Principal)
		x = p.variable("z", p.store.Type(t).Elem)
		g.points[inclusions[0]], g.points[inclusions[1]] = x, x
	}
	return p.collect(x, g.elements, p.part(s, 0, leftInRight), p.part(s, 1, rightInLeft))
}

// collect is the step of the paper's parameter collection. The Left has a set Λ ⊆ c, and the Right has a set too.
// The result inside is for a branch that assumes x in Λ and not in the Right's set, and outside is for the converse.
func (ts *terms) collect(x, c term, inside, outside result) result {
	return result{
		theta: ts.exists(x, c, ts.and(inside.theta, outside.theta)),
		sets: ts.union(ts.singleton(ts.filter(x, c, inside.theta)),
			ts.unionOver(x, c, ts.union(inside.sets, outside.sets))),
		uses: inside.uses.Union(outside.uses),
	}
}
