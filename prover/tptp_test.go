package prover_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/prover"
)

func loadTPTP(t *testing.T, format string, args ...any) *prover.Problem {
	t.Helper()
	p, err := prover.Load(t.Context(), prover.Source{Name: "test.p", Text: fmt.Appendf(nil, format, args...)}, prover.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// patient returns a context whose deadline only keeps a failure from hanging.
func patient(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	t.Cleanup(cancel)
	return ctx
}

func wantTheorem(t *testing.T, axioms, conjecture string) {
	t.Helper()
	if a := loadTPTP(t, "fof(a, axiom, %s). fof(c, conjecture, %s).", axioms, conjecture).Prove(patient(t), "test"); a.Verdict != prover.Theorem {
		t.Fatalf("%s => %s: %v", axioms, conjecture, a)
	}
}

// firstOrder returns a formula over the given terms, the unary predicates, and the binary predicate e.
func firstOrder(random *rand.Rand, terms, predicates []string, depth int) string {
	pick := func(items ...string) string { return items[random.IntN(len(items))] }
	switch x := fmt.Sprint("W", depth); {
	case depth == 0:
		return pick(pick(predicates...)+"("+pick(terms...)+")", "~ e("+pick(terms...)+","+pick(terms...)+")", pick(terms...)+" = "+pick(terms...))
	case random.IntN(3) == 0:
		return pick("! [", "? [") + x + "] : " + firstOrder(random, append([]string{x, x}, terms...), predicates, depth-1)
	}
	return "(" + firstOrder(random, terms, predicates, depth-1) + pick(" & ", " | ", " => ") + firstOrder(random, terms, predicates, depth-1) + ")"
}

// The symbols of one side only have "own" in their names.
func TestFirstOrderInterpolants(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 60 {
		shared := firstOrder(random, []string{"c", "d"}, []string{"p", "q"}, 2)
		left := fmt.Sprintf("((own_l(own_a) <=> %s) & ! [X] : own_l(X) & %s)", shared, firstOrder(random, []string{"own_a", "c"}, []string{"p"}, 1))
		right := fmt.Sprintf("((%s => ! [X] : own_r(X)) => own_r(own_b))", shared)
		a := loadTPTP(t, "fof(l, axiom, %s). fof(r, conjecture, %s).", left, right).Interpolate(patient(t), prover.Sides{})
		if !a.Certified || strings.Contains(a.Interpolant, "own") {
			t.Fatalf("%s => %s: %v", left, right, a)
		}
		wantTheorem(t, left, a.Interpolant)
		wantTheorem(t, a.Interpolant, right)
	}
}

func TestFirstOrderDefinitions(t *testing.T) {
	random, families := rand.New(rand.NewPCG(5, 6)), 0
	for i := range 20 {
		z, depth := []string{"Z", "V1,Z"}[i%2], 1-i%2
		terms := append(strings.Split(z, ","), "c")
		one, other := firstOrder(random, append(terms, "Y", "Y"), []string{"p"}, depth), firstOrder(random, terms, []string{"q"}, depth)
		with := strings.NewReplacer("ONE", one, "OTHER", other, "ZS", z)
		left := with.Replace("((? [Y] : (s(Y) & ! [ZS] : (own_l(ZS) <=> ONE))) | ! [ZS] : (own_l(ZS) <=> OTHER))")
		right := with.Replace("(! [Y] : (s(Y) => ! [ZS] : (own_r(Y,ZS) <=> ONE)) & ! [ZS] : (own_r(own_a,ZS) <=> OTHER))")
		goal := with.Replace("? [Y] : ! [ZS] : (own_l(ZS) <=> own_r(Y,ZS))")
		p := loadTPTP(t, "fof(l, axiom, %s). fof(r, axiom, %s). fof(g, conjecture, %s).", left, right, goal)
		a := p.Collect(patient(t), prover.Sides{RightAxioms: []string{"r"}})
		if !a.Certified || regexp.MustCompile("own|Domain").MatchString(a.String()) {
			t.Fatalf("%s & %s => %s: %v", left, right, goal, a)
		}
		cases := []string{"$false"}
		for _, d := range a.Definitions {
			text := fmt.Sprintf("! [%s] : (own_l(%s) <=> %s)", strings.Join(d.Variables, ","), z, d.Formula)
			if len(d.Parameters) > 0 {
				text = "? [" + strings.Join(d.Parameters, ",") + "] : " + text
			}
			cases = append(cases, text)
		}
		// As a user would put it together. A wrong family has a small countermodel, though a right one
		// may take long to prove.
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		again := loadTPTP(t, "fof(a, axiom, %s & %s). fof(c, conjecture, %s).", left, right, strings.Join(cases, " | ")).Prove(ctx, "test")
		if cancel(); again.Verdict != prover.Theorem && again.Verdict != prover.Unknown {
			t.Fatalf("%s & %s: %v: %v", left, right, a, again)
		}
		if len(a.Definitions) > 1 {
			families++
		}
	}
	if families < 5 {
		t.Errorf("only %d families had more than one formula", families)
	}
}
