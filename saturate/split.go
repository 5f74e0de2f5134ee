package saturate

import "github.com/nrcprove/nrcprove/internal/delta0"

// A forcing holds, for the arm at a place on the trail, the lemmas that refute the other arms.
type forcing struct {
	place  int32
	lemmas []*lemma // by arm; nil where failedTest explains the arm
}

// failedTest reports whether an arm of f is t ≠ u or t ≢ u for two slots of one class.
func (s *search) failedTest(f fact, arm part) bool {
	kind, args := s.kindOf(arm.shape^1), s.args(f)
	return (kind == delta0.NotEqual || kind == delta0.NotEquiv) && s.same(args[arm.from[0]], args[arm.from[1]])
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

// survey evaluates the arms of f. If it is to be split regardless, a true arm is only the best one.
func (s *search) survey(f fact, regardless bool) survey {
	var v survey
	var bestScore int32
	parts := s.parts(f)
	s.begin(true)
	values := s.values[:0]
	for _, p := range parts {
		values = append(values, s.evaluatePart(1, p, s.args(f), none))
		if values[len(values)-1] == met && !regardless {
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
		score := int32(-2)
		if values[i] != doomed {
			v.open++
			score = s.armScore(arm, values[i])
		}
		if v.live++; v.live == 1 || score < bestScore {
			v.best, bestScore = i, score
		}
	}
	return v
}

// armScore is lower for the arm that disturbs the structure less.
func (s *search) armScore(arm fact, value truth) int32 {
	if value == met {
		return -1
	}
	return s.shape(s.shapeOf(arm)).makes[arm&1]
}

func (s *search) examineSplit(d dutyID, f fact) {
	switch v := s.survey(f, false); {
	case v.met:
		s.rest(d)
	case v.live <= 1:
		s.setState(d, done)
		s.force(f, v.best, v.lemmas)
	case v.open <= 1:
		s.schedule(d, urgent)
	default:
		s.splits = append(s.splits, d)
		s.schedule(d, s.rankAt(f, s.split))
	}
}

// expandSplit splits a duty from the agenda. But if another that waits there has
// lost its choice since it was examined, that one goes first.
func (s *search) expandSplit(d dutyID) {
	f := s.duties[d].fact
	v := s.survey(f, false)
	if v.met {
		s.rest(d)
		return
	}
	if v.open > 1 {
		for _, other := range s.splits {
			if other == d || s.duties[other].state != scheduled {
				continue
			}
			g := s.duties[other].fact
			if w := s.survey(g, false); w.met {
				s.rest(other)
			} else if w.open <= 1 {
				s.schedule(d, rank(s.soonest))
				d, f, v = other, g, w
				break
			}
		}
	}
	s.setState(d, done)
	s.branch(f, v)
}

// branch takes the best arm of f: on trial, unless it is the last.
func (s *search) branch(f fact, v survey) {
	if v.live <= 1 {
		s.force(f, v.best, v.lemmas)
		return
	}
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
