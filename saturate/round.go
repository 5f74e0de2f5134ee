package saturate

import (
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// A strategy says how a round searches. Lemmas carry over from one round to the next.
type strategy uint8

const (
	// lazyRound assumes only instances that are false. It suits large structures.
	lazyRound strategy = iota
	// explicitRound treats disjunctions as a SAT solver treats clauses. It assumes
	// them true or not, names their atoms canonically, and takes a last arm at once.
	// Its lemmas are then about facts that other branches will assume too.
	explicitRound
	// guidedRound is an explicit one that, after a few conflicts, hands its disjunctions to the SAT solver.
	guidedRound
)

func (s *search) run(claim calculus.Sequent) {
	s.explicit = true
	s.open(none)
	s.assumeMembers(claim.Members)
	for f := range claim.Right.All() {
		s.goals = append(s.goals, s.given(f.Not()))
		s.assume(entry{fact: s.goals[len(s.goals)-1], goal: true, query: true})
	}
	definitions := s.definitions(claim)
	for f := range claim.Left.All() {
		s.assume(entry{fact: s.given(f), query: definitions.Has(f)})
	}
	for budget := firstBudget; ; budget *= budgetGrowth {
		for _, how := range []strategy{guidedRound, lazyRound, explicitRound} {
			share := budget
			if how != guidedRound {
				share /= minorShare
			}
			if root, saturated := s.round(how, share); root != nil {
				s.result.Proof = s.write(claim, root)
				return
			} else if saturated {
				s.result.Model = s.model()
				return
			}
		}
	}
}

// round searches until it has refuted the claim's facts, or saturated a branch, or
// spent its budget. Only work that a restart would undo counts against that.
func (s *search) round(how strategy, budget work.Steps) (root *lemma, saturated bool) {
	s.result.Rounds++
	s.stale = s.stale || how != lazyRound && !s.explicit
	s.explicit, s.guided = how != lazyRound, false
	unguided := 0 // conflicts since the round last had a guide
	for last := s.meter.Spent(); ; {
		s.propagate()
		if len(s.levels) > 1 {
			budget -= s.meter.Spent() - last
		}
		last = s.meter.Spent()
		switch {
		case s.conflict != nil:
			if !s.guided {
				unguided++
			}
			if how == guidedRound && s.usesSAT && unguided >= s.patience && len(s.levels) > 1 {
				s.startGuide()
				unguided = 0
			}
			if s.guided {
				solving := s.guide.consult(max(budget, 0) * solverDiscount)
				last += solving - solving/solverDiscount
			}
			split, root := s.backtrack()
			if root != nil {
				return root, false
			}
			s.resume(split)
		case budget < 0 && len(s.levels) > 1:
			s.restart()
			return nil, false
		case s.expansions >= fairShare:
			s.fairStep()
		default:
			d, ok := s.take()
			if !ok {
				return nil, true
			}
			s.expand(d)
		}
	}
}

// resume goes on after an arm of split has been refuted: with another arm,
// or from the first choice that the guide would now make otherwise.
func (s *search) resume(split fact) {
	if s.guided {
		if agreed := s.guide.agreedLevels(); agreed < len(s.levels) {
			s.retreat(agreed)
			return
		}
	}
	s.branch(split, s.survey(split, true))
}

// retreat retracts choices, at least one, until the given number of levels is left.
func (s *search) retreat(levels int) {
	var split fact
	for len(s.levels) > levels {
		split = s.retract()
	}
	s.fairPlace = min(s.fairPlace, s.place(split))
	s.addDuty(split, none)
}

// restart retracts every choice. The witnesses that lemmas have needed then come before the first choice.
func (s *search) restart() {
	s.retreat(1)
	s.meter.Charge(work.Steps(len(s.duties) / 8))
	doubts := doubtsPerRestart
	for d, duty := range s.duties {
		switch f := duty.fact; {
		case s.kind(f) != delta0.Exists || s.conflict != nil:
		case duty.state == scheduled && s.info(f).activity > 0:
			s.requeue(dutyID(d))
		case duty.state == watched && doubts > 0 && s.shape(s.shapeOf(f)).universal[0]:
			// What makes it true is that a ∀ has met no exception so far, which says little on a
			// branch that does not end.
			doubts--
			s.setState(dutyID(d), done)
			s.addWitness(f, false)
		}
	}
}
