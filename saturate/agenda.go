package saturate

import "github.com/nrcprove/nrcprove/internal/kernel/delta0"

// A rank orders the false duties: lower first, and within a rank, older first.
type rank int32

// urgent is the rank of work that finishes a step already begun.
const urgent rank = 0

// age returns how old the work on f counts as. In an explicit round, what descends from the goal counts as younger.
func (s *search) age(f fact) int32 {
	e := &s.trail[s.place(f)]
	if e.goal && s.explicit {
		return e.age / 2
	}
	return e.age
}

func (s *search) rankAt(f fact, delay rank) rank { return urgent + 1 + delay + rank(s.age(f)) }

func (s *search) witnessRank(f fact) rank {
	switch {
	case s.trail[s.place(f)].urgent || s.info(f).activity > 0: // a lemma has needed it before
		return urgent
	case s.slots[s.args(f)[0]].element != none:
		return s.rankAt(f, 0)
	}
	return s.rankAt(f, rowDelay)
}

// witnessAge returns the age of the element of an ∃. The elements of one block of ∃ are of one age.
func (s *search) witnessAge(f fact) int32 {
	if e := &s.trail[s.place(f)]; e.urgent && e.cause != byChoice && e.cause != byForce {
		return s.age(f)
	}
	return s.age(f) + 1
}

func (s *search) schedule(d dutyID, r rank) {
	for int(r) >= len(s.agenda) {
		s.agenda = append(s.agenda, queue{})
	}
	s.setState(d, scheduled)
	s.agenda[r].duties = append(s.agenda[r].duties, d)
	s.soonest = min(s.soonest, int32(r))
	s.log(undoSchedule, int32(r), 0)
}

func (s *search) hasUrgent() bool { return s.agenda[urgent].head < len(s.agenda[urgent].duties) }

// take returns the next duty to expand: a novel one, or the first on the agenda.
func (s *search) take() (dutyID, bool) {
	if d, ok := s.takeNovel(); ok {
		return d, true
	}
	for ; int(s.soonest) < len(s.agenda); s.soonest++ {
		for q := &s.agenda[s.soonest]; q.head < len(q.duties); {
			d := q.duties[q.head]
			q.head++
			s.log(undoTake, s.soonest, 0)
			if s.duties[d].state == scheduled {
				return d, true
			}
		}
	}
	return 0, false
}

// expand makes a scheduled duty true, unless it has become so since.
func (s *search) expand(d dutyID) {
	f := s.duties[d].fact
	switch kind := s.kind(f); {
	case kind == delta0.Forall:
		s.requeue(d)
	case kind != delta0.Or && !s.news(f):
		s.setState(d, done)
	case kind.Disjunctive():
		s.expandSplit(d)
	case s.satisfied(f):
		s.rest(d)
	default:
		s.setState(d, done)
		if !s.trail[s.place(f)].urgent {
			s.expansions++
		}
		s.show(f)
		s.addWitness(f, false)
	}
}
