package saturate

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// A scope says which facts the SAT solver may reason about, and so which formulas a proof may cut on.
//
// Such a fact mentions no element but those of the stem: the proof has introduced no other where the
// cuts stand. In a claim about two copies it is also a fact that one copy could state by itself.
type scope struct {
	stem    int32 // the length of the trail that is taken as given
	private map[delta0.Term]copies
	ofShape map[shapeID]copies
	ofFact  map[fact]copies
}

// copies is a set of the two copies of a problem.
type copies uint8

const (
	firstCopy copies = 1 << iota
	secondCopy
	bothCopies = firstCopy | secondCopy
)

func (s *search) newScope() scope {
	sc := scope{
		stem: s.chooseStem(), private: map[delta0.Term]copies{},
		ofShape: map[shapeID]copies{}, ofFact: map[fact]copies{},
	}
	s.meter.Charge(work.Steps(len(s.primed)))
	for first, second := range s.primed {
		sc.private[first], sc.private[second] = firstCopy, secondCopy
	}
	return sc
}

// chooseStem returns the shortest stem whose elements are enough for half of the splits that the
// branch has chosen at. A longer one would leave the solver less to decide. It ends before a choice.
func (s *search) chooseStem() int32 {
	var needs []int32
	for _, l := range s.levels[1:] {
		s.meter.Charge(2)
		var last int32
		for _, a := range s.args(l.split) {
			last = max(last, s.place(s.elements[s.slots[a].element].member))
		}
		needs = append(needs, last)
	}
	slices.Sort(needs)
	enough := func(l level) bool { return l.trail > needs[len(needs)/2] }
	return s.levels[1+slices.IndexFunc(s.levels[1:], enough)].trail
}

func (g *guide) inStem(f fact) bool { return g.holds(f) && g.place(f) < g.stem }

func (g *guide) inScope(f fact) bool {
	if g.isMembership(f) {
		return false
	}
	knowing, ok := g.ofFact[f&^1]
	if !ok {
		knowing = g.knowShape(g.shapeOf(f) &^ 1)
		for _, a := range g.args(f) {
			knowing &= g.know(a)
		}
		g.ofFact[f&^1] = knowing
	}
	return knowing != 0
}

// know returns the copies that can speak of a slot. They know the elements of the sets that they know.
func (g *guide) know(a slot) copies {
	e := g.slots[a].element
	if e == none {
		return cmp.Or(g.private[g.store.Root(g.slots[a].term)], bothCopies)
	}
	switch info := &g.elements[e]; {
	case !g.inStem(info.member):
		return 0
	case slices.Contains(g.goals, info.source) && g.isFlat(e):
		return bothCopies // a rewriting is a test on this row of the target
	default:
		return g.know(info.set)
	}
}

func (s *search) isFlat(e element) bool {
	return !slices.Contains(s.layout(s.shape(s.shapeOf(s.elements[e].source)).set.Elem).isSet, true)
}

// knowShape returns the copies that know the sets which are fixed in a shape.
func (g *guide) knowShape(id shapeID) copies {
	knowing, ok := g.ofShape[id]
	if ok {
		return knowing
	}
	knowing = bothCopies
	for _, p := range g.shape(id).parts {
		g.meter.Charge(2)
		knowing &= g.knowShape(p.shape &^ 1)
		for _, from := range p.from {
			if from >= fixed {
				knowing &= g.know(slot(from - fixed))
			}
		}
	}
	g.ofShape[id] = knowing
	return knowing
}
