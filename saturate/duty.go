package saturate

import (
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/grow"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// A duty is a fact on the branch that the structure must come to satisfy. A ∀
// with no key is one duty for each element, so that a new element costs no recheck of the old.
type duty struct {
	fact    fact
	element element
	state   state
	insists bool // it is an instance to be made even if it is off demand
	listed  bool // it is among the branch's splits
}

type dutyID int32

type state uint8

const (
	watched   state = iota // true when last examined
	woken                  // to be examined
	scheduled              // false, and on the agenda
	done                   // expanded, or covered by another duty
)

type queue struct {
	duties []dutyID
	head   int
}

func (s *search) addDuty(f fact, e element) {
	s.woken.duties = grow.PushUnder(s.meter, s.woken.duties, dutyID(len(s.duties)))
	s.duties = grow.PushUnder(s.meter, s.duties, duty{fact: f, element: e, state: woken})
}

// postpone makes a duty that is not examined until its turn on the agenda.
func (s *search) postpone(d duty, r rank) {
	s.duties = grow.PushUnder(s.meter, s.duties, d)
	s.schedule(dutyID(len(s.duties)-1), r)
}

func (s *search) pairAll(foralls []fact, elements []element) {
	s.meter.Charge(work.Steps(len(foralls) * len(elements)))
	for _, e := range elements {
		if s.elements[e].duplicate {
			continue
		}
		for _, f := range foralls {
			// If the query alone closes the branch with this row, the other rules need not see it.
			if len(foralls) > manyRules && !s.trail[s.place(f)].query {
				s.postpone(duty{fact: f, element: e}, urgent+1)
			} else {
				s.addDuty(f, e)
			}
		}
	}
}

func (s *search) setState(d dutyID, to state) {
	if int32(d) < s.levels[len(s.levels)-1].duties {
		s.log(undoState, int32(d), int32(s.duties[d].state))
	}
	s.duties[d].state = to
}

func (s *search) wake(d dutyID) {
	if s.duties[d].state == watched {
		s.requeue(d)
	}
}

func (s *search) requeue(d dutyID) {
	s.setState(d, woken)
	s.woken.duties = grow.PushUnder(s.meter, s.woken.duties, d)
}

// rest leaves a true duty to the watches that its evaluation gathered.
func (s *search) rest(d dutyID) {
	s.setState(d, watched)
	for _, w := range s.gathered {
		w.duty = d
		c := s.classOf(w.on)
		if n := len(c.watches); n == 0 || c.watches[n-1] != w {
			c.watches = append(c.watches, w)
			s.log(undoWatch, int32(s.rep[w.on]), 0)
		}
	}
}

// propagate examines the woken duties until there is none, or a conflict. It makes no choice and no new element.
func (s *search) propagate() {
	for s.conflict == nil {
		s.heedOptions()
		if s.stale {
			s.stale = false
			s.meter.Charge(work.Steps(len(s.duties) / 4))
			for d := range s.duties {
				s.wake(dutyID(d))
			}
		}
		if s.woken.head == len(s.woken.duties) {
			s.woken = queue{duties: s.woken.duties[:0]}
			return
		}
		s.woken.head++
		s.examine(s.woken.duties[s.woken.head-1])
	}
}

func (s *search) examine(d dutyID) {
	s.meter.Charge(3)
	f, e := s.duties[d].fact, s.duties[d].element
	switch kind := s.kind(f); {
	case e != none:
		s.examineElement(d, f, e)
	case kind != delta0.Or && !s.news(f):
		s.setState(d, done)
	case kind == delta0.Forall:
		s.examineKeyed(d, f)
	case kind.Disjunctive():
		s.examineSplit(d, f)
	case s.satisfied(f):
		s.rest(d)
	default:
		s.schedule(d, s.witnessRank(f))
	}
}

// satisfied evaluates an ∃ or a ≠ of the branch, which must not count as true just for being there.
func (s *search) satisfied(f fact) bool {
	s.begin(false)
	if s.kind(f) == delta0.NotEqual {
		return s.evaluate(s.shapeOf(f), s.args(f)) == met
	}
	return s.unfold(s.shapeOf(f), s.args(f)) == met
}

func (s *search) examineElement(d dutyID, f fact, e element) {
	s.begin(false)
	switch {
	case s.isDuplicate(e):
		s.setState(d, done)
	case !s.duties[d].insists && s.offDemand(f, e):
		s.rest(d)
		s.putOff(f, e)
	case s.wanted(f, e):
		s.setState(d, done)
		s.instantiate(f, e)
	default:
		s.rest(d)
	}
}

func (s *search) examineKeyed(d dutyID, f fact) {
	s.begin(false)
	s.gather(s.shape(s.shapeOf(f)), s.args(f), true)
	wanted := s.candidates[:0]
	for _, e := range s.candidates {
		switch {
		case s.isDuplicate(e):
		case s.offDemand(f, e):
			s.putOff(f, e)
		case s.wanted(f, e):
			wanted = append(wanted, e)
		}
	}
	s.candidates = wanted
	s.rest(d)
	for _, e := range wanted {
		if s.conflict == nil {
			s.instantiate(f, e)
		}
	}
	s.candidates = s.candidates[:0]
}

// wanted reports whether the branch needs the instance of a ∀ at e, which it does if that is false.
//
// In a join, the rest of the join is assumed as soon as the tests on e pass, true
// or not. It then waits for just the rows that extend it, and two partial matches
// that differ only in columns no longer needed are one fact.
func (s *search) wanted(f fact, e element) bool {
	sh := s.shape(s.shapeOf(f))
	body := sh.parts[0]
	if !sh.chain {
		return s.explicit && s.kindOf(body.shape^1) == delta0.Or ||
			s.evaluatePart(1, body, s.args(f), s.elements[e].first) != met
	}
	args := s.pass(body, s.args(f), s.elements[e].first)
	defer s.pop(args)
	id := body.shape ^ 1
	if s.kindOf(id) == delta0.Or {
		arms := s.shape(id).parts
		for _, test := range arms[:len(arms)-1] {
			if s.evaluatePart(id, test, args, none) == met {
				return false
			}
		}
		id, args = arms[len(arms)-1].shape^1, s.pass(arms[len(arms)-1], args, none)
		defer s.pop(args)
	}
	twin := s.assumed(id, args, anywhere)
	return twin == none || twin&1 == 0
}
