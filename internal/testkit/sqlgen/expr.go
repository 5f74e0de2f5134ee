package sqlgen

import (
	"regexp"
	"slices"
	"strings"
)

// term is an expression that can stand anywhere without brackets.
type term struct {
	sql  string
	kind Type
}

func (t term) text() string { return t.sql }

// scope is what an expression may mention.
type scope struct {
	terms  []term
	tables []*Table // for subqueries
	nest   int      // how deep subqueries may nest
}

func (s scope) with(terms ...term) scope {
	s.terms = slices.Concat(s.terms, terms)
	return s
}

func ofType(terms []term, kinds ...Type) []term {
	return slices.DeleteFunc(slices.Clone(terms), func(t term) bool { return !slices.Contains(kinds, t.kind) })
}

// A form is an expression with holes. A hole is the first letter of a type in angle brackets: integer, numeric, string,
// boolean, date, timestamp, enum, array, jsonb. A small letter stands for an expression and a capital for a constant.
var hole = regexp.MustCompile(`<[insbdteajINSBDTEAJ]>`)

var forms = [...][]string{
	Integer: {"(<i> + <i>)", "(<i> + <I>)", "(<i> - <i>)", "(<i> * <I>)",
		"(<i> % 2)", "(<i> / 2)", "abs(<i>)", "length(<s>)",
		"(<d> - <d>)", "cardinality(<a>)", "(<a>)[1]", "(<i> / nullif(<i>, 0))", "(<b>)::integer"},
	Numeric: {"(<n> + <n>)", "(<n> * <i>)", "(<n> * <N>)", "(<n> - <N>)", "round(<n>, 1)", "(<i>)::numeric", "abs(<n>)",
		"(<n>)::numeric(12,1)", "extract(year FROM <d>)", "extract(month FROM <t>)"},
	Text: {"lower(<s>)", "upper(<s>)", "(<s> || <s>)", "left(<s>, 1)", "trim(<s>)", "(<i>)::text", "concat(<s>, <i>)",
		"(<e>)::text", "replace(<s>, 'a', 'b')"},
	Boolean: {"(<s> LIKE 'a%')", "(<s> ILIKE '%B')", "(<a> @> ARRAY[1])",
		"(<i> = ANY (<a>))", "(<i> <> ALL (<a>))", "(<j> ? 'k')",
		"(<j> ->> 'k' = 'a')", "((<i>, <i>) < (<I>, <i>))", "(<i> % 2 = 0)", "(lower(<s>) = 'a')", "(<i> < <n>)"},
	Date:      {"(<d> + 1)", "(<t>)::date", "date_trunc('month', <t>)::date"},
	Timestamp: {"date_trunc('day', <t>)", "date_trunc('month', <t>)", "(<t> + interval '1 hour')", "(<d>)::timestamp"},
	Enum:      nil,
	Array:     {"ARRAY[(<i>)::integer, 1]", "(<a> || <a>)", "array_remove(<a>, 1)"},
	JSON:      {"jsonb_build_object('k', <i>)", "(<j> -> 'k')", "to_jsonb(<s>)"},
}

// riskyForms may raise an error, or tell equal values apart.
var riskyForms = [len(forms)][]string{
	Integer: {"(10 / <i>)", "(<j> ->> 'k')::integer", "scale(<n>)", "(<i> * 1000000000)"},
	Numeric: {"(<n> / <n>)", "(<n>)::numeric(2,1)"},
	Text:    {"(<n>)::text", "(<j> ->> 'k')", "(<a>)::text"},
}

func (g *Generator) form(s scope, depth int, form string) string {
	return hole.ReplaceAllStringFunc(form, func(h string) string {
		kind := Type(strings.Index("insbdteaj", strings.ToLower(h[1:2])))
		if h == strings.ToUpper(h) {
			return g.constant(kind)
		}
		return g.expr(s, kind, depth-1)
	})
}

