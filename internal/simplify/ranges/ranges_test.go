package ranges_test

import (
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/simplify/ranges"
	"github.com/nrcprove/nrcprove/internal/simplify/sugar"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func solve(t *testing.T, x *nrc.Var, test *nrc.Expr, style ranges.Style) (set *nrc.Expr, exact bool) {
	s := algebra.NewStore(work.NewMeter(t.Context(), work.Unlimited))
	pattern := s.Pattern(x.Type)
	solved, exact := ranges.Solve(s, ranges.All(pattern, s.Import(test, map[*nrc.Var]*algebra.Term{x: pattern})), style)
	return sugar.Name(sugar.NewWriter(s).Write(s.Tidy(solved)), nrc.SetType(x.Type)), exact
}

// The reference tries every pair of atoms, with two that occur nowhere. An answer that holds one of those is infinite.
func TestExactSolutionsAgainstEnumeration(t *testing.T) {
	compared := 0
	for seed := range uint64(2500) {
		r := nrctest.New(seed)
		x := &nrc.Var{Name: "x", Type: nrc.TupleType(nrc.AtomType, nrc.AtomType)}
		scope := append(r.Scope(2, 1), &nrc.Var{Name: "R", Type: nrc.SetType(x.Type)})
		inner := append(scope[:3:3], x)
		test := nrc.Or(nrc.And(r.Formula(inner, 1), r.Formula(inner, 2)), nrc.In(nrc.Ref(x), r.Expr(inner, scope[2].Type, 2)))
		set, exact := solve(t, x, test, ranges.Style{})
		if !exact {
			continue
		}
		pairs := func(atoms ...nrc.Atom) *nrc.Expr {
			var items []*nrc.Expr
			for _, a := range atoms {
				for _, b := range atoms {
					items = append(items, nrc.Record(x.Type, nrc.Const(a), nrc.Const(b)))
				}
			}
			return nrc.For(nrc.Ref(x), []nrc.Binder{{Var: x, Source: nrc.Set(x.Type, items...)}}, test)
		}
		known, wider := pairs(r.Atoms...), pairs(append(r.Atoms, nrc.TextAtom("new"), nrc.TextAtom("newer"))...)
		for range 3 {
			instance := r.Instance(scope)
			want := nrctest.Eval(t, known, instance)
			if len(want.Items()) == 0 || !want.Equal(nrctest.Eval(t, wider, instance)) {
				continue
			}
			compared++
			if !nrctest.Eval(t, set, instance).Equal(want) {
				t.Fatalf("seed %d: all x with\n%s\nare not\n%s", seed, print.Line(test), print.Line(set))
			}
		}
	}
	if compared < 500 {
		t.Errorf("only %d comparisons", compared)
	}
}

func TestSolutions(t *testing.T) {
	p := nrctest.Parse(t, `input V : {(k: atom, e: atom)}  input A : {atom}
		output pair : (atom, atom)  output group : (k: atom, s: {atom})  output sets : {{atom}}`).Problem
	const grouping = `(exists v in V: v.k = group.k) and (forall e in group.s: (k: group.k, e: e) in V) and null not in group.s and group.k in group.s`
	for _, c := range []struct {
		unknown    int
		test, want string
		style      ranges.Style
		exact      bool
	}{
		{0, "exists v in V: v.k = pair.1 and v.e = pair.2", "{ (v.k, v.e) for v in V }", ranges.Style{}, true},
		{0, "pair.1 in A and pair.2 = 1 or pair = (2, 3)", "{ (a, 1) for a in A } union {(2, 3)}", ranges.Style{}, true},
		{0, "pair.1 = 1 and forall v in V: v.k = pair.2", "{ (1, v.k) for v in V where forall w in V: w.k = v.k }", ranges.Style{}, true},
		{1, grouping, "{ (k: v.k, s: { w.e for w in V where w.k = v.k } minus {null}) for v in V }", ranges.Style{}, false},
		{2, "forall s in sets: exists a in A: a in s and forall e in s: e = a", "{{ {a} for a in A }}", ranges.Style{}, false},
	} {
		x := p.Targets()[c.unknown].Var
		set, exact := solve(t, x, nrctest.Formula(t, c.test, append(nrctest.Vars(p.Visible()), x)), c.style)
		if print.Line(set) != c.want || exact != c.exact {
			t.Errorf("%s:\ngot  %s, exact %v\nwant %s", c.test, print.Line(set), exact, c.want)
		}
	}
}
