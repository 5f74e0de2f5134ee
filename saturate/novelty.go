package saturate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// The agenda adds rows oldest first, so a proof that needs a row n generations deep waits
// for all those less deep, and their number can multiply with each generation. Most of them
// resemble one another. So on a large branch most rows are instead the first that would be
// unlike all rows so far, however deep. The idea is that of width-based search in planning.

// A trait is the hash of one thing that can be said of an ∃ while naming no atom but landmarks.
// Each shape has one landmark element, so there are finitely many traits.
type trait uint64

// A width says which traits count.
type width uint8

const (
	// narrow traits name only atoms that the query has made, leave at most one atom unnamed, and
	// are about the query's own partial joins. So they mark the rows that bring it nearer to a match.
	narrow width = iota
	wide
)

type novelty struct {
	shownBy map[trait]element // a trait is old while its element is on the branch
	traits  []trait           // scratch
	cursors [2]dutyID         // by width: the duties before it have had their chance
	turn    int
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
	n.turn++
	if n.turn%narrowTurns != 0 {
		if d, ok := s.nextNovel(narrow); ok {
			return d, true
		}
	}
	if (n.turn+n.turn/narrowTurns)%2 == 0 { // half of the turns left, whether or not the narrow ones were taken
		return 0, false
	}
	return s.nextNovel(wide)
}

func (s *search) nextNovel(w width) (dutyID, bool) {
	for cursor := &s.novelty.cursors[w]; int(*cursor) < len(s.duties); {
		s.meter.Charge(1)
		d := *cursor
		*cursor++
		f := s.duties[d].fact
		if s.duties[d].state == scheduled && s.addsRow(f) && slices.ContainsFunc(s.traitsOf(f, w), s.isNew) {
			return d, true
		}
	}
	return 0, false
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
	for _, w := range []width{narrow, wide} {
		for _, t := range s.traitsOf(f, w) {
			if s.isNew(t) {
				s.novelty.shownBy[t] = e
			}
		}
	}
}

// traitsOf returns the outline of f, and its pairings with the outline of each ∀ that mentions
// one of its unnamed arguments. Those are the partial joins that a new row might extend.
func (s *search) traitsOf(f fact, w width) []trait {
	unnamed := 0
	for _, a := range s.args(f) {
		if s.landmark(a, w) == none {
			unnamed++
		}
	}
	if w == narrow && unnamed > 1 {
		return nil
	}
	own, traits := s.outline(f, none, w), s.novelty.traits[:0]
	if w == wide || unnamed == 0 {
		traits = append(traits, own)
	}
	for i, a := range s.args(f) {
		if s.landmark(a, w) != none {
			continue
		}
		uses := s.classOf(a).uses
		s.meter.Charge(work.Steps(1 + len(uses)))
		for _, use := range uses {
			if s.kind(use) == delta0.Forall && (w == wide || s.trail[s.place(use)].query) {
				traits = append(traits, own.with(uint64(i)).with(uint64(s.outline(use, s.rep[a], w))))
			}
		}
	}
	s.novelty.traits = traits
	return traits
}

// outline hashes the shape of f, its landmarks, and where it has the class of subject.
func (s *search) outline(f fact, subject slot, w width) trait {
	t := trait(w).with(uint64(s.shapeOf(f)))
	for _, a := range s.args(f) {
		if s.rep[a] == subject {
			t = t.with(fixed)
		} else {
			t = t.with(uint64(s.landmark(a, w)))
		}
	}
	return t
}

func (t trait) with(n uint64) trait { return (t ^ t>>29 ^ trait(n+1)) * 0x9e3779b97f4a7c15 }

// landmark returns the oldest name of a, if that is a term of the sequent or a leaf
// of the first element that was made for some shape. Otherwise it returns none.
// For a narrow trait, the query must have made that element.
func (s *search) landmark(a slot, w width) slot {
	a = s.classOf(a).oldest
	e := s.slots[a].element
	info := &s.elements[e]
	if e == none || s.shape(s.shapeOf(info.source)).landmark == e && (w == wide || s.trail[s.place(info.member)].query) {
		return a
	}
	return none
}
