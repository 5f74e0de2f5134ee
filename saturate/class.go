package saturate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/grow"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// A class is the slots that the branch has equated, by = or by ≡. Each slot has
// this record; all but its first three fields count only at the representative.
type class struct {
	next    slot // the members form a ring
	toward  slot // the equations that merged classes form a forest
	because fact // the edge to toward

	size     int32
	constant slot
	oldest   slot
	uses     []fact // the indexed facts with an argument here
	watches  []watch
	*contents
}

// The contents of a class of sets.
type contents struct {
	elements []element
	foralls  []fact // those with no key, which meet every element
	named    bool   // it holds a set of the sequent
}

// A watch wakes a duty when a class changes in a way that could make it false.
type watch struct {
	duty  dutyID
	on    slot
	other slot  // wake only when it joins the class; or, if it is a set, when a leaf of its elements does
	leaf  int32 // which leaf
}

// A merger records what undoing a merge needs.
type merger struct {
	a, b, small, big        slot
	constant, oldest        slot
	uses, elements, foralls int32
	named                   bool
}

func (s *search) newSlot(info slotInfo, isSet bool) slot {
	id := slot(len(s.slots))
	c := class{next: id, size: 1, oldest: id}
	if isSet {
		c.contents = &contents{named: info.term != 0}
	} else if info.term != 0 && s.store.TermKind(info.term) == delta0.Constant {
		c.constant = id
	}
	s.slots = grow.PushUnder(s.meter, s.slots, info)
	s.rep = grow.PushUnder(s.meter, s.rep, id)
	s.classes = grow.PushUnder(s.meter, s.classes, c)
	return id
}

func (s *search) classOf(a slot) *class { return &s.classes[s.rep[a]] }

func (s *search) same(a, b slot) bool { return s.rep[a] == s.rep[b] }

// merge joins the classes of the two sides of an equation.
func (s *search) merge(equation fact) {
	a, b := s.args(equation)[0], s.args(equation)[1]
	if s.same(a, b) {
		return
	}
	if s.classOf(a).size > s.classOf(b).size {
		a, b = b, a
	}
	smallID, bigID := s.rep[a], s.rep[b]
	small, big := &s.classes[smallID], &s.classes[bigID]
	m := merger{
		a: a, b: b, small: smallID, big: bigID, constant: big.constant, oldest: big.oldest, uses: int32(len(big.uses)),
	}
	s.merges++
	s.meter.Charge(work.Steps(2 + (int(small.size)+len(small.watches)+len(big.watches))/4))
	s.wakeOnMerge(smallID, bigID)
	if big.contents != nil {
		m.elements, m.foralls, m.named = int32(len(big.elements)), int32(len(big.foralls)), big.named
		s.pairAll(small.foralls, big.elements)
		s.pairAll(big.foralls, small.elements)
		s.stale = s.stale || small.named || big.named
		big.elements, big.foralls = append(big.elements, small.elements...), append(big.foralls, small.foralls...)
		big.named = big.named || small.named
	}
	s.mergers = grow.PushUnder(s.meter, s.mergers, m)
	s.log(undoMerge, 0, 0)
	s.relabel(smallID, bigID)
	small.next, big.next = big.next, small.next
	big.size, big.oldest = big.size+small.size, min(big.oldest, small.oldest)
	big.uses = append(big.uses, small.uses...)
	s.link(a, b, equation)
	if big.constant == none {
		big.constant = small.constant
	} else if small.constant != none {
		s.conflict = s.clash(none, none, []slot{small.constant}, []slot{big.constant})
	}
}

func (s *search) unmerge() {
	m := s.mergers[len(s.mergers)-1]
	s.mergers = s.mergers[:len(s.mergers)-1]
	small, big := &s.classes[m.small], &s.classes[m.big]
	if s.classes[m.a].toward == m.b {
		s.classes[m.a].toward = none
	} else {
		s.classes[m.b].toward = none
	}
	small.next, big.next = big.next, small.next
	s.relabel(m.small, m.small)
	big.size -= small.size
	big.constant, big.oldest, big.uses = m.constant, m.oldest, big.uses[:m.uses]
	if big.contents != nil {
		big.elements, big.foralls, big.named = big.elements[:m.elements], big.foralls[:m.foralls], m.named
	}
}