// literal returns a constant that takes its type from what it is compared with.
func (g *Generator) literal(kind Type) string {
	pool := pools[kind]
	text := oneOf(g, pool[:oneOf(g, min(3, len(pool)), len(pool))]...)
	if kind > Numeric && kind != Boolean {
		return "'" + text + "'"
	} else if strings.HasPrefix(text, "-") {
		return "(" + text + ")"
	}
	return text
}

func (g *Generator) constant(kind Type) string {
	if kind <= Numeric || kind == Boolean {
		return g.literal(kind)
	}
	return g.literal(kind) + "::" + kind.String()
}

func (g *Generator) leaf(s scope, kind Type) string {
	terms := ofType(s.terms, kind)
	switch {
	case len(terms) > 0 && g.chance(90):
		return oneOf(g, terms...).sql
	case g.chance(8):
		return "NULL::" + kind.String()
	}
	return g.constant(kind)
}

func (g *Generator) expr(s scope, kind Type, depth int) string {
	if depth <= 0 || g.chance(35) && len(ofType(s.terms, kind)) > 0 {
		return g.leaf(s, kind)
	}
	sub := func() string { return g.expr(s, kind, depth-1) }
	switch {
	case kind == Boolean:
		return g.condition(s, depth-1)
	case s.nest > 0 && g.chance(15):
		return g.scalarSubquery(s, kind)
	case g.Risky && len(riskyForms[kind]) > 0 && g.chance(12):
		return g.form(s, depth, oneOf(g, riskyForms[kind]...))
	case len(forms[kind]) > 0 && g.chance(65):
		return g.form(s, depth, oneOf(g, forms[kind]...))
	case g.chance(40):
		return "CASE WHEN " + g.condition(s, depth-1) + " THEN " + sub() + g.maybe(70, " ELSE "+sub()) + " END"
	}
	return oneOf(g, "coalesce", "coalesce", "coalesce", "nullif", "greatest", "least") +
		"(" + sub() + ", " + sub() + ")"
}

// term returns a column or an expression, of a type that the scope has.
func (g *Generator) term(s scope, depth int) term {
	if len(s.terms) == 0 {
		return term{g.expr(s, Integer, depth), Integer}
	}
	t := oneOf(g, s.terms...)
	if g.chance(35) {
		t.sql = g.expr(s, t.kind, depth)
	}
	return t
}

func (g *Generator) comparator() string { return oneOf(g, "=", "=", "<>", "<", "<=", ">", ">=") }

func (g *Generator) condition(s scope, depth int) string {
	sub := func() string { return g.condition(s, depth-1) }
	switch {
	case s.nest > 0 && g.chance(20):
		return g.subqueryTest(s)
	case depth > 0 && g.chance(35):
		return "(" + sub() + oneOf(g, " AND ", " OR ") + sub() + ")"
	case depth > 0 && g.chance(15):
		return fill(oneOf(g, "(NOT {0})", "(NOT {0})", "({0} IS NOT TRUE)", "({0} IS FALSE)"), sub())
	case g.chance(12):
		return g.form(s, depth, oneOf(g, forms[Boolean]...))
	}
	t := g.term(s, depth)
	if g.chance(25) {
		operator := oneOf(g, g.comparator(), g.comparator(), "IS DISTINCT FROM", "IS NOT DISTINCT FROM")
		return "(" + t.sql + " " + operator + " " + g.expr(s, t.kind, depth) + ")"
	}
	template := oneOf(g, "({0} {1} {2})", "({0} {1} {2})", "({0} {1} {2})",
		"({0} {1} {2})", "({0} IS NULL)", "({0} IS NOT NULL)",
		"({0} IN ({2}, {3}))", "({0} NOT IN ({2}, {3}))", "({0} BETWEEN {2} AND {3})")
	return fill(template, t.sql, g.comparator(), g.literal(t.kind), g.literal(t.kind))
}

