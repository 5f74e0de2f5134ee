package delta0_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
)

// forRandom calls test with a random formula and model, for many seeds.
// Some formulas are large enough to be mapped with a memo.
func forRandom(t *testing.T, test func(w *prooftest.World, f delta0.Formula, m prooftest.Model) bool) {
	t.Helper()
	for seed := range uint64(600) {
		w := prooftest.NewWorld(seed)
		parts := []delta0.Formula{w.Formula(w.Vars, 4)}
		for len(parts) < 40 && seed%10 == 0 {
			parts = append(parts, w.Store.And(w.Formula(w.Vars, 2), parts[len(parts)/2], w.Formula(w.Vars, 3)))
		}
		f := parts[0]
		if len(parts) > 1 {
			f = w.Store.Or(parts[20:]...)
		}
		if !test(w, f, w.Model()) {
			t.Fatalf("seed %d: %s", seed, w.Store.String(f))
		}
	}
}

// unfolded evaluates f as the calculi take it apart: by Parts and Instantiate.
func unfolded(s *delta0.Store, f delta0.Formula, m prooftest.Model) bool {
	switch kind := s.Kind(f); {
	case kind.Atomic():
		return m.Holds(s, f)
	case kind.Disjunctive():
		return slices.ContainsFunc(s.Parts(f), func(part delta0.Formula) bool { return unfolded(s, part, m) })
	case kind == delta0.Exists:
		y := s.NewVar("y", s.Type(s.Range(f)).Elem)
		return slices.ContainsFunc(m.Value(s, s.Range(f)).Items(), func(item nrc.Value) bool {
			m[y] = item
			return unfolded(s, s.Instantiate(f, y), m)
		})
	}
	return !unfolded(s, f.Not(), m)
}

func TestTakingApartKeepsTheMeaning(t *testing.T) {
	forRandom(t, func(w *prooftest.World, f delta0.Formula, m prooftest.Model) bool {
		s := w.Store
		if w.Random.IntN(2) == 0 {
			m[w.Vars[5]] = m[w.Vars[4]]
		}
		same := s.Same(w.Vars[4], w.Vars[5])
		return unfolded(s, f, m) == m.Holds(s, f) && unfolded(s, same, m) == m.Holds(s, same)
	})
}

func TestBindingThenInstantiatingIsSubstitution(t *testing.T) {
	forRandom(t, func(w *prooftest.World, f delta0.Formula, _ prooftest.Model) bool {
		s, a, b := w.Store, w.Vars[0], w.Vars[1]
		all := s.Forall(a, w.Vars[2], f)
		renamed := s.NewVar("c", nrc.AtomType)
		return s.Closed(all) && !s.Mentions(all, a) && s.Closed(s.Body(all)) != s.Mentions(f, a) &&
			s.Instantiate(all, a) == f && s.Instantiate(all.Not(), a) == f.Not() &&
			s.Instantiate(all, b) == s.Substitute(f, map[delta0.Term]delta0.Term{a: b}) &&
			s.Instantiate(all, b) == s.Replace(f, a, b) &&
			s.Forall(renamed, w.Vars[2], s.Instantiate(all, renamed)) == all
	})
}

func TestSubstitutionIsSimultaneous(t *testing.T) {
	forRandom(t, func(w *prooftest.World, f delta0.Formula, m prooftest.Model) bool {
		swap, swapped := map[delta0.Term]delta0.Term{}, prooftest.Model{}
		for i, v := range w.Vars {
			swap[v], swapped[v] = w.Vars[i^1], m[w.Vars[i^1]]
		}
		g := w.Store.Substitute(f, swap)
		return m.Holds(w.Store, g) == swapped.Holds(w.Store, f) && w.Store.Substitute(g, swap) == f
	})
}

func TestFreeVariablesAreThoseThatSubstitutionChanges(t *testing.T) {
	forRandom(t, func(w *prooftest.World, f delta0.Formula, _ prooftest.Model) bool {
		s := w.Store
		var free []delta0.Term
		for i, v := range w.Vars {
			changes := s.Substitute(f, map[delta0.Term]delta0.Term{v: w.Vars[i^1]}) != f
			if changes {
				free = append(free, v)
			}
			if s.Mentions(f, v) != changes {
				return false
			}
		}
		return slices.Equal(s.FreeVars(f), free)
	})
}