func (s *search) relabel(ring, rep slot) {
	s.rep[ring] = rep
	for a := s.classes[ring].next; a != ring; a = s.classes[a].next {
		s.rep[a] = rep
	}
}

// link turns a's tree round so that a is its root, and hangs it from b.
func (s *search) link(a, b slot, because fact) {
	for a != none {
		c := &s.classes[a]
		a, b, c.toward, c.because, because = c.toward, a, b, because, c.because
	}
}

// path returns the equations that lead from a to b, two slots of one class.
func (s *search) path(a, b slot) []fact {
	if a == b {
		return nil
	}
	depth := func(a slot) (n int) {
		for ; a != none; a = s.classes[a].toward {
			n++
		}
		return n
	}
	var up, down []fact
	for depthA, depthB := depth(a), depth(b); a != b; {
		if depthA >= depthB {
			up, a, depthA = append(up, s.classes[a].because), s.classes[a].toward, depthA-1
		} else {
			down, b, depthB = append(down, s.classes[b].because), s.classes[b].toward, depthB-1
		}
	}
	slices.Reverse(down)
	return append(up, down...)
}

// wakeOnMerge wakes the duties that a merge concerns, and gives the other watches to the big class.
func (s *search) wakeOnMerge(small, big slot) {
	old := s.classes[big].watches
	kept := old
	if first := slices.IndexFunc(old, func(w watch) bool { return s.concerns(w, small) }); first >= 0 {
		kept = s.sift(slices.Clone(old[:first]), old[first:], small)
	} else if len(s.classes[small].watches) == 0 {
		return
	}
	s.setWatches(big, s.sift(kept, s.classes[small].watches, big))
}

func (s *search) sift(kept, watches []watch, joining slot) []watch {
	for _, w := range watches {
		if s.concerns(w, joining) {
			s.wake(w.duty)
		} else if s.duties[w.duty].state != done {
			kept = append(kept, w)
		}
	}
	return kept
}

// concerns reports whether the class joining, on its way into the class that w is on, could matter to w.
func (s *search) concerns(w watch, joining slot) bool {
	switch {
	case w.other == none:
		return true
	case s.classes[w.other].contents == nil:
		return s.rep[w.other] == joining
	case s.classes[joining].size > fewMembers:
		return true
	}
	for a := joining; ; {
		if s.leafOf(a, w.other, w.leaf) != none {
			return true
		}
		a = s.classes[a].next
		if a == joining {
			return false
		}
	}
}

// leafOf returns the element of set that has a as the given leaf, if there is one.
func (s *search) leafOf(a, set slot, leaf int32) element {
	e := s.slots[a].element
	if info := &s.elements[e]; e != none && info.first+slot(leaf) == a && !info.duplicate && s.same(info.set, set) {
		return e
	}
	return none
}

func (s *search) setWatches(rep slot, watches []watch) {
	s.savedWatches = grow.PushUnder(s.meter, s.savedWatches, s.classes[rep].watches)
	s.log(undoWatches, int32(rep), 0)
	s.classes[rep].watches = watches
}

// lookUp pushes as candidates the elements of set whose given leaf is in the class of value.
func (s *search) lookUp(set slot, leaf int32, value slot) {
	elements, size := s.classOf(set).elements, int(s.classOf(value).size)
	s.meter.Charge(work.Steps(1 + min(len(elements), size)/4))
	if len(elements) <= size {
		for _, e := range elements {
			if info := &s.elements[e]; !info.duplicate && s.same(info.first+slot(leaf), value) {
				s.candidates = append(s.candidates, e)
			}
		}
		return
	}
	base := len(s.candidates)
	for a := value; size > 0; a, size = s.classes[a].next, size-1 {
		if e := s.leafOf(a, set, leaf); e != none {
			s.candidates = append(s.candidates, e)
		}
	}
	slices.Sort(s.candidates[base:])
}
