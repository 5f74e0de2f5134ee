package generate_test

import (
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/testkit/generate"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func TestProblemsAreValidRepeatableAndVaried(t *testing.T) {
	const count = 500
	features := []string{"foreign key", "\nkey ", "constraint", "sections: {(", " minus ", " union ", "not exists", " subset ", "if (", "_group"}
	met, bodies := map[string]int{}, map[string]bool{}
	for seed := range uint64(count) {
		p := generate.New(seed)
		if p != generate.New(seed) {
			t.Fatalf("seed %d gave two problems", seed)
		}
		c := nrctest.Parse(t, p.Text)
		if p.OverViews != (c.Notes.Expect == "determined") || len(c.Problem.Targets()) != 1 || len(c.Problem.Visible()) == 0 {
			t.Errorf("want views, one target and a true note:\n%s", p.Text)
		}
		_, body, _ := strings.Cut(p.Text, "table")
		bodies[body] = true
		for _, f := range features {
			met[f] += strings.Count(p.Text, f)
		}
	}
	for _, f := range features {
		if met[f] == 0 {
			t.Errorf("no problem has %q", f)
		}
	}
	if len(bodies) < count {
		t.Errorf("only %d of %d problems are different", len(bodies), count)
	}
}
