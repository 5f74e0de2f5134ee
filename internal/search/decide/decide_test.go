package decide_test

import (
	"context"
	"errors"
	"runtime"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func translate(t *testing.T, c nrctest.Case) *spec.Spec {
	t.Helper()
	s, err := spec.New(work.NewMeter(t.Context(), work.Unlimited), c.Problem)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func holds(t *testing.T, f *nrc.Expr, inst nrc.Instance) bool {
	t.Helper()
	result, err := eval.Holds(t.Context(), f, inst)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestSuiteIsDecidedAlikeOnOneProcessorOrSeveral(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, c := range nrctest.Suite(t) {
		want := map[string]decide.Verdict{"determined": decide.Proved, "not-determined": decide.Refuted}[c.Notes.Expect]
		var texts [2]string
		var stats [2]decide.Stats
		for i, processors := range []int{1, 4} {
			runtime.GOMAXPROCS(processors)
			out, err := decide.Determinacy(t.Context(), translate(t, c), c.Target(), decide.Options{Budget: 50_000_000})
			if err != nil || out.Verdict != want || out.Proof.Valid() == out.Counterexample.Valid() {
				t.Fatalf("%s: got %v, %v; want %v", c.Name, out.Verdict, err, want)
			}
			if want == decide.Refuted {
				texts[i] = out.Counterexample.Text()
			}
			stats[i] = decide.Stats{Rounds: out.Stats.Rounds, Instances: out.Stats.Instances, ProofSize: out.Stats.ProofSize, Steps: out.Stats.Steps}
		}
		if texts[0] != texts[1] || stats[0] != stats[1] {
			t.Errorf("%s: got %v and %v, with\n%s\nand\n%s", c.Name, stats[0], stats[1], texts[0], texts[1])
		}
	}
}

// On finite data P must be the powerset of A. On infinite data it may be just the finite subsets.
const powerset = `
input A : {atom}
output P : {{atom}}
constraint {} in P
constraint forall s in P: s subset A
constraint forall s in P, a in A: s union {a} in P`

func TestNeitherProofNorFiniteCounterexample(t *testing.T) {
	c := nrctest.Parse(t, powerset)
	out, err := decide.Determinacy(t.Context(), translate(t, c), c.Target(), decide.Options{Budget: 500_000})
	if out.Verdict != decide.Unknown || !errors.Is(err, work.ErrSpent) {
		t.Errorf("with a budget: got %v, %v", out.Verdict, err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	out, err = decide.Determinacy(ctx, translate(t, c), c.Target(), decide.Options{})
	if out.Verdict != decide.Unknown || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("with a deadline: got %v, %v", out.Verdict, err)
	}
}

func TestContradictory(t *testing.T) {
	for constraints, want := range map[string]bool{
		``:                   false,
		`key R(a)`:           false,
		`constraint false`:   true,
		`constraint R != {}`: false,
		`key R(a)  constraint (a: 1, b: 2) in R and (a: 1, b: 3) in R`:                                    true,
		`constraint R != {}  constraint forall r in R: r.a != r.b and exists s in R: s.a = r.b  key R(b)`: false,
		// Only infinite instances are legal.
		`key R(b)  constraint exists r in R: forall s in R: s.b != r.a  constraint forall r in R: exists s in R: s.a = r.b`: false,
	} {
		c := nrctest.Parse(t, "table R : {(a: atom, b: atom)}\n"+constraints+"\nquery Q = R")
		if got, err := decide.Contradictory(t.Context(), c.Problem); got != want || err != nil {
			t.Errorf("%s: got %v, %v; want %v", constraints, got, err, want)
		}
	}
}
