package sat_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/search/sat"
)

// checkRefutation follows each chain by hand.
func checkRefutation(t *testing.T, given formula, proof []sat.Inference) {
	t.Helper()
	for i, c := range proof {
		if c.Chain == nil && !slices.Equal(c.Lits, slices.Sorted(slices.Values(given[c.Given]))) {
			t.Fatalf("clause %d, %v, was not given", i, c.Lits)
		}
		isFalse := slices.Clone(c.Lits)
		for j, link := range c.Chain {
			left := func(l sat.Lit) bool { return l != link.Forces && !slices.Contains(isFalse, l) }
			if int(link.Clause) >= i || slices.ContainsFunc(proof[link.Clause].Lits, left) || (link.Forces == 0) != (j == len(c.Chain)-1) {
				t.Fatalf("link %d of clause %d is wrong", j, i)
			}
			isFalse = append(isFalse, link.Forces.Not())
		}
	}
	if len(proof[len(proof)-1].Lits) > 0 {
		t.Fatal("the last clause is not empty")
	}
}

// Clauses are added in batches until there is no model.
// The last problem is large enough for learnt clauses to be deleted.
func TestRefutations(t *testing.T) {
	const small = 300
	for seed := range uint64(small + 1) {
		r, s := rand.New(rand.NewPCG(seed, 1)), sat.NewTracing()
		vars, width := 3+r.IntN(40), func() int { return 1 + min(r.IntN(12), 2) }
		if seed == small {
			vars, width = 170, func() int { return 3 }
		}
		for range vars {
			s.Lit()
		}
		var given formula
		for result := sat.Satisfiable; result == sat.Satisfiable; {
			for range vars / 2 {
				given = append(given, randomLits(r, vars, width()))
				addClause(s, given[len(given)-1]...)
			}
			result, _ = s.Solve(work.NewMeter(t.Context(), work.Unlimited))
		}
		checkRefutation(t, given, s.Refutation())
	}
}
