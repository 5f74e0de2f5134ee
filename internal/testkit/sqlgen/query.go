package sqlgen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// query is a SELECT whose columns are c1, c2 and so on.
type query struct {
	sql   string
	kinds []Type
}

// Query returns a valid SELECT whose columns are c1, c2 and so on. Its subqueries nest up to a depth.
func (g *Generator) Query(s *Schema, depth int) string {
	g.aliases = 0
	return g.query(scope{tables: s.Tables, nest: depth}, nil).sql
}

func (q query) as(name string) *Table {
	t := &Table{Name: name}
	for i, kind := range q.kinds {
		t.Columns = append(t.Columns, Column{Name: fmt.Sprint("c", i+1), Type: kind})
	}
	return t
}

func (t *Table) terms(alias string) []term {
	return each(t.Columns, func(c Column) term { return term{alias + "." + c.Name, c.Type} })
}

// selecting returns the query that has some outputs, followed by other clauses.
func selecting(head string, outputs []term, rest string) query {
	var items []string
	for i, t := range outputs {
		items = append(items, fmt.Sprintf("%s AS c%d", t.sql, i+1))
	}
	return query{head + " " + commas(items) + rest, each(outputs, func(t term) Type { return t.kind })}
}

// query returns a query with columns of some types, or of any if there are none.
func (g *Generator) query(s scope, kinds []Type) query {
	deeper := s
	deeper.nest--
	var q query
	switch {
	case s.nest > 0 && g.chance(15):
		q = g.query(deeper, kinds)
		operator := oneOf(g, "UNION", "UNION ALL", "UNION ALL", "INTERSECT", "EXCEPT", "INTERSECT ALL", "EXCEPT ALL")
		q.sql = "(" + q.sql + ") " + operator + " (" + g.query(deeper, q.kinds).sql + ")"
	case s.nest > 0 && g.chance(10):
		name := g.alias()
		head, named := g.commonTable(deeper, name)
		deeper.tables = append(slices.Clone(s.tables), named, named)
		q = g.block(deeper, kinds)
		q.sql = head + " " + q.sql
	default:
		q = g.block(s, kinds)
	}
	if g.chance(15) && !strings.Contains(q.sql, "DISTINCT ON") {
		q.sql += " ORDER BY " + g.ordinals(len(q.kinds), 0) + g.maybe(75, g.limit())
	}
	return q
}

func (g *Generator) commonTable(s scope, name string) (string, *Table) {
	if g.chance(60) {
		q := g.query(s, nil)
		return "WITH " + name + " AS " + g.maybe(20, "MATERIALIZED ") + "(" + q.sql + ")", q.as(name)
	}
	from, columns := g.item(scope{tables: s.tables}, false)
	number := func() string { return "(" + g.leaf(scope{terms: columns}, Integer) + ")::integer" }
	text := fill("WITH RECURSIVE {0} (c1, c2) AS (SELECT {2}, 1 FROM {1} {3} SELECT {4}, {0}.c2 + 1 FROM {0} "+
		"JOIN {1} ON {0}.c1 = {5} WHERE {0}.c2 < 3)", name, from,
		number(), oneOf(g, "UNION", "UNION ALL"), number(), number())
	return text, query{kinds: []Type{Integer, Integer}}.as(name)
}

// ordinals returns an ORDER BY list that starts with the first few of n columns, and leaves no ties unless it is risky.
func (g *Generator) ordinals(n, first int) string {
	order := g.random.Perm(n - first)
	if g.Risky && len(order) > 0 {
		order = order[:g.between(1, len(order))]
	}
	var keys []string
	for i := range first {
		keys = append(keys, strconv.Itoa(i+1))
	}
	for _, i := range order {
		keys = append(keys, strconv.Itoa(first+i+1)+g.direction())
	}
	return commas(keys)
}

func (g *Generator) direction() string {
	return g.maybe(30, " DESC") + g.maybe(15, oneOf(g, " NULLS FIRST", " NULLS LAST"))
}

func (g *Generator) limit() string {
	n := g.between(0, 3)
	return oneOf(g, fmt.Sprint(" LIMIT ", n+1), fmt.Sprint(" LIMIT ", n, " OFFSET 1"), fmt.Sprint(" OFFSET ", n),
		fmt.Sprint(" FETCH FIRST ", n+1, " ROWS WITH TIES"))
}

// block returns one SELECT with no ORDER BY, unless it has DISTINCT ON.
func (g *Generator) block(outer scope, kinds []Type) query {
	from, columns := g.from(outer)
	s, rest := outer.with(columns...), " FROM "+from
	if g.chance(60) {
		rest += " WHERE " + g.condition(s, 2)
	}
	grouped := g.chance(30)
	if grouped {
		var clauses string
		clauses, columns = g.grouping(scope{terms: columns})
		s, rest = scope{terms: columns}, rest+clauses
	}
	var wanted []term // what is computed for the select list only
	if g.chance(15) {
		wanted = append(wanted, g.window(scope{terms: columns}))
	} else if !grouped && g.chance(4) {
		wanted = append(wanted, term{"unnest(" + g.leaf(s, Array) + ")", Integer})
	}
	var outputs []term
	for _, kind := range kinds {
		outputs = append(outputs, term{g.expr(s, kind, 1), kind})
	}
	if kinds == nil {
		if grouped {
			wanted = append(wanted, columns[len(columns)-1])
		}
		for range g.between(1, 3) {
			outputs = append(outputs, g.term(s, 2))
		}
		outputs = append(outputs, wanted...)
	}
	if g.chance(6) {
		return selecting("SELECT DISTINCT ON (1)", outputs, rest+" ORDER BY "+g.ordinals(len(outputs), 1))
	}
	return selecting("SELECT"+g.maybe(18, " DISTINCT"), outputs, rest)
}

