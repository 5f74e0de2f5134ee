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

// The cut brings in y from nowhere, and step 13 opens goal with y. So step 8 cannot do the same.
func TestACutsOwnVariableIsNotCaptured(t *testing.T) {
	proofs, err := file.ReadAll(t.Context(), "test", []byte(`nrcprove proofs 2
		proof sequent
		var A : {atom}
		var y : atom
		let goal = forall x in A: x = x
		let lemma = forall x in A: (y = y and x = x)
		show both: goal and goal
		1: cut lemma from 2, 7
		2: forall lemma with w
		3: and lemma[w] from 4, 6
		4: refl y = y
		5: ax y = y
		6: refl w = w from 15
		7: and both from 8, 13
		8: forall goal with z
		9: exists not lemma with z
		10: or not lemma[z]
		11: not-right z != z
		12: ax z = z
		13: forall goal with y
		14: refl y = y from 16
		15: ax w = w
		16: ax y = y`))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := focus.KeepingCuts(work.NewMeter(t.Context(), work.Unlimited), proofs[0].Checked); err != nil {
		t.Error(err)
	}
}
