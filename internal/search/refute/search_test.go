package refute_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/search/refute"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

const ample work.Steps = 20_000_000

// find returns a confirmed counterexample, and the steps that the search took.
func find(t testing.TB, q *refute.Question) (refute.Counterexample, work.Steps) {
	t.Helper()
	meter := work.NewMeter(t.Context(), ample)
	candidate, err := q.Search(meter)
	if err != nil {
		t.Fatal(err)
	}
	c, err := q.Confirm(unlimited(t), candidate)
	if err != nil {
		t.Fatal(err)
	}
	return c, meter.Spent()
}

func determinacy(c nrctest.Case) *refute.Question { return refute.Determinacy(c.Problem, c.Target()) }

func TestSuite(t *testing.T) {
	for _, c := range nrctest.Suite(t) {
		t.Run(c.Name, func(t *testing.T) {
			if c.Notes.Expect == "not-determined" {
				found, _ := find(t, determinacy(c))
				checkMinimal(t, c, found.Shrink(t.Context()))
			} else if _, err := determinacy(c).Search(work.NewMeter(t.Context(), 100_000)); !errors.Is(err, work.ErrSpent) && !errors.Is(err, refute.ErrExhausted) {
				t.Errorf("a determined problem: got %v", err)
			}
		})
	}
}

// With the data pinned by constraints, the search must find that a term has the evaluator's value, and no other.
func TestEncodingAgreesWithEvaluator(t *testing.T) {
	for seed := range uint64(400) {
		r := nrctest.New(seed)
		r.MaxRows = 2
		scope := r.Scope(2, 1)
		data, e := r.Instance(scope), r.Expr(scope, r.TypeIn(scope), 4)
		problem := &nrc.Problem{}
		for _, v := range scope {
			problem.Decls = append(problem.Decls, &nrc.Decl{Var: v, Role: nrc.RoleTable})
			problem.Constraints = append(problem.Constraints, nrc.Constraint{Formula: nrc.Equal(nrc.Ref(v), nrctest.Literal(data[v], v.Type))})
		}
		right := nrc.Equal(e, nrctest.Literal(nrctest.Eval(t, e, data), e.Type))
		_, steps := find(t, refute.Claim(problem, nrc.Not(right)))
		if _, err := refute.Claim(problem, right).Search(work.NewMeter(t.Context(), 2*steps)); err == nil {
			t.Fatalf("seed %d: the search denies that %s in %s", seed, print.Line(right), data.AppendJSON(nil, problem.Decls))
		}
	}
}

// One variable may be bound twice in a term that a program built.
func TestVariableBoundTwice(t *testing.T) {
	c := nrctest.Parse(t, `table S : {{atom}}  table A : {atom}`)
	sets, atoms := nrc.Ref(c.Problem.Decls[0].Var), nrc.Ref(c.Problem.Decls[1].Var)
	s, x := &nrc.Var{Name: "s", Type: atoms.Type}, &nrc.Var{Name: "x", Type: nrc.AtomType}
	inner := nrc.For(nrc.Ref(x), []nrc.Binder{{Var: x, Source: nrc.Ref(s)}, {Var: s, Source: nrc.Set(s.Type, atoms)}}, nrc.Not(nrc.In(nrc.Ref(x), nrc.Ref(s))))
	found, _ := find(t, refute.Claim(c.Problem, nrc.Forall([]nrc.Binder{{Var: s, Source: sets}}, nrc.Equal(inner, nrc.Set(nrc.AtomType)))))
	if got := string(found.Shrink(t.Context()).Left().AppendJSON(nil, c.Problem.Decls)); got != `{"S":[["a"]],"A":[]}` {
		t.Errorf("got %s", got)
	}
}

func repeat(n int, format, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(format)
	}
	return strings.Join(parts, separator)
}

