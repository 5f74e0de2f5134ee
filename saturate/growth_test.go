package saturate_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/measure/family"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/saturate"
)

func member(name string, size int) string { return string(must(family.Named(name)).Text(size)) }

// determinacy returns a checked proof that a problem is determined.
func determinacy(t *testing.T, meter *work.Meter, problem string) (calculus.Checked, error) {
	t.Helper()
	c := nrctest.Parse(t, problem)
	s := translate(c.Problem)
	star := must(s.Determinacy(unlimited(), c.Target()))
	result, err := saturate.SearchWith(meter, s.Store, star.Needed, saturate.Options{Primed: star.Primed})
	if err != nil {
		return calculus.Checked{}, err
	}
	if result.Proof == nil {
		t.Fatal("there is a countermodel")
	}
	return calculus.Check(t.Context(), s.Store, calculus.HigherLevel, star.Sequent, result.Proof)
}

// contradictoryRules has rules that no row with the plan 'trial' can meet, as a SAT solver must search to see.
func contradictoryRules(switches int) string {
	r := rand.New(rand.NewPCG(1, 0))
	var text strings.Builder
	text.WriteString("table T : {(plan: atom")
	for i := range switches {
		fmt.Fprintf(&text, ", f%d: atom", i)
	}
	text.WriteString(")}\n")
	for range 6 * switches {
		var arms []string
		for _, i := range r.Perm(switches)[:3] {
			arms = append(arms, fmt.Sprintf("t.f%d %s 'on'", i, []string{"=", "!="}[r.IntN(2)]))
		}
		fmt.Fprintln(&text, "constraint forall t in T: t.plan = 'trial' ->", strings.Join(arms, " or "))
	}
	return text.String() + "view V = { t.f0 for t in T where t.plan != 'trial' }  query Q = { t.f0 for t in T }"
}

func TestTheSATSolverGainsTenfold(t *testing.T) {
	for name, problem := range map[string]string{"parity": member("parity", 24), "rules": contradictoryRules(100)} {
		with := work.NewMeter(t.Context(), 1_000_000)
		proof, err := determinacy(t, with, problem)
		if err != nil || !proof.Uses(calculus.Cut) {
			t.Fatalf("%s has no proof with cuts: %v", name, err)
		}
		without := work.NewMeter(saturate.WithoutSAT(t.Context()), 10*with.Spent())
		if _, err := determinacy(t, without, problem); !errors.Is(err, work.ErrSpent) {
			t.Errorf("%s took %d steps, and without the solver %d: %v", name, with.Spent(), without.Spent(), err)
		}
	}
}

// star joins n copies of a view that is written out.
// Its result has more than nⁿ rows on the rows that the search makes.
func star(n int) string {
	const pairs = "{ (x: a.x, y: b.y) for a in T, b in T where a.k = b.k }"
	head, binders, tests := "p0.y", "p0 in "+pairs, "true"
	for i := 1; i < n; i++ {
		head += fmt.Sprintf(", p%d.y", i)
		binders += fmt.Sprintf(", p%d in %s", i, pairs)
		tests += fmt.Sprintf(" and p%d.x = p0.x", i)
	}
	return fmt.Sprintf("table T : {(k: atom, x: atom, y: atom)} view V = %s query Q = { (%s) for %s where %s }", pairs, head, binders, tests)
}

func TestTwiceTheSizeCostsAPolynomialFactor(t *testing.T) {
	for name, problems := range map[string][2]string{
		"depth":  {member("depth", 6), member("depth", 12)},
		"zigzag": {member("zigzag", 8), member("zigzag", 16)},
		"parity": {member("parity", 16), member("parity", 32)},
		"star":   {star(5), star(10)},
	} {
		const factor = 12
		small := work.NewMeter(t.Context(), 500_000)
		if _, err := determinacy(t, small, problems[0]); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if _, err := determinacy(t, work.NewMeter(t.Context(), factor*small.Spent()), problems[1]); err != nil {
			t.Errorf("%s, in %d times %d steps: %v", name, factor, small.Spent(), err)
		}
	}
}

// On the branches that the search grows, the first ∃ is true of any point, for want of a second cluster around it.
func TestATrueExistentialGetsAWitnessInTheEnd(t *testing.T) {
	const clusters = `table Cluster : {{atom}}
		constraint forall a in Cluster: exists x in a, y in a: forall b in Cluster: x in b and y in b -> a subset b
		constraint forall a in Cluster, x in a, y in a: exists m in Cluster: x in m and y in m and
			forall b in Cluster: x in b and y in b -> m subset b
		view Within = { (x, y, z) for a in Cluster, x in a, y in a, z in a where forall b in Cluster: x in b and y in b -> z in b }
		query Hierarchy = Cluster`
	if _, err := determinacy(t, work.NewMeter(t.Context(), 8_000_000), clusters); err != nil {
		t.Error(err)
	}
}

// Instances that the goal does not ask about are put off, but a countermodel has them all.
func TestAModelHasTheRowsThatWerePutOff(t *testing.T) {
	c := nrctest.Parse(t, `table T : {(atom, atom)}
		constraint {(1, 1), (2, 1), (3, 1), (4, 1), (5, 1), (6, 1), (7, 1)} subset T
		query Q = { (a.1, b.1, c.1) for a in T, b in T, c in T where a.2 = b.2 and b.2 = c.2 }`)
	s := translate(c.Problem)
	star := must(s.Determinacy(unlimited(), c.Target()))
	result, got := search(t, s, star.Needed, 2_000_000)
	if got != refuted {
		t.Fatalf("got %s", got)
	}
	confirm(t, c, star, result)
	if rows := len(result.Model[star.Mirror].Items()); rows < 7*7*7 {
		t.Errorf("the second copy of the target has %d rows", rows)
	}
}
