package saturate_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/saturate"
)

var claims = flag.Int("claims", 600, "how many random claims to search")

type outcome string

const (
	proved    outcome = "proved"
	refuted   outcome = "refuted"
	undecided outcome = "undecided"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func translate(p *nrc.Problem) *spec.Spec { return must(spec.New(unlimited(), p)) }

func unlimited() *work.Meter { return work.NewMeter(context.Background(), work.Unlimited) }

// search runs the search, and has the checker look at any proof.
func search(t *testing.T, s *spec.Spec, claim calculus.Sequent, budget work.Steps) (saturate.Result, outcome) {
	t.Helper()
	result, err := saturate.Search(work.NewMeter(t.Context(), budget), s.Store, claim)
	switch {
	case errors.Is(err, work.ErrSpent):
		return result, undecided
	case err != nil:
		t.Fatal(err)
	case result.Proof == nil:
		return result, refuted
	}
	if _, err := calculus.Check(t.Context(), s.Store, calculus.HigherLevel, claim, result.Proof); err != nil {
		t.Fatal(err)
	}
	return result, proved
}

// legal completes an instance, and fails the test if it breaks a constraint.
func legal(t *testing.T, p *nrc.Problem, stored nrc.Instance) nrc.Instance {
	t.Helper()
	instance := must(eval.Complete(t.Context(), p, stored))
	for _, c := range p.Constraints {
		if !must(eval.Holds(t.Context(), c.Formula, instance)) {
			t.Fatalf("the model breaks %s", print.Line(c.Formula))
		}
	}
	return instance
}

// claim searches for Σ ⊢ f, and has the evaluator look at any model.
func claim(t *testing.T, p *nrc.Problem, f *nrc.Expr, budget work.Steps) (saturate.Result, outcome) {
	t.Helper()
	s := translate(p)
	result, got := search(t, s, must(s.Claim(unlimited(), f)), budget)
	if got == refuted && must(eval.Holds(t.Context(), f, legal(t, p, s.Instance(result.Model)))) {
		t.Fatalf("the model satisfies %s", print.Line(f))
	}
	return result, got
}

func claimText(t *testing.T, problem, formula string, budget work.Steps) (saturate.Result, outcome) {
	t.Helper()
	p := nrctest.Parse(t, problem).Problem
	return claim(t, p, nrctest.Formula(t, formula, nrctest.Vars(p.Decls)), budget)
}

// confirm fails the test unless the model is two legal instances that agree on the views and differ on the target.
func confirm(t *testing.T, c nrctest.Case, star *spec.Determinacy, result saturate.Result) {
	t.Helper()
	left, right := star.Instances(result.Model)
	left, right = legal(t, c.Problem, left), legal(t, c.Problem, right)
	for _, d := range c.Problem.Visible() {
		if !left[d.Var].Equal(right[d.Var]) {
			t.Errorf("the model's two instances differ on %s", d.Var.Name)
		}
	}
	if v := c.Target().Var; left[v].Equal(right[v]) {
		t.Error("the model's two instances agree on the target")
	}
}

func TestSuite(t *testing.T) {
	for _, c := range nrctest.Suite(t) {
		t.Run(c.Name, func(t *testing.T) {
			s := translate(c.Problem)
			star := must(s.Determinacy(unlimited(), c.Target()))
			result, got := search(t, s, star.Needed, 200_000)
			if known := c.Known(t); (known != nil) != (got == proved) {
				t.Fatalf("got %s, and the known rewriting is %v", got, print.Line(known))
			}
			if got == refuted {
				confirm(t, c, star, result)
			}
		})
	}
}

// An instance at one element may be all that makes the instance at an equal element true, so it must be split even so.
func TestInstancesAtDuplicateElementsAreSatisfied(t *testing.T) {
	for _, problem := range []string{
		`table A : {{{atom}}}  input B : {{atom}}
		view V = { x for x in get(A) where exists y in A, z in x: true }
		query Q = { get(V) for b in B where B not in A and '' in b }`,

		`table A : {{atom}}  table B : {{atom}}
		view V = get(A) minus { 'c' for b in B }
		constraint not exists x in A: V = x
		query Q = { () for x in A, y in V, z in { w for a in A, w in x where x not in B } }`,
	} {
		c := nrctest.Parse(t, problem)
		s := translate(c.Problem)
		star := must(s.Determinacy(unlimited(), c.Target()))
		if result, got := search(t, s, star.Needed, 200_000); got == refuted {
			confirm(t, c, star, result)
		} else {
			t.Errorf("got %s", got)
		}
	}
}

// Every proof of a random claim must pass the checker, and every model the evaluator.
func TestRandomClaims(t *testing.T) {
	count := map[outcome]int{}
	for seed := range uint64(*claims) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := nrctest.New(seed)
			scope := r.Scope(3, 2)
			p := &nrc.Problem{}
			for _, v := range scope {
				p.Decls = append(p.Decls, &nrc.Decl{Var: v, Role: nrc.RoleTable})
			}
			for range r.IntN(5) {
				p.Constraints = append(p.Constraints, nrc.Constraint{Formula: r.Formula(scope, 3)})
			}
			_, got := claim(t, p, r.Formula(scope, 4), 1_000_000)
			count[got]++
		})
	}
	if count[proved] < *claims/10 || count[refuted] < *claims/10 || count[undecided] > *claims/50 {
		t.Errorf("outcomes: %v", count)
	}
}

