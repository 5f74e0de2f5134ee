package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// joins lists the moves that make one comprehension of two arms of a union, or one quantifier of two.
func (m mover) joins(p *place, ways ...func(a, b comprehension) *term) (moves []move) {
	t := p.term
	if t.Kind == algebra.And {
		t = m.Not(t)
	}
	if t.Kind != algebra.Union && t.Kind != algebra.Or {
		return nil
	}
	arms := slices.DeleteFunc(slices.Clone(t.Args), func(arm *term) bool {
		return arm.IsFormula() &&
			arm.Kind != algebra.Exists
	})
	if len(arms) > maxJoined {
		return nil
	}
	for i, a := range arms {
		for j, b := range arms {
			for _, join := range ways {
				if i == j {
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

// gathered is widen for all the arms of a union at once: those that differ only in the set of their
// first binder become one.
func (m mover) gathered(union *term) *term {
	var holes, shapes, arms []*term // a hole stands for any set of its type, and a shape is an arm over a hole
	sources := map[*term][]*term{}
	for _, arm := range union.Args {
		if arm.Kind != algebra.For || len(arm.Binders) == 0 {
			arms = append(arms, arm)
			continue
		}
		binders := slices.Clone(arm.Binders)
		source := binders[0].Source
		at := slices.IndexFunc(holes, func(hole *term) bool { return hole.Type.Equal(source.Type) })
		if at < 0 {
			at, holes = len(holes), append(holes, m.Fresh(source.Type))
		}
		binders[0].Source = holes[at]
		shape := m.Rebuild(arm, binders, arm.Args)
		if sources[shape] == nil {
			shapes = append(shapes, shape)
		}
		sources[shape] = append(sources[shape], source)
	}
	for _, shape := range shapes {
		all := m.Union(sources[shape][0].Type, sources[shape]...)
		hole := holes[slices.IndexFunc(holes, func(hole *term) bool { return hole.Type.Equal(all.Type) })]
		arms = append(arms, m.Replace(shape, hole, all))
	}
	return m.Union(union.Type, arms...)
}

// match gives b the variables of a, for binders over the same sets. It returns those binders, and a and b without them.
// Binders that give the same field of the two heads are matched first.
func (m mover) match(a, b comprehension) (shared []binder, restA, restB comprehension) {
	sameRole := func(x, y binder) bool {
		leaves := b.head.Leaves()
		for i, leaf := range a.head.Leaves() {
			if leaf.Root() == x.Var && leaves[i].Root() == y.Var {
				return true
			}
		}
		return false
	}
	for _, fits := range []func(x, y binder) bool{sameRole, func(x, y binder) bool { return true }} {
		for i := 0; i < len(a.binders); i++ {
			x := a.binders[i]
			j := slices.IndexFunc(b.binders, func(y binder) bool { return y.Source == x.Source && fits(x, y) })
			if j < 0 {
				continue
			}
			r := m.Replacer(map[*term]*term{b.binders[j].Var: x.Var})
			b = comprehension{
				r.Binders(slices.Delete(slices.Clone(b.binders), j, j+1)), r.Apply(b.test), r.Apply(b.head),
			}
			shared, a.binders = append(shared, x), slices.Delete(slices.Clone(a.binders), i, i+1)
			i--
		}
	}
	return shared, a, b
}

// either shares the binders of a and b, and keeps the rows that pass either test. Where the heads differ, the test of a
// chooses. One of the heads may need more binders, which are guessed to do the other no harm.
func (m mover) either(a, b comprehension) *term {
	shared, a, b := m.match(a, b)
	if a.head.Free.Meets(algebra.VarsOf(a.binders)) && b.head.Free.Meets(algebra.VarsOf(b.binders)) {
		return nil
	}
	var joins, tests []*term
	for _, side := range []comprehension{a, b} {
		needed, rest := algebra.Needed(side.binders, side.head.Free)
		own := slices.DeleteFunc(slices.Clone(side.test.Conjuncts()), func(f *term) bool {
			isJoin := f.Kind == algebra.Equal && f.Free.Meets(algebra.VarsOf(needed)) &&
				!f.Free.Meets(algebra.VarsOf(rest))
			if isJoin {
				joins = append(joins, f)
			}
			return isJoin
		})
		shared, tests = append(shared, needed...), append(tests, m.Exists(rest, m.And(own...)))
	}
	choice := m.And(algebra.Without(tests[0].Conjuncts(), tests[1].Conjuncts()...)...)
	return m.For(m.If(choice, a.head, b.head), shared, m.And(append(joins, m.Or(tests...))...))
}

// padding guesses that b, without its test, gives the rows of both, and that it pads them where a finds nothing to
// look up. A field that differs becomes a get, or else an if on the test of b.
func (m mover) padding(a, b comprehension) *term {
	fields, padded := a.head.Leaves(), b.head.Leaves()
	rows, rest := algebra.Needed(b.binders, b.head.Free)
	keys := map[*term]*term{}
	for i, field := range fields {
		if field.Root() != nil && padded[i].Root() != nil && field.Free.Meets(algebra.VarsOf(a.binders)) {
			keys[field] = padded[i]
		}
	}
	agree := slices.DeleteFunc(slices.Clone(a.test.Conjuncts()),
		func(f *term) bool { return f.Kind == algebra.Not && f.Args[0].Kind == algebra.Exists })
	for _, field := range fields {
		if keys[field] != nil {
			agree = append(agree, m.Equal(field, keys[field]))
		}
	}
	r, i, possible := m.Replacer(keys), -1, len(rows) > 0
	head := m.mapLeaves(a.head, func(field *term) *term {
		i++
		field = r.Apply(field)
		if !field.Free.Meets(algebra.VarsOf(a.binders)) {
			return m.If(m.Exists(rest, b.test), padded[i], field)
		}
		possible = possible && padded[i] == m.Default(field.Type)
		_, others := algebra.Needed(a.binders, field.Free)
		return m.Get(m.without(comprehension{a.binders, m.And(agree...), field}, algebra.VarsOf(others)))
	})
	if !possible {
		return nil
	}
	return m.For(head, rows, m.True)
}

// outerJoin guesses that b pads the rows for which the further binders of a find nothing.
// It keeps the joins that both have.
func (m mover) outerJoin(a, b comprehension) *term {
	shared, a, b := m.match(a, b)
	if len(shared) < 2 || len(a.binders) == 0 || len(b.binders) > 0 {
		return nil
	}
	own := algebra.VarsOf(a.binders)
	common := slices.DeleteFunc(slices.Clone(a.test.Conjuncts()), func(f *term) bool { return f.Free.Meets(own) })
	lookup, fields, i := m.And(algebra.Without(a.test.Conjuncts(), common...)...), a.head.Leaves(), -1
	head := m.mapLeaves(b.head, func(padded *term) *term {
		i++
		if !fields[i].Free.Meets(own) || padded != m.Default(padded.Type) {
			return padded
		}
		return m.Get(m.For(fields[i], a.binders, lookup))
	})
	if head == b.head {
		return nil
	}
	return m.For(head, shared, m.And(common...))
}

// exception guesses that a gives the rows that one test of b shuts out.
// That test then chooses the fields that do not need a's rows.
func (m mover) exception(a, b comprehension) *term {
	own, views := algebra.VarsOf(a.binders), algebra.Vars(nil)
	for _, x := range a.binders {
		views = views.Union(x.Source.Free)
	}
	at := slices.IndexFunc(b.test.Conjuncts(), func(f *term) bool {
		return f.Kind == algebra.Not && f.Free.Meets(views)
	})
	if at < 0 {
		return nil
	}
	test, fields, i := b.test.Conjuncts()[at], a.head.Leaves(), -1
	head := m.mapLeaves(b.head, func(usual *term) *term {
		i++
		if fields[i].Free.Meets(own) {
			return usual
		}
		return m.If(test, usual, fields[i])
	})
	if head == b.head {
		return nil
	}
	return m.For(head, b.binders, m.And(algebra.Without(b.test.Conjuncts(), test)...))
}

func (m mover) mapLeaves(t *term, change func(*term) *term) *term {
	if t.Kind != algebra.Record {
		return change(t)
	}
	return m.Record(t.Type, func(i int) *term { return m.mapLeaves(t.Args[i], change) })
}
