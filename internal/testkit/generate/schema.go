package generate

import (
	"slices"
	"strings"
)

// schema declares the tables and their constraints. Column 0 of each row, at any depth, is its would-be key.
func (g *generator) schema() (tables []relation) {
	for _, name := range several(g, 1+g.IntN(3), "Customer", "Product", "Project", "Store", "Team", "Ticket") {
		t := relation{name, g.row("id", strings.ToLower(name), pick(g, []int{1, 1, 1, 2, 2, 3}))}
		var parent relation
		if len(tables) > 0 && g.chance(80) {
			parent = pick(g, tables)
			t.columns = slices.Insert(t.columns, 1,
				column{name: parent.columns[0].domain, domain: parent.columns[0].domain})
		}
		g.line("table %s : %s", name, setType(t.columns))
		if g.chance(75) {
			g.line("key %s(id)", name)
		}
		if parent.text != "" && g.chance(65) {
			g.line("foreign key %s(%s) references %s(id)", name, t.columns[1].name, parent.text)
		}
		g.constrain(nil, t)
		tables = append(tables, t)
	}
	return tables
}

// row returns the columns of a set that is the given number of levels deep.
func (g *generator) row(key, domain string, depth int) []column {
	columns := []column{{name: key, domain: domain}}
	for _, name := range several(g, 1+g.IntN(3), "name", "city", "status", "tag", "owner") {
		columns = append(columns, column{name: name, domain: name})
	}
	switch {
	case depth == 1:
		return columns
	case depth == 2 && g.chance(65):
		domain := pick(g, []string{"tag", "city", "owner"})
		return append(columns, column{name: domain + "_set", domain: domain, set: true})
	}
	part := []string{"line", "section"}[depth-2]
	return append(columns, column{name: part + "s", set: true, rows: g.row(part, part, depth-1)})
}

func setType(columns []column) string {
	fields := make([]string, len(columns))
	for i, c := range columns {
		switch {
		case c.rows != nil:
			fields[i] = c.name + ": " + setType(c.rows)
		case c.set:
			fields[i] = c.name + ": {atom}"
		default:
			fields[i] = c.name + ": atom"
		}
	}
	return "{(" + strings.Join(fields, ", ") + ")}"
}

// constrain declares constraints on a set that lies under the given binders, and on the sets inside it.
func (g *generator) constrain(outer []string, set relation) {
	x, y := g.variable(), g.variable()
	binders := append(slices.Clip(outer), x+" in "+set.text)
	each, key := "constraint forall "+strings.Join(binders, ", "), set.columns[0].name
	if outer != nil && g.chance(70) {
		g.line("%s, %s in %s: %s.%s = %s.%s -> %s = %s", each, y, set.text, x, key, y, key, x, y)
	}
	for _, c := range set.columns[1:] {
		field := x + "." + c.name
		switch other := set.columns[1].name; {
		case c.set && g.chance(30):
			g.line("%s: %s != {}", each, field)
		case c.set:
		case g.chance(8):
			g.line("%s: %s in {'%s1', '%s2'}", each, field, c.domain, c.domain)
		case g.chance(5):
			g.line("%s: %s != null", each, field)
		case other != c.name && g.chance(8):
			g.line("%s, %s in %s: %s.%s = %s.%s -> %s = %s.%s", each, y, set.text, x, other, y, other, field, y, c.name)
		}
		if c.rows != nil {
			g.constrain(binders, relation{field, c.rows})
		}
	}
}
