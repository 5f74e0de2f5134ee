package extract_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/extract"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/proof/derive"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// parity has views of n symmetric differences in a row, and a query over D, the difference of the two ends.
// Its proofs reach one subproof through many chains of equalities.
func parity(t *testing.T, n int, element, query string) nrctest.Case {
	var text strings.Builder
	difference := func(i, j int) string { return fmt.Sprintf("(A%d minus A%d) union (A%[2]d minus A%[1]d)\n", i, j) }
	for i := range n + 1 {
		fmt.Fprintf(&text, "table A%d : {%s}\n", i, element)
	}
	for i := range n {
		fmt.Fprintf(&text, "view V%d = %s", i, difference(i, i+1))
	}
	return nrctest.Parse(t, text.String()+"define D = "+difference(0, n)+"query Q = "+query)
}

func TestProofsThatShareAcrossEqualities(t *testing.T) {
	for _, test := range []struct {
		n              int
		element, query string
	}{
		{3, "atom", "D"}, {5, "atom", "D"}, {4, "atom", "{D}"}, {4, "atom", "{ (x, {x}) for x in D }"}, {4, "(atom, atom)", "{ x.1 for x in D }"},
	} {
		c := parity(t, test.n, test.element, test.query)
		d := determinacy(t, c.Problem)
		if compare(t, d, witness(t, d, d.Sequent), c.Legal(t, 1, 150)) < 50 {
			t.Errorf("%v: too few instances were small enough", test)
		}
	}
}

// The calculus lets a ∀ step introduce a variable of the conclusion again, once it is weakened away.
func TestRefusesToRebindAVariableOfTheConclusion(t *testing.T) {
	s, w := world(t, 0)
	store, a, build := s.Store, w.Vars[0], derive.Builder{Store: s.Store}
	trivial := store.Same(a, a)
	all := store.Forall(a, w.Vars[2], trivial)
	root := build.And(store.And(trivial, all), build.Equal(trivial), build.Forall(all, a, build.Equal(trivial)))
	proof, err := calculus.Check(t.Context(), store, calculus.Focused, root.Sequent, root)
	must(t, err)
	if _, err := extract.Interpolant(unlimited(t), proof, root.Sequent, nil); err == nil {
		t.Error("no error")
	}
}
