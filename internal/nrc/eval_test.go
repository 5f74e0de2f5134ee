package nrc_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func pairs(names ...string) []*nrc.Var {
	row := nrc.RecordType(nrc.Field{Name: "k", Type: nrc.AtomType}, nrc.Field{Name: "e", Type: nrc.AtomType})
	var scope []*nrc.Var
	for _, name := range names {
		scope = append(scope, &nrc.Var{Name: name, Type: nrc.SetType(row)})
	}
	return scope
}

// randomTerm returns an expression; for odd seeds, one that wraps a formula.
func randomTerm(r *nrctest.Random, scope []*nrc.Var, seed uint64, depth int) *nrc.Expr {
	if seed%2 == 1 {
		return nrc.For(nrc.Record(nrc.UnitType), nil, r.Formula(scope, depth))
	}
	return r.Expr(scope, r.TypeIn(scope), depth)
}

// tangle merges variables of one type at random, and shares equal subterms. The result means
// something else, and rebinds variables in every way that a stage which builds terms might.
func tangle(r *nrctest.Random, root *nrc.Expr, scope []*nrc.Var) *nrc.Expr {
	merged, pool := map[*nrc.Var]*nrc.Var{}, slices.Clone(scope)
	nrc.Walk(func(e *nrc.Expr) {
		for _, b := range e.Binders {
			merged[b.Var] = b.Var
			if i := slices.IndexFunc(pool, func(v *nrc.Var) bool { return v.Type.Equal(b.Var.Type) }); i >= 0 && r.IntN(3) > 0 {
				merged[b.Var] = pool[i]
			}
			pool = append(pool, merged[b.Var])
		}
	}, root)
	copies, byShape := map[*nrc.Expr]*nrc.Expr{}, map[string]*nrc.Expr{}
	nrc.Walk(func(e *nrc.Expr) {
		c := nrc.Expr{Op: e.Op, Type: e.Type, Var: e.Var, Atom: e.Atom, Index: e.Index}
		if v := merged[e.Var]; v != nil {
			c.Var = v
		}
		for _, b := range e.Binders {
			c.Binders = append(c.Binders, nrc.Binder{Var: merged[b.Var], Source: copies[b.Source]})
		}
		for _, arg := range e.Args {
			c.Args = append(c.Args, copies[arg])
		}
		shape := fmt.Sprintf("%v %v %p %v %v", c.Op, c.Type, c.Var, c.Atom, c.Index)
		for _, b := range c.Binders {
			shape += fmt.Sprintf(" %p %p", b.Var, b.Source)
		}
		for _, arg := range c.Args {
			shape += fmt.Sprintf(" %p", arg)
		}
		if byShape[shape] == nil {
			byShape[shape] = &c
		}
		copies[e] = byShape[shape]
	}, root)
	return copies[root]
}

func agreesWithNaive(t *testing.T, r *nrctest.Random, e *nrc.Expr, scope []*nrc.Var) {
	t.Helper()
	meter := work.NewMeter(t.Context(), work.Unlimited)
	program, err := nrc.Compile(meter, e)
	if err != nil {
		t.Fatal(err)
	}
	for range 3 {
		inst := r.Instance(scope)
		got, err := program.Eval(meter, inst)
		if want := naive(e, inst); err != nil || !got.Equal(want) {
			t.Fatalf("%s\ngot %s, %v\nwant %s", e, got.Format(e.Type), err, want.Format(e.Type))
		}
	}
}

func TestEvalAgreesWithNaive(t *testing.T) {
	for seed := range uint64(3000) {
		r := nrctest.New(seed)
		scope := r.Scope(3, 2)
		e := randomTerm(r, scope, seed, 4)
		agreesWithNaive(t, r, e, scope)
		agreesWithNaive(t, r, tangle(r, e, scope), scope)
	}
}

func TestEvalAgreesWithNaiveOnIndexedSets(t *testing.T) {
	scope := pairs("R", "S")
	for seed := range uint64(600) {
		r := nrctest.New(seed)
		r.Atoms, r.MaxRows = append(r.Atoms, nrc.IntAtom(2), nrc.IntAtom(10)), 18
		e := randomTerm(r, scope, seed, 2)
		agreesWithNaive(t, r, e, scope)
		agreesWithNaive(t, r, tangle(r, e, scope), scope)
	}
	for _, text := range append(linearTerms(), "{ (a.k, c.e) for a in V, c in V, b in V where a.e = b.k and b.e = c.k }") {
		r, scope := nrctest.New(1), pairs("V")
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
	program, err := nrc.Compile(meter, e)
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
	scope := pairs("V")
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
	scope := pairs("V")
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
	if nrc.Size(e) != nrc.MaxSize {
		t.Errorf("size %d does not saturate", nrc.Size(e))
	}
}

func TestEvalErrors(t *testing.T) {
	scope := pairs("V")
	product := nrctest.Expr(t, "{ (a, b, c) for a in V, b in V, c in V }", scope)
	if _, err := nrc.Eval(t.Context(), product, nil); err == nil {
		t.Error("a missing value was accepted")
	}
	program, err := nrc.Compile(work.NewMeter(t.Context(), work.Unlimited), product)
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
	broken, err := p.Broken(t.Context(), table(p.Decls[0].Var, 5000, 2))
	if err != nil || len(broken) != 2 || broken[0].Constraint.Label != "key V(k)" || broken[1].Constraint.Label != "constraint V = {}" {
		t.Fatalf("got %v, %v", broken, err)
	}
	if len(broken[0].Rows) != nrc.MaxOffenders || len(broken[1].Rows) != 0 {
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
	scope := pairs("V")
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
