package family

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/prover"
)

func TestSmallMembersHaveTheirStatedAnswers(t *testing.T) {
	for _, f := range All() {
		for n := f.least; n <= 3; n++ {
			t.Run(f.Name+strconv.Itoa(n), func(t *testing.T) {
				src := prover.Source{Name: f.Name + f.Extension(), Text: f.Text(n)}
				notes, err := syntax.ReadNotes(src.Name, src.Text)
				if err != nil {
					t.Fatal(err)
				}
				p, err := prover.Load(t.Context(), src, prover.LoadOptions{})
				if err != nil {
					t.Fatal(err)
				}
				if notes.Expect == "" || f.SQL {
					return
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

func TestSuitesAreWellTyped(t *testing.T) {
	var standard, hard, sql int
	for _, f := range All() {
		if f.SQL {
			sql += len(f.Standard)
			continue
		}
		standard, hard = standard+len(f.Standard), hard+len(f.Hard)
		for _, n := range slices.Concat(f.Standard, f.Hard) {
			nrctest.Parse(t, string(f.Text(n))).Known(t)
		}
	}
	if standard != 47 || hard != 15 || sql != 23 {
		t.Errorf("the suites have %d, %d and %d problems", standard, hard, sql)
	}
}

// The rules are known to be unsatisfiable only as they are drawn now.
func TestRulesAreDrawnAsEver(t *testing.T) {
	const last = "t.f0 = 'on' or t.f28 = 'on' or t.f4 = 'on'\nview"
	if text := string(rules(60).text); !strings.Contains(text, last) {
		t.Errorf("got\n%s", text)
	}
}
