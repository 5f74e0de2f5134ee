package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/simplify/boolean"
	"github.com/nrcprove/nrcprove/internal/simplify/ranges"
)

// combineViews starts from a Boolean combination of the views, if there is one. That needs no proof of determinacy.
func (s *search) combineViews() {
	if s.combinedViews {
		return
	}
	s.combinedViews = true
	s.attempt(func() {
		t, exact := s.combined(s.spec.Facts)
		if t == nil && len(s.used) < len(s.spec.Facts) {
			t, exact = s.combined(s.used)
		}
		if exact && !s.hasCertified() && t.Size >= largeSize && s.isWritable(t) {
			s.startAsWritten(s.write(t), true) // it is minimal already, and only the certificate is hard
		} else {
			s.start(t, exact)
		}
	})
}

// combined returns the target as a Boolean combination of views, or nil. It reads the facts as
// propositions about one element x, such as "x in V", and eliminates those that are hidden.
func (s *search) combined(facts []spec.Fact) (set *term, exact bool) {
	typ := s.target.Var.Type
	alike := slices.DeleteFunc(slices.Clone(s.visible), func(v *term) bool { return !v.Type.Equal(typ) })
	if typ.Kind != nrc.KindSet || len(alike) < minCombined {
		return nil, false
	}
	x, defined := s.Pattern(typ.Elem), s.definitions()
	var p algebra.Propositions
	goal := s.In(x, s.Import(nrc.Ref(s.target.Var), defined))
	var circuits []*boolean.Formula
	for _, fact := range facts {
		for _, f := range s.about(x, fact, defined) {
			circuits = append(circuits, p.Add(f))
		}
	}
	allowed := algebra.FreeIn(s.visible...).Union(x.Free)
	found := boolean.Define(s.Meter, p.Add(goal), circuits,
		func(i int) bool { return len(p.Atoms[i].Free.Minus(allowed)) == 0 })
	if found == nil {
		return nil, false
	}
	return ranges.Solve(s.Store, ranges.All(x, p.Term(s.Store, found)), ranges.Style{})
}

// definitions returns the term of each defined name that is not a view.
func (s *search) definitions() map[*nrc.Var]*term {
	defined := map[*nrc.Var]*term{}
	for _, d := range s.spec.Problem.Decls {
		if d.Body != nil && !d.Role.Visible() {
			defined[d.Var] = s.Import(d.Body, defined)
		}
	}
	return defined
}

// about returns what a fact says of x, where it compares sets that could hold x, and otherwise the fact itself.
func (s *search) about(x *term, fact spec.Fact, defined map[*nrc.Var]*term) []*term {
	if fact.View != nil {
		if view := s.Global(fact.View.Var); view.IsSet() && view.Type.Elem.Equal(x.Type) {
			return []*term{s.Iff(s.In(x, view), s.In(x, s.Import(fact.View.Body, defined)))}
		}
		return nil
	}
	conjuncts := slices.Clone(s.Import(fact.Constraint.Formula, defined).Conjuncts())
	for i, f := range conjuncts {
		switch {
		case f.Kind == algebra.Equal && f.Args[0].IsSet() && f.Args[0].Type.Elem.Equal(x.Type):
			conjuncts[i] = s.Iff(s.In(x, f.Args[0]), s.In(x, f.Args[1]))
		case f.Kind == algebra.Not && len(f.Args[0].Binders) == 1 && f.Args[0].Binders[0].Var.Type.Equal(x.Type):
			b := f.Args[0].Binders[0]
			conjuncts[i] = s.Not(s.And(s.In(x, b.Source), s.Replace(f.Args[0].Args[0], b.Var, x)))
		}
	}
	return conjuncts
}
