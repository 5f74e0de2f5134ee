package logic

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
)

const (
	// stepsPerLiteral is what is charged for making or looking at a formula.
	stepsPerLiteral = 3
	// maxBranches bounds one search. The conditions that people write need a handful.
	maxBranches = 300
	// fewChoices is how many open choices the facts may have for a search to make them all.
	fewChoices = 3
	// maxPoints is for how many values of a column a condition is computed.
	maxPoints = 16
)

// comparison is what is known of the order of two terms.
type comparison struct {
	a, b     flat.Term
	outcomes order
}

// state is a set of literals, and the choices that are still open. It lies on top of an earlier one, which it does not
// change.
type state struct {
	*Reasoner
	classes     *flat.Classes
	earlier     *state
	values      map[flat.Term]set
	comparisons []comparison
	open        []*formula // each is a oneOf; the latest are last
}

func (s *state) extend() *state {
	return &state{s.Reasoner, s.classes, s, map[flat.Term]set{}, slices.Clip(s.comparisons), slices.Clip(s.open)}
}

func (s *state) valuesOf(t flat.Term) set {
	for ; s != nil; s = s.earlier {
		if values, ok := s.values[t]; ok {
			return values
		}
	}
	return everything()
}

// narrow reports whether the term has a value left.
func (s *state) narrow(t flat.Term, values set) bool {
	old := s.valuesOf(t)
	values = old.meet(values)
	if !values.equal(old) {
		s.values[t] = values
	}
	return !values.empty()
}

// assume adds a formula, and reports whether that shows no contradiction at once.
func (s *state) assume(f *formula) bool {
	s.space.Meter.Charge(stepsPerLiteral)
	switch f.kind {
	case allOf:
		return flat.Every(f.parts, s.assume)
	case oneOf:
		s.open = append(s.open, f)
		return len(f.parts) > 0
	case within:
		return s.narrow(s.classes.OfTerm(f.term), f.values)
	}
	a, b := s.classes.OfTerm(f.term), s.classes.OfTerm(f.other)
	outcomes := f.outcomes & s.orderOf(a, b)
	if a != b {
		s.comparisons = append(s.comparisons, comparison{a, b, outcomes})
	}
	return outcomes != 0 && s.narrow(a, notNull()) && s.narrow(b, notNull())
}

func (s *state) orderOf(a, b flat.Term) order {
	if a == b {
		return same
	}
	outcomes := anyOrder
	for _, c := range s.comparisons {
		if c.a == a && c.b == b {
			outcomes &= c.outcomes
		} else if c.a == b && c.b == a {
			outcomes &= c.outcomes.swapped()
		}
	}
	return outcomes
}

// status tells whether the literals so far make a formula true, or false.
func (s *state) status(f *formula) (sure, impossible bool) {
	s.space.Meter.Charge(stepsPerLiteral)
	switch f.kind {
	case within:
		old := s.valuesOf(s.classes.OfTerm(f.term))
		values := old.meet(f.values)
		return values.equal(old), values.empty()
	case compares:
		outcomes := s.orderOf(s.classes.OfTerm(f.term), s.classes.OfTerm(f.other))
		return outcomes&^f.outcomes == 0, outcomes&f.outcomes == 0
	}
	every := true
	for _, part := range f.parts {
		sure, impossible := s.status(part)
		if f.kind == allOf && impossible || f.kind == oneOf && sure {
			return sure, impossible
		}
		every = every && (sure || impossible)
	}
	return every && f.kind == allOf, every && f.kind == oneOf
}

// propagate takes each choice that has one option left, and reports whether that shows no contradiction.
func (s *state) propagate() bool {
	for again := true; again; {
		again = false
		pending := s.open
		s.open = nil
		for _, choice := range pending {
			var options []*formula
			settled := false
			for _, part := range choice.parts {
				sure, impossible := s.status(part)
				settled = sure
				if settled {
					break
				} else if !impossible {
					options = append(options, part)
				}
			}
			switch {
			case settled:
			case len(options) > 1:
				s.open = append(s.open, either(options...))
			case len(options) == 0 || !s.assume(options[0]):
				return false
			default:
				again = true
			}
		}
	}
	return s.ordered()
}

