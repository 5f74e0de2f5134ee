package algebra_test

import (
	"context"
	"errors"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/simplify/sugar"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func newStore(t *testing.T) *algebra.Store {
	return algebra.NewStore(work.NewMeter(t.Context(), work.Unlimited))
}

// Each stage is compared with the original term, on random data.
func TestStepsKeepTheValue(t *testing.T) {
	const terms = 2500
	tested := 0
	for seed := range uint64(terms) {
		r := nrctest.New(seed)
		scope := r.Scope(3, 1+r.IntN(2))
		e := r.Expr(scope, nrc.SetType(r.TypeIn(scope)), 2+r.IntN(3))
		if seed%3 == 0 {
			e = r.Formula(scope, 2+r.IntN(3))
		}
		stages := map[string]*nrc.Expr{}
		s := algebra.NewStore(work.NewMeter(t.Context(), 200_000))
		err := work.Run(func() {
			normal := s.Import(e, nil)
			tidy := s.Tidy(normal)
			minimal := s.Minimise(tidy)
			stages["normal"], stages["tidy"], stages["minimal"] = normal.Expr(), tidy.Expr(), minimal.Expr()
			if w := sugar.NewWriter(s); max(normal.Size, minimal.Size) < 2000 {
				stages["written"] = w.Write(normal)
				stages["named"] = sugar.Name(sugar.Share(w.Write(minimal)), e.Type)
			}
		})
		if err != nil {
			continue
		}
		tested++
		for range 6 {
			instance := r.Instance(scope)
			want := nrctest.Eval(t, e, instance)
			for name, stage := range stages {
				if !stage.Type.Equal(e.Type) || !nrctest.Eval(t, stage, instance).Equal(want) {
					t.Fatalf("seed %d: the %s form of\n%s\nis\n%s", seed, name, print.Line(e), print.Line(stage))
				}
			}
		}
	}
	if tested < terms*9/10 {
		t.Errorf("only %d of %d terms were finished within the budget", tested, terms)
	}
}

const schema = `
input A : {atom}  input B : {atom}  input R : {(a: atom, b: atom)}  input N : {{atom}}  input M : {{atom}}
query Q = A`

func TestEquivalentTermsMeet(t *testing.T) {
	scope := nrctest.Vars(nrctest.Parse(t, schema).Problem.Visible())
	for _, c := range []struct{ law, a, b string }{
		{"renaming", "{ r.a for r in R }", "{ s.a for s in R }"},
		{"fusion", "{ x.1 for x in { (r.a, r.b) for r in R } }", "{ r.a for r in R }"},
		{"eta", "{ (a: r.a, b: r.b) for r in R }", "R"},
		{"one point", "{ x for x in A, y in B where x = y }", "A intersect B"},
		{"miniscoping", "{ () where exists x in A, r in R: r.a = r.b }", "{ () where A != {} and exists r in R: r.a = r.b }"},
		{"extensionality", "{ n for n in N, m in M where n subset m and m subset n }", "N intersect M"},
		{"absorption", "{ x for x in A where x in B and (x in B or x = 1) }", "A intersect B"},
		{"context", "{ r.a for r in R where r.a = 1 and forall x in A: r.a = 2 or r.a = 1 }", "{ 1 for r in R where r.a = 1 }"},
		{"consensus", "{ x for x in A where x in B and x = 1 or x in B and x != 1 or x = 2 and x in B }", "A intersect B"},
		{"idle binder", "{ r.a for r in R, s in R }", "{ r.a for r in R }"},
	} {
		s := newStore(t)
		form := func(text string) *algebra.Term {
			return s.Minimise(s.Tidy(s.Import(nrctest.Expr(t, text, scope), nil)))
		}
		if a, b := form(c.a), form(c.b); a != b {
			t.Errorf("%s: got %s and %s", c.law, a, b)
		}
	}
}

// Extraction binds one variable in several places, even one inside another.
func TestOneVariableBoundTwice(t *testing.T) {
	n := &nrc.Var{Name: "N", Type: nrc.SetType(nrc.SetType(nrc.AtomType))}
	x, y := &nrc.Var{Name: "x", Type: n.Type.Elem}, &nrc.Var{Name: "y", Type: nrc.AtomType}
	inner := nrc.Exists([]nrc.Binder{{Var: x, Source: nrc.Ref(n)}}, nrc.Not(nrc.In(nrc.Ref(y), nrc.Ref(x))))
	e := nrc.For(nrc.Ref(y), []nrc.Binder{{Var: x, Source: nrc.Ref(n)}, {Var: y, Source: nrc.Ref(x)}}, inner)
	s := newStore(t)
	want := nrctest.Expr(t, "{ y for x in N, y in x, z in N where y not in z }", []*nrc.Var{n})
	if got := s.Import(e, nil); got != s.Import(want, nil) {
		t.Errorf("got %s", got)
	}
}

func TestStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := algebra.NewStore(work.NewMeter(ctx, work.Unlimited))
	if err := work.Run(func() { s.Const(nrc.Atom{}) }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
