package delta0_test

import (
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/data"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

func TestIllTypedFormulasCannotBeMade(t *testing.T) {
	type (
		formulas = []delta0.Formula
		renaming = map[delta0.Term]delta0.Term
	)
	s, atoms := delta0.NewStore(), data.SetType(data.AtomType)
	one := s.Const(data.IntAtom(1))
	x, y := s.NewVar("x", data.AtomType), s.NewVar("y", data.AtomType)
	A, B, sets := s.NewVar("A", atoms), s.NewVar("B", atoms), s.NewVar("sets", data.SetType(atoms))
	p := s.Same(x, y)
	some, someSet := s.Exists(x, A, p), s.Exists(B, sets, s.Same(B, A))
	bound, _ := s.Sides(s.Body(some))
	nest := func(outer, inner delta0.Layer) func() { return func() { s.Nest(outer, inner) } }
	for name, attempt := range map[string]func(){
		"no term = 1":                   func() { s.Same(0, one) },
		"no term = no term":             func() { s.Same(0, 0) },
		"an atom = a set":               func() { s.Same(x, A) },
		"a conjunction of no formula":   func() { s.And(p, 0) },
		"a disjunction of no formula":   func() { s.Or(p, 0) },
		"a quantifier over an atom":     func() { s.Exists(x, y, p) },
		"an atom among sets":            func() { s.Exists(x, sets, p) },
		"a quantified constant":         func() { s.Exists(one, A, s.Same(one, y)) },
		"a body under another range":    func() { s.Exists(B, sets, s.Body(some)) },
		"an instance of another type":   func() { s.Instantiate(some, A) },
		"an instance at a bound term":   func() { s.Instantiate(some, bound) },
		"an instance of an equivalence": func() { s.Instantiate(s.Same(A, B), x) },
		"a part of an open equivalence": func() { s.Part(s.Body(someSet), 0) },
		"a set substituted for an atom": func() { s.Substitute(p, renaming{x: A}) },
		"no term substituted":           func() { s.Substitute(p, renaming{x: 0}) },
		"a bound term substituted":      func() { s.Substitute(p, renaming{x: bound}) },
		"a set in an atom's place":      func() { s.Replace(p, x, A) },
		"a variable of a later layer": nest(
			delta0.Layer{Var: y, Set: A, Conjuncts: formulas{s.Exists(x, A, s.Same(B, B))}}, delta0.Layer{Var: B, Set: sets}),
		"a range of a later layer": nest(delta0.Layer{Var: y, Set: B}, delta0.Layer{Var: B, Set: sets}),
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("it was made")
				}
			}()
			attempt()
		})
	}
	if s.TermKind(0) != delta0.NoTerm {
		t.Error("the zero Term has a kind")
	}
}

func TestAStoreHandsOutCopies(t *testing.T) {
	s := delta0.NewStore()
	one, x := s.Const(data.IntAtom(1)), s.NewVar("x", data.AtomType)
	var parts []delta0.Formula
	for range 50 { // enough for its variables to be remembered
		parts = append(parts, s.Same(x, s.NewVar("y", data.AtomType)))
	}
	f := s.And(parts...)
	clear(s.FreeVars(f))
	clear(s.Constants())
	if !s.Mentions(f, x) || s.Atom(one) != data.IntAtom(1) {
		t.Error("the store was changed from outside")
	}
}
