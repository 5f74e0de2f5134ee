package file_test

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
)

func sample(t *testing.T, name string) ([]byte, *file.Proof) {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name + ".proof")
	must(t, err)
	proofs, err := file.ReadAll(t.Context(), name, text)
	must(t, err)
	return text, proofs[0]
}

func TestSamplesOfEachVersion(t *testing.T) {
	for name, opening := range map[string]string{"version1": "nrcprove proofs 1\n", "version2": "nrcprove proofs 2\n", "version2-found": "nrcprove proofs 2\n"} {
		_, p := sample(t, name)
		if text := roundTrip(t, p); !bytes.HasPrefix(text, []byte(opening)) {
			t.Errorf("%s is written as %.20q", name, text)
		}
		_, err := file.Outline(t.Context(), p)
		must(t, err)
		_, err = file.LaTeX(t.Context(), p)
		must(t, err)
		p.Checked, err = focus.Focus(work.NewMeter(t.Context(), work.Unlimited), p.Checked)
		must(t, err)
		if p.Checked.Calculus() != calculus.Focused || !bytes.HasPrefix(roundTrip(t, p), []byte("nrcprove proofs 1\n")) {
			t.Errorf("%s is not focused to the paper's calculus", name)
		}
	}
}

func TestALaterProofRaisesTheVersion(t *testing.T) {
	_, first := sample(t, "version1")
	_, second := sample(t, "version2")
	text, err := file.Append(t.Context(), nil, first)
	must(t, err)
	text, err = file.Append(t.Context(), text, second)
	must(t, err)
	if proofs, err := file.ReadAll(t.Context(), "both", text); len(proofs) != 2 {
		t.Errorf("got %d proofs, and %v", len(proofs), err)
	}
}

func TestWrongCutsAndRenamings(t *testing.T) {
	text, _ := sample(t, "version2")
	for _, test := range []struct{ old, new, want string }{
		{"proofs 2", "proofs 1", "needs version 2"},
		{"proof sequent", "proof sequent calculus focused", "no such rule"},
		{"cut a = b from 2, 3", "cut a = b from 3, 2", "which neither the sequent nor"},
		{"cut a = b from 2, 3", "cut a = b, a = c from 2, 3", "needs 3"},
		{"v to c", "v to u", "it needs a = u on the left"},
		{"v to c", "v to 'c'", "not two variables"},
		{"v to c", "v c", "expected `to`"},
	} {
		_, err := file.ReadAll(t.Context(), "test", bytes.Replace(text, []byte(test.old), []byte(test.new), 1))
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("with %q: got %v, want %q", test.new, err, test.want)
		}
	}
}

func TestRandomCutsAndRenamingsComeBack(t *testing.T) {
	tried := 0
	for seed := range uint64(30) {
		w := prooftest.NewWorld(seed)
		for _, proof := range w.Grow(t.Context(), calculus.HigherLevel, 300) {
			free := proof.Claim().Variables(w.Store)
			reopens := func(s *calculus.Step) bool { return s.Rule == calculus.Forall && free.Has(s.Terms[0]) }
			if slices.ContainsFunc(proof.Steps(), reopens) {
				continue // a file may not do that
			}
			p := &file.Proof{Scope: file.Scope{Store: w.Store}, Sequent: proof.Claim(), Checked: proof}
			for v := range free.All() {
				p.Variables = append(p.Variables, file.Variable{Name: file.Name{Text: "to", Primes: int(v)}, Term: v})
			}
			roundTrip(t, p)
			if proof.Uses(calculus.Cut) && proof.Uses(calculus.Rename) {
				tried++
			}
		}
	}
	if tried < 100 {
		t.Errorf("only %d proofs have both rules", tried)
	}
}
