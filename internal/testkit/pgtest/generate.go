package pgtest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Schema has the tables that a Generator reads.
const Schema = `CREATE TYPE pair AS (n integer, s text);
CREATE TABLE p (id integer PRIMARY KEY, s text, b boolean, ns integer[]);
CREATE TABLE q (n integer UNIQUE, m integer NOT NULL, s text, ps pair[]);
CREATE TABLE r (n integer, m integer, b boolean NOT NULL, ss text[] NOT NULL);
`

// Generator writes random queries in the supported fragment, and random data with NULLs and duplicates.
type Generator struct {
	*rand.Rand
	aliases int
}

// NewGenerator returns a generator that always writes the same for one seed.
func NewGenerator(seed uint64) *Generator { return &Generator{Rand: rand.New(rand.NewPCG(seed, 6))} }

// kind is a type, as SQL writes it.
type kind string

const (
	integer kind = "integer"
	text    kind = "text"
	boolean kind = "boolean"
	pair    kind = "pair"
)

func (k kind) elem() (kind, bool) {
	elem, isArray := strings.CutSuffix(string(k), "[]")
	return kind(elem), isArray
}

type column struct {
	sql  string
	kind kind
}

func pick[T any](g *Generator, items ...T) T { return items[g.IntN(len(items))] }

func (g *Generator) scalarKind() kind { return pick(g, integer, integer, text, boolean) }

func (g *Generator) alias() string {
	g.aliases++
	return fmt.Sprint("t", g.aliases)
}

// Data returns statements that replace the rows of the tables.
func (g *Generator) Data() string {
	script := "DELETE FROM p; DELETE FROM q; DELETE FROM r;"
	for range g.IntN(5) {
		script += fmt.Sprintf("INSERT INTO p VALUES (%s, %s, %s, %s) ON CONFLICT DO NOTHING;",
			g.literal(integer), g.datum(text), g.datum(boolean), g.datum("integer[]"))
	}
	for range g.IntN(5) {
		script += fmt.Sprintf("INSERT INTO q VALUES (%s, %s, %s, %s) ON CONFLICT DO NOTHING;",
			g.datum(integer), g.literal(integer), g.datum(text), g.datum("pair[]"))
	}
	for range g.IntN(4) {
		script += strings.Repeat(fmt.Sprintf("INSERT INTO r VALUES (%s, %s, %s, %s);", g.datum(integer),
			g.datum(integer), g.literal(boolean), g.literal("text[]")), pick(g, 1, 1, 2))
	}
	return script
}

func (g *Generator) datum(k kind) string {
	if g.IntN(4) == 0 {
		return "NULL::" + string(k)
	}
	return g.literal(k)
}

func (g *Generator) literal(k kind) string {
	switch k {
	case integer:
		return pick(g, "1", "2", "3")
	case text:
		return pick(g, "'a'", "'b'", "'true'") + "::text"
	case boolean:
		return pick(g, "true", "false")
	case pair:
		return "ROW(" + g.datum(integer) + ", " + g.datum(text) + ")::pair"
	}
	elem, _ := k.elem()
	items := make([]string, g.IntN(3))
	for i := range items {
		items[i] = g.datum(elem)
	}
	return "ARRAY[" + strings.Join(items, ", ") + "]::" + string(k)
}

// Query returns a SELECT whose columns are c1, c2 and so on. Its subqueries nest up to depth.
func (g *Generator) Query(depth int) string { return g.query(g.kinds(), nil, depth) }

func (g *Generator) kinds() (kinds []kind) {
	for range 1 + g.IntN(3) {
		kinds = append(kinds, pick(g, g.scalarKind(), g.scalarKind(),
			g.scalarKind(), pick[kind](g, "integer[]", "text[]", "pair[]", pair)))
	}
	return kinds
}

func (g *Generator) query(kinds []kind, outer []column, depth int) string {
	hasArray := slices.ContainsFunc(kinds, func(k kind) bool { _, isArray := k.elem(); return isArray })
	if depth > 0 && g.IntN(6) == 0 {
		operator := pick(g, "UNION", "UNION ALL")
		if !hasArray {
			operator = pick(g, operator, "EXCEPT", "INTERSECT", "EXCEPT", "INTERSECT ALL")
		}
		return "(" + g.query(kinds, outer, depth-1) + ") " + operator + " (" + g.query(kinds, outer, depth-1) + ")"
	}
	from, own := g.from(outer, depth)
	scope, grouped := slices.Concat(own, own, outer), hasArray && g.IntN(2) == 0
	if g.IntN(3) > 0 {
		from += " WHERE " + g.condition(scope, depth)
	}
	var list, keys []string
	for i, k := range kinds {
		elem, isArray := k.elem()
		switch {
		case !grouped:
			list = append(list, g.value(k, scope, depth))
		case isArray:
			list = append(list, "array_agg("+g.value(elem, own, 0)+")"+
				pick(g, "", "", " FILTER (WHERE "+g.condition(own, 0)+")"))
			if len(outer) > 0 && strings.Contains(list[i], "FILTER") {
				list[i] = "COALESCE(" + list[i] + ", '{}')"
			}
		default:
			list, keys = append(list, g.value(k, own, 0)), append(keys, fmt.Sprint(i+1))
		}
		list[i] += fmt.Sprint(" AS c", i+1)
	}
	if len(keys) > 0 {
		from += " GROUP BY " + strings.Join(keys, ", ")
	}
	return "SELECT " + pick(g, "", "", "", "DISTINCT ") + strings.Join(list, ", ") + " FROM " + from
}

