package saturate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// A forcing holds, for the arm at a place on the trail, the lemmas that refute the other arms.
type forcing struct {
	place  int32
	lemmas []*lemma // by arm; nil where failedTest explains the arm
}

// failedTest reports whether an arm of f is t ≠ u or t ≢ u for two slots of one class.
func (s *search) failedTest(f fact, arm part) bool {
	kind, args := s.kindOf(arm.shape^1), s.args(f)
	return (kind == delta0.NotEqual || kind == delta0.NotEquiv) &&
		s.same(arm.argument(0, args, none), arm.argument(1, args, none))
}

// onlyArm reports whether every arm of f but one is a failed test, and which one.
func (s *search) onlyArm(f fact) (arm int, only bool) {
	live := 0
	for i, p := range s.parts(f) {
		if !s.failedTest(f, p) {
			arm, live = i, live+1
		}
	}
	return arm, live <= 1
}

// A survey is what the branch knows about the arms of a disjunction.
type survey struct {
	met    bool
	live   int // how many arms have no refutation yet
	open   int // how many of those are not doomed either
	best   int // the arm to take
	lemmas []*lemma
}

// survey evaluates the arms of f. If f is to be split regardless, a true arm is only
// the best one. In an explicit round, so is a true arm that is the only one left.
func (s *search) survey(f fact, regardless bool) survey {
	var v survey
	var bestScore int32
	parts := s.parts(f)
	s.meter.Charge(work.Steps(len(parts) / 4))
	s.begin(true)
	values, open, watches := s.values[:0], 0, -1
	for _, p := range parts {
		value := s.evaluatePart(1, p, s.args(f), none)
		values = append(values, value)
		if value != doomed {
			open++
		}
		if value == met && watches < 0 {
			watches = len(s.gathered)
		}
		if watches >= 0 && !regardless && (open > 1 || !s.explicit) {
			s.gathered = s.gathered[:watches] // one true arm is enough to watch
			return survey{met: true}
		}
	}
	s.values = values
	for i, p := range parts {
		if s.failedTest(f, p) {
			continue
		}
		arm := s.part(f, i)
		if s.holds(arm) {
			s.begin(false)
			return survey{met: true, live: 1, best: i}
		}
		if l := s.refutation(arm); l != nil {
			if v.lemmas == nil {
				v.lemmas = make([]*lemma, len(parts))
			}
			v.lemmas[i] = l
			continue
		}
		score := s.armScore(arm, values[i])
		if values[i] != doomed {
			v.open++
		}
		v.live++
		if v.live == 1 || score < bestScore {
			v.best, bestScore = i, score
		}
	}
	return v
}

// These arms go before any other, whose score is the number of elements that it would make.
const (
	favouredScore int32 = iota - 3
	doomedScore
	metScore
)

// armScore is lower for the arm that disturbs the structure less.
func (s *search) armScore(arm fact, value truth) int32 {
	switch {
	case s.guided && s.guide.favours(arm):
		return favouredScore
	case value == doomed:
		return doomedScore
	case value == met:
		return metScore
	}
	return s.shape(s.shapeOf(arm)).makes[arm&1]
}

// atDuplicate reports whether f is an instance at an element that has since become a duplicate. The instance
// at the older element nearly always settles it, so it can wait. It cannot be dropped: that other
// instance may count as true only because this one is assumed.
func (s *search) atDuplicate(f fact) bool {
	e := &s.trail[s.place(f)]
	if e.cause == byRewrite {
		e = &s.trail[s.place(e.parent)]
	}
	return e.cause == byInstance && !s.elements[e.element].isCopy && s.isDuplicate(e.element)
}

func (s *search) examineSplit(d dutyID, f fact) {
	if s.atDuplicate(f) {
		s.schedule(d, s.rankAt(f, duplicateDelay))
		return
	}
	switch v := s.survey(f, false); {
	case v.met:
		s.rest(d)
		if s.explicit {
			s.list(d)
		}
	case v.live <= 1:
		s.setState(d, done)
		s.force(f, v.best, v.lemmas)
	case v.open <= 1:
		s.schedule(d, urgent)
	default:
		s.list(d)
		s.schedule(d, s.rankAt(f, 0))
	}
}

