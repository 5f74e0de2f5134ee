package saturate

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/grow"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A slot is a closed term of atom or set type: a constant, or a leaf of a variable or an element.
type slot int32

// An element is the witness of one ∃ fact, the same on every branch.
type element int32

// A fact is a shape applied to slots, or the membership of an element. The lowest bit negates.
type fact int32

// The zero slot, element and fact are none.
const none = 0

// renaming is the index of a fact that is its parent with other names for some atoms.
const renaming = -1

type slotInfo struct {
	element element     // whose leaf it is
	term    delta0.Term // if it is no element's
	nested  bool        // it is a set with sets in it
}

type elementInfo struct {
	set    slot
	first  slot // its leaves are consecutive
	width  int32
	source fact // the ∃; none for an element that the claim gives
	member fact

	isCopy    bool  // on this branch, it was made to stand for an element of an equivalent set
	duplicate bool  // on this branch, an older element stands for it
	checked   int64 // how many merges there had been when it was last found not to be one
}

// A factInfo describes the even fact of a dual pair.
type factInfo struct {
	shape        shapeID // none for a membership
	start, count int32   // its arguments
	parent       fact    // it was first met as a part or an instance of this
	index        int32   // which part or element; for a membership, the element
	witness      element
	activity     float32  // of an ∃ or a disjunction: its part in recent conflicts
	place        [2]int32 // where it and its negation are on the trail; 0 if they are not
	waiting      [2]int32 // their wait lists
}

func (s *search) info(f fact) *factInfo { return &s.facts[f>>1] }

func (s *search) shapeOf(f fact) shapeID { return s.facts[f>>1].shape | shapeID(f&1) }

func (s *search) isMembership(f fact) bool { return s.info(f).shape == none }

func (s *search) kind(f fact) delta0.Kind { return s.kindOf(s.shapeOf(f)) }

func (s *search) args(f fact) []slot {
	info := s.info(f)
	return s.arguments[info.start : info.start+info.count]
}

func (s *search) place(f fact) int32 { return s.facts[f>>1].place[f&1] }

func (s *search) holds(f fact) bool { return s.place(f) != 0 }

func hash(id shapeID, args []slot) uint32 {
	h := uint32(id) * 0x9e3779b1
	for _, a := range args {
		h = (h ^ h>>15 ^ uint32(a)) * 0x85ebca6b
	}
	return h ^ h>>16
}

// fact returns the shape applied to args, which is part or instance number index of parent.
func (s *search) fact(id shapeID, args []slot, parent fact, index int32) fact {
	sign := fact(id & 1)
	id &^= 1
	mask := uint32(len(s.buckets) - 1)
	at := hash(id, args) & mask
	for ; s.buckets[at] != none; at = (at + 1) & mask {
		if old := s.buckets[at]; s.info(old).shape == id && slices.Equal(s.args(old), args) {
			return old | sign
		}
	}
	f := fact(2 * len(s.facts))
	s.buckets[at] = f
	s.facts = grow.PushUnder(s.meter, s.facts, factInfo{
		shape: id, start: int32(len(s.arguments)), count: int32(len(args)), parent: parent ^ sign, index: index,
	})
	s.arguments = append(grow.RoomUnder(s.meter, s.arguments, len(args)), args...)
	if 2*len(s.facts) > len(s.buckets) {
		s.rehash()
	}
	return f | sign
}

func (s *search) rehash() {
	s.buckets = make([]fact, 4*len(s.buckets))
	mask := uint32(len(s.buckets) - 1)
	for f := fact(2); int(f) < 2*len(s.facts); f += 2 {
		s.meter.Charge(1)
		if id := s.info(f).shape; id != none {
			at := hash(id, s.args(f)) & mask
			for s.buckets[at] != none {
				at = (at + 1) & mask
			}
			s.buckets[at] = f
		}
	}
}

// pass pushes the arguments of a part on the stack. The caller pops them.
func (s *search) pass(p part, args []slot, first slot) []slot {
	base := len(s.stack)
	for i := range p.from {
		s.stack = append(s.stack, p.argument(i, args, first))
	}
	return s.stack[base:]
}

func (s *search) pop(args []slot) { s.stack = s.stack[:len(s.stack)-len(args)] }

func (s *search) parts(f fact) []part { return s.partsOf(s.shape(s.shapeOf(f))) }

// part returns a part of a conjunctive or disjunctive fact.
func (s *search) part(f fact, i int) fact { return s.child(f, s.parts(f)[i], none, int32(i)) }

// instance returns the body of a quantified fact at e.
func (s *search) instance(f fact, e element) fact {
	return s.child(f, s.parts(f)[0], s.elements[e].first, int32(e))
}

func (s *search) child(f fact, p part, first slot, index int32) fact {
	args := s.pass(p, s.args(f), first)
	child := s.fact(p.shape^shapeID(f&1), args, f, index)
	s.pop(args)
	return child
}

// given returns the fact of a formula of the sequent.
func (s *search) given(formula delta0.Formula) fact {
	c := s.compile(formula)
	args := make([]slot, len(c.parameters))
	for i, p := range c.parameters {
		args[i] = s.nameSlot(p.term)
	}
	f := s.fact(c.shape, args, none, 0)
	s.formulaOf[f&^1] = formula ^ delta0.Formula(f&1)
	return f
}

// nameSlot returns the slot of a term of the sequent.
func (s *search) nameSlot(term delta0.Term) slot {
	a, ok := s.named[term]
	if !ok {
		a = s.newSlot(slotInfo{term: term}, s.store.Type(term).Kind == nrc.KindSet)
		s.named[term] = a
	}
	return a
}

// witnessOf returns the element of an ∃ fact.
func (s *search) witnessOf(f fact) element {
	if e := s.info(f).witness; e != none {
		return e
	}
	sh := s.shape(s.shapeOf(f))
	e := s.newElement(s.args(f)[0], sh.set.Elem, f)
	sh.landmark, s.info(f).witness = cmp.Or(sh.landmark, e), e
	return e
}

func (s *search) newElement(set slot, typ *nrc.Type, source fact) element {
	e, l := element(len(s.elements)), s.layout(typ)
	leaves := l.isSet
	s.elements = grow.PushUnder(s.meter, s.elements, elementInfo{
		set: set, first: slot(len(s.slots)), width: int32(len(leaves)), source: source, member: fact(2 * len(s.facts)),
	})
	s.facts = grow.PushUnder(s.meter, s.facts, factInfo{index: int32(e)})
	s.meter.Heed(work.Steps(len(leaves)))
	for i, isSet := range leaves {
		s.newSlot(slotInfo{element: e, nested: l.nested[i]}, isSet)
	}
	return e
}
