package saturate

import (
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// The agenda adds rows oldest first, so a proof that needs a row n generations deep waits
// for all those less deep, and their number can multiply with each generation. Most of them
// resemble one another. So on a large branch every other row is instead the first that would
// be unlike all rows so far, however deep. The idea is that of width-based search in planning.

// A trait is the hash of one thing that can be said of an ∃ while naming no atom but landmarks.
// Each shape has one landmark element, so there are finitely many traits.
type trait uint64

type novelty struct {
	shownBy map[trait]element // a trait is old while its element is on the branch
	traits  []trait           // scratch
	cursor  dutyID            // the duties before it have had their chance
	turn    bool
}

// addsRow reports whether f is an ∃ that starts a block of witnesses in a set of the sequent.
func (s *search) addsRow(f fact) bool {
	return s.kind(f) == delta0.Exists && !s.trail[s.place(f)].urgent && s.slots[s.args(f)[0]].element == none
}

// takeNovel returns a scheduled duty with a new trait, if there is one and it is novelty's turn.
func (s *search) takeNovel() (dutyID, bool) {
	n := &s.novelty
	if n.shownBy == nil || s.hasUrgent() {
		return 0, false
	}
	if n.turn = !n.turn; !n.turn {
		return 0, false
	}
	for int(n.cursor) < len(s.duties) {
		s.meter.Charge(1)
		d := n.cursor
		n.cursor++
		if duty := s.duties[d]; duty.state == scheduled && s.addsRow(duty.fact) && s.isNovel(duty.fact) {
			return d, true
		}
	}
	return 0, false
}

func (s *search) isNovel(f fact) bool {
	for _, t := range s.traitsOf(f) {
		if s.isNew(t) {
			return true
		}
	}
	return false
}

func (s *search) isNew(t trait) bool {
	e := s.novelty.shownBy[t]
	return e == none || !s.holds(s.elements[e].member)
}

// show makes the traits of f old. Its witness is about to join the branch.
func (s *search) show(f fact) {
	if len(s.elements) < manyElements || !s.addsRow(f) {
		return
	}
	if s.novelty.shownBy == nil {
		s.novelty.shownBy = map[trait]element{}
	}
	e := s.witnessOf(f)
	for _, t := range s.traitsOf(f) {
		if s.isNew(t) {
			s.novelty.shownBy[t] = e
		}
	}
}

// traitsOf returns the outline of f, and its pairings with the outline of each ∀ that mentions
// one of its unnamed arguments. Those are the partial joins that a new row might extend.
func (s *search) traitsOf(f fact) []trait {
	own := s.outline(f, none)
	traits := append(s.novelty.traits[:0], own)
	for i, a := range s.args(f) {
		if s.landmark(a) != none {
			continue
		}
		uses := s.classOf(a).uses
		s.meter.Charge(work.Steps(1 + len(uses)))
		for _, use := range uses {
			if s.kind(use) == delta0.Forall {
				traits = append(traits, own.with(uint64(i)).with(uint64(s.outline(use, s.rep[a]))))
			}
		}
	}
	s.novelty.traits = traits
	return traits
}

// outline hashes the shape of f, its landmarks, and where it has the class of subject.
func (s *search) outline(f fact, subject slot) trait {
	t := trait(0).with(uint64(s.shapeOf(f)))
	for _, a := range s.args(f) {
		if s.rep[a] == subject {
			t = t.with(fixed)
		} else {
			t = t.with(uint64(s.landmark(a)))
		}
	}
	return t
}

func (t trait) with(n uint64) trait { return (t ^ t>>29 ^ trait(n+1)) * 0x9e3779b97f4a7c15 }

// landmark returns the oldest name of a, if that is a term of the sequent or a leaf
// of the first element that was made for some shape. Otherwise it returns none.
func (s *search) landmark(a slot) slot {
	a = s.classOf(a).oldest
	if e := s.slots[a].element; e == none || s.shape(s.shapeOf(s.elements[e].source)).landmark == e {
		return a
	}
	return none
}
