package sqlgen

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// View is a view of a problem.
type View struct{ Name, Query string }

// Problem asks whether some views determine a query.
type Problem struct {
	Family string // how it was made
	Schema *Schema
	Views  []View
	Query  string
	// Known is a query over the views. Unless the problem is Spoiled, it gives the query's rows, as often.
	Known   string
	Spoiled bool // a view or the query was changed afterwards, so that there may be no rewriting
	Exact   bool // duplicates count
}

// CreateViews returns the statements that create the views.
func (p Problem) CreateViews() (script string) {
	for _, v := range p.Views {
		script += "CREATE VIEW " + v.Name + " AS " + v.Query + ";\n"
	}
	return script
}

// Text returns the problem as a file.
func (p Problem) Text() string {
	text := p.Schema.SQL() + p.CreateViews() + p.Query + ";\n"
	if p.Exact {
		return "-- exact\n" + text
	}
	return text
}

// Problem returns a problem whose views have names that start with a prefix. About a third are spoiled.
func (g *Generator) Problem(s *Schema, prefix string) Problem {
	g.aliases = 0
	family := oneOf(g, families...)
	m := &maker{Generator: g, prefix: prefix, problem: Problem{Family: family.name, Schema: s, Exact: g.chance(60)}}
	m.problem.Query, m.problem.Known = family.make(m)
	p := m.problem
	if g.chance(20) { // a view that may be of no use
		p.Views = append(p.Views, View{prefix + "x", g.block(scope{tables: s.Tables}, nil).sql})
	}
	if g.chance(35) {
		p.Spoiled = true
		g.spoil(&p)
	}
	return p
}

var shownColumn = regexp.MustCompile(`(SELECT|DISTINCT|,) (\w+\.\w+) AS c`)

func (g *Generator) spoil(p *Problem) {
	v := &p.Views[g.random.IntN(len(p.Views))]
	shown := shownColumn.FindAllStringSubmatchIndex(v.Query, -1)
	switch {
	case len(shown) > 0 && g.chance(30): // the column keeps its name and type, and loses its values
		at := oneOf(g, shown...)
		v.Query = v.Query[:at[4]] + fill("nullif({0}, {0})", v.Query[at[4]:at[5]]) + v.Query[at[5]:]
	case g.chance(50):
		v.Query = g.Mutate(v.Query)
	default:
		p.Query = g.Mutate(p.Query)
	}
}

// maker builds one problem.
type maker struct {
	*Generator
	prefix  string
	problem Problem
}

// view adds a view, and returns it as a table.
func (m *maker) view(q query) *Table {
	name := fmt.Sprintf("%s%c", m.prefix, 'a'+len(m.problem.Views))
	m.problem.Views = append(m.problem.Views, View{name, q.sql})
	return q.as(name)
}

// base returns a FROM clause over a table and perhaps its parent, and their columns.
func (m *maker) base() (string, []term) {
	t := oneOf(m.Generator, m.problem.Schema.Tables...)
	if t.parent == nil || m.chance(55) {
		return " FROM " + t.Name + " x", t.terms("x")
	}
	join := oneOf(m.Generator, "JOIN", "JOIN", "LEFT JOIN")
	from := fill(" FROM {0} x {1} {2} y ON x.ref = y.id", t.Name, join, t.parent.Name)
	return from, slices.Concat(t.terms("x"), t.parent.terms("y"))
}

// child returns a table that has a parent.
func (g *Generator) child(s *Schema) *Table { return oneOf(g, s.Tables[1:]...) }

// top returns a query over some columns, with {0} for its FROM clause and {1} for its WHERE clause.
func (m *maker) top(columns []term) string {
	s, rest := scope{terms: columns}, "{0}{1}"
	if m.chance(35) {
		clauses, after := m.grouping(s)
		return selecting("SELECT", after, rest+clauses).sql
	}
	outputs := []term{m.term(s, 1), m.term(s, 1)}
	if m.chance(10) {
		outputs = append(outputs, m.window(s))
	} else if m.chance(10) {
		rest += " ORDER BY " + m.ordinals(2, 0) + m.maybe(60, m.limit())
	}
	return selecting("SELECT"+m.maybe(20, " DISTINCT"), outputs, rest).sql
}

// complete gives a query that top made its FROM clause and its conditions.
func complete(top, from string, conditions ...string) string {
	return strings.Replace(top, "{0}{1}", from+where(conditions...), 1)
}

func where(conditions ...string) string {
	conditions = slices.DeleteFunc(slices.Clone(conditions), func(c string) bool { return c == "" })
	if len(conditions) == 0 {
		return ""
	}
	return " WHERE " + strings.Join(conditions, " AND ")
}

// writeOut puts, in place of each column of a view, the term that defines it.
func writeOut(sql string, columns, definitions []term) string {
	var pairs []string
	for i, c := range slices.Backward(columns) { // c10 before c1
		pairs = append(pairs, c.sql, definitions[i].sql)
	}
	return strings.NewReplacer(pairs...).Replace(sql)
}
