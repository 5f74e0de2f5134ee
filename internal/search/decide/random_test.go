package decide_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/search/refute"
	"github.com/nrcprove/nrcprove/internal/testkit/generate"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/saturate"
)

var (
	problems  = flag.Uint64("problems", 60, "how many generated problems to decide")
	firstSeed = flag.Uint64("seed", 0, "the seed of the first generated problem")
	undecided = flag.String("undecided", "", "a folder in which to save the generated problems that stay undecided")
)

// crossCheckBudget is how long the search that lost a race gets to contradict the winner.
const crossCheckBudget work.Steps = 200_000

func TestGeneratedProblems(t *testing.T) {
	counts := map[decide.Verdict]int{}
	for seed := *firstSeed; seed < *firstSeed+*problems; seed++ {
		p := generate.New(seed)
		c := nrctest.Parse(t, p.Text)
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		out, err := decide.Determinacy(ctx, translate(t, c), c.Target(), decide.Options{})
		cancel()
		counts[out.Verdict]++
		switch {
		case errors.Is(err, context.DeadlineExceeded):
			if t.Logf("seed %d is undecided", seed); *undecided != "" {
				if err := os.WriteFile(filepath.Join(*undecided, fmt.Sprintf("random-%d.nrc", seed)), []byte(p.Text), 0o644); err != nil {
					t.Fatal(err)
				}
			}
		case err != nil:
			t.Errorf("%v\n%s", err, p.Text)
		case out.Verdict == decide.Proved:
			if _, err := refute.Determinacy(c.Problem, c.Target()).Search(work.NewMeter(t.Context(), crossCheckBudget)); err == nil {
				t.Errorf("proved, yet the bounded search has a counterexample:\n%s", p.Text)
			}
		case p.OverViews:
			t.Errorf("a query over the views is refuted:\n%s\n%s", p.Text, out.Counterexample.Text())
		default:
			if result, _ := saturate.Search(work.NewMeter(t.Context(), crossCheckBudget), out.Star.Store, out.Star.Sequent); result.Proof != nil {
				t.Errorf("refuted, yet the search has a proof:\n%s", p.Text)
			}
		}
	}
	t.Logf("%d proved, %d refuted, %d undecided: %.2f%% decided within 2 s each", counts[decide.Proved], counts[decide.Refuted],
		counts[decide.Unknown], 100*float64(counts[decide.Proved]+counts[decide.Refuted])/float64(*problems))
}

// Random formulas reach the operators and types that realistic problems seldom use.
func TestRandomClaims(t *testing.T) {
	c := nrctest.Parse(t, `table A : {atom}  table B : {(k: atom, s: {atom})}  table C : {{atom}}  input d : (atom, {unit})  key B(k)`)
	s, scope := translate(t, c), nrctest.Vars(c.Problem.Decls)
	legal, counts := c.Legal(t, 1, 30), map[decide.Verdict]int{}
	for seed := range uint64(300) {
		f := nrctest.New(seed).Formula(scope, 3)
		out, err := decide.Claim(t.Context(), s, f, decide.Options{Budget: 300_000})
		if err != nil && !errors.Is(err, work.ErrSpent) {
			t.Fatalf("%s: %v", print.Line(f), err)
		}
		switch counts[out.Verdict]++; out.Verdict {
		case decide.Refuted:
			if holds(t, f, out.Counterexample.Left()) {
				t.Errorf("%s holds in its counterexample", print.Line(f))
			}
		case decide.Proved:
			for _, inst := range legal {
				if !holds(t, f, inst) {
					t.Errorf("%s is proved, but false in %s", print.Line(f), inst.AppendJSON(nil, c.Problem.Decls))
				}
			}
		}
	}
	if counts[decide.Proved] == 0 || counts[decide.Unknown] > 15 {
		t.Errorf("got %v, want some proved and nearly all decided", counts)
	}
}
