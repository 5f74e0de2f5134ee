package sqlgen

import (
	"regexp"
	"slices"
	"strings"
)

// family is a way to make a problem. It adds the views, and returns the query and a rewriting.
type family struct {
	name string
	make func(*maker) (query, known string)
}

var families = []family{
	{"filter", (*maker).filtered}, {"range", (*maker).narrower}, {"slices", (*maker).sliced},
	{"join", (*maker).joined}, {"split", (*maker).split}, {"outer join", (*maker).outerJoined},
	{"roll-up", (*maker).rolledUp}, {"roll-up", (*maker).rolledUp}, {"roll-up through a join", (*maker).rolledUpJoin},
	{"distinct", (*maker).distinct}, {"nested", (*maker).nested},
	{"composed", (*maker).composed}, {"composed", (*maker).composed},
}

// filtered asks for some of the rows and columns of one view.
func (m *maker) filtered() (string, string) {
	from, columns := m.base()
	shown, p := someOf(m.Generator, 4, columns), m.maybe(80, m.condition(scope{terms: columns}, 1))
	v := m.view(selecting("SELECT", shown, from+where(p)))
	top, q := m.top(v.terms("v")), m.maybe(70, m.condition(scope{terms: v.terms("v")}, 1))
	return writeOut(complete(top, from, p, q), v.terms("v"), shown), complete(top, " FROM "+v.Name+" v", q)
}

// ascending has three values of each ordered type.
var ascending = map[Type][3]string{
	Integer: {"0", "1", "3"}, Numeric: {"0.25", "1", "2.5"}, Enum: {"'low'", "'mid'", "'high'"},
	Date:      {"'2024-01-01'", "'2024-01-31'", "'2024-02-01'"},
	Timestamp: {"'2024-01-01'", "'2024-02-01'", "'2024-02-01 09:15'"},
}

// narrower asks for a range inside the one that a view has.
func (m *maker) narrower() (string, string) {
	from, columns := m.base()
	key := oneOf(m.Generator, ofType(columns, Integer, Numeric, Date, Timestamp, Enum)...)
	bounds, shown := ascending[key.kind], append([]term{key}, someOf(m.Generator, 2, columns)...)
	ranges := oneOf(m.Generator, [2]string{"> {1}", ">= {2}"}, [2]string{">= {1}", "> {1}"},
		[2]string{"<= {3}", "BETWEEN {1} AND {3}"}, [2]string{"< {3}", "IN ({1}, {2})"},
		[2]string{"BETWEEN {1} AND {3}", "= {2}"}, [2]string{"<> {1}", "> {2}"})
	test := func(column, test string) string {
		return fill("({0} "+test+")", column, bounds[0], bounds[1], bounds[2])
	}
	v := m.view(selecting("SELECT", shown, from+where(test(key.sql, ranges[0]))))
	top, q := m.top(v.terms("v")), test("v.c1", ranges[1])
	return writeOut(complete(top, from, q), v.terms("v"), shown), complete(top, " FROM "+v.Name+" v", q)
}

// sliced asks for the rows that several views share out.
func (m *maker) sliced() (string, string) {
	from, columns := m.base()
	shown, p := someOf(m.Generator, 3, columns), m.condition(scope{terms: columns}, 0)
	var arms []string
	var v *Table
	for _, slice := range oneOf(m.Generator, []string{"{0}", "({0} IS NOT TRUE)"},
		[]string{"{0}", "(NOT {0})", "({0} IS NULL)"}) {
		v = m.view(selecting("SELECT", shown, from+where(fill(slice, p))))
		arms = append(arms, "SELECT * FROM "+v.Name)
	}
	top := m.top(v.terms("v"))
	return writeOut(complete(top, from), v.terms("v"), shown),
		complete(top, " FROM ("+strings.Join(arms, " UNION ALL ")+") v")
}

// pairOfViews adds views of two tables, called x and y, whose first columns are to be joined.
// It returns their FROM clause with {0} for the kind of join, their columns, and what those stand for.
func (m *maker) pairOfViews(x, y *Table, xKey string) (from string, columns, shown []term) {
	xs := append([]term{{"x." + xKey, Integer}}, someOf(m.Generator, 2, x.terms("x"))...)
	ys := append([]term{{"y.id", Integer}}, someOf(m.Generator, 2, y.terms("y"))...)
	v, w := m.view(selecting("SELECT", xs, " FROM "+x.Name+" x")), m.view(selecting("SELECT", ys, " FROM "+y.Name+" y"))
	from = " FROM " + v.Name + " v {0} " + w.Name + " w ON v.c1 = w.c1"
	return from, slices.Concat(v.terms("v"), w.terms("w")), slices.Concat(xs, ys)
}