// list enters a duty among the splits, and has it examined again when one of its arms is settled.
func (s *search) list(d dutyID) {
	if s.duties[d].listed {
		return
	}
	s.duties[d].listed, s.splits = true, append(s.splits, d)
	s.log(undoList, int32(d), 0)
	s.armLists(d, func(list *waitList) { list.splits = append(list.splits, d) })
}

func (s *search) unlist(d dutyID) {
	s.duties[d].listed = false
	shorten(&s.splits)
	s.armLists(d, func(list *waitList) { shorten(&list.splits) })
}

func (s *search) armLists(d dutyID, visit func(*waitList)) {
	f := s.duties[d].fact
	for i := range s.parts(f) {
		arm := s.part(f, i)
		visit(s.waitListOf(arm))
		visit(s.waitListOf(arm ^ 1))
	}
}

// expandSplit makes a choice, now that d's turn has come. It falls to another split
// if that one has no real choice left, or has been in more of the latest conflicts.
func (s *search) expandSplit(d dutyID) {
	v := s.survey(s.duties[d].fact, false)
	if v.met {
		s.rest(d)
		return
	}
	if v.open > 1 {
		if other := s.rival(d); other != d {
			s.schedule(d, rank(s.soonest))
			d, v = other, s.survey(s.duties[other].fact, s.duties[other].state == watched)
			if v.met {
				s.rest(d)
				return
			}
		}
	}
	if s.closesBySubgoal(s.duties[d].fact) {
		return
	}
	s.setState(d, done)
	s.branch(s.duties[d].fact, v)
}

func (s *search) rival(d dutyID) dutyID {
	s.meter.Charge(work.Steps(len(s.splits) / 8))
	best, most, recent := d, s.weight(s.duties[d].fact), recentSplits
	for _, other := range slices.Backward(s.splits) {
		f, state := s.duties[other].fact, s.duties[other].state
		if other != d && state == scheduled && recent > 0 {
			recent--
			if v := s.survey(f, false); !v.met && v.open <= 1 {
				return other
			}
		}
		// A disjunction that is true with no arm assumed is a choice not yet made.
		if weight := s.weight(f); weight > most &&
			(state == scheduled || state == watched && s.explicit && !s.hasArm(f)) {
			best, most = other, weight
		}
	}
	return best
}

// weight is a split's claim to be the next. Those of the goal go early, since
// each of their arms may need only a few of the other splits.
func (s *search) weight(f fact) float32 {
	if s.trail[s.place(f)].goal {
		return goalWeight*s.info(f).activity + s.bump/goalHandicap
	}
	return s.info(f).activity
}

// branch takes the best arm of f: on trial, unless it is the last.
func (s *search) branch(f fact, v survey) {
	if v.live <= 1 {
		s.force(f, v.best, v.lemmas)
		return
	}
	s.expansions++
	s.open(f)
	e := s.next(s.part(f, v.best), f, byChoice)
	e.urgent = true
	s.assume(e)
}

func (s *search) force(f fact, arm int, lemmas []*lemma) {
	e := s.next(s.part(f, arm), f, byForce)
	e.arm = int32(arm)
	if lemmas != nil && !s.holds(e.fact) {
		s.forcings = append(s.forcings, forcing{int32(len(s.trail)), lemmas})
		s.log(undoForce, 0, 0)
	}
	s.assume(e)
}

// decay makes later conflicts count for more in the activity of a split.
func (s *search) decay() {
	const ceiling = 1e30 // well within a float32
	s.bump *= activityGrowth
	if s.bump > ceiling {
		s.bump /= ceiling
		for i := range s.facts {
			s.facts[i].activity /= ceiling
		}
	}
}
