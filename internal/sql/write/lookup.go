package write

import (
	"strconv"

	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// lookup writes a set that depends on the current row through equalities alone as a column of a
// grouped table, and joins that table. A subquery would scan its tables again for each row.
// The column is NULL where the set is empty.
func (w *writer) lookup(set *term, want *layout.Type) (sql string, ok bool) {
	joins := w.joins
	if joins == nil {
		return "", false
	}
	g, outerKeys, ok := w.correlated(set, algebra.VarsOf(w.scope))
	if !ok || !w.canGroup(g, outerKeys) {
		return "", false
	}
	items, alias, narrows := w.Fresh(set.Type), w.alias("g"), w.narrows
	g.groups, g.head, g.uncorrelated = map[*term]*term{items: g.head}, items, true
	columns := make([]*term, len(g.keys))
	table := w.selection(g, func(*term) (list []string) {
		for i, key := range g.keys {
			o, name := w.path(key), "k"+strconv.Itoa(i+1)
			columns[i], list = w.Fresh(key.Type), append(list, o.sql+" AS "+name)
			w.bound[columns[i]] = operand{sql: alias + "." + name, typ: o.typ.WithNotNull(w.notNull(key))}
		}
		return append(list, w.value(items, want)+" AS items")
	})
	if w.narrows != narrows { // the cast could fail in a group that no row looks up
		return "", false
	}
	on := make([]string, len(columns))
	for i, column := range columns {
		on[i], _ = w.equality(column, outerKeys[i], true, true)
	}
	*joins = append(*joins,
		"LEFT JOIN "+w.subquery([]selection{table}, false, true)+" "+alias+" ON "+list(on, "AND", "  "))
	return alias + ".items", true
}

// withoutPadding splits off the part of a set that is there only if the rest is empty, as after an outer join.
func (w *writer) withoutPadding(set *term) (rest, padding *term) {
	if arms := set.Arms(); len(arms) == 2 && w.joins != nil {
		for i, arm := range arms {
			if arm.Kind != algebra.For || len(arm.Binders) > 0 {
				continue
			}
			if w.always(w.Iff(arm.Args[0], w.Not(w.Inhabited(arms[1-i])))) {
				return arms[1-i], w.Singleton(arm.Args[1])
			}
		}
	}
	return set, w.Union(set.Type)
}
