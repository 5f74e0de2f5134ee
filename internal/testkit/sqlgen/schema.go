package sqlgen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Schema is three tables. The first has the primary key id, and each other has a column ref that matches
// the id of an earlier one, often by a foreign key. Each has an integer, a numeric and a text column.
type Schema struct{ Tables []*Table }

// Table is a table, or a view that a query may read.
type Table struct {
	Name    string
	Columns []Column

	keyed    bool   // id is its primary key
	parent   *Table // whose id its column ref matches
	enforced bool   // by a foreign key
}

// Column is a column of a table.
type Column struct {
	Name string
	Type Type

	scaled, notNull, unique, nonNegative bool
}

// Schema returns a random schema.
func (g *Generator) Schema() *Schema {
	s := &Schema{}
	for i := range 3 {
		t := &Table{Name: fmt.Sprint("tab", i+1), keyed: i == 0 || g.chance(50)}
		t.Columns = []Column{{Name: "id", Type: Integer, notNull: t.keyed || g.chance(50), unique: t.keyed}}
		if i > 0 {
			t.parent = oneOf(g, slices.DeleteFunc(slices.Clone(s.Tables), func(t *Table) bool { return !t.keyed })...)
			t.enforced = g.chance(70)
			t.Columns = append(t.Columns, Column{Name: "ref", Type: Integer, notNull: g.chance(50)})
		}
		kinds := []Type{Integer, Numeric, Text}
		for range g.between(1, 3) {
			kinds = append(kinds, oneOf(g, Integer, Text, Boolean, Boolean,
				Date, Date, Timestamp, Timestamp, Enum, Array, JSON))
		}
		for n, kind := range kinds {
			t.Columns = append(t.Columns, Column{
				Name: fmt.Sprintf("%c%d", "insbdteaj"[kind], n+1), Type: kind, notNull: g.chance(35),
				scaled: kind == Numeric && g.chance(50), unique: (kind == Integer || kind == Text) && g.chance(8),
				nonNegative: kind <= Numeric && g.chance(20),
			})
		}
		s.Tables = append(s.Tables, t)
	}
	return s
}

// SQL returns the statements that create the schema.
func (s *Schema) SQL() string {
	script := "CREATE TYPE mood AS ENUM ('" + strings.Join(pools[Enum], "', '") + "');\n"
	for _, t := range s.Tables {
		script += "CREATE TABLE " + t.Name + " (" + commas(each(t.Columns, t.declaration)) + ");\n"
	}
	return script
}

func (t *Table) declaration(c Column) string {
	text := c.Name + " " + c.Type.String()
	if c.Name == "id" && t.keyed {
		return text + " PRIMARY KEY"
	}
	if c.scaled {
		text += "(8,2)"
	}
	if c.notNull {
		text += " NOT NULL"
	}
	if c.unique {
		text += " UNIQUE"
	}
	if c.nonNegative {
		text += " CHECK (" + c.Name + " >= 0)"
	}
	if c.Name == "ref" && t.enforced {
		text += " REFERENCES " + t.parent.Name
	}
	return text
}

// Cell is a value as input for its column's type, or NULL.
type Cell struct {
	Text string
	Null bool
}

// Data is the rows of each table of a schema, in the order of its tables.
type Data struct {
	Schema *Schema
	Rows   [][][]Cell
}

// Data returns a legal database of a few rows. Some have many NULLs, few distinct values, repeated
// rows or an empty table.
func (g *Generator) Data(s *Schema) Data {
	d := Data{Schema: s}
	width, nulls, most := oneOf(g, 2, 3, 4, 9), oneOf(g, 0, 10, 30), oneOf(g, 2, 4, 6, 8)
	for _, t := range s.Tables {
		var rows [][]Cell
		for range g.between(min(g.random.IntN(12), 1), most) {
			row := each(t.Columns, func(c Column) Cell { return g.cell(c, width, nulls) })
			if len(rows) > 0 && g.chance(25) {
				row = slices.Clone(oneOf(g, rows...))
			}
			if t.keyed {
				row[0] = Cell{Text: strconv.Itoa(len(rows) + 1)}
			}
			if d.allows(t, rows, row) {
				rows = append(rows, row)
			}
		}
		d.Rows = append(d.Rows, rows)
	}
	return d
}

func (g *Generator) cell(c Column, width, nulls int) Cell {
	if !c.notNull && g.chance(nulls) {
		return Cell{Null: true}
	}
	pool := pools[c.Type]
	if c.Name == "ref" {
		pool = pool[:3]
	} else if !c.unique && g.chance(85) {
		pool = pool[:min(width, len(pool))]
	}
	text := oneOf(g, pool...)
	if c.nonNegative {
		text = strings.TrimPrefix(text, "-")
	}
	return Cell{Text: text}
}

// allows reports whether the keys and the foreign key let a row join the others of its table.
func (d Data) allows(t *Table, rows [][]Cell, row []Cell) bool {
	for i, c := range t.Columns {
		if c.unique && !row[i].Null &&
			slices.ContainsFunc(rows, func(other []Cell) bool { return other[i] == row[i] }) {
			return false
		}
	}
	if !t.enforced || row[1].Null {
		return true
	}
	parents := d.Rows[slices.Index(d.Schema.Tables, t.parent)]
	return slices.ContainsFunc(parents, func(parent []Cell) bool { return parent[0] == row[1] })
}

// Clear returns the statements that empty the tables.
func (s *Schema) Clear() (script string) {
	for _, t := range slices.Backward(s.Tables) {
		script += "DELETE FROM " + t.Name + ";\n"
	}
	return script
}

// SQL returns the statements that replace the rows of the tables.
func (d Data) SQL() string {
	script := d.Schema.Clear()
	for i, rows := range d.Rows {
		if len(rows) > 0 {
			tuples := each(rows, func(row []Cell) string { return "(" + commas(each(row, Cell.sql)) + ")" })
			script += "INSERT INTO " + d.Schema.Tables[i].Name + " VALUES " + commas(tuples) + ";\n"
		}
	}
	return script
}

func (c Cell) sql() string {
	if c.Null {
		return "NULL"
	}
	return "'" + c.Text + "'"
}
