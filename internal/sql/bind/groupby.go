package bind

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// groups is a GROUP BY clause.
type groups struct {
	keys exprSet
	sets [][]int // positions in keys, in rising order
}

// groupBy binds GROUP BY. With none, there is the one empty set.
func (t *targets) groupBy(s *parse.Select) *groups {
	g := &groups{sets: [][]int{nil}}
	for i := range s.GroupClause {
		n := &s.GroupClause[i]
		g.sets = t.product(g.sets, t.groupingSets(g, n), n.At())
	}
	seen := map[string]bool{}
	var sets [][]int
	for _, set := range g.sets {
		slices.Sort(set)
		set = append([]int{}, slices.Compact(set)...)
		if key := fmt.Sprint(set); !s.GroupDistinct || !seen[key] {
			seen[key], sets = true, append(sets, set)
		}
	}
	g.sets = sets
	return g
}

// product returns the union of each of some sets with each of some others. It uses up the first.
func (b *Binder) product(left, right [][]int, at int) (sets [][]int) {
	b.limitSets(len(left)*len(right), at)
	for _, l := range left {
		for _, r := range right {
			if len(right) > 1 {
				b.charge(len(l) / 8)
				l = slices.Clip(l)
			}
			b.charge(1 + len(r)/8)
			sets = append(sets, append(l, r...))
		}
	}
	return sets
}

func (b *Binder) limitSets(count, at int) {
	if count > maxGroupingSets {
		b.failf(at, "too many grouping sets present (maximum %d)", maxGroupingSets)
	}
}

// groupingSets returns the sets that one item of GROUP BY stands for.
func (t *targets) groupingSets(g *groups, n *parse.Node) (sets [][]int) {
	set := n.GroupingSet
	if set == nil {
		return [][]int{t.groupKeys(g, n)}
	}
	switch set.Kind {
	case "GROUPING_SET_SETS":
		for i := range set.Content {
			sets = append(sets, t.groupingSets(g, &set.Content[i])...)
			t.limitSets(len(sets), set.Location)
		}
	case "GROUPING_SET_ROLLUP":
		t.limitSets(len(set.Content)+1, set.Location)
		sets = [][]int{nil}
		for i := range set.Content {
			t.charge(i / 8)
			sets = append(sets, slices.Concat(sets[i], t.groupKeys(g, &set.Content[i])))
		}
		slices.Reverse(sets)
	default: // a cube, or the empty set
		if len(set.Content) > maxCube {
			t.failf(set.Location, "CUBE is limited to %d elements", maxCube)
		}
		sets = [][]int{nil}
		for i := range set.Content {
			sets = t.product(sets, [][]int{t.groupKeys(g, &set.Content[i]), nil}, set.Location)
		}
	}
	return sets
}

// groupKeys returns the positions of a key, or of a list of them in parentheses.
func (t *targets) groupKeys(g *groups, n *parse.Node) (positions []int) {
	if row := n.RowExpr; row != nil && row.Format == "COERCE_IMPLICIT_CAST" {
		for i := range row.Args {
			positions = append(positions, t.groupKeys(g, &row.Args[i])...)
		}
		return positions
	}
	value, _ := t.find(n, inGroupBy)
	t.needEquality(value.Type(), n.At())
	position, _ := g.keys.intern(t.Meter, value)
	if position >= maxColumns {
		t.failf(n.At(), "target lists can have at most %d entries", maxColumns)
	}
	return []int{position}
}

// needUngrouped fails if an output that GROUP BY refers to can only be computed after the grouping.
func (l *level) needUngrouped(value plan.Expr, at int) {
	for _, rows := range plan.FreeRanges(value) {
		switch rows {
		case &l.aggregation.results, &l.aggregation.masks:
			l.failf(at, "aggregate functions are not allowed in GROUP BY")
		case &l.windowing.results:
			l.failf(at, "window functions are not allowed in GROUP BY")
		}
	}
}
