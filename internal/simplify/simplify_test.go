package simplify_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/pipeline"
	"github.com/nrcprove/nrcprove/internal/simplify"
	"github.com/nrcprove/nrcprove/internal/testkit/generate"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// task proves the case's target determined, and reports false if it is not.
func task(t testing.TB, c nrctest.Case) (simplify.Task, bool) {
	t.Helper()
	job, err := pipeline.Prove(work.NewMeter(t.Context(), work.Unlimited), c.Problem, c.Target(), 5_000_000)
	if err != nil {
		t.Fatal(err)
	}
	if job == nil {
		return simplify.Task{}, false
	}
	return *job, true
}

func mustTask(t testing.TB, c nrctest.Case) simplify.Task {
	t.Helper()
	job, ok := task(t, c)
	if !ok {
		t.Fatalf("not proved determined:\n%s", c.Text)
	}
	return job
}

// rewrite returns a rewriting, after checking that it is certified, reads only what is visible, and is
// right on random data.
func rewrite(t *testing.T, c nrctest.Case, job simplify.Task) *nrc.Expr {
	t.Helper()
	result, err := simplify.Rewrite(t.Context(), job)
	if err != nil || !result.Certificate.Valid() {
		t.Fatalf("no certified rewriting (%v) for %s\n%s", err, c.Name, c.Text)
	}
	checkOnData(t, c, result.Rewriting)
	return result.Rewriting
}

func checkOnData(t *testing.T, c nrctest.Case, rewriting *nrc.Expr) {
	t.Helper()
	for _, v := range nrc.FreeVars(rewriting) {
		if !slices.Contains(nrctest.Vars(c.Problem.Visible()), v) {
			t.Fatalf("%s reads %s", print.Line(rewriting), v.Name)
		}
	}
	for _, instance := range c.Legal(t, 1, 4) {
		if !nrctest.Eval(t, rewriting, instance).Equal(instance[c.Target().Var]) {
			t.Fatalf("%s is wrong for\n%s", print.Line(rewriting), c.Text)
		}
	}
}

func TestSuiteIsCertifiedAndSmall(t *testing.T) {
	cases := append(nrctest.Suite(t), nrctest.Suite(t, "more")...)
	files, _ := filepath.Glob("testdata/*.nrc")
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		c := nrctest.Parse(t, string(text))
		c.Name = file
		cases = append(cases, c)
	}
	sum, count, worst := 0.0, 0.0, 0.0
	for _, c := range cases {
		if known := c.Known(t); known != nil {
			got := rewrite(t, c, mustTask(t, c))
			ratio := float64(print.Size(got)) / float64(print.Size(known))
			sum, count, worst = sum+ratio, count+1, max(worst, ratio)
			if ratio > 1.5 {
				t.Errorf("%s: %.2f times the known size: %s", c.Name, ratio, print.Line(got))
			}
			if products(got) > products(known) {
				t.Errorf("%s: ranges over a product: %s", c.Name, print.Line(got))
			}
		}
	}
	t.Logf("%v rewritings: the size over the known one has mean %.2f and maximum %.2f", count, sum/count, worst)
	if len(files) == 0 || sum/count > 1.1 {
		t.Error("the mean is too large, or testdata is missing")
	}
}

// products counts the binders of comprehensions that no source, = or in ties to an earlier binder of the same one.
func products(e *nrc.Expr) (count int) {
	nrc.Walk(func(e *nrc.Expr) {
		for i := 1; e.Op == nrc.OpFor && i < len(e.Binders); i++ {
			links := [][]*nrc.Var{append(nrc.FreeVars(e.Binders[i].Source), e.Binders[i].Var)}
			for _, f := range append([]*nrc.Expr{e.Args[1]}, e.Args[1].Args...) {
				if f.Op == nrc.OpEqual || f.Op == nrc.OpIn {
					links = append(links, nrc.FreeVars(f))
				}
			}
			if !slices.ContainsFunc(links, func(vars []*nrc.Var) bool {
				return slices.Contains(vars, e.Binders[i].Var) &&
					slices.ContainsFunc(e.Binders[:i], func(b nrc.Binder) bool { return slices.Contains(vars, b.Var) })
			}) {
				count++
			}
		}
	}, e)
	return count
}

func TestPaperExample(t *testing.T) {
	c := nrctest.Load(t, "paper/unnest-identity")
	const want = "{ (k: v.k, s: { w.e for w in V where w.k = v.k }) for v in V }"
	if got := print.Line(rewrite(t, c, mustTask(t, c))); got != want {
		t.Errorf("got %s", got)
	}
}

func TestRandomProblemsAreCertifiedAndRepeat(t *testing.T) {
	determined := 0
	for seed := range uint64(80) {
		c := nrctest.Parse(t, generate.New(seed).Text)
		job, ok := task(t, c)
		if !ok {
			continue
		}
		determined++
		first := print.Line(rewrite(t, c, job))
		if again, err := simplify.Rewrite(t.Context(), mustTask(t, c)); err != nil || print.Line(again.Rewriting) != first {
			t.Errorf("seed %d: first %s, then %s, %v", seed, first, print.Line(again.Rewriting), err)
		}
	}
	if determined < 40 {
		t.Errorf("only %d problems were determined", determined)
	}
}

