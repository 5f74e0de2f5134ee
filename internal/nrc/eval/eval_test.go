package eval_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/nrc/naive"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func agreesWithNaive(t *testing.T, r *nrctest.Random, e *nrc.Expr, scope []*nrc.Var) {
	t.Helper()
	meter := work.NewMeter(t.Context(), work.Unlimited)
	program, err := eval.Compile(meter, e)
	if err != nil {
		t.Fatal(err)
	}
	for range 3 {
		inst := r.Instance(scope)
		got, err := program.Eval(meter, inst)
		want, naiveErr := naive.Eval(meter, e, inst)
		if err = errors.Join(err, naiveErr); err != nil || !got.Equal(want) {
			t.Fatalf("%s\ngot %s, %v\nwant %s", print.Line(e), got.Format(e.Type), err, want.Format(e.Type))
		}
	}
}

func TestEvalAgreesWithNaive(t *testing.T) {
	for seed := range uint64(3000) {
		r := nrctest.New(seed)
		scope := r.Scope(3, 2)
		e := r.Term(scope, seed, 4)
		agreesWithNaive(t, r, e, scope)
		agreesWithNaive(t, r, r.Tangle(e, scope), scope)
	}
}

func TestEvalAgreesWithNaiveOnIndexedSets(t *testing.T) {
	scope := nrctest.Pairs("R", "S")
	for seed := range uint64(600) {
		r := nrctest.New(seed)
		r.Atoms, r.MaxRows = append(r.Atoms, nrc.IntAtom(2), nrc.IntAtom(10)), 18
		e := r.Term(scope, seed, 2)
		agreesWithNaive(t, r, e, scope)
		agreesWithNaive(t, r, r.Tangle(e, scope), scope)
	}
	for _, text := range append(linearTerms(), "{ (a.k, c.e) for a in V, c in V, b in V where a.e = b.k and b.e = c.k }") {
		r, scope := nrctest.New(1), nrctest.Pairs("V")
		r.Atoms, r.MaxRows = append(r.Atoms, nrc.IntAtom(2), nrc.IntAtom(10)), 30
		for range 3 {
			agreesWithNaive(t, r, nrctest.Expr(t, text, scope), scope)
		}
	}
}

const regroup = "{ (k: v.k, s: { w.e for w in V where w.k = v.k }) for v in V }"

func linearTerms() []string {
	return []string{
		regroup,
		"{ (e: v.e, s: { w.e for w in V where w.k = v.k }) for v in V }",
		"{ v for v in V where v.k in { w.e for w in V } }",
		"{ v for v in V where not exists w in V: w.e = v.k }",
		"{ v for v in V where exists a in V: exists b in V: a.e = b.e and b.k = v.e }",
		"{ (a.e, b.k) for a in V, b in V where a.e = b.e }",
		"{ () where forall a in V, b in V: a.e = b.e -> a = b }",
	}
}

func table(v *nrc.Var, rows, groups int) nrc.Instance {
	items := make([]nrc.Value, rows)
	for i := range items { // fields are in the order e, k
		items[i] = nrc.RecordValue(nrc.AtomValue(nrc.IntAtom(int64(i))), nrc.AtomValue(nrc.IntAtom(int64(i%groups))))
	}
	return nrc.Instance{v: nrc.SetValue(items...)}
}

