package sat_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	gophersat "github.com/crillab/gophersat/solver"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/search/sat"
)

type formula [][]sat.Lit

func randomLits(r *rand.Rand, vars, n int) []sat.Lit {
	lits := make([]sat.Lit, n)
	for i := range lits {
		if lits[i] = sat.Var(1 + r.IntN(vars)).Pos(); r.IntN(2) == 0 {
			lits[i] = lits[i].Not()
		}
	}
	return lits
}

func (f formula) assuming(lits []sat.Lit) formula {
	f = slices.Clone(f)
	for _, l := range lits {
		f = append(f, []sat.Lit{l})
	}
	return f
}

func (f formula) holds(value func(sat.Lit) bool) bool {
	return !slices.ContainsFunc(f, func(c []sat.Lit) bool { return !slices.ContainsFunc(c, value) })
}

func bruteForce(f formula, vars int) bool {
	for bits := range 1 << vars {
		if f.holds(func(l sat.Lit) bool { return bits>>(l.Var()-1)&1 == 1 == l.IsPos() }) {
			return true
		}
	}
	return false
}

func byGophersat(f formula, _ int) bool {
	var clauses [][]int
	for _, c := range f {
		var clause []int
		for _, l := range c {
			n := int(l.Var())
			if !l.IsPos() {
				n = -n
			}
			clause = append(clause, n)
		}
		slices.Sort(clause)
		if !slices.ContainsFunc(clause, func(n int) bool { return slices.Contains(clause, -n) }) {
			clauses = append(clauses, slices.Compact(clause))
		}
	}
	return gophersat.New(gophersat.ParseSlice(clauses)).Solve() == gophersat.Sat
}

// compare grows a random formula in batches, and after each compares the result, model and core with a reference.
func compare(t *testing.T, s *sat.Solver, r *rand.Rand, vars, batch int, width func() int, reference func(formula, int) bool) {
	t.Helper()
	s.Reset()
	for range vars {
		s.Lit()
	}
	var f formula
	for range 9 {
		for range batch {
			f = append(f, randomLits(r, vars, width()))
			for _, l := range f[len(f)-1] {
				s.Add(l)
			}
			s.Add(0)
		}
		assumed := randomLits(r, vars, r.IntN(6))
		s.Assume(assumed...)
		result, err := s.Solve(work.NewMeter(t.Context(), work.Unlimited))
		if want := reference(f.assuming(assumed), vars); err != nil || want != (result == sat.Satisfiable) {
			t.Fatalf("%v assuming %v: got %v, %v; want satisfiable = %v", f, assumed, result, err, want)
		}
		if result == sat.Satisfiable {
			if !f.assuming(assumed).holds(s.Value) {
				t.Fatalf("%v assuming %v: the model is wrong", f, assumed)
			}
			continue
		}
		core := s.Why(nil)
		if slices.ContainsFunc(core, func(l sat.Lit) bool { return !slices.Contains(assumed, l) }) || reference(f.assuming(core), vars) {
			t.Fatalf("%v assuming %v: %v is not a core", f, assumed, core)
		}
	}
}

func TestAgainstBruteForce(t *testing.T) {
	r, s := rand.New(rand.NewPCG(1, 1)), sat.New()
	for range 1500 {
		vars := 1 + r.IntN(9)
		compare(t, s, r, vars, 1+vars/3, func() int { return 1 + r.IntN(3) + r.IntN(3) }, bruteForce)
	}
}

func TestAgainstGophersat(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 40 {
		vars := 30 + r.IntN(90)
		compare(t, sat.New(), r, vars, vars/2, func() int { return 3 }, byGophersat)
	}
}

func addClause(s *sat.Solver, lits ...sat.Lit) {
	for _, l := range lits {
		s.Add(l)
	}
	s.Add(0)
}

// pigeons says that each of holes+1 pigeons has its own hole, the first only if the result is true.
func pigeons(s *sat.Solver, holes int) (crowded sat.Lit) {
	crowded = s.Lit()
	sitting := make([][]sat.Lit, holes)
	for pigeon := range holes + 1 {
		var somewhere []sat.Lit
		if pigeon == 0 {
			somewhere = append(somewhere, crowded.Not())
		}
		for hole := range holes {
			here := s.Lit()
			for _, other := range sitting[hole] {
				addClause(s, here.Not(), other.Not())
			}
			sitting[hole], somewhere = append(sitting[hole], here), append(somewhere, here)
		}
		addClause(s, somewhere...)
	}
	return crowded
}

// The problem is hard enough for many restarts and deletions of clauses.
func TestStopsAndResumes(t *testing.T) {
	s := sat.New()
	crowded := pigeons(s, 8)
	stops := 0
	for ; ; stops++ {
		s.Assume(crowded)
		result, err := s.Solve(work.NewMeter(t.Context(), 200_000))
		if result == sat.Unsatisfiable {
			break
		}
		if result != sat.Stopped || !errors.Is(err, work.ErrSpent) {
			t.Fatalf("got %v, %v; want a spent budget", result, err)
		}
	}
	if core := s.Why(nil); stops == 0 || !slices.Equal(core, []sat.Lit{crowded}) {
		t.Errorf("stopped %d times, with core %v", stops, core)
	}
	if result, _ := s.Solve(work.NewMeter(t.Context(), work.Unlimited)); result != sat.Satisfiable || s.Value(crowded) {
		t.Errorf("without the assumption: got %v", result)
	}
}

func TestBudgetAndCancellation(t *testing.T) {
	s := sat.New()
	addClause(s, pigeons(s, 14))
	ctx, cancel := context.WithCancel(t.Context())
	if result, err := s.SolveWithin(work.NewMeter(ctx, work.Unlimited), 1000); result != sat.Stopped || err != nil {
		t.Errorf("within a budget: got %v, %v", result, err)
	}
	cancel()
	if result, err := s.Solve(work.NewMeter(ctx, work.Unlimited)); result != sat.Stopped || !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v, %v", result, err)
	}
}

func TestFreeVariablesAreFalse(t *testing.T) {
	s := sat.New()
	free := s.Lit()
	result, _ := s.Solve(work.NewMeter(t.Context(), work.Unlimited))
	if result != sat.Satisfiable || s.Value(free) || s.Value(s.Lit()) {
		t.Errorf("got %v, with the value %v", result, s.Value(free))
	}
}