// inner returns the FROM and WHERE of a subquery, which is often correlated, and its own columns.
func (g *Generator) inner(s scope) (string, []term) {
	s.nest--
	from, columns := g.item(s, false)
	conditions := []string{g.condition(s.with(columns...), 1)}
	if g.chance(70) {
		conditions = append(conditions[:g.between(0, 1)], g.link(s.terms, columns))
	}
	return " FROM " + from + " WHERE " + strings.Join(conditions, " AND "), columns
}

// link returns an equality between two lists of columns, if they have a type in common.
func (g *Generator) link(left, right []term) string {
	kinds := append([]Type{oneOf(g, Integer, Integer, Integer, Text, Numeric)},
		Integer, Text, Numeric, Date, Boolean, Timestamp)
	for _, kind := range kinds {
		a, b := ofType(left, kind), ofType(right, kind)
		if len(a) > 0 && len(b) > 0 {
			return oneOf(g, a...).sql + " = " + oneOf(g, b...).sql
		}
	}
	return "true"
}

func (g *Generator) subqueryTest(s scope) string {
	body, columns := g.inner(s)
	column := oneOf(g, columns...)
	template := oneOf(g, "EXISTS (SELECT 1{0})", "(NOT EXISTS (SELECT 1{0}))", "({1} IN (SELECT {2}{0}))",
		"({1} NOT IN (SELECT {2}{0}))", "({1} {3} ANY (SELECT {2}{0}))", "({1} {3} ALL (SELECT {2}{0}))")
	return fill(template, body, g.leaf(s, column.kind), column.sql, g.comparator())
}

func (g *Generator) scalarSubquery(s scope, kind Type) string {
	body, columns := g.inner(s)
	local := scope{terms: columns}
	switch {
	case kind == Array:
		return "ARRAY(SELECT (" + g.leaf(local, Integer) + ")::integer" + body + g.unlessRisky(" ORDER BY 1") + ")"
	case kind == JSON || g.chance(30):
		return "(SELECT " + g.leaf(local, kind) + body + g.unlessRisky(" ORDER BY 1 LIMIT 1") + ")"
	}
	return "(SELECT " + g.aggregate(local, kind) + body + ")"
}

// unlessRisky returns a clause that makes a result certain. A risky generator often leaves it out.
func (g *Generator) unlessRisky(clause string) string {
	if g.Risky && g.chance(40) {
		return ""
	}
	return clause
}

// aggregate returns a call of an aggregate, of a type other than JSON.
func (g *Generator) aggregate(s scope, kind Type) string {
	s.nest = 0
	distinct := g.maybe(20, "DISTINCT ")
	call := oneOf(g, "min(", "max(") + g.expr(s, kind, 1) + ")"
	switch {
	case kind == Integer && g.chance(75):
		call = oneOf(g, "count(*)", "count("+distinct+g.term(s, 1).sql+")")
	case kind == Numeric && g.chance(80):
		call = oneOf(g, "sum(", "sum(", "sum(", "avg(") + distinct + g.expr(s, oneOf(g, Integer, Numeric), 1) + ")"
	case kind == Boolean:
		call = oneOf(g, "bool_and(", "bool_or(") + g.condition(s, 0) + ")"
	case kind == Array:
		call = fill("array_agg("+distinct+"{0}"+g.unlessRisky(" ORDER BY {0}")+")", "("+g.leaf(s, Integer)+")::integer")
	case kind == Text && g.chance(30):
		call = fill("string_agg({0}, ','"+g.unlessRisky(" ORDER BY {0}")+")", g.leaf(s, Text))
	}
	return call + g.maybe(20, " FILTER (WHERE "+g.condition(s, 0)+")")
}

func (g *Generator) anyAggregate(s scope) term {
	kind := oneOf(g, Integer, Integer, Integer, Numeric, Numeric, Numeric, Text, Boolean, Date, Array)
	return term{g.aggregate(s, kind), kind}
}
