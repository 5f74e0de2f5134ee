package saturate

import (
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/grow"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// A cause is the rule by which a fact came to be assumed.
type cause uint8

const (
	byClaim    cause = iota
	byPart           // of the conjunctive parent
	byInstance       // of the ∀ parent, at element
	byWitness        // the membership of the ∃ parent's element
	byBody           // of the ∃ parent, at element
	byRewrite        // of the parent, with older names for its atoms
	byChoice         // an arm of the disjunctive parent, on trial
	byForce          // the arm of the disjunctive parent that is left
)

// An entry is a fact on the trail, with its reason.
type entry struct {
	fact    fact
	parent  fact
	element element
	arm     int32
	age     int32 // how many witnesses deep it lies
	cause   cause
	urgent  bool // it continues a witness or an arm just taken
	goal    bool // it descends from the right of the sequent
	query   bool // it descends from there, or from the definition of one of the goal's sides
	spawned bool // it depends on an element that an instance of the goal made
	marked  bool // it is in the lemma being made
}

// next starts the entry of a fact that follows from parent.
func (s *search) next(f, parent fact, why cause) entry {
	from := &s.trail[s.place(parent)]
	return entry{
		fact: f, parent: parent, cause: why, age: max(from.age, s.leastAge),
		urgent: from.urgent, goal: from.goal, query: from.query, spawned: from.spawned,
	}
}

// record puts a fact on the trail, and reports whether it is new and the branch still open.
func (s *search) record(e entry) bool {
	if s.conflict != nil || s.holds(e.fact) {
		return false
	}
	s.meter.Charge(work.Steps(6 + s.info(e.fact).count/4))
	s.info(e.fact).place[e.fact&1] = int32(len(s.trail))
	s.trail = grow.PushUnder(s.meter, s.trail, e)
	if s.holds(e.fact ^ 1) {
		s.conflict = s.clash(e.fact^1, e.fact, s.args(e.fact), s.args(e.fact))
	} else {
		s.announce(e.fact)
	}
	return s.conflict == nil
}

// assume records a fact, draws what follows from it alone, and takes on the duty of making it true.
func (s *search) assume(e entry) {
	if !s.record(e) {
		return
	}
	f := e.fact
	switch kind := s.kind(f); kind {
	case delta0.Equal, delta0.Equiv:
		s.merge(f)
	case delta0.And:
		for i := range s.parts(f) {
			s.assume(s.next(s.part(f, i), f, byPart))
		}
	case delta0.Or:
		if len(s.parts(f)) == 0 {
			s.conflict = s.clash(none, f, nil, nil)
		} else if arm, only := s.onlyArm(f); only {
			s.force(f, arm, nil)
		} else if plain := s.renamed(f); plain != f {
			s.assume(s.next(plain, f, byRewrite))
		} else {
			s.addDuty(f, none)
		}
	default:
		if !s.news(f) {
			return
		}
		s.index(f)
		if kind == delta0.Forall {
			s.noteDemand(e)
		}
		if kind == delta0.Forall && s.meetsAll(e) {
			set := s.classOf(s.args(f)[0])
			set.foralls = append(set.foralls, f)
			s.log(undoForall, int32(s.rep[s.args(f)[0]]), 0)
			s.pairAll([]fact{f}, set.elements)
		} else {
			s.addDuty(f, none)
		}
	}
}

// meetsAll reports whether a ∀ is paired with every element of its set, and not just those with its key.
// A goal that no row is like some wide row does, so that it can be split into one goal for each column.
func (s *search) meetsAll(e entry) bool {
	sh := s.shape(s.shapeOf(e.fact))
	return !s.keyed(sh, s.args(e.fact)) || e.goal && !sh.chain && len(sh.keys) >= wideRow
}

// news reports whether a quantifier or an inequality on the branch says anything that
// an earlier fact does not. If the branch says the opposite, that is a conflict.
func (s *search) news(f fact) bool {
	args := s.args(f)
	if s.kind(f).Relates() && s.same(args[0], args[1]) {
		s.conflict = s.failure(f)
		return false
	}
	twin := s.assumed(s.shapeOf(f), args, s.place(f))
	if twin != none && twin&1 != f&1 {
		s.conflict = s.clash(twin, f, s.args(twin), args)
	}
	return twin == none
}

// index lets assumed find f.
func (s *search) index(f fact) {
	sh := s.shape(s.shapeOf(f))
	sh.assumed = append(sh.assumed, f)
	for _, a := range s.args(f) {
		c := s.classOf(a)
		c.uses = append(c.uses, f)
	}
	s.log(undoIndex, int32(f), 0)
}

// assumed returns an indexed fact, before the given place on the trail, that is
// the shape or its negation applied to slots in the classes of args.
func (s *search) assumed(id shapeID, args []slot, before int32) fact {
	sh := s.shape(id)
	facts := sh.assumed
	for _, a := range args {
		if len(facts) == 0 {
			return none
		}
		if uses := s.classOf(a).uses; len(uses) < len(facts) {
			facts = uses
		}
	}
	s.meter.Charge(work.Steps(1 + len(facts)/4))
candidates:
	for _, f := range facts {
		if info := s.info(f); info.shape != id&^1 || info.place[f&1] >= before {
			continue
		}
		theirs := s.args(f)
		if sh.kind.Relates() && s.same(theirs[0], args[1]) && s.same(theirs[1], args[0]) {
			return f
		}
		for i, a := range theirs {
			if !s.same(a, args[i]) {
				continue candidates
			}
		}
		return f
	}
	return none
}

// addWitness gives an ∃ fact its element. A copy is an element that the set's class has already.
func (s *search) addWitness(f fact, isCopy bool) element {
	e := s.witnessOf(f)
	member := s.next(s.elements[e].member, f, byWitness)
	member.element = e
	if !isCopy {
		member.spawned = member.spawned || member.goal && member.age > 0 && s.witnessAge(f) > s.age(f)
		member.age = s.witnessAge(f)
	}
	if !s.record(member) {
		return e
	}
	s.elements[e].isCopy = isCopy
	if isCopy {
		s.markDuplicate(e)
	} else {
		s.addElement(e)
	}
	body := member
	body.fact, body.cause, body.urgent = s.instance(f, e), byBody, true
	s.assume(body)
	// Nothing has seen the leaves that the body leaves free, so an older element may differ there and still serve.
	if free := s.shape(s.shapeOf(f)).free; free != nil && !isCopy && s.conflict == nil && s.hasOlder(e, free) {
		s.markDuplicate(e)
	}
	return e
}

func (s *search) addElement(e element) {
	rep := s.rep[s.elements[e].set]
	set := &s.classes[rep]
	s.elements[e].checked = -1
	set.elements = append(set.elements, e)
	s.log(undoElement, int32(rep), 0)
	s.pairAll(set.foralls, []element{e})
	if len(set.watches) > 0 {
		for _, w := range set.watches {
			s.wake(w.duty)
		}
		s.setWatches(rep, nil)
	}
}

// instantiate assumes the body of a ∀ fact at e. If e was made for another set of
// the class, it is first carried over the equivalences between the two.
func (s *search) instantiate(f fact, e element) {
	for _, equivalence := range s.path(s.elements[e].set, s.args(f)[0]) {
		side := 0
		if s.args(equivalence)[0] != s.elements[e].set {
			side = 1
		}
		// These two facts hold in the structure for as long as the merge does, so they are no duty.
		inclusion := s.part(equivalence, side)
		s.record(s.next(inclusion, equivalence, byPart))
		if s.conflict != nil {
			return
		}
		need := s.instanceEntry(inclusion, e)
		s.record(need)
		if s.conflict != nil {
			return
		}
		e = s.addWitness(need.fact, true)
		if s.conflict != nil {
			return
		}
	}
	s.result.Instances++
	s.assume(s.instanceEntry(f, e))
}

func (s *search) instanceEntry(f fact, e element) entry {
	next := s.next(s.instance(f, e), f, byInstance)
	next.element, next.urgent = e, false
	member := &s.trail[s.place(s.elements[e].member)]
	// A goal that starts again on its own offspring has no more claim to go first.
	next.goal = next.goal && (next.spawned || !member.spawned)
	next.age, next.spawned = max(next.age, member.age), next.spawned || member.spawned
	return next
}

// renamed returns f with each atom called by the oldest name in its class, if the
// strategy asks for that. Branches that reach the same atoms by different
// witnesses then split the same facts, and can share lemmas.
func (s *search) renamed(f fact) fact {
	if !s.explicit {
		return f
	}
	base := len(s.stack)
	for _, a := range s.args(f) {
		if c := s.classOf(a); c.contents == nil {
			a = c.oldest
		}
		s.stack = append(s.stack, a)
	}
	defer s.pop(s.stack[base:])
	return s.fact(s.shapeOf(f), s.stack[base:], f, renaming)
}
