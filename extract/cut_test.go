package extract_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/extract"
	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/measure/family"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/proof/derive"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/saturate"
)

func checked(t *testing.T, d *spec.Determinacy, root *calculus.Step) calculus.Checked {
	t.Helper()
	proof, err := calculus.Check(t.Context(), d.Store, calculus.HigherLevel, d.Sequent, root)
	must(t, err)
	return proof
}

func keepingCuts(t *testing.T, proof calculus.Checked) calculus.Checked {
	t.Helper()
	proof, err := focus.KeepingCuts(unlimited(t), proof)
	must(t, err)
	return proof
}

func TestSharingSurvivesFocusingAndExtraction(t *testing.T) {
	for _, cuts := range []bool{false, true} {
		ctx, n := t.Context(), 30
		if !cuts {
			ctx, n = saturate.WithoutSAT(ctx), 9
		}
		d := determinacy(t, parity(t, n, "atom", "D").Problem)
		found, err := saturate.SearchWith(work.NewMeter(ctx, work.Unlimited), d.Store, d.Sequent, saturate.Options{Primed: d.Primed})
		must(t, err)
		proof := checked(t, d, found.Proof)
		meter := work.NewMeter(t.Context(), 300*work.Steps(proof.Size()))
		result, err := focus.KeepingCuts(meter, proof)
		must(t, err)
		if result.Size() > 2*proof.Size() || result.Uses(calculus.Cut) != cuts {
			t.Errorf("%d steps became %d; cuts: %v", proof.Size(), result.Size(), result.Uses(calculus.Cut))
		}
		_, err = extract.Rewriting(meter, d, result)
		must(t, err)
	}
}

// Each view mixes a table into the one before by a random, reversible rule, so the proofs need many
// cases on both sides.
func TestRewritingsFromProofsWithCuts(t *testing.T) {
	const tables = 6
	withCuts, compared := 0, 0
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 0))
		element := []string{"atom", "(atom, atom)", "{unit}"}[seed%3]
		var text strings.Builder
		for i := range tables {
			fmt.Fprintf(&text, "table A%d : {%s}\n", i, element)
		}
		text.WriteString("view V0 = A0\n")
		for i := 1; i < tables; i++ {
			mask := fmt.Sprintf("(A%d %s A%d)", i-1, []string{"union", "minus", "intersect"}[r.IntN(3)], r.IntN(i))
			fmt.Fprintf(&text, "view V%d = (A%[1]d minus %s) union (%[2]s minus A%[1]d)\n", i, mask)
		}
		query := []string{"A5", "A5 minus A3", "{A5}", "(A4, A5)", "{ (x, A4) for x in A5 }"}[seed%5]
		c := nrctest.Parse(t, text.String()+"query Q = "+query)
		d := determinacy(t, c.Problem)
		root := searchCopies(t, d.Store, d.Sequent, d.Primed, 300_000)
		if root == nil {
			continue
		}
		if proof := checked(t, d, root); proof.Uses(calculus.Cut) {
			withCuts++
			compared += compare(t, d, keepingCuts(t, proof), c.Legal(t, 1, 30))
		}
	}
	if withCuts < 15 || compared < 300 {
		t.Errorf("%d proofs had cuts, and %d instances were compared", withCuts, compared)
	}
}

func TestAMixedCutIsRefusedUntilItIsRemoved(t *testing.T) {
	c := nrctest.Parse(t, "table A : {atom}  view V = A  query Q = A")
	d := determinacy(t, c.Problem)
	store := d.Store
	x, y := store.NewVar("x", nrc.AtomType), store.NewVar("y", nrc.AtomType)
	// the goal, with its equation turned round
	mixed := store.Forall(x, d.Output, store.Exists(y, d.Mirror, store.Same(y, x)))
	holds := search(t, store, calculus.Sequent{Left: d.Sequent.Left, Right: idset.Of(mixed)}, work.Unlimited)
	suffices := search(t, store, calculus.Sequent{Right: idset.Of(mixed.Not(), d.Goal)}, work.Unlimited)
	proof := checked(t, d, derive.Builder{Store: store}.Cut([]delta0.Formula{mixed}, holds, suffices))
	if _, err := extract.Rewriting(unlimited(t), d, keepingCuts(t, proof)); !errors.Is(err, extract.ErrMixedCut) {
		t.Errorf("got %v", err)
	}
	result := focused(t, d.Store, d.Sequent, proof.Root())
	if result.Calculus() != calculus.Focused || compare(t, d, result, c.Legal(t, 1, 10)) == 0 {
		t.Error("focusing left a cut, or no instance was compared")
	}
}

func TestRewritingFromAProofWithRenamings(t *testing.T) {
	depth, err := family.Named("depth")
	must(t, err)
	d := determinacy(t, nrctest.Parse(t, string(depth.Text(6))).Problem)
	proof := checked(t, d, searchCopies(t, d.Store, d.Sequent, d.Primed, work.Unlimited))
	result := keepingCuts(t, proof)
	if !proof.Uses(calculus.Rename) || result.Calculus() != calculus.Focused {
		t.Fatal("the proof has no renaming, or its focused form is not the paper's")
	}
	_, err = extract.Rewriting(unlimited(t), d, result)
	must(t, err)
}
