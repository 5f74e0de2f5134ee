package fold_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/extract"
	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/search/fold"
	"github.com/nrcprove/nrcprove/internal/testkit/generate"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func unlimited(t *testing.T) *work.Meter { return work.NewMeter(t.Context(), work.Unlimited) }

// folds reports whether folding proves a problem. If so, the proof must check, and give a rewriting
// with the right values.
func folds(t *testing.T, text string, budget work.Steps) bool {
	t.Helper()
	c := nrctest.Parse(t, text)
	d := must(must(spec.New(unlimited(t), c.Problem)).Determinacy(unlimited(t), c.Target()))
	root, err := fold.Prove(work.NewMeter(t.Context(), budget), d)
	if err != nil && !errors.Is(err, work.ErrSpent) {
		t.Fatal(err)
	}
	if root == nil {
		return false
	}
	proof := must(calculus.Check(t.Context(), d.Store, calculus.HigherLevel, d.Sequent, root))
	rewriting := must(extract.Rewriting(unlimited(t), d, must(focus.KeepingCuts(unlimited(t), proof))))
	program := must(eval.Compile(unlimited(t), rewriting))
	for _, instance := range c.Legal(t, 1, 4) {
		got, err := program.Eval(work.NewMeter(t.Context(), 100_000), instance)
		if err == nil && !got.Equal(instance[c.Target().Var]) {
			t.Fatalf("the rewriting is wrong for\n%s", text)
		}
	}
	return true
}

func TestWhatIsFolded(t *testing.T) {
	const table = "table T : {(k: atom, x: atom)}\n"
	const pairs = "{ (a.x, b.x) for a in T, b in T where a.k = b.k }"
	for text, want := range map[string]bool{
		"view V = PAIRS  query Q = { (c.x, d.x) for c in T, d in T where c.k = d.k }":   true,
		"define W = PAIRS  view V = W  query Q = { (v.1, w.2) for v in W, w in W }":     true,
		"define W = { p.1 for p in PAIRS }  view V = PAIRS  query Q = W":                true,
		"view V = PAIRS  query Q = { p for p in PAIRS where (p.1, 'a') not in PAIRS }":  true,
		"view V = PAIRS  query Q = { (p.1, { q.2 for q in PAIRS }) for p in PAIRS }":    true,
		"view V = PAIRS  query Q = { p for p in PAIRS where exists t in T: t.x = p.1 }": true,
		"view V = PAIRS  query Q = V": false,
		"view V = PAIRS  query Q = { (a.x, a.x) for a in T, b in T where a.k = b.k }":       false,
		"view V = PAIRS  query Q = { p for p in PAIRS where exists t in T: t.k = p.1 }":     false,
		"view V = { t.x for t in T }  query Q = { { t.x for u in T } for t in T }":          false,
		"view V = { (a: t.x, b: t.k) for t in T } query Q = { (t.x, t.k) for t in T }":      false,
		"view V = { t for t in T where t.k = 1 }  query Q = { t for t in T where t.k = 2 }": false,
	} {
		if got := folds(t, table+strings.ReplaceAll(text, "PAIRS", pairs), 1_000_000); got != want {
			t.Errorf("got %v for %s", got, text)
		}
	}
}

func TestGeneratedQueriesOverViews(t *testing.T) {
	proved := 0
	for seed := range uint64(120) {
		if p := generate.New(seed); p.OverViews && folds(t, p.Text, 200_000) {
			proved++
		}
	}
	if proved < 10 {
		t.Errorf("only %d were proved", proved)
	}
}

// The direct search makes 6⁶ rows of this view. The generated problem needs its views folded one at a time.
func TestDecideFoldsWhenTheSearchIsSlow(t *testing.T) {
	const wide = `{ (a.x, b.y, c.x, d.y, e.x, f.y) for a in T, b in T, c in T, d in T, e in T, f in T
		where a.k = b.k and a.k = c.k and a.k = d.k and a.k = e.k and a.k = f.k }`
	for text, budget := range map[string]work.Steps{
		"table T : {(k: atom, x: atom, y: atom)} view V = " + wide + " query Q = " + wide: 500_000,
		generate.New(920).Text: 40_000_000,
	} {
		c := nrctest.Parse(t, text)
		out, err := decide.Determinacy(t.Context(), must(spec.New(unlimited(t), c.Problem)), c.Target(), decide.Options{Budget: budget})
		if out.Verdict != decide.Proved {
			t.Errorf("got %v, %v for\n%s", out.Verdict, err, text)
		}
	}
}
