package sugar_test

import (
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/simplify/sugar"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

const schema = `
input A : {atom}  input B : {atom}  input Nested : {{atom}}  input On : {unit}  input Off : {unit}
input Rows : {(k: atom, e: atom)}  input More : {(k: atom, e: atom)}  input Links : {(atom, atom)}
query Q = A`

// Normal form loses the way in which these are written, and the writer finds it again.
// That it keeps the value is tested with package algebra.
func TestWritesBack(t *testing.T) {
	scope := nrctest.Vars(nrctest.Parse(t, schema).Problem.Visible())
	for _, text := range []string{
		"A minus B",
		"A intersect B",
		"(A minus B) union (B minus A)",
		"Rows minus More",
		"A minus { r.k for r in Rows }",
		"flatten(Nested)",
		"{1, 2}",
		"if A = {} then B else {1}",
		"{ () where A subset B }",
		"{ () where A = B }",
		"{ () where A intersect B != {} }",
		"On minus Off",
		"if A = {} then 1 else if A subset B then 2 else 3",
		"{ r for r in Rows where forall s in Rows: s.k = r.k -> s = r }",
		"{ n for n in Nested where forall o in Nested: n subset o -> o subset n }",
		"{ (n, 1) for n in Nested where n intersect A != {} }",
		"{ r for r in Rows where A subset {r.e} }",
		"{ r for r in Rows where r.k in {1, 2} }",
		"{ x.k for x in Rows union More }",
		"{ l for l in Links where (l.2, l.1) in Links }",
		"{ (r.k, m.e) for r in Rows, l in Links, m in More where l.1 = r.e and m.k = l.2 }",
		"{ (a, 1) for a in A where forall r in Rows: r.k = a -> r.e in B }",
		"{ (k: r.k, s: { s.e for s in Rows where s.k = r.k }) for r in Rows }",
		"{ (z: a, y: a) for a in A }",
		"{ let s = { r.e for r in Rows where r.k = a } in (s, {s}, s) for a in A }",
	} {
		s, e := algebra.NewStore(work.NewMeter(t.Context(), work.Unlimited)), nrctest.Expr(t, text, scope)
		for _, v := range scope {
			s.Global(v)
		}
		written := sugar.NewWriter(s).Write(s.Import(e, nil))
		if got := print.Line(sugar.Name(sugar.Share(written), e.Type)); got != text {
			t.Errorf("got  %s\nwant %s", got, text)
		}
	}
}

// Terms that differ only in their bound variables are one, so a set without its guard may bind a variable
// that the guard reads.
func TestAGuardIsNotCaptured(t *testing.T) {
	scope := nrctest.Vars(nrctest.Parse(t, schema).Problem.Visible())
	s := algebra.NewStore(work.NewMeter(t.Context(), work.Unlimited))
	wrapped := s.Import(nrctest.Expr(t, "{ {n} for n in Nested }", scope), nil)
	outer := wrapped.Binders[0]
	inner := algebra.Binder{Var: s.Fresh(outer.Var.Type), Source: outer.Source}
	guarded := s.For(s.Singleton(inner.Var), []algebra.Binder{inner}, s.Inhabited(outer.Var))
	whole := s.For(guarded, []algebra.Binder{outer}, s.True)
	const want = "{ { {o} for o in Nested where n != {} } for n in Nested }"
	if got := print.Line(sugar.Name(sugar.NewWriter(s).Write(whole), whole.Type)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
