package calculus_test

import (
	"flag"
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
)

var worlds = flag.Uint64("worlds", 80, "how many seeds TestAcceptedSequentsAreTrue tries in each calculus")

func TestAcceptedSequentsAreTrue(t *testing.T) {
	const attempts, models, oftenEnough = 300, 40, 20
	both := []calculus.Rule{calculus.And, calculus.Or, calculus.Forall, calculus.Exists, calculus.Distinct}
	for in, own := range map[calculus.Calculus][]calculus.Rule{
		calculus.HigherLevel: {
			calculus.Ax, calculus.FalseLeft, calculus.NotLeft, calculus.NotRight, calculus.Refl, calculus.Repl,
			calculus.Cut, calculus.Rename,
		},
		calculus.Focused:        {calculus.Equal, calculus.NotEqual},
		calculus.FocusedWithCut: {calculus.Equal, calculus.NotEqual, calculus.Cut},
	} {
		accepted := map[calculus.Rule]int{}
		for seed := range *worlds {
			w := prooftest.NewWorld(seed)
			for _, proof := range w.Grow(t.Context(), in, attempts) {
				rule, variables := proof.Root().Rule, proof.Claim().Variables(w.Store)
				accepted[rule]++
				for range models {
					m := prooftest.Model{}
					for v := range variables.All() {
						m[v] = w.Random.Value(w.Store.Type(v))
					}
					if !m.Satisfies(w.Store, proof.Claim()) {
						t.Fatalf("calculus %d, seed %d: a false sequent was accepted, by the rule %s", in, seed, rule)
					}
				}
			}
		}
		t.Logf("calculus %d: %v", in, accepted)
		for _, rule := range append(own, both...) {
			if accepted[rule] < oftenEnough {
				t.Errorf("calculus %d: only %d steps by %s were accepted", in, accepted[rule], rule)
			}
		}
		if len(accepted) != len(own)+len(both) {
			t.Errorf("calculus %d accepts a rule that it does not have: %v", in, accepted)
		}
	}
}