// ordered passes bounds along the comparisons, and reports whether they can all hold.
func (s *state) ordered() bool {
	for range min(len(s.comparisons), maxChain) {
		for _, c := range s.comparisons {
			if !s.bound(c.a, c.b, c.outcomes) || !s.bound(c.b, c.a, c.outcomes.swapped()) {
				return false
			}
		}
	}
	for _, c := range s.comparisons {
		possible := anyOrder
		if s.atMost(c.a, c.b, map[flat.Term]bool{}) {
			possible &^= greater
		}
		if s.atMost(c.b, c.a, map[flat.Term]bool{}) {
			possible &^= less
		}
		if possible&c.outcomes == 0 {
			return false
		}
	}
	return true
}

// maxChain is how many comparisons in a row a bound is passed along.
const maxChain = 4

// bound narrows a by what is known of b.
func (s *state) bound(a, b flat.Term, outcomes order) bool {
	s.space.Meter.Charge(stepsPerLiteral)
	limits := s.valuesOf(b)
	if len(limits.cuts) == 0 {
		return true
	}
	if p, ok := s.grids[b].single(limits); ok {
		return s.narrow(a, s.grids[a].compared(outcomes, p))
	}
	switch {
	case outcomes == same:
		return s.narrow(a, limits)
	case outcomes&greater == 0 && !limits.high():
		top := limits.cuts[len(limits.cuts)-1]
		if outcomes == less {
			top.at.Number, top.after = top.at.Number-s.grids[b].step, false
		}
		return s.narrow(a, s.grids[a].below(top))
	case outcomes&less == 0 && !limits.low:
		bottom := limits.cuts[0]
		bottom.after = bottom.after || outcomes == greater
		return s.narrow(a, s.grids[a].below(bottom).others())
	}
	return true
}

// atMost reports whether a chain of comparisons shows that a <= b.
func (s *state) atMost(a, b flat.Term, seen map[flat.Term]bool) bool {
	if a == b || seen[a] {
		return a == b
	}
	seen[a] = true
	return slices.ContainsFunc(s.comparisons, func(c comparison) bool {
		s.space.Meter.Charge(1)
		return c.a == a && c.outcomes&greater == 0 && s.atMost(c.b, b, seen) || c.b == a && c.outcomes&less == 0 &&
			s.atMost(c.a, b, seen)
	})
}

// search looks for a way to make the open choices. It only makes those that bear on the question,
// and takes the rest to be possible.
type search struct {
	relevant map[flat.Term]bool
	branches int
	// everything says to make the other choices too, which finds facts that contradict each other.
	everything bool
}

func (h *search) mark(s *state, f *formula) {
	s.space.Meter.Charge(stepsPerLiteral)
	for _, t := range []flat.Term{f.term, f.other} {
		if t != 0 {
			h.markTerm(s, s.classes.OfTerm(t))
		}
	}
	for _, part := range f.parts {
		h.mark(s, part)
	}
}

func (h *search) markTerm(s *state, t flat.Term) {
	if h.relevant[t] {
		return
	}
	h.relevant[t] = true
	for _, c := range s.comparisons {
		if c.a == t {
			h.markTerm(s, c.b)
		} else if c.b == t {
			h.markTerm(s, c.a)
		}
	}
}

func (h *search) bears(s *state, f *formula) bool {
	s.space.Meter.Charge(stepsPerLiteral)
	return h.relevant[s.classes.OfTerm(f.term)] || h.relevant[s.classes.OfTerm(f.other)] ||
		slices.ContainsFunc(f.parts, func(part *formula) bool { return h.bears(s, part) })
}

func (h *search) possible(s *state) bool {
	if !s.propagate() {
		return false
	}
	for at, choice := range slices.Backward(s.open) {
		if !h.everything && !h.bears(s, choice) {
			continue
		}
		h.mark(s, choice)
		s.open = slices.Delete(s.open, at, at+1)
		return slices.ContainsFunc(choice.parts, func(option *formula) bool {
			h.branches++
			next := s.extend()
			return h.branches > maxBranches || next.assume(option) && h.possible(next)
		})
	}
	return true
}
