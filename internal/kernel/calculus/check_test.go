package calculus_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
)

func TestTheRootMustConcludeTheClaim(t *testing.T) {
	v := newVocabulary()
	axiom := &calculus.Step{Rule: calculus.Ax, Principal: v.p, Sequent: in(v.Member(v.a, v.A)).left(v.p).right(v.p).Sequent}
	equal := &calculus.Step{Rule: calculus.Equal, Principal: v.eq(v.a, v.a), Sequent: right(v.eq(v.a, v.a)).Sequent}
	for _, test := range []struct {
		name     string
		calculus calculus.Calculus
		claim    sequent
		root     *calculus.Step
		accepted bool
	}{
		{"itself", calculus.HigherLevel, sequent{axiom.Sequent}, axiom, true},
		{"weakened", calculus.HigherLevel, sequent{axiom.Sequent}.left(v.q).right(v.q), axiom, true},
		{"no membership", calculus.HigherLevel, left(v.p).right(v.p), axiom, false},
		{"nothing on the left", calculus.HigherLevel, in(v.Member(v.a, v.A)).right(v.p), axiom, false},
		{"nothing on the right", calculus.HigherLevel, in(v.Member(v.a, v.A)).left(v.p), axiom, false},
		{"negated on the left", calculus.Focused, left(v.eq(v.a, v.a).Not()), equal, true},
		{"on the left as it is", calculus.Focused, left(v.eq(v.a, v.a)), equal, false},
		{"no calculus", 0, sequent{axiom.Sequent}, axiom, false},
	} {
		proof, err := calculus.Check(t.Context(), v.Store, test.calculus, test.claim.Sequent, test.root)
		if (err == nil) != test.accepted || proof.Valid() != test.accepted {
			t.Errorf("%s: error %v, valid %v", test.name, err, proof.Valid())
		}
	}
}

func TestRejectsAnIllFormedRoot(t *testing.T) {
	v := newVocabulary()
	open := v.Body(v.someInA)
	bound, _ := v.Sides(open)
	for name, q := range map[string]sequent{
		"an open formula":            left(open),
		"a bound element":            in(v.Member(bound, v.A)),
		"an element of another type": in(v.Member(v.A, v.B)),
	} {
		root := &calculus.Step{Rule: calculus.And, Principal: delta0.True, Sequent: q.right(delta0.True).Sequent}
		if _, err := calculus.Check(t.Context(), v.Store, calculus.HigherLevel, root.Sequent, root); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

func TestRejectsACycle(t *testing.T) {
	v := newVocabulary()
	first := &calculus.Step{Rule: calculus.NotLeft, Principal: v.p, Sequent: left(v.p).Sequent}
	second := &calculus.Step{Rule: calculus.NotRight, Principal: v.p.Not(), Sequent: right(v.p.Not()).Sequent, Premises: []*calculus.Step{first}}
	first.Premises = []*calculus.Step{second}
	if _, err := calculus.Check(t.Context(), v.Store, calculus.HigherLevel, first.Sequent, first); err == nil {
		t.Error("a circular proof was accepted")
	}
}

func TestSharedStepsCountOnceAndComeFirst(t *testing.T) {
	const levels = 100
	v := newVocabulary()
	root := &calculus.Step{Rule: calculus.And, Principal: delta0.True, Sequent: right(delta0.True).Sequent}
	for range levels {
		both := v.And(root.Principal, root.Principal)
		root = &calculus.Step{Rule: calculus.And, Principal: both, Sequent: right(both).Sequent, Premises: []*calculus.Step{root, root}}
	}
	proof, err := calculus.Check(t.Context(), v.Store, calculus.Focused, root.Sequent, root)
	if err != nil || proof.Size() != levels+1 || proof.Conclusion() != root.Sequent || proof.Steps()[0].Principal != delta0.True {
		t.Errorf("error %v, with %d steps", err, proof.Size())
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := calculus.Check(ctx, v.Store, calculus.Focused, root.Sequent, root); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want a cancelled context", err)
	}
}

// A formula is cut out of every sequent of a proof, or negated in them all.
// What the checker still accepts must be true.
func TestDamagedProofsAreRejectedOrTrue(t *testing.T) {
	rejected, accepted := 0, 0
	for seed := range uint64(1000) {
		w := prooftest.NewWorld(seed)
		root := w.Prove(w.Sequent(2))
		if root == nil {
			continue
		}
		proof, err := calculus.Check(t.Context(), w.Store, calculus.HigherLevel, root.Sequent, root)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		formulas := slices.Collect(root.Left.Union(root.Right).All())
		victim, negate := formulas[w.Random.IntN(len(formulas))], seed%2 == 0
		damage := func(side idset.Set[delta0.Formula]) idset.Set[delta0.Formula] {
			if negate && side.Has(victim) {
				side = side.With(victim.Not())
			}
			return side.Without(victim)
		}
		steps := proof.Steps()
		root = steps[len(steps)-1]
		for _, s := range steps {
			if s.Left, s.Right = damage(s.Left), damage(s.Right); negate && s.Principal == victim {
				s.Principal = victim.Not()
			}
		}
		if _, err := calculus.Check(t.Context(), w.Store, calculus.HigherLevel, root.Sequent, root); err != nil {
			rejected++
			continue
		}
		accepted++
		for range 50 {
			if !w.Model().Satisfies(w.Store, root.Sequent) {
				t.Fatalf("seed %d: a false sequent was accepted", seed)
			}
		}
	}
	if rejected < 200 || accepted < 20 {
		t.Errorf("%d rejected and %d accepted: the test has lost its edge", rejected, accepted)
	}
}
