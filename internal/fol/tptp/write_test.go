package tptp_test

import (
	"math/rand/v2"
	"testing"

	"github.com/nrcprove/nrcprove/internal/fol/tptp"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
)

// rewrite embeds a formula, writes it, and reads that back.
func rewrite(t *testing.T, formula string) (*tptp.Theory, string, *nrc.Expr) {
	t.Helper()
	theory, err := tptp.Read(t.Context(), "t.p", []byte("fof(f, conjecture, "+formula+")."), nil)
	if err != nil {
		t.Fatal(err)
	}
	s, err := spec.New(work.NewMeter(t.Context(), work.Unlimited), theory.Problem)
	if err != nil {
		t.Fatal(err)
	}
	text, err := theory.Write(t.Context(), s, theory.Conjecture, nil)
	if err != nil {
		t.Fatal(err)
	}
	back, err := theory.ReadFormula(t.Context(), text, nil)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return theory, text, back
}

func TestWritingKeepsTheMeaning(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for range 2000 {
		f := randomSentence(rng, nil, 1+rng.IntN(5))
		theory, text, back := rewrite(t, f.text)
		w, values := randomWorld(rng)
		instance := nrc.Instance{}
		for _, d := range theory.Problem.Decls {
			instance[d.Var] = values[d.Var.Name]
		}
		if holds, err := eval.Holds(t.Context(), back, instance); err != nil || holds != f.holds(w, [3]int{}) {
			t.Fatalf("%s is written as %s, which is %v in %+v: %v", f.text, text, holds, w, err)
		}
	}
}

func TestSymbolsAreWrittenAsTheyWereRead(t *testing.T) {
	for _, formula := range []string{`'It\'s'('a b',"x\"y\\",-3,1/2,1.5)`, `(p & p(p) & p(p,'Domain'))`, `! [X1,X2] : (r(X1,X2) => ? [X3] : r(X2,X3))`} {
		if _, text, _ := rewrite(t, formula); text != formula {
			t.Errorf("got %s, want %s", text, formula)
		}
	}
}
