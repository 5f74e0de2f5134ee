package print_test

import (
	"regexp"
	"testing"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func TestPrintedAsWritten(t *testing.T) {
	scope := append(nrctest.Pairs("V", "my view", "union", "größe"), &nrc.Var{Name: "a", Type: nrc.AtomType})
	for _, text := range []string{
		"{ (k: v.k, s: { w.e for w in V where w.k = v.k }) for v in V }",
		`("my view" union "union" union V) minus größe`,
		"V minus ((V union V) intersect V)",
		"(z: -7, in: 'it''s', \"a b\": null)",
		`("1": a).1`,
		"(a, (a, ())).2.1",
		"(if a = a then V else {}) union (let x = V in x)",
		"{ a where a != a and a not in {a} or not V subset V }",
		"{ a where (exists v in V: true) and forall v in V, w in {v}: false }",
		"{ a where not (forall v in V: true) or a = a }",
		"{ a where (true -> false) -> true -> false <-> (true <-> true) }",
		"get(flatten({V, {}})).k",
	} {
		if got := print.Line(nrctest.Expr(t, text, scope)); got != text {
			t.Errorf("got  %s\nwant %s", got, text)
		}
	}
}

func TestPretty(t *testing.T) {
	e := nrctest.Expr(t, "{ (k: v.k, s: { w.e for w in V where w.k = v.k }) for v in V where v.k = v.e } union {}", nrctest.Pairs("V"))
	want := `{ (k: v.k,
   s: { w.e for w in V where w.k = v.k })
  for v in V
  where v.k = v.e }
union {}`
	if got := print.Pretty(e, 44); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func hasEmptySet(root *nrc.Expr) (found bool) {
	nrc.Walk(func(e *nrc.Expr) { found = found || e.Op == nrc.OpSet && len(e.Args) == 0 }, root)
	return found
}

func TestPrintedTermsReadBack(t *testing.T) {
	token := regexp.MustCompile(`'[^']*'|"[^"]*"|<->|->|!=|\w+|[^\s(){}]`)
	for seed := range uint64(2000) {
		r := nrctest.New(seed)
		scope := r.Scope(3, 2)
		e := r.Term(scope, seed, 4)
		if seed%3 == 0 {
			e = r.Tangle(e, scope)
		}
		text := print.Pretty(e, 20+r.IntN(200))
		back, err := syntax.ParseExpr(t.Context(), "printed", []byte(text), scope, e.Type)
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		// A field of an element of {} is read back as a default.
		inst := r.Instance(scope)
		if !nrctest.Eval(t, e, inst).Equal(nrctest.Eval(t, back, inst)) || !nrctest.Alike(e, back) && !hasEmptySet(e) {
			t.Fatalf("%s\nreads back as\n%s", text, print.Line(back))
		}
		if got, want := print.Size(e), 2+len(token.FindAllString(text, -1)); got != want {
			t.Fatalf("size %d, want %d: %s", got, want, text)
		}
	}
}

func TestAlike(t *testing.T) {
	scope := nrctest.Pairs("R", "S")
	base := nrctest.Expr(t, "{ (x.k, 1) for x in R, y in S }", scope)
	for text, want := range map[string]bool{
		"{ (y.k, 1) for y in R, x in S }":             true,
		"{ (y.k, 1) for x in R, y in S }":             false,
		"{ (x.k, 1) for x in S, y in S }":             false,
		"{ (x.e, 1) for x in R, y in S }":             false,
		"{ (x.k, '1') for x in R, y in S }":           false,
		"{ (a: x.k, b: 1) for x in R, y in S }":       false,
		"{ (x.k, 1) for x in R, y in S where false }": false,
	} {
		if nrctest.Alike(base, nrctest.Expr(t, text, scope)) != want {
			t.Errorf("%s: want %v", text, want)
		}
	}
}

func TestPinTypes(t *testing.T) {
	scope := nrctest.Pairs("V")
	for text, want := range map[string]string{
		"V union get({})":                       "V union get({ {(k: null, e: null)} where false })",
		"V union { get(x) for x in {{}} }":      "V union { get(x union { (k: null, e: null) where false }) for x in {{}} }",
		"get(if V = {} then {} else V)":         "get(if V = {} then {} else V)",
		"{ get(x) for x in {{}, V} } union { }": "{ get(x) for x in {{}, V} } union {}",
	} {
		if got := print.Line(nrc.PinTypes(nrctest.Expr(t, text, scope))); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
