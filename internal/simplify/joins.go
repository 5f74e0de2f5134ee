package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/algebra"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// maxJoined is the most arms or disjuncts among which every pair is tried.
const maxJoined = 12

// joins lists the moves that make one comprehension of two arms of a union, or one quantifier of two.
func (m mover) joins(p *place) (moves []move) {
	t := p.term
	if t.Kind == algebra.And {
		t = m.Not(t)
	}
	if t.Kind != algebra.Union && t.Kind != algebra.Or {
		return nil
	}
	arms := slices.DeleteFunc(slices.Clone(t.Args), func(arm *term) bool { return arm.IsFormula() && arm.Kind != algebra.Exists })
	if len(arms) > maxJoined {
		return nil
	}
	for i, a := range arms {
		for j, b := range arms {
			for k, join := range []func(a, b comprehension) *term{m.widen, m.either, m.lookUp} {
				if i == j || k == 1 && j < i {
					continue
				}
				moves = append(moves, func() *term {
					set := join(m.open(a), m.open(b))
					if set == nil {
						return nil
					}
					joined := m.Rebuild(t, nil, append(algebra.Without(t.Args, a, b), m.like(a, set)))
					if t != p.term {
						return m.Not(joined)
					}
					return joined
				})
			}
		}
	}
	return moves
}

// comprehension is an arm of a union, or an existential formula with the head (). Its variables are new.
type comprehension struct {
	binders    []binder
	test, head *term
}

func (m mover) open(t *term) comprehension {
	if t.IsFormula() {
		binders, args := m.Open(t, algebra.VarsOf(t.Binders))
		return comprehension{binders, args[0], m.Default(nrc.UnitType)}
	}
	binders, test, head := m.Comprehension(t)
	return comprehension{binders, test, head}
}

// widen guesses that b is a with another set in one binder, and lets that binder range over both.
func (m mover) widen(a, b comprehension) *term {
	for i, x := range a.binders {
		for _, y := range b.binders {
			if x.Var.Type.Equal(y.Var.Type) && !y.Source.Free.Meets(algebra.VarsOf(b.binders)) &&
				!slices.ContainsFunc(a.binders, func(z binder) bool { return z.Source == y.Source }) &&
				!slices.ContainsFunc(b.binders, func(z binder) bool { return z.Source == x.Source }) {
				a.binders = slices.Clone(a.binders)
				a.binders[i].Source = m.Union(x.Source.Type, x.Source, y.Source)
				return m.For(a.head, a.binders, a.test)
			}
		}
	}
	return nil
}

// match gives b the variables of a, for binders over the same sets. It returns those binders, and a and b without them.
// Binders that the heads need are matched with each other first.
func (m mover) match(a, b comprehension) (shared []binder, restA, restB comprehension) {
	for i := 0; i < len(a.binders); i++ {
		x := a.binders[i]
		j := slices.IndexFunc(b.binders, func(y binder) bool {
			return y.Source == x.Source && a.head.Mentions(x.Var) == b.head.Mentions(y.Var)
		})
		if j < 0 {
			j = slices.IndexFunc(b.binders, func(y binder) bool { return y.Source == x.Source })
		}
		if j < 0 {
			continue
		}
		r := m.Replacer(map[*term]*term{b.binders[j].Var: x.Var})
		b = comprehension{r.Binders(slices.Delete(slices.Clone(b.binders), j, j+1)), r.Apply(b.test), r.Apply(b.head)}
		shared, a.binders = append(shared, x), slices.Delete(slices.Clone(a.binders), i, i+1)
		i--
	}
	return shared, a, b
}

// either shares the binders of a and b, and keeps the rows that pass either test. Where the heads differ, the test of a chooses.
func (m mover) either(a, b comprehension) *term {
	shared, a, b := m.match(a, b)
	if a.head.Free.Meets(algebra.VarsOf(a.binders)) || b.head.Free.Meets(algebra.VarsOf(b.binders)) {
		return nil
	}
	first, second := m.Exists(a.binders, a.test), m.Exists(b.binders, b.test)
	choice := m.And(algebra.Without(first.Conjuncts(), second.Conjuncts()...)...)
	return m.For(m.If(choice, a.head, b.head), shared, m.Or(first, second))
}

// lookUp guesses that b pads with null what a looks up, and writes both with get.
func (m mover) lookUp(a, b comprehension) *term {
	fields, padded := a.head.Leaves(), b.head.Leaves()
	var kept, sought []*term
	for i, field := range fields {
		if padded[i] == m.Default(field.Type) && field.Root() != nil {
			sought = append(sought, field)
		} else {
			kept = append(kept, field)
		}
	}
	if len(sought) == 0 {
		return nil
	}
	// The rows of b give the kept fields, and a is searched for rows that agree on them.
	own, agree, found := algebra.VarsOf(a.binders), a.test.Conjuncts(), map[*term]*term{}
	for i, field := range fields {
		if slices.Contains(kept, field) {
			agree = append(agree, m.Equal(field, padded[i]))
		}
	}
	agree = slices.DeleteFunc(slices.Clone(agree), func(f *term) bool { return f.Kind == algebra.Not && f.Args[0].Kind == algebra.Exists })
	for i, field := range fields {
		if found[field] = padded[i]; slices.Contains(sought, field) && field.Free.Meets(own) {
			found[field] = m.Get(m.For(field, a.binders, m.And(agree...)))
		}
	}
	head := m.mapLeaves(a.head, func(leaf *term) *term { return found[leaf] })
	needed, _ := algebra.Needed(b.binders, head.Free)
	return m.For(head, needed, m.True)
}

func (m mover) mapLeaves(t *term, change func(*term) *term) *term {
	if t.Kind != algebra.Record {
		return change(t)
	}
	return m.Record(t.Type, func(i int) *term { return m.mapLeaves(t.Args[i], change) })
}

// detours lists moves that keep the value and make the term larger, after which it may shrink further than before.
func (m mover) detours(p *place) (moves []move) {
	if len(p.binders) == 0 {
		return nil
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