func TestNestIsNestedExists(t *testing.T) {
	forRandom(t, func(w *prooftest.World, f delta0.Formula, _ prooftest.Model) bool {
		s := w.Store
		row, x := s.NewVar("row", s.Type(w.Vars[4]).Elem), s.NewVar("x", nrc.AtomType)
		outer, inner := w.Formula([]delta0.Term{w.Vars[0], row}, 3), w.Formula([]delta0.Term{row, x}, 3)
		return s.Exists(row, w.Vars[4], s.And(outer, s.Exists(x, s.Field(row, 1), s.And(f, inner)))) == s.Nest(
			delta0.Layer{Var: row, Set: w.Vars[4], Conjuncts: []delta0.Formula{outer}},
			delta0.Layer{Var: x, Set: s.Field(row, 1), Conjuncts: []delta0.Formula{f, inner}})
	})
}

func TestAllAndAnyKeepTheMeaning(t *testing.T) {
	forRandom(t, func(w *prooftest.World, f delta0.Formula, m prooftest.Model) bool {
		s, g := w.Store, w.Formula(w.Vars, 1)
		choices := []delta0.Formula{f, f.Not(), g, s.And(f, g), s.Or(f, g), delta0.True, delta0.False}
		parts := make([]delta0.Formula, w.Random.IntN(4))
		for i := range parts {
			parts[i] = choices[w.Random.IntN(len(choices))]
		}
		return m.Holds(s, s.All(parts...)) == m.Holds(s, s.And(parts...)) && m.Holds(s, s.Any(parts...)) == m.Holds(s, s.Or(parts...))
	})
}

func TestTypesAreComparedByShape(t *testing.T) {
	s := delta0.NewStore()
	k, v := nrc.Field{Name: "k", Type: nrc.AtomType}, nrc.Field{Name: "v", Type: nrc.SetType(nrc.AtomType)}
	set := s.NewVar("S", nrc.SetType(nrc.RecordType(k, v)))
	for _, test := range []struct {
		element *nrc.Type
		fits    bool
	}{
		{nrc.RecordType(v, k), true},
		{nrc.RecordType(k), false},
		{nrc.RecordType(k, nrc.Field{Name: "w", Type: v.Type}), false},
		{nrc.RecordType(k, nrc.Field{Name: "v", Type: nrc.SetType(nrc.UnitType)}), false},
		{nrc.AtomType, false},
	} {
		x := s.NewVar("x", test.element)
		if s.Fits(x, set) != test.fits || s.Fits(x, x) {
			t.Errorf("Fits is wrong for %v", test.element)
		}
	}
}

func TestConstantsAreOnePerAtom(t *testing.T) {
	s := delta0.NewStore()
	one, text, null := s.Const(nrc.IntAtom(1)), s.Const(nrc.TextAtom("1")), s.Const(nrc.Atom{})
	if one != s.Const(nrc.IntAtom(1)) || one == text || null == s.Const(nrc.TextAtom("")) {
		t.Error("constants are not the same exactly when their atoms are")
	}
}

func TestString(t *testing.T) {
	w := prooftest.NewWorld(0)
	s := w.Store
	f := s.Subset(w.Vars[4], w.Vars[5])
	if got, want := s.String(f), "∀_1∈R. ∃_2∈S. (_1.1 = _2.1 ∧ _1.2 ≡ _2.2)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for range 100 {
		f = s.Or(f, f.Not())
	}
	if text := s.String(f); len(text) > 10_000 || !strings.Contains(text, "…") {
		t.Errorf("a formula with 2¹⁰⁰ leaves is printed in %d bytes", len(text))
	}
}

func TestAnAbandonedOperationLeavesTheStoreSound(t *testing.T) {
	s := delta0.NewStore()
	x, y := s.NewVar("x", nrc.AtomType), s.NewVar("y", nrc.AtomType)
	over := func(v delta0.Term, others []delta0.Term) delta0.Formula {
		parts := make([]delta0.Formula, len(others))
		for i, other := range others {
			parts[i] = s.Same(v, other)
		}
		return s.And(parts...)
	}
	others := make([]delta0.Term, 30_000)
	for i := range others {
		others[i] = s.NewVar("z", nrc.AtomType)
	}
	f, image, abandoned := over(x, others), delta0.Formula(0), 0
	for ; image == 0; abandoned++ {
		looks := 0
		_ = work.Run(func() {
			defer s.Watch(func() {
				if looks++; looks > abandoned {
					work.Stop(work.ErrSpent)
				}
			})()
			image = s.Substitute(f, map[delta0.Term]delta0.Term{x: y})
		})
	}
	if abandoned < 5 || image != over(y, others) || f != over(x, others) {
		t.Errorf("after %d tries, equal formulas are no longer one", abandoned)
	}
}
