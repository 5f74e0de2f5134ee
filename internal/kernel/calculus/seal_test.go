package calculus_test

import (
	"reflect"
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
)

func TestIdsThatStandForNothing(t *testing.T) {
	const badFormula, badTerm = "not a closed formula", "not a closed term"
	v := newVocabulary()
	p, some := v.p, v.someInA
	bound, _ := v.Sides(v.Body(some))
	var cases []ruleCase
	for name, f := range map[string]delta0.Formula{"the negated zero": 1, "a negative id": -4, "an unused id": 1 << 20} {
		cases = append(cases,
			ruleCase{name + " in the claim", "not closed", by(calculus.Ax, p, left(p).right(p, f))},
			ruleCase{name, badFormula, by(calculus.Refl, f, right(), right())},
			ruleCase{name, badFormula, by(calculus.Cut, 0, right(), right(), right()).on(f)},
			ruleCase{name, badFormula, by(calculus.Repl, p, left(p), right()).rewriting(p, f)},
			ruleCase{name + " in a premise", notGiven, by(calculus.NotLeft, p, left(p), right(f))},
			ruleCase{name + " in a premise", "not closed", by(calculus.Rename, 0, right(), right(f))},
		)
	}
	for name, u := range map[string]delta0.Term{"the zero term": 0, "a bound term": bound, "an unused term": 1 << 20} {
		m := v.Member(u, v.A)
		cases = append(cases,
			ruleCase{name + " as an element", "not closed", by(calculus.Ax, p, in(m).left(p).right(p))},
			ruleCase{name, badTerm, by(calculus.Exists, some, right(some), right()).at(u)},
			ruleCase{name, badTerm, by(calculus.Rename, 0, right(), right()).putting(v.a, u)},
			ruleCase{name + " in a premise", notGiven, by(calculus.NotLeft, p, left(p), in(m))},
		)
	}
	missing := by(calculus.NotLeft, p, left(p))
	missing.step.Premises = []*calculus.Step{nil}
	v.try(t, calculus.HigherLevel, append(cases,
		ruleCase{"the zero formula", "not closed", by(calculus.Ax, 0, left(0).right(0))},
		ruleCase{"an unused membership", "not closed", by(calculus.Ax, p, in(1<<20).left(p).right(p))},
		ruleCase{"a nil premise", "missing", missing},
	))
	if _, err := calculus.Check(t.Context(), v.Store, calculus.HigherLevel, calculus.Sequent{}, nil); err == nil {
		t.Error("a nil proof was accepted")
	}
}

// ruin overwrites all that can be reached from the steps.
func ruin(steps []*calculus.Step) {
	for _, s := range steps {
		clear(s.Terms)
		clear(s.Cuts)
		clear(s.Renamings)
		clear(s.Premises)
		*s = calculus.Step{}
	}
	clear(steps)
}

func TestACheckedProofCannotBeChanged(t *testing.T) {
	w := prooftest.NewWorld(1)
	for _, model := range w.Grow(t.Context(), calculus.HigherLevel, 500) {
		given := model.Steps()
		proof, err := calculus.Check(t.Context(), w.Store, calculus.HigherLevel, model.Claim(), given[len(given)-1])
		if err != nil {
			t.Fatal(err)
		}
		ruin(given)
		ruin(proof.Steps())
		ruin([]*calculus.Step{proof.Root()})
		if _, err := calculus.Check(t.Context(), w.Store, calculus.HigherLevel, proof.Claim(), proof.Root()); err != nil {
			t.Fatalf("the proof no longer checks: %v", err)
		}
		if !reflect.DeepEqual(proof.Steps(), model.Steps()) {
			t.Fatal("the proof has changed")
		}
	}
}
