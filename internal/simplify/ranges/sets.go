package ranges

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// boundSet replaces one unknown set by its upper bound.
func (sv *solver) boundSet(g *Goal) {
	set := g.Unknowns[slices.IndexFunc(g.Unknowns, (*term).IsSet)]
	element := sv.Pattern(set.Type.Elem)
	w := weakening{Store: sv.Store, set: set, element: element}
	var allowed, kept []*term
	for _, f := range g.Test.Conjuncts() {
		if !f.Mentions(set) {
			kept = append(kept, f)
			continue
		}
		bound := w.of(f, g.Unknowns, map[*term]*term{})
		if bound.Free.Meets(element.Free) || len(element.Free) == 0 {
			allowed = append(allowed, bound)
		}
		switch {
		case !sv.Recheck:
			kept = append(kept, sv.forget(f, set.Free))
		case !holdsOfBound(f, set, g.Unknowns):
			kept = append(kept, f)
		}
	}
	r := sv.Replacer(map[*term]*term{set: sv.solve(All(element, sv.And(allowed...)))})
	g.Head, g.Test, sv.guessed = r.Apply(g.Head), r.Apply(sv.And(kept...)), true
}

// holdsOfBound reports whether f only says something of each element of set, which its upper bound is made to satisfy.
func holdsOfBound(f, set *term, unknowns algebra.Vars) bool {
	if f.Kind != algebra.Not || len(f.Args[0].Binders) != 1 {
		return false
	}
	return f.Args[0].Binders[0].Source == set && !f.Args[0].Args[0].Free.Meets(unknowns)
}

// forget returns a consequence of f that mentions no unknown.
func (sv *solver) forget(f *term, unknowns algebra.Vars) *term {
	return weakening{Store: sv.Store}.of(f, unknowns, map[*term]*term{})
}

// weakening draws conclusions that mention no unknown. It may assume that element is in set, if that is not nil.
type weakening struct {
	*algebra.Store
	set, element *term
}

func (w weakening) of(f *term, unknowns algebra.Vars, done map[*term]*term) *term {
	if !f.Free.Meets(unknowns) {
		return f
	}
	if done[f] == nil {
		done[f] = w.step(f, unknowns, done)
	}
	return done[f]
}

func (w weakening) step(f *term, unknowns algebra.Vars, done map[*term]*term) *term {
	switch f.Kind {
	case algebra.And, algebra.Or:
		return w.Map(f, nil, func(part *term) *term { return w.of(part, unknowns, done) })
	case algebra.Equal:
		if other := f.OtherSide(w.set); other != nil && !other.Free.Meets(unknowns) {
			return w.In(w.element, other)
		}
	case algebra.Iff:
		return w.of(w.spelled(f.Args[0], f.Args[1]), unknowns, done)
	case algebra.Exists:
		binders, args := w.Open(f, unknowns)
		known, rest, more := partition(binders, unknowns)
		if len(rest) > 0 {
			done = map[*term]*term{}
		}
		return w.Exists(known, w.of(args[0], more, done))
	case algebra.Not:
		return w.negative(f.Args[0], unknowns, done)
	}
	return w.True
}

func (w weakening) spelled(a, b *term) *term { return w.And(w.Or(w.Not(a), b), w.Or(a, w.Not(b))) }

// negative weakens not f.
func (w weakening) negative(f *term, unknowns algebra.Vars, done map[*term]*term) *term {
	switch f.Kind {
	case algebra.In:
		if f.Args[1] == w.set && !f.Args[0].Free.Meets(unknowns) {
			return w.Not(w.Equal(f.Args[0], w.element))
		}
	case algebra.Iff:
		return w.of(w.spelled(f.Args[0], w.Not(f.Args[1])), unknowns, done)
	case algebra.Exists:
		binders, args := w.Open(f, unknowns)
		if i := slices.IndexFunc(binders, func(b binder) bool { return b.Source == w.set }); i >= 0 {
			r := w.Replacer(map[*term]*term{binders[i].Var: w.element})
			instance := w.Exists(r.Binders(slices.Delete(slices.Clone(binders), i, i+1)), r.Apply(args[0]))
			return w.of(w.Not(instance), unknowns, done)
		}
		if _, rest, _ := partition(binders, unknowns); len(rest) == 0 {
			return w.Not(w.Exists(binders, w.Not(w.of(w.Not(args[0]), unknowns, done))))
		}
	}
	return w.True
}
