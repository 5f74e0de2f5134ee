package prover

import (
	"fmt"
	"strings"
	"testing"
)

// repeated loads a schema followed by n copies of some declarations, with 0, 1, … for each #.
func repeated(t *testing.T, schema, each string, n int) *Problem {
	for i := range n {
		schema += "\n" + strings.ReplaceAll(each, "#", fmt.Sprint(i))
	}
	p, err := Load(t.Context(), Source{Text: []byte(schema)}, LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestATargetDoesNotPayForTheOthers(t *testing.T) {
	for schema, each := range map[string]string{
		"table T: {(atom, atom)} view V = { (t.2, t.1) for t in T }": "query Q# = { t.1 for t in T where t.2 in {#, 'a'} }",
		"": "table T#: {(k: atom, c: atom)} key T#(k) view V# = T# query Q# = { t.c for t in T# where t.k = # }",
	} {
		var costs []float64
		var rewritings []string
		for _, n := range []int{40, 2000} {
			p := repeated(t, schema, each, n)
			var a Answer
			costs = append(costs, testing.AllocsPerRun(2, func() { a = p.Rewrite(t.Context(), "Q7", RewriteOptions{}) }))
			rewritings = append(rewritings, a.Rewriting)
			saved, err := SaveProofs(t.Context(), a)
			if err != nil || !a.Certified {
				t.Fatalf("got %s, %v", a, err)
			}
			for _, checked := range p.Check(t.Context(), Source{Text: saved}) {
				if checked.Verdict != Accepted {
					t.Errorf("the proof about a part is not one about the whole: %s", checked)
				}
			}
		}
		if costs[1] > 1.1*costs[0] || rewritings[0] != rewritings[1] {
			t.Errorf("%s: got %q with %v allocations", each, rewritings, costs)
		}
	}
}

func TestAContradictionFarFromTheTargetIsReported(t *testing.T) {
	p := repeated(t, "table Far: {atom} constraint Far != Far", "table T#: {atom} view V# = T# query Q# = T#", 40)
	for _, target := range []string{"Q1", "Q2"} {
		if a := p.Prove(t.Context(), target); len(a.Warnings) != 1 || !strings.Contains(a.Warnings[0], "contradictory") {
			t.Errorf("got %s", a)
		}
	}
}
