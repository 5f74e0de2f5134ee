package interpolate_test

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/interpolate"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// The Left may mention L, l and the common names, and the Right R, Rs and the common names.
const names = `
table A : {atom}; table B : {atom}; table a : atom; table P : {(atom, atom)}; table G : {(k: atom, s: {atom})}
table L : {atom}; table l : atom
table R : {atom}; table Rs : {(k: atom, ss: {{atom}})}
query AB = A union B
`

type world struct {
	*nrc.Problem
	common, left, right []*nrc.Var
}

func newWorld(t *testing.T) world {
	p := nrctest.Parse(t, names).Problem
	vars := nrctest.Vars(p.Stored())
	return world{p, vars[:5], vars[:7], slices.Concat(vars[:5], vars[7:])}
}

func (w world) split(left, right *nrc.Expr) interpolate.Split {
	return interpolate.Split{Background: w.Problem, Left: []nrc.Constraint{{Formula: left}}, Right: []nrc.Constraint{{Formula: right}}}
}

// verify checks that the term is over the common names, and that the theorem's conclusion is provable, and
// true on random data.
func (w world) verify(t *testing.T, r interpolate.Result, err error) {
	t.Helper()
	if err != nil || r.Verdict != decide.Proved {
		t.Fatalf("%v: %v", r.Verdict, err)
	}
	for _, v := range nrc.FreeVars(r.Term) {
		if !slices.Contains(w.common, v) && v.Name != "AB" {
			t.Fatalf("%v mentions %s", print.Line(r.Term), v.Name)
		}
	}
	if outcome, err := r.Prove(t.Context(), 20_000_000, r.Conclusion(r.Term)); outcome.Verdict != decide.Proved {
		t.Fatalf("the conclusion for %v is %v: %v", print.Line(r.Term), outcome.Verdict, err)
	}
	random := nrctest.New(1)
	random.Atoms, random.MaxRows = random.Atoms[:2], 2
	for range 50 {
		inst, err := eval.Complete(t.Context(), w.Problem, random.Instance(nrctest.Vars(w.Stored())))
		if err != nil {
			t.Fatal(err)
		}
		if holds, err := eval.Holds(t.Context(), nrc.And(r.Conclusion(r.Term)...), inst); !holds {
			t.Fatalf("%v is wrong on %s: %v", print.Line(r.Term), inst.AppendJSON(nil, w.Stored()), err)
		}
	}
}

func patient(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

// Each side hides a common formula behind a case split on a formula of its own.
func TestRandomInterpolants(t *testing.T) {
	w, informative := newWorld(t), 0
	for seed := range uint64(150) {
		random := nrctest.New(seed)
		shared, mine, yours := random.Formula(w.common, 2), random.Formula(w.left, 2), random.Formula(w.right, 2)
		left := nrc.And(nrc.Implies(mine, shared), nrc.Or(mine, shared), random.Formula(w.left, 1))
		right := nrc.Or(nrc.And(yours, shared), nrc.And(nrc.Not(yours), shared), random.Formula(w.right, 1))
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r, err := interpolate.Interpolant(patient(t), w.split(left, nrc.And()), right)
			if w.verify(t, r, err); len(nrc.FreeVars(r.Term)) > 0 {
				informative++
			}
		})
	}
	if informative < 40 {
		t.Errorf("only %d interpolants were neither true nor false", informative)
	}
}