// joined asks for a join of two views.
func (m *maker) joined() (string, string) {
	t, join := m.child(m.problem.Schema), oneOf(m.Generator, "JOIN", "JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN")
	from, columns, shown := m.pairOfViews(t, t.parent, "ref")
	top, q := m.top(columns), m.maybe(50, m.condition(scope{terms: columns}, 1))
	tables := fill(" FROM {0} x {1} {2} y ON x.ref = y.id", t.Name, join, t.parent.Name)
	return writeOut(complete(top, tables, q), columns, shown), complete(top, fill(from, join), q)
}

// split asks for the columns of a table that two views share out. That needs its key.
func (m *maker) split() (string, string) {
	t := oneOf(m.Generator, m.problem.Schema.Tables...)
	from, columns, shown := m.pairOfViews(t, t, "id")
	shown = each(shown, func(c term) term { return term{"x" + c.sql[1:], c.kind} })
	top := m.top(columns)
	m.problem.Spoiled = !t.keyed
	return writeOut(complete(top, " FROM "+t.Name+" x"), columns, shown), complete(top, fill(from, "JOIN"))
}

// outerJoined asks for the rows of a left join that have a match, or that have none, or for its left side.
func (m *maker) outerJoined() (string, string) {
	t := m.child(m.problem.Schema)
	shown := append(someOf(m.Generator, 3, t.terms("x")), term{"y.id", Integer})
	join := fill(" FROM {0} x LEFT JOIN {1} y ON x.ref = y.id", t.Name, t.parent.Name)
	v := m.view(selecting("SELECT", shown, join))
	top, alone := m.top(v.terms("v")[:3]), " FROM "+t.Name+" x"
	exists := "EXISTS (SELECT 1 FROM " + t.parent.Name + " y WHERE x.ref = y.id)"
	choice := oneOf(m.Generator, [3]string{strings.Replace(join, "LEFT ", "", 1), "", "(v.c4 IS NOT NULL)"},
		[3]string{alone, exists, "(v.c4 IS NOT NULL)"}, [3]string{alone, "NOT " + exists, "(v.c4 IS NULL)"},
		[3]string{alone, "", ""})
	return writeOut(complete(top, choice[0], choice[1]), v.terms("v"), shown),
		complete(top, " FROM "+v.Name+" v", choice[2])
}

// measures returns aggregates for a view, whose columns they are from c3 on, and some that can be had from those,
// both as they are asked and as they are rolled up. The view's c2 is the key second.
func (m *maker) measures(columns []term, second term) (stored, asked, rolled []term) {
	x := oneOf(m.Generator, ofType(columns, Integer, Numeric)...)
	p := m.condition(scope{terms: columns}, 0)
	calls := []string{
		"count(*)", "count({0})", "sum({0})", "min({0})", "max({0})", "count(*) FILTER (WHERE {1})", "bool_or({1})",
	}
	for _, call := range calls {
		stored = append(stored, term{fill(call, x.sql, p), Numeric})
	}
	sum := "sum(v.c5)"
	if x.kind == Integer {
		sum += "::bigint"
	}
	laws := [][2]string{
		{"count(*)", "coalesce(sum(v.c3), 0)::bigint"},
		{"count({0})", "coalesce(sum(v.c4), 0)::bigint"}, {"sum({0})", sum},
		{"min({0})", "min(v.c6)"}, {"max({0})", "max(v.c7)"}, {"avg({0})", "(sum(v.c5) / nullif(sum(v.c4), 0))"},
		{"count(*) FILTER (WHERE {1})", "coalesce(sum(v.c8), 0)::bigint"},
		{"bool_or({1})::integer", "bool_or(v.c9)::integer"},
		{"count(DISTINCT {2})", "count(DISTINCT v.c2)"},
		{"count({2})", "coalesce(sum(v.c3) FILTER (WHERE v.c2 IS NOT NULL), 0)::bigint"},
	}
	for _, law := range someOf(m.Generator, m.between(1, 3), laws) {
		asked, rolled = append(asked, term{fill(law[0], x.sql, p, second.sql), Numeric}),
			append(rolled, term{law[1], Numeric})
	}
	return stored, asked, rolled
}

// report returns a query of some aggregates, with {0} for its key, followed by its FROM clause.
func report(aggregates []term, from, grouping, having string) string {
	if having != "" {
		having = " HAVING " + aggregates[0].sql + having
	}
	if grouping != "" {
		aggregates = append([]term{{sql: "{0}"}}, aggregates...)
	}
	return selecting("SELECT", aggregates, from+grouping+having).sql
}

func (m *maker) reportShape() (grouping, having string) {
	return oneOf(m.Generator, "", " GROUP BY {0}", " GROUP BY {0}", " GROUP BY {0}", " GROUP BY ROLLUP ({0})"),
		m.maybe(20, " > 1")
}

