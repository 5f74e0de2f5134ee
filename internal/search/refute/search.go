package refute

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/sat"
)

// ErrExhausted says that there is no counterexample within any bound whose circuit fits in memory.
var ErrExhausted = errors.New("no counterexample is small enough to find")

const (
	firstBudget  work.Steps = 200_000
	leastBudget  work.Steps = 50_000
	budgetGrowth            = 3
	// maxEncoding bounds the work of building one circuit, and so its memory, to about 200 MB.
	maxEncoding work.Steps = 6_000_000
)

// bounds returns the bounds to try, in order. Most counterexamples have two rows and two atoms.
func bounds() []bound {
	return []bound{
		{1, 2, false}, {2, 2, true}, {2, 2, false}, {4, 2, true},
		{3, 3, false}, {2, 8, true}, {4, 4, false}, {5, 5, true},
		{8, 2, true}, {3, 8, false}, {6, 3, false}, {6, 6, false},
		{7, 7, true}, {5, 16, true}, {8, 8, false}, {16, 2, true},
		{10, 10, true}, {7, 32, false}, {13, 13, true}, {16, 16, false},
		{12, 64, true}, {24, 24, true}, {32, 32, false},
		{24, 256, true}, {64, 64, false},
	}
}

// attempt is a bound that has not been ruled out in a scope.
type attempt struct {
	bound
	wide bool
}

type searcher struct {
	*Question
	encoder
	narrow, wide *program
	encoded      *program // the last
	widened      bool     // wide is known, though it may be nil
}

// Search looks for a counterexample. The error is the meter's, or ErrExhausted.
//
// It works in rounds of growing budget. Each round tries the bounds that are still open, smallest
// first, and halves the budget after each that it cannot settle. So a small bound that is hard to
// rule out does not block a larger one that is easy to satisfy.
func (q *Question) Search(meter *work.Meter) (found Candidate, err error) {
	s := &searcher{Question: q}
	s.meter, s.solver = meter, sat.New()
	if stopped := work.Run(func() { found, err = s.rounds() }); stopped != nil {
		return nil, stopped
	}
	return found, err
}

func (s *searcher) rounds() (Candidate, error) {
	s.narrow = newProgram(narrowScope(s.meter, s.Question)).compile(s.Question, s.goal())
	var open []attempt
	all := bounds()
	for i, b := range all {
		open = append(open, attempt{b, false})
		if i >= 2 && s.target != nil {
			open = append(open, attempt{all[i-2], true})
		}
	}
	for round := firstBudget; len(open) > 0; round *= budgetGrowth {
		for i, budget := 0, round; i < len(open) && budget >= leastBudget; {
			result, err := s.try(open[i], budget)
			switch {
			case err != nil:
				return nil, err
			case result == sat.Satisfiable:
				return s.candidate(s.encoded), nil
			case result == sat.Unsatisfiable:
				open = slices.Delete(open, i, i+1)
			default:
				i, budget = i+1, budget/2
			}
		}
	}
	return nil, ErrExhausted
}

func (s *searcher) program(wide bool) *program {
	if !wide {
		return s.narrow
	}
	if !s.widened {
		if scope := s.narrow.scope.widened(s.problem.Visible()); scope != nil {
			s.wide = newProgram(scope).compile(s.Question, s.goal())
		}
		s.widened = true
	}
	return s.wide
}

// try returns Unsatisfiable for an attempt that is not worth making again.
func (s *searcher) try(a attempt, budget work.Steps) (sat.Result, error) {
	p := s.program(a.wide)
	if p == nil || a.lean && !p.nested && slices.Contains(bounds(), bound{a.rows, a.atoms, false}) {
		return sat.Unsatisfiable, nil
	}
	a.lean = a.lean && p.nested
	encoding := min(budget, maxEncoding)
	s.crowded, s.squeezing = false, false
	if s.fits(p, a.bound, encoding) {
		return s.solver.SolveWithin(s.meter, budget)
	}
	if s.crowded && p.witnessed(s.Question) != nil && s.fits(p.byWitness, a.bound, encoding) {
		switch result, err := s.solver.SolveWithin(s.meter, budget); {
		case result == sat.Satisfiable:
			return s.thin(budget)
		case err != nil || setDepth(p.goal.Type) == 1: // the sets inside a witness may have too few slots
			return result, err
		}
	}
	s.squeezing = true
	if s.crowded && s.fits(p, a.bound, encoding) {
		if result, err := s.solver.SolveWithin(s.meter, budget); result != sat.Unsatisfiable {
			return result, err
		}
	}
	if encoding == maxEncoding {
		return sat.Unsatisfiable, nil
	}
	return sat.Stopped, nil
}

// fits encodes a program, and reports whether that was done within the budget.
func (s *searcher) fits(p *program, b bound, budget work.Steps) (done bool) {
	s.reset(budget)
	defer func() {
		if r := recover(); r != nil && r != (overBudget{}) {
			panic(r)
		}
	}()
	s.encoded = p
	s.encode(s.Question, p, b)
	return true
}

func (s *searcher) candidate(p *program) Candidate {
	s.findConstants(work.NewMeter(s.meter.Context(), work.Unlimited))
	found := make(Candidate, s.sides())
	for side := range found {
		found[side] = nrc.Instance{}
		for _, d := range s.problem.Stored() {
			found[side][d.Var] = nrc.DefaultValue(d.Var.Type)
		}
		for i, v := range p.stored {
			found[side][v.decl.Var] = s.decode(s.Question, s.tables[side][i], v.shape)
		}
	}
	return found
}