func evalWithin(t *testing.T, e *nrc.Expr, inst nrc.Instance, limit work.Steps) nrc.Value {
	t.Helper()
	meter := work.NewMeter(t.Context(), limit)
	program, err := eval.Compile(meter, e)
	if err != nil {
		t.Fatal(err)
	}
	v, err := program.Eval(meter, inst)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestJoinsAndGroupingTakeLinearWork(t *testing.T) {
	const rows = 10_000
	scope := nrctest.Pairs("V")
	for _, groups := range []int{2, rows / 2} {
		inst := table(scope[0], rows, groups)
		for _, text := range linearTerms() {
			evalWithin(t, nrctest.Expr(t, text, scope), inst, 40*rows)
		}
		got := nrctest.Eval(t, nrctest.Expr(t, regroup, scope), inst).Items()
		if len(got) != groups || !slices.IsSortedFunc(got, nrc.Value.Compare) || len(got[0].Items()[1].Items()) != rows/groups {
			t.Errorf("wrong grouping into %d groups", groups)
		}
	}
}

func TestChainJoinDoesNotFollowEveryPath(t *testing.T) {
	scope := nrctest.Pairs("V")
	binders, joins := "x0 in V", "true"
	for i := 1; i <= 50; i++ {
		binders += fmt.Sprintf(", x%d in V", i)
		joins += fmt.Sprintf(" and x%d.e = x%d.k", i-1, i)
	}
	complete := nrctest.Eval(t, nrctest.Expr(t, "let A = {1, 2, 3, 4} in { (k: a, e: b) for a in A, b in A }", nil), nil)
	e := nrctest.Expr(t, "{ (k: x0.k, e: x50.e) for "+binders+" where "+joins+" }", scope)
	if got := evalWithin(t, e, nrc.Instance{scope[0]: complete}, 100_000); !got.Equal(complete) {
		t.Errorf("got %s", got.Format(e.Type))
	}
}

func TestSharedSubtermsRunOnce(t *testing.T) {
	f := nrc.And()
	for range 100 {
		f = nrc.Iff(f, f)
	}
	e := nrc.For(nrc.Record(nrc.UnitType), nil, f)
	if got := evalWithin(t, e, nil, 10_000).Format(e.Type); got != "{()}" {
		t.Errorf("got %s", got)
	}
	if print.Size(e) != print.MaxSize {
		t.Errorf("size %d does not saturate", print.Size(e))
	}
}

func TestEvalErrors(t *testing.T) {
	scope := nrctest.Pairs("V")
	product := nrctest.Expr(t, "{ (a, b, c) for a in V, b in V, c in V }", scope)
	if _, err := eval.Eval(t.Context(), product, nil); err == nil {
		t.Error("a missing value was accepted")
	}
	program, err := eval.Compile(work.NewMeter(t.Context(), work.Unlimited), product)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	large := table(scope[0], 5000, 1)
	if _, err := program.Eval(work.NewMeter(ctx, work.Unlimited), large); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
	if _, err := program.Eval(work.NewMeter(t.Context(), 1000), large); !errors.Is(err, work.ErrSpent) {
		t.Errorf("got %v, want a spent budget", err)
	}
	if v, err := program.Eval(work.NewMeter(t.Context(), 1000), table(scope[0], 2, 1)); err != nil || len(v.Items()) != 8 {
		t.Errorf("after an error: %d rows, %v", len(v.Items()), err)
	}
}

func TestBrokenListsOffendingRows(t *testing.T) {
	p := nrctest.Parse(t, "table V: {(k: atom, e: atom)} key V(e) key V(k) constraint V = {}").Problem
	broken, err := eval.Broken(t.Context(), p, table(p.Decls[0].Var, 5000, 2))
	if err != nil || len(broken) != 2 || broken[0].Constraint.Label != "key V(k)" || broken[1].Constraint.Label != "constraint V = {}" {
		t.Fatalf("got %v, %v", broken, err)
	}
	if len(broken[0].Rows) != eval.MaxOffenders || len(broken[1].Rows) != 0 {
		t.Fatalf("got %d and %d choices of rows", len(broken[0].Rows), len(broken[1].Rows))
	}
	for _, rows := range broken[0].Rows {
		if rows[0].Equal(rows[1]) || !rows[0].Items()[1].Equal(rows[1].Items()[1]) {
			t.Errorf("%v do not break the key", rows)
		}
	}
}

func TestKnownRewritingsEqualTheirTargets(t *testing.T) {
	for _, c := range nrctest.Suite(t) {
		known := c.Known(t)
		if known == nil {
			continue
		}
		legal := c.Legal(t, 1, 10)
		if len(legal) == 0 {
			t.Errorf("%s: no legal instance", c.Name)
		}
		for _, inst := range legal {
			if !nrctest.Eval(t, known, inst).Equal(inst[c.Target().Var]) {
				t.Errorf("%s: differs on %s", c.Name, inst.AppendJSON(nil, c.Problem.Stored()))
			}
		}
	}
}

// BenchmarkRegroup is linear if ns/row stays level as the rows grow.
func BenchmarkRegroup(b *testing.B) {
	scope := nrctest.Pairs("V")
	e := nrctest.Expr(b, regroup, scope)
	for _, groupSize := range []int{4, 25_000} {
		for _, rows := range []int{100_000, 300_000, 1_000_000} {
			b.Run(fmt.Sprintf("group=%d/rows=%d", groupSize, rows), func(b *testing.B) {
				inst := table(scope[0], rows, rows/groupSize)
				for b.Loop() {
					nrctest.Eval(b, e, inst)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
			})
		}
	}
}
