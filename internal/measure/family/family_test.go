package family

import (
	"strconv"
	"testing"

	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/prover"
)

func TestSmallMembersHaveTheirStatedAnswers(t *testing.T) {
	for _, f := range All() {
		for n := f.least; n <= 3; n++ {
			t.Run(f.Name+strconv.Itoa(n), func(t *testing.T) {
				notes := nrctest.Parse(t, string(f.Text(n))).Notes
				p, err := prover.Load(t.Context(), prover.Source{Text: f.Text(n)}, prover.LoadOptions{})
				if err != nil {
					t.Fatal(err)
				}
				if got := p.Prove(t.Context(), "Q").Verdict; string(got) != notes.Expect {
					t.Errorf("got %s, want %s", got, notes.Expect)
				}
				if notes.Known == "" {
					return
				}
				if a := p.Verify(t.Context(), "Q", prover.Source{Text: []byte(notes.Known)}); a.Verdict != prover.Verified {
					t.Errorf("%s: %v", notes.Known, a)
				}
			})
		}
	}
}

func TestStandardSizesAreWellTyped(t *testing.T) {
	count := 0
	for _, f := range All() {
		for _, n := range f.Standard {
			nrctest.Parse(t, string(f.Text(n))).Known(t)
			count++
		}
	}
	if count != 47 {
		t.Errorf("the standard suite has %d problems", count)
	}
}
