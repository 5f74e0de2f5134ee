package saturate

import (
	"math"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/grow"
)

// A truth is the value of a formula in the branch's structure.
type truth uint8

const (
	doomed truth = iota // false, and assuming it would close the branch with no new element
	unmet               // false
	met                 // true, for as long as the watches gathered on the way stay quiet
)

// An evaluator holds the scratch state of one evaluation.
type evaluator struct {
	stack      []slot
	candidates []element
	values     []truth
	gathered   []watch
	gatheredAt []int32 // by hash, where a watch was last put in gathered
	thorough   bool    // tell doomed from unmet, at some cost
	memo       []memoEntry
	memoArgs   []slot // the arguments of the memo's entries
	stamp      uint64 // counts the evaluations
	kept       int    // how many gathered watches the memo's entries rest on
}

// A memoEntry is the truth of a shape during one evaluation.
type memoEntry struct {
	stamp uint64
	shape shapeID
	args  int32 // where they start in memoArgs
	value truth
}

// anywhere is a place after the whole trail.
const anywhere = math.MaxInt32

// begin starts an evaluation.
func (s *search) begin(thorough bool) {
	s.gathered, s.thorough, s.kept = s.gathered[:0], thorough, 0
	s.memoArgs = s.memoArgs[:0]
	s.stamp++
}

// watch gathers w. Nested quantifiers meet the same few classes once for each tuple
// of elements, so it skips most repeats. Gathered watches are dropped from the end only.
func (s *search) watch(w watch) {
	w.on, w.other = s.rep[w.on], s.rep[w.other]
	if n := len(s.gathered); n >= fewWatches {
		if len(s.gatheredAt) < 4*n {
			s.gatheredAt = make([]int32, 8*n)
		}
		hash := (uint64(w.on)<<32 | uint64(w.other) ^ uint64(w.leaf)<<24) * 0x9e3779b97f4a7c15
		at := &s.gatheredAt[hash>>32*uint64(len(s.gatheredAt))>>32]
		if int(*at) < n && s.gathered[*at] == w {
			return
		}
		*at = int32(n)
	}
	s.gathered = grow.PushUnder(s.meter, s.gathered, w)
}

// evaluate returns the truth of a shape at args. What the branch assumes counts as true.
func (s *search) evaluate(id shapeID, args []slot) truth {
	sh := s.shape(id)
	if sh.kind == delta0.Equal {
		return s.evaluateEqual(id, args[0], args[1])
	}
	if sh.kind == delta0.Equiv && s.same(args[0], args[1]) {
		return verdict(id&1 == 0)
	}
	if sh.kind != delta0.And {
		if f := s.assumed(id, args, anywhere); f != none {
			return verdict(shapeID(f&1) == id&1)
		}
	}
	if sh.cost < memoCost {
		return s.unfold(id, args)
	}
	return s.remembered(id, args)
}

// remembered is unfold, done once for each shape and classes of arguments in an evaluation. The
// hash only finds an entry: to take another's truth would leave a false fact on a saturated branch.
func (s *search) remembered(id shapeID, args []slot) truth {
	const golden = 0x9e3779b97f4a7c15
	hash := uint64(id) * golden
	for _, a := range args {
		hash = (hash ^ hash>>29 ^ uint64(s.rep[a])) * golden
	}
	if len(s.memo) < min(len(s.buckets)/4, memoSize) {
		s.memo = make([]memoEntry, min(len(s.buckets)/4, memoSize))
	}
	known := &s.memo[hash>>40&uint64(len(s.memo)-1)]
	if known.stamp == s.stamp && known.shape == id &&
		slices.EqualFunc(s.memoArgs[known.args:][:len(args)], args, s.same) {
		return known.value
	}
	value := s.unfold(id, args)
	*known = memoEntry{s.stamp, id, int32(len(s.memoArgs)), value}
	s.memoArgs = append(grow.RoomUnder(s.meter, s.memoArgs, len(args)), args...)
	if value == met {
		s.kept = len(s.gathered)
	}
	return value
}