// grouping returns GROUP BY and HAVING, and the keys and aggregates that may be read after them.
func (g *Generator) grouping(s scope) (clauses string, after []term) {
	after = g.keys(s.terms, g.between(0, 2))
	keys := each(after, term.text)
	switch {
	case len(keys) > 0 && g.chance(20):
		template := oneOf(g, " GROUP BY ROLLUP ({0})", " GROUP BY CUBE ({0})",
			" GROUP BY GROUPING SETS (({0}), ({1}), ())")
		clauses = fill(template, commas(keys), keys[0])
		after = append(after, term{"grouping(" + commas(keys) + ")", Integer})
	case len(keys) > 0:
		clauses = " GROUP BY " + commas(keys)
	}
	for range g.between(1, 2) {
		after = append(after, g.anyAggregate(s))
	}
	if g.chance(25) {
		clauses += " HAVING " + g.condition(scope{terms: after}, 1)
	}
	return clauses, after
}

// keys returns up to n columns, or coarser functions of them.
func (g *Generator) keys(columns []term, n int) []term {
	coarser := map[Type]string{Integer: "({0} % 2)", Text: "lower({0})", Timestamp: "date_trunc('month', {0})"}
	return each(someOf(g, n, columns), func(t term) term {
		if coarser[t.kind] != "" && g.chance(20) {
			t.sql = fill(coarser[t.kind], t.sql)
		}
		return t
	})
}

func (g *Generator) window(s scope) term {
	over := g.maybe(60, "PARTITION BY "+oneOf(g, s.terms...).sql+" ")
	key, t := oneOf(g, s.terms...), oneOf(g, s.terms...)
	over += "ORDER BY " + key.sql + g.direction()
	unit := oneOf(g, "RANGE", "GROUPS")
	offsets := unit == "GROUPS" || key.kind == Integer
	calls := []term{{"rank()", Integer}, {"dense_rank()", Integer}, {"count(*)", Integer},
		{"sum(" + g.leaf(s, oneOf(g, Integer, Numeric)) + ")", Numeric}, {"max(" + g.leaf(s, Integer) + ")", Integer}}
	if g.chance(50) { // these tell tied rows apart
		over, unit, offsets = over+g.unlessRisky(", "+commas(each(s.terms, term.text))), "ROWS", true
		calls = append(calls[2:], term{"row_number()", Integer},
			term{"row_number()", Integer}, term{"ntile(3)", Integer})
		for _, call := range []string{
			"lag({0})", "lead({0}, 2, {0})", "first_value({0})", "last_value({0})", "nth_value({0}, 2)",
		} {
			calls = append(calls, term{fill(call, t.sql), t.kind})
		}
	}
	frames := []string{"UNBOUNDED PRECEDING AND CURRENT ROW", "CURRENT ROW AND UNBOUNDED FOLLOWING",
		"UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING"}
	if offsets {
		frames = append(frames, "1 PRECEDING AND 1 FOLLOWING",
			"2 PRECEDING AND 1 PRECEDING", "1 FOLLOWING AND UNBOUNDED FOLLOWING")
	}
	exclusion := g.maybe(25, " EXCLUDE "+oneOf(g, "CURRENT ROW", "GROUP", "TIES"))
	call := oneOf(g, calls...)
	call.sql += " OVER (" + over + g.maybe(50, " "+unit+" BETWEEN "+oneOf(g, frames...)+exclusion) + ")"
	return call
}

func (g *Generator) from(outer scope) (string, []term) {
	from, columns := g.item(outer, false)
	for range oneOf(g, 0, 0, 0, 1, 1, 2) {
		kind := oneOf(g, "JOIN", "JOIN", "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN", "CROSS JOIN")
		s, lateral := outer, kind != "RIGHT JOIN" && kind != "FULL JOIN" && g.chance(30)
		if lateral {
			s = s.with(columns...)
		}
		right, more := g.item(s, lateral)
		on := " ON " + g.link(columns, more)
		columns = slices.Concat(columns, more)
		if kind == "CROSS JOIN" {
			on = ""
		} else if on != " ON true" && g.chance(30) {
			on += " AND " + g.condition(scope{terms: columns}, 1)
		}
		from += " " + kind + " " + right + on
	}
	return from, columns
}

func (g *Generator) item(s scope, lateral bool) (string, []term) {
	alias := g.alias()
	switch {
	case s.nest > 0 && g.chance(25):
		s.nest--
		q := g.query(s, nil)
		prefix := ""
		if lateral {
			prefix = "LATERAL "
		}
		return prefix + "(" + q.sql + ") " + alias, q.as("").terms(alias)
	case lateral && g.chance(20):
		columns := query{kinds: []Type{Integer, Integer}}.as("").terms(alias)
		return "unnest(" + g.leaf(s, Array) + ") WITH ORDINALITY " + alias + " (c1, c2)", columns
	case g.chance(3):
		rows := g.form(scope{}, 0, "(VALUES (<I>, <S>), (<I>, <s>)) ")
		return rows + alias + " (c1, c2)", query{kinds: []Type{Integer, Text}}.as("").terms(alias)
	}
	t := oneOf(g, s.tables...)
	return t.Name + " " + alias, t.terms(alias)
}