// circuit returns a problem whose output is a formula with each input once, given as clauses over hidden gates.
func circuit(r *rand.Rand, inputs int) string {
	var text strings.Builder
	var wires []string
	for i := range inputs {
		wires = append(wires, fmt.Sprintf("I%d", i))
		fmt.Fprintf(&text, "input I%d : {unit}\n", i)
	}
	for i := 0; len(wires) > 1; i++ {
		r.Shuffle(len(wires), func(i, j int) { wires[i], wires[j] = wires[j], wires[i] })
		on, off := "!= {}", "= {}"
		if r.IntN(2) == 0 {
			on, off = off, on
		}
		gate := fmt.Sprintf("H%d", i)
		fmt.Fprintf(&text, "table %[1]s : {unit}\nconstraint %[1]s %[5]s or %[2]s %[4]s\nconstraint %[1]s %[5]s or %[3]s %[4]s\n"+
			"constraint %[1]s %[4]s or %[2]s %[5]s or %[3]s %[5]s\n", gate, wires[0], wires[1], on, off)
		wires = append(wires[2:], gate)
	}
	return text.String() + "query Q = " + wires[0]
}

func TestBooleanProblemsAreMinimised(t *testing.T) {
	const inputs = 16
	for seed := range uint64(3) {
		c := nrctest.Parse(t, circuit(rand.New(rand.NewPCG(seed, 1)), inputs))
		if got := rewrite(t, c, mustTask(t, c)); print.Size(got) > 2*inputs+1 {
			t.Errorf("seed %d: %s", seed, print.Line(got))
		}
	}
}

func TestBooleanProblemUsesItsConstraints(t *testing.T) {
	c := nrctest.Parse(t, `input A : {unit}  input B : {unit}  input C : {unit}  input D : {unit}  table H : {unit}
		constraint A subset H  constraint H subset B
		query Q = (A intersect B intersect C) union (A minus B) union D`)
	if got := print.Line(rewrite(t, c, mustTask(t, c))); got != "(A intersect C) union D" {
		t.Errorf("got %s", got)
	}
}

func TestWrongRawTermIsAFault(t *testing.T) {
	c := nrctest.Parse(t, "table T : {(atom, atom)}  view V = { (t.2, t.1) for t in T }  query Q = { t.1 for t in T }")
	job := mustTask(t, c)
	job.Extract = func(*work.Meter) (*nrc.Expr, error) {
		return nrctest.Expr(t, "{ v.1 for v in V }", nrctest.Vars(c.Problem.Visible())), nil
	}
	if result, err := simplify.Rewrite(t.Context(), job); err == nil || result.Certificate.Valid() {
		t.Errorf("accepted %s", print.Line(result.Rewriting))
	}
}

// countdown is a context that ends when it has been asked a number of times.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	left   chan struct{}
}

func (c countdown) Err() error {
	select {
	case <-c.left:
	default:
		c.cancel()
	}
	return c.Context.Err()
}

func TestEveryDeadlineGivesARightTermOrNone(t *testing.T) {
	c := nrctest.Load(t, "nested/three-levels-org-chart")
	seen := map[string]bool{}
	for asks := 0; !seen["certified"]; asks += 1 + asks/4 {
		ctx, cancel := context.WithCancel(t.Context())
		left := make(chan struct{}, asks)
		for range asks {
			left <- struct{}{}
		}
		result, err := simplify.Rewrite(countdown{ctx, cancel, left}, mustTask(t, c))
		switch cancel(); {
		case errors.Is(err, context.Canceled):
			seen["none"] = true
		case err != nil:
			t.Fatal(err)
		default:
			checkOnData(t, c, result.Rewriting)
			seen[map[bool]string{true: "certified", false: "uncertified"}[result.Certificate.Valid()]] = true
		}
	}
	if !seen["uncertified"] {
		t.Errorf("the outcomes were only %v", seen)
	}
}

func TestDeadlineGivesNoHugeRawTerm(t *testing.T) {
	job := mustTask(t, nrctest.Load(t, "more/tree-two-by-two"))
	raw, err := job.Extract(work.NewMeter(t.Context(), work.Unlimited))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	job.Extract = func(*work.Meter) (*nrc.Expr, error) {
		cancel()
		return raw, nil
	}
	if result, err := simplify.Rewrite(ctx, job); !errors.Is(err, context.Canceled) {
		t.Errorf("got a term of %d tokens, and %v", print.Size(result.Rewriting), err)
	}
}

func TestEqualFieldsAreReadFromTheFirstView(t *testing.T) {
	c := nrctest.Load(t, "more/star-of-eight")
	if got := print.Line(rewrite(t, c, mustTask(t, c))); !strings.HasPrefix(got, "{ (id: v0.id,") || !strings.Contains(got, "for v0 in V0, v1 in V1,") {
		t.Errorf("got %s", got)
	}
}

func BenchmarkSuite(b *testing.B) {
	cases := slices.DeleteFunc(nrctest.Suite(b), func(c nrctest.Case) bool { return c.Notes.Known == "" })
	for _, stage := range []string{"prove", "rewrite"} {
		b.Run(stage, func(b *testing.B) {
			for b.Loop() {
				for _, c := range cases {
					if job := mustTask(b, c); stage == "rewrite" {
						if _, err := simplify.Rewrite(b.Context(), job); err != nil {
							b.Fatal(err)
						}
					}
				}
			}
		})
	}
}
