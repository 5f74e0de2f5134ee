package sat

import (
	"math/bits"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// Result is how a search ended.
type Result uint8

// The results of a search.
const (
	Stopped       Result = iota // its budget ran out; another Solve keeps what was learnt
	Satisfiable                 // Value gives the model
	Unsatisfiable               // Why gives the assumptions to blame
)

const (
	restartUnit  = 64 // conflicts
	firstReduce  = 2000
	reduceGrowth = 300
	ticksPerStep = 4
	ticksPerPoll = 512
)

// Solve looks for a model of the clauses and the assumptions, and then forgets the assumptions.
// The error is the meter's, and comes with Stopped.
func (s *Solver) Solve(meter *work.Meter) (Result, error) {
	return s.SolveWithin(meter, work.Unlimited)
}

// SolveWithin is Solve, but after about budget steps it returns Stopped with no error.
func (s *Solver) SolveWithin(meter *work.Meter, budget work.Steps) (Result, error) {
	s.failed = s.failed[:0]
	result, err := s.search(meter, budget)
	s.backtrack(0)
	s.assumed = s.assumed[:0]
	if err == nil {
		err = s.pay(meter)
	}
	if err != nil {
		return Stopped, err
	}
	return result, nil
}

func (s *Solver) pay(meter *work.Meter) error {
	steps := work.Steps(1 + s.ticks/ticksPerStep)
	s.ticks = 0
	return meter.Spend(steps)
}

func (s *Solver) search(meter *work.Meter, budget work.Steps) (Result, error) {
	start, conflicts := meter.Spent(), 0
	for !s.refuted {
		if conflict, id := s.propagate(); conflict != nil {
			s.refuted = len(s.levels) == 0
			if s.refuted {
				s.noteDerived(nil, id)
			} else {
				s.learn(conflict, id)
				conflicts++
			}
			continue
		}
		if s.ticks >= ticksPerPoll {
			if err := s.pay(meter); err != nil || meter.Spent()-start > budget {
				return Stopped, err
			}
		}
		if len(s.levels) == 0 && s.deletable > firstReduce+reduceGrowth*s.reductions {
			s.reduce()
		}
		if conflicts >= restartUnit*luby(s.restarts+1) {
			s.restarts, conflicts = s.restarts+1, 0
			s.backtrack(0)
			continue
		}
		var next Lit
		if len(s.levels) < len(s.assumed) {
			next = s.assumed[len(s.levels)]
			if s.values[next] == isFalse {
				s.explain(next)
				return Unsatisfiable, nil
			}
		} else if next = s.pick(); next == 0 {
			s.model = append(s.model[:0], s.values...)
			return Satisfiable, nil
		}
		s.levels = append(s.levels, len(s.trail))
		if s.values[next] == isOpen {
			s.assign(next, noClause)
		}
	}
	return Unsatisfiable, nil
}

// luby returns term i, from 1, of the sequence 1 1 2 1 1 2 4 ….
func luby(i int) int {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len(uint(i))-1) - 1
	}
	return (i + 1) / 2
}
