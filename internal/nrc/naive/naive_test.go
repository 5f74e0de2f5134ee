package naive_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc/naive"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// The tests of package eval compare the two evaluators on random terms.

func TestALongJoinInAnyOrder(t *testing.T) {
	const edges = 100
	var binders, tests []string
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(edges) {
		binders = append(binders, fmt.Sprintf("r%d in {(1, 2), (2, 3), (3, 1)}", i))
		if i > 0 {
			tests = append(tests, fmt.Sprintf("r%d.2 = r%d.1", i-1, i))
		}
	}
	walks := fmt.Sprintf("{(r0.1, r%d.2) for %s where %s}", edges-1, strings.Join(binders, ", "), strings.Join(tests, " and "))
	f := nrctest.Formula(t, walks+" = {(1, 2), (2, 3), (3, 1)}", nil)
	if holds, err := naive.Holds(work.NewMeter(t.Context(), 100_000), f, nil); !holds {
		t.Errorf("got false, and %v", err)
	}
	if _, err := naive.Holds(work.NewMeter(t.Context(), 100), f, nil); !errors.Is(err, work.ErrSpent) {
		t.Errorf("with too small a budget: got %v", err)
	}
}