func TestKindsOfDifficulty(t *testing.T) {
	for name, text := range map[string]string{
		"another table must hide the rows": `table A : {atom}  table B : {atom}  view V = A minus B  query Q = A`,
		"and a third must hide that one":   `table A : {atom}  table B : {atom}  table C : {atom}  view W = B minus C  view V = A minus B  query Q = A`,
		"an unrelated table needs a row":   `table A : {atom}  table B : {atom}  constraint B != {}  query Q = A`,
		"an input must have a row":         `table A : {atom}  input B : {atom}  view V = A minus B  query Q = A`,
		"plain names are taken":            `table A : {atom}  view V = A intersect {'a', 'b', 'c'}  query Q = A`,
		"six different atoms in a row": `table R : {(` + repeat(6, "c#: atom", ", ") + `)}  query Q = R
			constraint forall r in R: r.c0 not in {r.c1, r.c2, r.c3, r.c4, r.c5} and r.c1 not in {r.c2, r.c3, r.c4, r.c5}
			and r.c2 not in {r.c3, r.c4, r.c5} and r.c3 not in {r.c4, r.c5} and r.c4 != r.c5`,
		"nine rows are demanded": `table R : {(k: atom, v: atom)}  key R(k)  constraint {` + repeat(9, "#", ", ") + `} subset {r.k for r in R}  query Q = R`,
		"wide tables with foreign keys": repeat(9, `table T# : {(id: atom, up: atom, `+repeat(8, "c#: atom", ", ")+`)}  key T#(id)`, "\n") + "\n" +
			repeat(8, `foreign key T@(up) references T#(id)  view V# = T#`, "\n") +
			"\nview A = {(t.id, t.c0) for t in T8}  view B = {(t.up, t.c0) for t in T8}  query Q = {(t.id, t.up) for t in T8}",
		"a long join": `table R : {(atom, atom)}  view A = {r.1 for r in R}  view B = {r.2 for r in R}
			query Q = {(r0.1, r60.2) for ` + repeat(61, "r# in R", ", ") + ` where ` + repeat(60, "r#.2 = r@.1", " and ") + `}`,
		"a join of many views with all their columns": `table T : {(k: atom, ` + repeat(48, "c#: atom", ", ") + `)}
			` + repeat(48, "view V# = {(k: t.k, c: t.c#) for t in T}", "\n") + `
			query Q = {(k: v0.k, ` + repeat(48, "c#: v#.c", ", ") + `) for ` + repeat(48, "v# in V#", ", ") + `
				where ` + repeat(47, "v@.k = v0.k", " and ") + `} minus T`,
		"deep nesting": `table D : ` + repeat(14, "{(k: atom, s: ", "") + `{atom}` + repeat(14, ")}", "") + `
			view V = {(` + repeat(14, "x#.k", ", ") + `, x14) for x0 in D, ` + repeat(13, "x@ in x#.s", ", ") + `, x14 in x13.s}
			query Q = {x13.s for x0 in D, ` + repeat(13, "x@ in x#.s", ", ") + ` where x13.s != {}}`,
	} {
		t.Run(name, func(t *testing.T) {
			c := nrctest.Parse(t, text)
			found, _ := find(t, determinacy(c))
			checkMinimal(t, c, found.Shrink(t.Context()))
		})
	}
}

func TestUnrelatedViewsCostLittle(t *testing.T) {
	const views = 500
	core := "table B : {(k: atom, s: {atom})}  view V = {(b.k, e) for b in B, e in b.s}  query Q = {b for b in B where b.k in b.s}\n"
	_, alone := find(t, determinacy(nrctest.Parse(t, core)))
	_, crowded := find(t, determinacy(nrctest.Parse(t, core+repeat(views,
		"table T# : {(k: atom, c: atom)}  key T#(k)  view W# = {t.c for b in B, t in T# where t.k = b.k and 'tag#' in b.s}", "\n"))))
	if crowded > alone+10*views {
		t.Errorf("%d views took the search from %d steps to %d", views, alone, crowded)
	}
}

func BenchmarkSuite(b *testing.B) {
	suite := nrctest.Suite(b)
	for b.Loop() {
		for _, c := range suite {
			if c.Notes.Expect == "not-determined" {
				found, _ := find(b, determinacy(c))
				found.Shrink(b.Context())
			}
		}
	}
}

func unlimited(t testing.TB) *work.Meter { return work.NewMeter(t.Context(), work.Unlimited) }