// rolledUp asks for coarser groups than a view has.
func (m *maker) rolledUp() (string, string) {
	from, columns := m.base()
	keys, p := someOf(m.Generator, 2, columns), m.maybe(30, m.condition(scope{terms: columns}, 0))
	asked, rolled := keys[0].sql, "v.c1"
	if keys[0].kind == Timestamp {
		keys[0].sql, asked, rolled = "date_trunc('day', "+asked+")",
			"date_trunc('month', "+asked+")", "date_trunc('month', v.c1)"
	}
	stored, wanted, derived := m.measures(columns, keys[1])
	v := m.view(selecting("SELECT", slices.Concat(keys, stored),
		from+where(p)+" GROUP BY "+commas(each(keys, term.text))))
	q := m.maybe(35, m.condition(scope{terms: v.terms("v")[:2]}, 0))
	grouping, having := m.reportShape()
	return fill(report(wanted, from+where(p, writeOut(q, v.terms("v")[:2], keys)), grouping, having), asked),
		fill(report(derived, " FROM "+v.Name+" v"+where(q), grouping, having), rolled)
}

// rolledUpJoin asks for the totals of a table by a column of its parent.
func (m *maker) rolledUpJoin() (string, string) {
	t := m.child(m.problem.Schema)
	keys, label := []term{{"x.ref", Integer}, oneOf(m.Generator, t.terms("x")[2:]...)},
		oneOf(m.Generator, t.parent.terms("y")...)
	stored, wanted, derived := m.measures(t.terms("x"), keys[1])
	v := m.view(selecting("SELECT", slices.Concat(keys, stored), " FROM "+t.Name+" x GROUP BY x.ref, "+keys[1].sql))
	w := m.view(selecting("SELECT", []term{{"y.id", Integer}, label}, " FROM "+t.parent.Name+" y"))
	grouping, having := m.reportShape()
	return fill(report(wanted, " FROM "+t.Name+" x JOIN "+t.parent.Name+" y ON x.ref = y.id", grouping, having),
			label.sql),
		fill(report(derived, " FROM "+v.Name+" v JOIN "+w.Name+" w ON v.c1 = w.c1", grouping, having), "w.c2")
}

// distinct asks, of a view without duplicates, what does not depend on them.
func (m *maker) distinct() (string, string) {
	from, columns := m.base()
	shown := append(someOf(m.Generator, 2, columns), oneOf(m.Generator, ofType(columns, Integer, Numeric)...))
	v := m.view(selecting("SELECT DISTINCT", shown, from))
	top := oneOf(m.Generator, "SELECT DISTINCT v.c1, v.c3{0}{1}", "SELECT v.c1, max(v.c3) AS c2{0}{1} GROUP BY v.c1",
		"SELECT v.c1, count(DISTINCT v.c2) AS c2{0}{1} GROUP BY v.c1", "SELECT sum(DISTINCT v.c3) AS c1{0}{1}")
	top = regexp.MustCompile(`v\.(c\d)([,{])`).ReplaceAllString(top, "v.$1 AS $1$2")
	q := m.maybe(50, m.condition(scope{terms: v.terms("v")}, 0))
	return writeOut(complete(top, from, q), v.terms("v"), shown), complete(top, " FROM "+v.Name+" v", q)
}

// nested asks for the flat rows of a view that gathers them in arrays.
func (m *maker) nested() (string, string) {
	from, columns := m.base()
	shown := []term{oneOf(m.Generator, columns...), oneOf(m.Generator, ofType(columns, Integer, Text)...)}
	v := m.view(selecting("SELECT", []term{shown[0], {sql: "array_agg(" + shown[1].sql + ")"}},
		from+" GROUP BY "+shown[0].sql))
	flat := []term{{"v.c1", shown[0].kind}, {"e.c1", shown[1].kind}}
	top := m.top(flat)
	return writeOut(complete(top, from), flat, shown),
		complete(top, " FROM "+v.Name+" v CROSS JOIN unnest(v.c2) e (c1)")
}

// composed asks any query over any views, with their definitions written out.
func (m *maker) composed() (string, string) {
	var views []*Table
	var definitions []string
	for range m.between(1, 2) {
		q := m.query(scope{tables: m.problem.Schema.Tables, nest: m.between(0, 1)}, nil)
		views = append(views, m.view(q))
		definitions = append(definitions, " "+views[len(views)-1].Name+" ", " ("+q.sql+") ")
	}
	known := m.query(scope{tables: views, nest: m.between(0, 1)}, nil).sql
	return strings.NewReplacer(definitions...).Replace(known), known
}
