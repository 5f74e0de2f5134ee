package saturate

import "github.com/nrcprove/nrcprove/internal/delta0"

// fairShare is how many witnesses and choices the heuristics get for each fair step.
const fairShare = 128

// fairStep expands the oldest entry of the trail that lacks anything, whether or not it is false.
func (s *search) fairStep() {
	s.expansions, s.leastAge = 0, s.soonest
	defer func() { s.leastAge = 0 }()
	for length := len(s.trail); int(s.fairPlace) < length && len(s.trail) == length && s.conflict == nil; {
		s.meter.Charge(1)
		e := s.trail[s.fairPlace]
		s.fairPlace++
		if e.cause == byWitness {
			s.meetEarlier(e, func(other entry) (fact, element) { return other.fact, e.element })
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
			s.witness(f, false)
		case delta0.Forall:
			s.meetEarlier(e, func(other entry) (fact, element) { return f, other.element })
		}
	}
}

// meetEarlier instantiates each ∀ with each element made for its very set, where one is e and the other is older.
func (s *search) meetEarlier(e entry, pair func(other entry) (fact, element)) {
	for place := int32(1); place < s.place(e.fact) && s.conflict == nil; place++ {
		s.meter.Charge(1)
		other := s.trail[place]
		if (other.cause == byWitness) == (e.cause == byWitness) {
			continue
		}
		if f, member := pair(other); s.kind(f) == delta0.Forall && s.args(f)[0] == s.elements[member].set {
			s.instantiate(f, member)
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