func TestCollections(t *testing.T) {
	w := newWorld(t)
	const groups = "forall g in G: exists r in Rs: g.s in r.ss"
	for _, c := range [][4]string{
		{"exists g in G: g.s = L", groups, "exists r in Rs, y in r.ss: forall z in A: (z in L <-> z in y)", "{ A intersect g.s for g in G }"},
		{"L = A or L = B", "exists r in Rs: A in r.ss and B in r.ss", "exists r in Rs, y in r.ss: forall z in AB: (z in L <-> z in y)", ""},
		{"l in A", "A subset R", "exists y in R: forall z in B: ((l, z) in P <-> (y, z) in P)", ""},
		{"l in A", "A subset R", "exists y in R union B: forall z in P: (z.1 = l <-> z.1 = y)", ""},
		{"l in A", "A subset R", "exists y in R: forall g in G, z in g.s: (z = l and g.k != l <-> z = y and g.k != y)", ""},
		{"l in A", "A subset R", "exists y in R: forall g in G: (l in g.s <-> y in g.s)", ""},
		{"L = B", "R = B", "forall z in A: (z in L <-> z in R)", "{A intersect B}"},
		{"l in A", "true", "exists y in A: forall z in B: (z = l <-> z = y)", ""},
		{"l in A", "A subset R", "exists y in R: (l in B <-> y in B)", ""},
		{"l in A", "A subset R", "exists y in R: forall z in B: (l = a <-> y = a)", ""},
		{"A subset L and L = {}", "true", "forall z in A: (l = a <-> a in R)", "{{}}"},
		{"a in A and l = l", "a not in A", "exists y in R: forall z in B: (z in L <-> z = y)", "{}"},
		{"true", "true", "forall z in A: (z in B <-> z in B)", "{A intersect B}"},
	} {
		t.Run(c[2], func(t *testing.T) {
			formula := func(text string) *nrc.Expr { return nrctest.Formula(t, text, nrctest.Vars(w.Decls)) }
			goal, err := interpolate.ParseGoal(formula(c[2]))
			if err != nil {
				t.Fatal(err)
			}
			r, err := interpolate.Collection(patient(t), w.split(formula(c[0]), formula(c[1])), goal)
			if w.verify(t, r, err); c[3] != "" && print.Size(r.Term) > print.Size(nrctest.Expr(t, c[3], w.common)) {
				t.Errorf("got %v, which is larger than %s", print.Line(r.Term), c[3])
			}
		})
	}
}

// The Left knows that λ is a common formula at some element of A, and the Right has its own copies of both.
func TestRandomCollections(t *testing.T) {
	w := newWorld(t)
	ref := func(name string) *nrc.Expr { return nrctest.Expr(t, name, nrctest.Vars(w.Decls)) }
	for seed := range uint64(100) {
		random := nrctest.New(seed)
		c := ref([]string{"B", "P", "G"}[seed%3])
		y, z := &nrc.Var{Name: "y", Type: nrc.AtomType}, &nrc.Var{Name: "z", Type: c.Type.Elem}
		shared := random.Formula([]*nrc.Var{y, z, w.common[seed%5]}, 2)
		mine, yours := random.Formula(append(w.left[5:7:7], z), 1), random.Formula(w.right[5:], 1)
		goal := interpolate.Goal{
			Parameters: []nrc.Binder{{Var: y, Source: ref("R")}}, Elements: []nrc.Binder{{Var: z, Source: c}},
			Lambda: mine, Rho: nrc.And(shared, nrc.Or(yours, shared)),
		}
		left := nrc.Exists([]nrc.Binder{{Var: y, Source: ref("A")}}, nrc.Forall(goal.Elements, nrc.Iff(mine, shared)))
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r, err := interpolate.Collection(patient(t), w.split(left, nrc.Subset(ref("A"), ref("R"))), goal)
			w.verify(t, r, err)
		})
	}
}

func TestGoalsOfAnotherShapeAreRefused(t *testing.T) {
	w := newWorld(t)
	for _, text := range []string{
		"A = B", "exists y in R: forall z in A: not (z = l <-> z = y)", "forall z in A: exists y in R: (z = l <-> z = y)",
		"exists y in R: forall z in A: (z = y <-> z = l)", "exists g in G: forall z in g.s: (z = l <-> z = a)",
		"exists g in G, y in g.s union A: forall z in A: (z = l <-> z = y)",
	} {
		if _, err := interpolate.ParseGoal(nrctest.Formula(t, text, nrctest.Vars(w.Decls))); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
}

func TestConstraintsJoinTheSideThatTheyAreTiedTo(t *testing.T) {
	p := nrctest.Parse(t, `table A : {atom}; table B : {atom}; table C : {atom}; table D : {atom}; table a : atom
		view V = A union B; constraint V subset C; constraint C subset D`).Problem
	formula := func(text string) *nrc.Expr { return nrctest.Formula(t, text, nrctest.Vars(p.Decls)) }
	split := interpolate.Split{Background: p, Left: []nrc.Constraint{{Formula: formula("a in A and C != {}")}}}
	r, err := interpolate.Interpolant(t.Context(), split, formula("a in D and C != {}"))
	if err != nil || print.Line(r.Term) != "a in C" {
		t.Errorf("got %v, %v", print.Line(r.Term), err)
	}
}