// Every node gets a successor, but the newest has none yet. So "some node has no
// successor" is true whenever the heuristics look at it, and they never give it a witness.
func TestFairStepsEndStarvation(t *testing.T) {
	const problem = `table D : {atom} table E : {(atom, atom)}
		constraint D != {}
		constraint forall x in D: exists e in E: e.1 = x and e.2 in D
		constraint forall x in D: exists z in D: forall e in E: e.1 != z`
	if _, got := claimText(t, problem, "false", 5_000_000); got != proved {
		t.Errorf("got %s", got)
	}
}

func TestOnlyInfiniteModelsAreNeverReported(t *testing.T) {
	const order = `table R : {(atom, atom)}
		constraint forall x in R: x.1 != x.2 and exists y in R: y.1 = x.2
		constraint forall x in R, y in R: x.2 = y.1 -> (x.1, y.2) in R`
	if _, got := claimText(t, order, "R = {}", 1_000_000); got != undecided {
		t.Errorf("got %s", got)
	}
}

// The SAT solver decides these, and its models and proofs go through the same checks as any other.
func TestRandomClauses(t *testing.T) {
	const variables = 40
	count := map[outcome]int{}
	for seed := range uint64(8) {
		rng := rand.New(rand.NewPCG(seed, 0))
		var problem strings.Builder
		for v := range variables {
			fmt.Fprintf(&problem, "table P%d : {unit}\n", v)
		}
		for range 180 {
			var arms []string
			for _, v := range rng.Perm(variables)[:3] {
				arms = append(arms, fmt.Sprintf("P%d %s {}", v, []string{"=", "!="}[rng.IntN(2)]))
			}
			fmt.Fprintln(&problem, "constraint", strings.Join(arms, " or "))
		}
		_, got := claimText(t, problem.String(), "false", 1_000_000)
		count[got]++
	}
	if count[proved] == 0 || count[refuted] == 0 || count[undecided] > 0 {
		t.Errorf("outcomes: %v", count)
	}
}

func TestProofsOfNestedEquivalenceStayLinear(t *testing.T) {
	size := func(depth int) int {
		typ := strings.Repeat("{", depth) + "atom" + strings.Repeat("}", depth)
		c := nrctest.Parse(t, fmt.Sprintf("table A : %s table B : %[1]s table C : %[1]s constraint A = B and B = C", typ))
		s := translate(c.Problem)
		goal := must(s.Claim(unlimited(), nrctest.Formula(t, "C = A", nrctest.Vars(c.Problem.Decls))))
		result, _ := search(t, s, goal, 1_000_000)
		return must(calculus.Check(t.Context(), s.Store, calculus.HigherLevel, goal, result.Proof)).Size()
	}
	if small, large := size(5), size(20); large > 5*small {
		t.Errorf("%d steps at depth 5, and %d at depth 20", small, large)
	}
}

func TestIndependentColumnsAreSplitOneAtATime(t *testing.T) {
	const columns = 24
	fields, views := "id: atom", ""
	for i := range columns {
		fields += fmt.Sprintf(", c%d: atom", i)
		views += fmt.Sprintf("view V%d = { (t.id, t.c%[1]d) for t in T where t.c%[1]d != null }\n", i)
	}
	c := nrctest.Parse(t, "table T : {("+fields+")} key T(id) view I = { t.id for t in T }\n"+views+"query Q = T")
	s := translate(c.Problem)
	if _, got := search(t, s, must(s.Determinacy(unlimited(), c.Target())).Needed, 5_000_000); got != proved {
		t.Errorf("got %s", got)
	}
}

// The proof goes through the views nine times, and each time multiplies the rows that could be added.
func TestNoveltyReachesDeepRows(t *testing.T) {
	walks := func(edges int) string {
		binders, tests := "r0 in R", "true"
		for i := 1; i < edges; i++ {
			binders += fmt.Sprintf(", r%d in R", i)
			tests += fmt.Sprintf(" and r%d.2 = r%d.1", i-1, i)
		}
		return fmt.Sprintf("{ (r0.1, r%d.2) for %s where %s }\n", edges-1, binders, tests)
	}
	c := nrctest.Parse(t, "table R : {(atom, atom)} view A = "+walks(9)+"view B = "+walks(11)+"query Q = "+walks(19))
	s := translate(c.Problem)
	if _, got := search(t, s, must(s.Determinacy(unlimited(), c.Target())).Needed, 15_000_000); got != proved {
		t.Errorf("got %s", got)
	}
}

// Each row of the view asks for a row of T with any status.
// If that counted as a new row, it would give new pairs for ever.
func TestRowsThatDifferOnlyInFreeColumnsAreOne(t *testing.T) {
	c := nrctest.Parse(t, `table T : {(id: atom, status: atom, city: atom)}
		view V = { (a.id, a.city, b.id, b.status, { c.id for c in T where c.city = b.city }) for a in T, b in T where a.city = b.city }
		query Q = { (a.id, b.status, { (c.city, c.status) for c in T where c.id = a.id }) for a in T, b in T where a.city = b.city }`)
	s := translate(c.Problem)
	if _, got := search(t, s, must(s.Determinacy(unlimited(), c.Target())).Needed, 200_000); got != proved {
		t.Errorf("got %s", got)
	}
}
