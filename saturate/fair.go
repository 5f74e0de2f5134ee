package saturate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

// A meeting holds the ∀ facts over one set, and the memberships in it, that the
// fair cursor has passed on any branch.
type meeting struct{ foralls, members []fact }

// fairStep expands the oldest entry of the trail that lacks anything, whether or not it is false.
func (s *search) fairStep() {
	s.expansions, s.leastAge = 0, s.soonest
	defer func() { s.leastAge = 0 }()
	for length := len(s.trail); int(s.fairPlace) < length && len(s.trail) == length && s.conflict == nil; {
		s.meter.Charge(2)
		e := s.trail[s.fairPlace]
		s.fairPlace++
		if s.isMembership(e.fact) {
			m := s.meetingAt(s.elements[e.element].set)
			s.meet(e.fact, &m.members, m.foralls, func(f fact) { s.instantiate(f, e.element) })
			continue
		}
		switch f := e.fact; s.kind(f) {
		case delta0.Equiv:
			for i := range s.parts(f) {
				s.record(s.next(s.part(f, i), f, byPart))
			}
		case delta0.Or, delta0.NotEquiv:
			if !s.hasArm(f) {
				s.branch(f, s.survey(f, true))
			}
		case delta0.Exists:
			s.addWitness(f, false)
		case delta0.Forall:
			m := s.meetingAt(s.args(f)[0])
			s.meet(f, &m.foralls, m.members, func(member fact) { s.instantiate(f, element(s.info(member).index)) })
		}
	}
}

func (s *search) meetingAt(set slot) *meeting {
	if s.meetings == nil {
		s.meetings = map[slot]*meeting{}
	}
	if s.meetings[set] == nil {
		s.meetings[set] = &meeting{}
	}
	return s.meetings[set]
}

// meet enters f among its like, and pairs it with each of the others that is older on this branch.
func (s *search) meet(f fact, like *[]fact, others []fact, pair func(other fact)) {
	if i, found := slices.BinarySearch(*like, f); !found {
		*like = slices.Insert(*like, i, f)
	}
	for _, other := range others {
		s.meter.Charge(1)
		if s.conflict == nil && s.holds(other) && s.place(other) < s.place(f) {
			pair(other)
		}
	}
}

func (s *search) hasArm(f fact) bool {
	for i := range s.parts(f) {
		if s.holds(s.part(f, i)) {
			return true
		}
	}
	return false
}