func (g *Generator) from(outer []column, depth int) (string, []column) {
	sql, own := g.item(outer, nil, depth)
	for range pick(g, 0, 0, 1, 1, 2*min(depth, 1)) {
		join := pick(g, "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN")
		var lateral []column
		if join == "JOIN" || join == "LEFT JOIN" {
			lateral = own
		}
		right, columns := g.item(outer, lateral, depth)
		on := g.value(integer, own, 0) + " = " + g.value(integer, columns, 0)
		own = slices.Concat(own, columns)
		if join != "FULL JOIN" && g.IntN(2) == 0 {
			on = pick(g, on+" AND ", "") + g.condition(own, 0)
		}
		sql += " " + join + " " + right + " ON " + on
	}
	return sql, own
}

func (g *Generator) item(outer, lateral []column, depth int) (sql string, columns []column) {
	alias := g.alias()
	add := func(name string, k kind) { columns = append(columns, column{alias + "." + name, k}) }
	arrays := slices.DeleteFunc(slices.Concat(outer, lateral), func(c column) bool {
		_, isArray := c.kind.elem()
		return !isArray
	})
	switch choice := g.IntN(6); {
	case choice < 2 && len(arrays) > 0:
		array := pick(g, arrays...)
		if elem, _ := array.kind.elem(); elem != pair {
			add("e", elem)
			return "unnest(" + array.sql + ") " + alias + " (e)", columns
		}
		add("n", integer)
		add("s", text)
		return "unnest(" + array.sql + ") " + alias, columns
	case choice == 2 && depth > 0:
		kinds := g.kinds()
		for i, k := range kinds {
			add(fmt.Sprint("c", i+1), k)
		}
		return "LATERAL (" + g.query(kinds, slices.Concat(outer, lateral), depth-1) + ") " + alias, columns
	}
	table := pick(g, "p id integer s text b boolean ns integer[]",
		"q n integer m integer s text ps pair[]", "r n integer m integer b boolean ss text[]")
	for words := range slices.Chunk(strings.Fields(table)[1:], 2) {
		add(words[0], kind(words[1]))
	}
	return table[:1] + " " + alias, columns
}

func (g *Generator) value(k kind, scope []column, depth int) string {
	columns := slices.DeleteFunc(slices.Clone(scope), func(c column) bool { return c.kind != k })
	elem, isArray := k.elem()
	switch choice := g.IntN(14); {
	case choice == 0:
		return "COALESCE(" + g.value(k, scope, depth) + ", " + g.value(k, scope, 0) + ")"
	case choice == 1 && depth > 0:
		return "CASE WHEN " + g.condition(scope, depth-1) + " THEN " +
			g.value(k, scope, 0) + pick(g, "", " ELSE "+g.value(k, scope, 0)) + " END"
	case choice < 5 && isArray && depth > 0:
		return "ARRAY(" + g.query([]kind{elem}, scope, depth-1) + ")"
	case choice < 5 && k == boolean && depth > 0:
		return "(" + g.condition(scope, depth-1) + ")"
	case choice == 2 && k == text && depth > 0:
		alias := g.alias()
		return "(SELECT " + alias + ".s FROM p " + alias + " WHERE " +
			alias + ".id = " + g.value(integer, scope, 0) + ")"
	case choice == 3 && k == integer:
		return pick(g, "NULLIF("+g.value(k, scope, 0)+", "+g.value(k, scope, 0)+")", "("+g.value(pair, scope, 0)+").n")
	case choice < 13 && len(columns) > 0:
		return pick(g, columns...).sql
	case k == pair:
		return "ROW(" + g.value(integer, scope, 0) + ", " + g.value(text, scope, 0) + ")::pair"
	}
	return "(" + g.datum(k) + ")::" + string(k)
}

func (g *Generator) condition(scope []column, depth int) string {
	k := pick(g, integer, integer, text)
	value := func(k kind) string { return g.value(k, scope, 0) }
	choices := 9
	if depth > 0 {
		choices = 16
	}
	switch g.IntN(choices) {
	case 0:
		return value(pick(g, k, boolean, pair, k+"[]")) + pick(g, " IS NULL", " IS NOT NULL")
	case 1:
		return value(k) + pick(g, " IS DISTINCT FROM ", " IS NOT DISTINCT FROM ") + value(k)
	case 2:
		return value(k) + pick(g, " IN (", " NOT IN (") + value(k) + ", " + g.datum(k) + ")"
	case 3:
		return value(k) + pick(g, " = ", " <> ") + pick(g, "ANY (", "ALL (") + value(k+"[]") + ")"
	case 4:
		k = pick(g, k, pair)
		return value(k+"[]") + pick(g, " @> ", " <@ ", " && ") + value(k+"[]")
	case 5:
		return value(boolean)
	case 9, 10:
		return "(" + g.condition(scope, depth-1) + pick(g, " AND ", " OR ") + g.condition(scope, depth-1) + ")"
	case 11:
		return "NOT (" + g.condition(scope, depth-1) + ")"
	case 12:
		return "(" + g.condition(scope, depth-1) + ") IS " + pick(g, "", "NOT ") + pick(g, "TRUE", "FALSE", "UNKNOWN")
	case 13:
		return pick(g, "", "NOT ") + "EXISTS (" + g.query([]kind{k}, scope, depth-1) + ")"
	case 14:
		return value(k) + pick(g, " IN (", " NOT IN (", " = ALL (", " <> ANY (") +
			g.query([]kind{k}, scope, depth-1) + ")"
	case 15:
		return "(" + value(k) + ", " + value(integer) + ")" +
			pick(g, " IN (", " NOT IN (") + g.query([]kind{k, integer}, scope, depth-1) + ")"
	}
	return value(k) + pick(g, " = ", " = ", " <> ") + value(k)
}
