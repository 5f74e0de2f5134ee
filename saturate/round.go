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
	// guidedRound is an explicit one that follows the guide, one branch for each model.
	guidedRound
)

// firstBudget is for the first round. Budgets grow without bound, so some round is long enough for any proof.
const firstBudget work.Steps = 200_000

func (s *search) run(claim calculus.Sequent) {
	s.explicit = true
	s.open(none)
	for f := range claim.Right.All() {
		s.assume(entry{fact: s.given(f.Not()), goal: true})
	}
	for f := range claim.Left.All() {
		s.assume(entry{fact: s.given(f)})
	}
	for budget := firstBudget; ; budget *= 3 {
		for _, how := range []strategy{explicitRound, guidedRound, lazyRound} {
			if how == guidedRound && s.guide.core != nil {
				continue
			}
			share := budget
			if how != explicitRound {
				share /= 6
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
	s.explicit, s.guide.active = how != lazyRound, false
	if how == guidedRound {
		s.guide.start(s)
	}
	for last := s.meter.Spent(); ; {
		s.propagate()
		if len(s.levels) > 1 {
			budget -= s.meter.Spent() - last
		}
		last = s.meter.Spent()
		switch {
		case s.conflict != nil:
			s.guide.observe()
			split, root := s.backtrack()
			if root != nil {
				return root, false
			}
			if v := s.survey(split, true); !s.guide.active || v.open < v.live {
				s.branch(split, v)
				continue
			}
			s.restart(split)
			if !s.guide.solve() {
				return nil, false
			}
			s.result.Rounds++
			if budget -= s.meter.Spent() - last; budget < 0 {
				return nil, false
			}
			last = s.meter.Spent()
		case budget < 0 && len(s.levels) > 1:
			s.restart(none)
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

// restart retracts every choice. If there is none, split is the disjunction whose choice was retracted last.
func (s *search) restart(split fact) {
	for len(s.levels) > 1 {
		split = s.retract()
	}
	s.fairPlace = min(s.fairPlace, s.place(split))
	s.addDuty(split, none)
	// The witnesses that lemmas have needed now come before the first choice.
	s.meter.Charge(work.Steps(len(s.duties) / 8))
	for d, duty := range s.duties {
		if duty.state == scheduled && s.kind(duty.fact) == delta0.Exists && s.info(duty.fact).activity > 0 {
			s.requeue(dutyID(d))
		}
	}
}
