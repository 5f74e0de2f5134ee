package derive_test

import (
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/proof/derive"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
)

// rebuild makes s again with the builder, over the given premises.
func rebuild(b derive.Builder, s *calculus.Step, premises []*calculus.Step) *calculus.Step {
	switch f := s.Principal; s.Rule {
	case calculus.Ax:
		return b.Ax(f)
	case calculus.Distinct:
		return b.Distinct(f)
	case calculus.FalseLeft:
		return b.NotLeft(f, b.And(f.Not()))
	case calculus.And:
		return b.And(f, premises...)
	case calculus.Or:
		return b.Or(f, premises[0])
	case calculus.Forall:
		return b.Forall(f, s.Terms[0], premises[0])
	case calculus.Exists:
		return b.Exists(f, s.Terms, premises[0])
	case calculus.NotLeft:
		return b.NotLeft(f, premises[0])
	case calculus.NotRight:
		return b.NotRight(f, premises[0])
	case calculus.Refl:
		return b.Refl(f, premises[0])
	}
	return b.Repl(s.Equality, s.Principal, s.Result, premises[0])
}

func TestRebuiltProofsAreRightAndHaveNoIdleStep(t *testing.T) {
	before, after := 0, 0
	for seed := range uint64(600) {
		w := prooftest.NewWorld(seed)
		claim := w.Sequent(3)
		root := w.Prove(claim)
		if root == nil {
			continue
		}
		untidy, err := calculus.Check(t.Context(), w.Store, calculus.HigherLevel, claim, root)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		rebuilt := map[*calculus.Step]*calculus.Step{}
		steps := untidy.Steps()
		for _, s := range steps {
			var premises []*calculus.Step
			for _, premise := range s.Premises {
				premises = append(premises, rebuilt[premise])
			}
			rebuilt[s] = rebuild(derive.Builder{Store: w.Store}, s, premises)
		}
		tidy, err := calculus.Check(t.Context(), w.Store, calculus.HigherLevel, claim, rebuilt[steps[len(steps)-1]])
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, s := range tidy.Steps() {
			for _, premise := range s.Premises {
				if premise.Within(s.Sequent) && s.Rule != calculus.And {
					t.Fatalf("seed %d: a step by %s gives its premise nothing", seed, s.Rule)
				}
			}
		}
		before, after = before+untidy.Size(), after+tidy.Size()
	}
	if after == 0 || after >= before {
		t.Errorf("%d steps became %d", before, after)
	}
}
