package prover_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/prover"
)

func source(text string) prover.Source { return prover.Source{Name: "test", Text: []byte(text)} }

func load(t *testing.T, text string) *prover.Problem {
	t.Helper()
	p, err := prover.Load(t.Context(), source(text), prover.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// eachProblem runs test on the main suite, or on the given folders. The deadline only keeps a failure from hanging.
func eachProblem(t *testing.T, test func(context.Context, *testing.T, nrctest.Case, *prover.Problem), folders ...string) {
	for _, c := range nrctest.Suite(t, folders...) {
		t.Run(c.Name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			test(ctx, t, c, load(t, string(c.Text)))
		})
	}
}

// legalInstance reads back JSON from an answer, and checks it against the constraints.
func legalInstance(t *testing.T, p *nrc.Problem, data []byte) nrc.Instance {
	t.Helper()
	stored, err := syntax.ParseData(t.Context(), "answer", data, nrctest.Vars(p.Stored()))
	if err != nil {
		t.Fatal(err)
	}
	inst, err := eval.Complete(t.Context(), p, stored)
	if err != nil {
		t.Fatal(err)
	}
	if broken, err := eval.Broken(t.Context(), p, inst); err != nil || len(broken) > 0 {
		t.Fatalf("%s is not legal: %v", data, err)
	}
	return inst
}

func TestSuiteAnswersHoldOnData(t *testing.T) { eachProblem(t, answerHoldsOnData) }

func TestMoreAnswersHoldOnData(t *testing.T) { eachProblem(t, answerHoldsOnData, "more") }

func answerHoldsOnData(ctx context.Context, t *testing.T, c nrctest.Case, p *prover.Problem) {
	target := c.Target().Var
	a := p.Rewrite(ctx, target.Name, prover.RewriteOptions{})
	if string(a.Verdict) != c.Notes.Expect {
		t.Fatalf("got %s, want %s", a, c.Notes.Expect)
	}
	if a.Verdict == prover.NotDetermined {
		left, right := legalInstance(t, c.Problem, a.Counterexample.Left), legalInstance(t, c.Problem, a.Counterexample.Right)
		differs := func(d *nrc.Decl) bool { return !left[d.Var].Equal(right[d.Var]) }
		if slices.ContainsFunc(c.Problem.Visible(), differs) || !differs(c.Target()) {
			t.Errorf("not a counterexample: %s", a)
		}
		return
	}
	if !a.Certified {
		t.Errorf("not certified: %s", a)
	}
	e, err := syntax.ParseExpr(ctx, "rewriting", []byte(a.Rewriting), nrctest.Vars(c.Problem.Visible()), target.Type)
	legal := c.Legal(t, 1, 40)
	if err != nil || len(legal) == 0 {
		t.Fatalf("%d legal instances; %v", len(legal), err)
	}
	for _, inst := range legal {
		if !nrctest.Eval(t, e, inst).Equal(inst[target]) {
			t.Fatalf("%s is wrong on %s", a.Rewriting, inst.AppendJSON(nil, c.Problem.Stored()))
		}
	}
}

// mutants returns copies of e, each with one operator changed or one test dropped.
func mutants(e *nrc.Expr) (all []*nrc.Expr) {
	with := func(change func(*nrc.Expr)) {
		mutant := *e
		mutant.Args = slices.Clone(e.Args)
		change(&mutant)
		all = append(all, &mutant)
	}
	switch e.Op {
	case nrc.OpUnion, nrc.OpMinus:
		with(func(m *nrc.Expr) { m.Op = nrc.OpIntersect })
	case nrc.OpIntersect:
		with(func(m *nrc.Expr) { m.Op = nrc.OpUnion })
	case nrc.OpFor:
		with(func(m *nrc.Expr) { m.Args[1] = nrc.And() })
	case nrc.OpEqual, nrc.OpIn, nrc.OpSubset:
		all = append(all, nrc.Not(e))
	}
	for i, arg := range e.Args {
		for _, changed := range mutants(arg) {
			with(func(m *nrc.Expr) { m.Args[i] = changed })
		}
	}
	return all
}

func TestVerifyAcceptsKnownRewritingsAndRefutesMutants(t *testing.T) {
	tried := 0
	eachProblem(t, func(ctx context.Context, t *testing.T, c nrctest.Case, p *prover.Problem) {
		known, target := c.Known(t), c.Target().Var
		if known == nil {
			return
		}
		if a := p.Verify(ctx, target.Name, source(c.Notes.Known)); a.Verdict != prover.Verified {
			t.Fatalf("the known rewriting: %s", a)
		}
		legal := c.Legal(t, 2, 20)
		for _, mutant := range append(mutants(known), nrc.Default(target.Type)) {
			wrongOn := func(inst nrc.Instance) bool { return !nrctest.Eval(t, mutant, inst).Equal(inst[target]) }
			if !slices.ContainsFunc(legal, wrongOn) {
				continue // it may still be right
			}
			tried++
			if a := p.Verify(ctx, target.Name, source(print.Line(mutant))); a.Verdict != prover.Refuted || !wrongOn(legalInstance(t, c.Problem, a.Database)) {
				t.Errorf("the mutant %s: %s", print.Line(mutant), a)
			}
		}
	})
	if t.Logf("tried %d mutants", tried); tried == 0 {
		t.Error("no mutant was wrong")
	}
}