func verdict(holds bool) truth {
	if holds {
		return met
	}
	return doomed
}

func (s *search) evaluateEqual(id shapeID, a, b slot) truth {
	switch {
	case s.same(a, b):
		return verdict(id&1 == 0)
	case s.classOf(a).constant != none && s.classOf(b).constant != none:
		return verdict(id&1 == 1)
	case id&1 == 1:
		if s.classOf(a).size > s.classOf(b).size {
			a, b = b, a
		}
		s.watch(watch{on: a, other: b})
		return met
	case s.thorough && s.assumed(id, []slot{a, b}, anywhere) != none:
		return doomed
	}
	return unmet
}

func (s *search) evaluatePart(parent shapeID, p part, args []slot, first slot) truth {
	inner := s.pass(p, args, first)
	value := s.evaluate(p.shape^parent&1, inner)
	s.pop(inner)
	return value
}

// unfold evaluates a compound shape by its parts.
func (s *search) unfold(id shapeID, args []slot) truth {
	s.meter.Charge(2)
	sh, mark := s.shape(id), len(s.gathered)
	var value truth
	switch kind := s.kindOf(id); {
	case kind.Conjunctive():
		value = met
		for _, p := range s.partsOf(sh) {
			value = min(value, s.evaluatePart(id, p, args, none))
			if s.settled(value) {
				break
			}
		}
	case kind.Disjunctive():
		for _, p := range s.partsOf(sh) {
			value = max(value, s.evaluatePart(id, p, args, none))
			if value == met {
				break
			}
		}
	default:
		value = s.evaluateQuantifier(id, args)
	}
	if value != met {
		s.gathered = s.gathered[:max(mark, s.kept)]
	}
	return value
}

// settled reports whether a conjunction that has come down to value needs no more evaluation.
func (s *search) settled(value truth) bool { return value == doomed || value == unmet && !s.thorough }

func (s *search) evaluateQuantifier(id shapeID, args []slot) truth {
	sh, base := s.shape(id), len(s.candidates)
	s.gather(sh, args, id&1 == 1)
	value := unmet
	if id&1 == 1 {
		value = met
	}
	for i := base; i < len(s.candidates); i++ {
		body := s.evaluatePart(id, sh.parts[0], args, s.elements[s.candidates[i]].first)
		if id&1 == 0 && body == met {
			value = met
			break
		}
		if id&1 == 1 {
			value = min(value, body)
			if s.settled(value) {
				break
			}
		}
	}
	s.candidates = s.candidates[:base]
	return value
}

// keyed reports whether a quantifier is watched by its key, and not by its set.
// Only sets of the sequent grow large enough for that to pay.
func (s *search) keyed(sh *shape, args []slot) bool {
	return len(sh.keys) > 0 && s.slots[args[0]].element == none
}

// gather pushes as candidates the elements that can matter to a quantifier.
// If watched, it also gathers the watches that tell when there may be more.
func (s *search) gather(sh *shape, args []slot, watched bool) {
	set := args[0]
	if watched && !s.keyed(sh, args) {
		s.watch(watch{on: set})
	}
	if len(sh.keys) == 0 {
		for _, e := range s.classOf(set).elements {
			if !s.elements[e].duplicate {
				s.candidates = append(s.candidates, e)
			}
		}
		return
	}
	best := sh.keys[0]
	for _, k := range sh.keys[1:] {
		if s.classOf(args[k.parameter]).size < s.classOf(args[best.parameter]).size {
			best = k
		}
	}
	s.lookUp(set, best.leaf, args[best.parameter])
	if watched {
		// A new element's leaves are new too, so it can meet the key only by a merge.
		s.watch(watch{on: args[best.parameter], other: set, leaf: best.leaf})
	}
}
