package focus_test

import (
	"testing"

	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
)

// These proofs cut on any variable, rename to any, and open a ∀ with one that is in use elsewhere.
func TestRandomCutsAndRenamings(t *testing.T) {
	for seed := range uint64(60) {
		for i, proof := range prooftest.NewWorld(seed).Grow(t.Context(), calculus.HigherLevel, 400) {
			if _, err := focus.KeepingCuts(work.NewMeter(t.Context(), work.Unlimited), proof); err != nil {
				t.Errorf("seed %d, proof %d, of %d steps: %v", seed, i, proof.Size(), err)
			}
		}
	}
}

// The cut brings in y from nowhere, and step 17 opens goal with y. The step for 11 must not do the same.
func TestACutsOwnVariableIsNotCaptured(t *testing.T) {
	proofs, err := file.ReadAll(t.Context(), "test", []byte(`nrcprove proofs 2
		proof sequent
		var A : {atom}
		var a, y : atom
		let goal = forall x in A: or(x = a)
		let lemma = forall x in A: (y = y and x = a)
		assume given: forall x in A: x = a
		show both: goal and goal
		1: not-left given
		2: cut lemma from 3, 10
		3: forall lemma with w
		4: and lemma[w] from 5, 7
		5: refl y = y
		6: ax y = y
		7: exists not given with w
		8: not-right w != a
		9: ax w = a
		10: and both from 11, 17
		11: forall goal with z
		12: or goal[z]
		13: exists not lemma with z
		14: or not lemma[z]
		15: not-right z != a
		16: ax z = a
		17: forall goal with y
		18: or goal[y]
		19: exists not given with y
		20: not-right y != a
		21: ax y = a`))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := focus.KeepingCuts(work.NewMeter(t.Context(), work.Unlimited), proofs[0].Checked); err != nil {
		t.Error(err)
	}
}
