package print

import (
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// derive makes the columns of a block's Grouping, Windows and Expansions stand for their
// expressions, until forget is called. It returns the WINDOW clause, if there is one.
func (p *printer) derive(q *plan.Query) (clauses []string, forget func()) {
	var ranges []*plan.Range
	add := func(r *plan.Range, node plan.Node, write func() piece) {
		ranges, p.derived[r] = append(ranges, r), append(p.derived[r], derived{node, write})
	}
	if g, own := q.Grouping, p.block; g != nil {
		for _, key := range g.Keys {
			add(g.Range, key, func() piece { return p.expr(key) })
		}
		for _, a := range g.Aggregates {
			add(g.Range, a, func() piece {
				own.aggregates = true
				return p.aggregate(a, "")
			})
		}
		for _, mask := range g.Masks {
			add(g.Range, nil, func() piece {
				return application("GROUPING", "grouping",
					lists.Map(mask, func(i int) string { return p.expr(g.Keys[i]).text })...)
			})
		}
	}
	if q.Windows != nil {
		var overs []string
		overs, clauses = p.windows(q.Windows.Calls)
		for i, call := range q.Windows.Calls {
			add(q.Windows.Range, call, func() piece { return p.aggregate(&call.Aggregate, " OVER "+overs[i]) })
		}
	}
	for _, r := range q.Expansions {
		for _, item := range r.Source.(*plan.Calls).Items {
			add(r, item.Value, func() piece { return p.expr(item.Value) })
		}
	}
	return clauses, func() {
		for _, r := range ranges {
			delete(p.derived, r)
		}
	}
}

// windows returns what follows OVER in each call. A window that several calls use is named in a clause.
func (p *printer) windows(calls []*plan.WindowCall) (overs, clauses []string) {
	overs = lists.Map(calls, p.window)
	var definitions []string
	for i, over := range overs {
		if len(over) <= len("()") || !strings.HasPrefix(over, "(") || !slices.Contains(overs[i+1:], over) {
			continue
		}
		name := "w" + either(definitions == nil, "", strconv.Itoa(len(definitions)+1))
		definitions = append(definitions, name+" AS "+over)
		for j := range overs {
			overs[j] = either(overs[j] == over, name, overs[j])
		}
	}
	if definitions != nil {
		clauses = []string{commaList("WINDOW", definitions)}
	}
	return overs, clauses
}

func (p *printer) window(w *plan.WindowCall) string {
	var parts []string
	if len(w.Partition) > 0 {
		parts = append(parts, "PARTITION BY "+strings.Join(texts(lists.Map(w.Partition, p.resolved)), ", "))
	}
	if len(w.Sort) > 0 {
		parts = append(parts, "ORDER BY "+p.sortKeys(w.Sort))
	}
	f := w.Frame
	unit := [...]string{plan.ByRange: "RANGE", plan.ByRows: "ROWS", plan.ByGroups: "GROUPS"}[f.Unit]
	switch {
	case f.End.Kind != plan.CurrentRow:
		parts = append(parts, unit, "BETWEEN", p.bound(f.Start, f.Unit), "AND", p.bound(f.End, f.Unit))
	case f.Unit != plan.ByRange || f.Start.Kind != plan.UnboundedPreceding || f.Exclude != plan.ExcludeNothing:
		parts = append(parts, unit, p.bound(f.Start, f.Unit))
	}
	if f.Exclude != plan.ExcludeNothing {
		words := [...]string{
			plan.ExcludeCurrentRow: "CURRENT ROW", plan.ExcludeGroup: "GROUP", plan.ExcludeTies: "TIES",
		}
		parts = append(parts, "EXCLUDE", words[f.Exclude])
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func (p *printer) bound(b plan.Bound, unit plan.FrameUnit) string {
	word := [...]string{
		plan.UnboundedPreceding: "UNBOUNDED PRECEDING", plan.Preceding: "PRECEDING", plan.CurrentRow: "CURRENT ROW",
		plan.Following: "FOLLOWING", plan.UnboundedFollowing: "UNBOUNDED FOLLOWING",
	}[b.Kind]
	switch {
	case b.Offset == nil:
		return word
	case unit == plan.ByRange:
		return p.expr(withoutImplicitCasts(b.Offset)).at(otherOperator) + " " + word
	}
	return p.expr(p.converted(b.Offset, plan.OnAssignment)).at(otherOperator) + " " + word
}

// groupBy writes GROUP BY and HAVING. The outputs and the order must have been written.
func (p *printer) groupBy(q *plan.Query) (clauses []string) {
	if g := q.Grouping; g != nil {
		keys := p.groupKeys(q)
		if g.Sets != nil {
			keys = groupingSets(g.Sets, keys)
		}
		if len(keys) > 0 {
			clauses = append(clauses, commaList("GROUP BY", keys))
		} else if !p.block.aggregates && q.Having == nil {
			clauses = append(clauses, "GROUP BY ()")
		}
	}
	if q.Having != nil {
		clauses = append(clauses, p.clause("HAVING", q.Having))
	}
	return clauses
}

// groupKeys writes the keys that are not implied. Unless all are columns, those that are outputs are given by position.
func (p *printer) groupKeys(q *plan.Query) []string {
	g := q.Grouping
	written := g.Keys
	if implied := g.Keys[len(g.Keys)-g.Implied:]; p.port == nil && !slices.ContainsFunc(implied, isOutsideTables) {
		written = g.Keys[:len(g.Keys)-g.Implied]
	}
	byPosition := slices.ContainsFunc(written, func(key plan.Expr) bool {
		_, isColumn := key.(*plan.ColumnRef)
		return !isColumn
	})
	keys := make([]string, len(written))
	for i, key := range written {
		if at := position(q, &plan.ColumnRef{Range: g.Range, Index: i}); at >= 0 &&
			byPosition && (p.port == nil || g.Sets == nil) {
			keys[i] = strconv.Itoa(at + 1)
		} else {
			keys[i] = p.notPosition(key).text
		}
	}
	return keys
}

// isOutsideTables reports whether a key is not a table's column, so that no primary key can imply it.
func isOutsideTables(key plan.Expr) bool {
	ref, isColumn := key.(*plan.ColumnRef)
	if !isColumn {
		return true
	}
	relation, isRelation := ref.Range.Source.(*plan.Relation)
	return !isRelation || relation.Kind != plan.Table
}

// groupingSets writes the items of a GROUP BY: the keys that are in every set, and then the rest.
func groupingSets(sets [][]int, keys []string) (items []string) {
	sets = lists.Map(sets, func(set []int) []int { // an implied key is not written
		return slices.DeleteFunc(slices.Clone(set), func(key int) bool { return key >= len(keys) })
	})
	list := func(set []int) string {
		return "(" + strings.Join(lists.Map(set, func(key int) string { return keys[key] }), ", ") + ")"
	}
	for fixed := range len(keys) {
		all := make([]int, len(keys))
		for i := range all {
			all[i] = i
		}
		if slices.EqualFunc(sets, rollup(all, fixed), slices.Equal) {
			return append(keys[:fixed:fixed], "ROLLUP "+list(all[fixed:]))
		}
		if bits.Len(uint(len(sets))) == len(keys)-fixed+1 && slices.EqualFunc(sets, cube(all, fixed), slices.Equal) {
			return append(keys[:fixed:fixed], "CUBE "+list(all[fixed:]))
		}
	}
	return []string{"GROUPING SETS (" + strings.Join(lists.Map(sets, list), ", ") + ")"}
}

// rollup returns the prefixes of the keys, from the longest to that of the fixed ones.
func rollup(keys []int, fixed int) (sets [][]int) {
	for n := len(keys); n >= fixed; n-- {
		sets = append(sets, keys[:n])
	}
	return sets
}

// cube returns the subsets that have the fixed keys, those with an earlier key first.
func cube(keys []int, fixed int) [][]int {
	sets := [][]int{keys[:fixed]}
	for _, key := range keys[fixed:] {
		var next [][]int
		for _, set := range sets {
			next = append(next, append(slices.Clone(set), key), set)
		}
		sets = next
	}
	return sets
}
