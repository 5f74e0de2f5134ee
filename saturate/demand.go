package saturate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// The goal of determinacy is o ⊆ o′, and one hypothesis says that o′ has every row of the query. Matching that
// join in full lists the whole result, which can be exponential in the width of the query. But only one row
// matters: the one that the goal assumes o′ to lack. So once the join has proved large, a match
// that cannot give that row is put off. A database would say that the selection is pushed down.

// A demand is the row that the goal assumes a set to lack.
type demand struct {
	goal    fact // the ∀ that says so
	matches int  // how many instances the join has been offered
	columns map[shapeID][]column
}

// A column says where a formula gets one leaf of the row that it asks for. As in a part, from
// is one of its parameters, or if it is negative, a leaf of the element that it quantifies.
type column struct{ leaf, from int32 }

// definitions returns the hypotheses that are alone in mentioning one of the two sides of the goal.
func (s *search) definitions(claim calculus.Sequent) (found calculus.Formulas) {
	for goal := range claim.Right.All() {
		sides := s.store.FreeVars(goal)
		if claim.Right.Len() > 1 || len(sides) > 2 {
			break
		}
		for _, v := range sides {
			var mentioning []delta0.Formula
			for f := range claim.Left.All() {
				if len(mentioning) < 2 && s.store.Mentions(f, v) {
					mentioning = append(mentioning, f)
				}
			}
			if len(mentioning) == 1 {
				found = found.With(mentioning[0])
			}
		}
	}
	return found
}

// noteDemand remembers a ∀ that the goal assumes of a set of the claim, before any choice.
func (s *search) noteDemand(e entry) {
	if s.demand.goal == none && e.goal && len(s.levels) == 1 && s.keyed(s.shape(s.shapeOf(e.fact)), s.args(e.fact)) {
		s.demand.goal = e.fact
	}
}

// offDemand reports whether the instance of f at e can only lead to rows that the goal does not ask about.
// If so, it gathers the watch that tells when that may have changed.
func (s *search) offDemand(f fact, e element) bool {
	d, from := &s.demand, &s.trail[s.place(f)]
	if d.goal == none || !from.query || from.goal {
		return false
	}
	columns := s.columnsOf(s.shapeOf(f))
	if len(columns) == 0 {
		return false
	}
	d.matches++
	if d.matches < manyMatches {
		return false
	}
	keys := s.shape(s.shapeOf(d.goal)).keys
	s.meter.Charge(work.Steps(1 + len(columns)*len(keys)/16))
	for _, c := range columns {
		i := slices.IndexFunc(keys, func(k key) bool { return k.leaf == c.leaf })
		if i < 0 {
			continue
		}
		has, wanted := s.elements[e].first+slot(^c.from), s.args(d.goal)[keys[i].parameter]
		if c.from >= 0 {
			has = s.args(f)[c.from]
		}
		if !s.same(has, wanted) {
			s.watch(watch{on: has, other: wanted})
			return true
		}
	}
	return false
}

// putOff leaves the instance of f at e for later.
func (s *search) putOff(f fact, e element) {
	s.postpone(duty{fact: f, element: e, insists: true}, s.rankAt(f, offDemandDelay))
}

// columnsOf returns what is known of every row that a shape asks the demanded set to have.
func (s *search) columnsOf(id shapeID) []column {
	d := &s.demand
	if columns, ok := d.columns[id]; ok {
		return columns
	}
	var columns []column
	found := false
	for _, p := range s.shape(id).parts {
		s.meter.Charge(2)
		var theirs []column
		switch inner := p.shape ^ id&1; s.kindOf(inner) {
		case delta0.Exists:
			if p.from[0] == fixed+int32(s.args(d.goal)[0]) {
				for _, k := range s.shape(inner).keys {
					theirs = append(theirs, column{k.leaf, p.from[k.parameter]})
				}
			}
		case delta0.Forall, delta0.And, delta0.Or:
			for _, c := range s.columnsOf(inner) {
				if c.from >= 0 {
					theirs = append(theirs, column{c.leaf, p.from[c.from]})
				}
			}
		}
		if found && theirs != nil {
			columns = slices.DeleteFunc(columns, func(c column) bool { return !slices.Contains(theirs, c) })
		} else if theirs != nil {
			columns, found = theirs, true
		}
	}
	if d.columns == nil {
		d.columns = map[shapeID][]column{}
	}
	d.columns[id] = columns
	return columns
}
