package logic

import (
	"math"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// cut is the place just before a point, or just after it.
type cut struct {
	at    flat.Point
	after bool
}

func (c cut) compare(d cut) int {
	order := c.at.Compare(d.at)
	switch {
	case order != 0 || c.after == d.after:
		return order
	case c.after:
		return 1
	}
	return -1
}

// set is a union of ranges of one type's values, perhaps with NULL.
type set struct {
	low  bool  // the values below the first cut are in it
	cuts []cut // in order; at each one, membership changes
	null bool
}

func everything() set { return set{low: true, null: true} }
func notNull() set    { return set{low: true} }

func (s set) empty() bool     { return !s.low && !s.null && len(s.cuts) == 0 }
func (s set) complement() set { return set{!s.low, s.cuts, !s.null} }

// others returns the values that are neither in s nor NULL.
func (s set) others() set { return set{low: !s.low, cuts: s.cuts} }

func (s set) high() bool { return s.low != (len(s.cuts)%2 == 1) }

func (s set) equal(t set) bool {
	return s.low == t.low && s.null == t.null && slices.Equal(s.cuts, t.cuts)
}

func (s set) meet(t set) set {
	r := set{low: s.low && t.low, null: s.null && t.null}
	inS, inT, inside := s.low, t.low, r.low
	for i, j := 0, 0; i < len(s.cuts) || j < len(t.cuts); {
		var at cut
		if j == len(t.cuts) || i < len(s.cuts) && s.cuts[i].compare(t.cuts[j]) <= 0 {
			at = s.cuts[i]
		} else {
			at = t.cuts[j]
		}
		if i < len(s.cuts) && s.cuts[i] == at {
			inS, i = !inS, i+1
		}
		if j < len(t.cuts) && t.cuts[j] == at {
			inT, j = !inT, j+1
		}
		if (inS && inT) != inside {
			inside, r.cuts = !inside, append(r.cuts, at)
		}
	}
	return r
}

// meetAll halves its list, so that a long one costs little more than sorting it.
func meetAll(sets []set) set {
	if len(sets) == 1 {
		return sets[0]
	}
	return meetAll(sets[:len(sets)/2]).meet(meetAll(sets[len(sets)/2:]))
}

func joinAll(sets []set) set { return meetAll(flat.Map(sets, set.complement)).complement() }

// grid describes the values of a type. With a step, they are its multiples; with a count too, the first so many.
type grid struct{ step, count float64 }

const secondsPerDay = 24 * 60 * 60

func gridOf(t types.Type) grid {
	switch t = t.Plain(); {
	case t.Is("int2", "int4", "int8"):
		return grid{step: 1}
	case t.Is("date"):
		return grid{step: secondsPerDay}
	case t.Is("bool"):
		return grid{1, 2}
	case t.Kind == types.Enum:
		return grid{1, float64(len(t.Labels))}
	}
	return grid{}
}

// below returns the values before a cut. On a grid the cut moves up to a value, so that x <= 10 and x < 11 are one set.
func (g grid) below(c cut) set {
	if g.step > 0 {
		steps := math.Ceil(c.at.Number / g.step)
		if c.after {
			steps = math.Floor(c.at.Number/g.step) + 1
		}
		if g.count > 0 && (steps <= 0 || steps >= g.count) {
			return set{low: steps > 0}
		}
		c = cut{at: flat.Point{Number: steps * g.step}}
	}
	return set{low: true, cuts: []cut{c}}
}

// order is a set of outcomes of comparing two values.
type order uint8

const (
	less order = 1 << iota
	same
	greater
	anyOrder = less | same | greater
)

func orderOf(symbol string) order {
	switch symbol {
	case "<":
		return less
	case "<=":
		return less | same
	case "=":
		return same
	case ">=":
		return same | greater
	case ">":
		return greater
	}
	return less | greater
}

func (o order) swapped() order { return o&same | o&less<<2 | o&greater>>2 }

// compared returns the values whose comparison with a point has one of some outcomes.
func (g grid) compared(o order, p flat.Point) set {
	before, upTo := g.below(cut{p, false}), g.below(cut{p, true})
	parts := []set{{}}
	for i, part := range []set{before, upTo.meet(before.others()), upTo.others()} {
		if o&(1<<i) != 0 {
			parts = append(parts, part)
		}
	}
	return joinAll(parts)
}

// single returns the only value in a set, if it has just one.
func (g grid) single(s set) (flat.Point, bool) {
	var p flat.Point
	switch {
	case len(s.cuts) == 0 || len(s.cuts) > 2:
		return p, false
	case !s.low:
		p = s.cuts[0].at
	}
	return p, s.equal(g.compared(same, p))
}

// points lists the values of a set, if it has only a few and not NULL.
func (g grid) points(s set) (points []flat.Point) {
	if s.null || s.low || s.high() {
		return nil
	}
	for pair := range slices.Chunk(s.cuts, 2) {
		from, to := pair[0].at, pair[1].at
		if g.step == 0 && from != to {
			return nil
		}
		points = append(points, from)
		for from.Number += g.step; from.Number < to.Number && len(points) <= maxPoints; from.Number += g.step {
			points = append(points, from)
		}
		if len(points) > maxPoints {
			return nil
		}
	}
	return points
}

// mapCuts returns the set whose cuts are those of s after a function that keeps their order.
func (s set) mapCuts(below func(cut) set) set {
	parts, from := []set{{null: s.null}}, notNull()
	inside := s.low
	for _, c := range s.cuts {
		upTo := below(c)
		if inside {
			parts = append(parts, from.meet(upTo))
		}
		from, inside = upTo.others(), !inside
	}
	if inside {
		parts = append(parts, from)
	}
	return joinAll(parts)
}
