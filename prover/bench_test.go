package prover_test

import (
	"testing"

	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/prover"
)

// BenchmarkProveSuite loads and decides every problem of the main suite.
func BenchmarkProveSuite(b *testing.B) {
	suite := nrctest.Suite(b)
	b.ReportAllocs()
	for b.Loop() {
		for _, c := range suite {
			problem, err := prover.Load(b.Context(), prover.Source{Name: c.Name, Text: c.Text}, prover.LoadOptions{})
			if err != nil {
				b.Fatal(err)
			}
			if answer := problem.Prove(b.Context(), c.Target().Var.Name); answer.Verdict == prover.Unknown {
				b.Fatalf("%s is unknown", c.Name)
			}
		}
	}
}
