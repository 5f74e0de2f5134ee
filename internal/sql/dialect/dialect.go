// Package dialect has a table for each engine other than PostgreSQL: how it spells names, literals, types
// and operations on lists, and which of PostgreSQL's functions have a counterpart in it.
//
// Package shred writes terms with these tables, and package print writes plans. Neither asks which engine it has.
package dialect

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Template is SQL in which $1, $2, … stand for arguments.
type Template string

// Of returns the SQL for some arguments, of which there are fewer than ten.
func (t Template) Of(args ...string) string {
	var pairs []string
	for i, arg := range args {
		pairs = append(pairs, "$"+strconv.Itoa(i+1), arg)
	}
	return strings.NewReplacer(pairs...).Replace(string(t))
}

// Dialect is the table of one engine.
type Dialect struct {
	Title string // the engine's name in messages
	Lists
	Plans

	quote    string              // goes around a name
	text     func(string) string // writes a string literal
	types    map[string]string   // by PostgreSQL's name
	reserved string              // no name can hold it

	listType, recordType, fieldType Template
	record                          Template
	member                          Template // $1 is the field's name, $2 that name as a string, and $3 its value
	createTable, createView         Template
	plainTables                     bool // the name of a stored table may have only ASCII letters, digits and _
}

// Lists is the operations on nested values. In those with a function, $1 is a list, $2 a variable and $3 the body.
type Lists struct {
	Same Template // equality, under which NULL is NULL
	// Key, if it is not empty, turns each atom, and NULL, into a different value that is not NULL. A table is
	// grouped by that if it will be joined, since the engine would move its rows a second time to join them by Same.
	Key                     Template
	List, Concat            Template // of the arguments, which $1 lists
	Map, Filter, Any        Template
	Flatten, Size, First    Template
	Unnest                  Template // in a select list, it gives a row for each element
	Ordered, OrderedAtoms   Template // sorted and without repeats. Only an atom can be NULL.
	Collect, CollectedAtoms Template // aggregates that make a list
	CollectOnce, OnceAtoms  Template // the same, without repeats
}

// Name quotes a name. It must have passed CheckNames.
func (d *Dialect) Name(name string) string {
	return d.quote + strings.ReplaceAll(name, d.quote, d.quote+d.quote) + d.quote
}

// Text returns a string literal, on one line.
func (d *Dialect) Text(text string) string { return d.text(text) }

// Type returns the counterpart of a base type of PostgreSQL's, or "".
func (d *Dialect) Type(name string) string { return d.types[name] }

// ListType returns the type of lists of elem.
func (d *Dialect) ListType(elem string) string { return d.listType.Of(elem) }

// Field is a field of a struct, with its type or its value.
type Field struct{ Name, SQL string }

// RecordType returns the type of structs with some fields.
func (d *Dialect) RecordType(fields []Field) string {
	return d.recordType.Of(d.each(fields, d.fieldType))
}

// Record returns a struct.
func (d *Dialect) Record(fields []Field) string { return d.record.Of(d.each(fields, d.member)) }

func (d *Dialect) each(fields []Field, t Template) string {
	texts := make([]string, len(fields))
	for i, f := range fields {
		texts[i] = t.Of(d.Name(f.Name), d.Text(f.Name), f.SQL)
	}
	return strings.Join(texts, ", ")
}

// Cast converts a value to a type.
func Cast(sql, to string) string { return "CAST(" + sql + " AS " + to + ")" }

// Lack is the error for something that has no counterpart in an engine.
type Lack struct{ What, Engine string }

func (l *Lack) Error() string { return l.What + " has no tested counterpart in " + l.Engine }

// Lacks returns the error for something that has no counterpart.
func (d *Dialect) Lacks(what string) error { return &Lack{what, d.Title} }

// CheckNames returns a *Lack unless the engine can spell the names, and tell them apart.
func (d *Dialect) CheckNames(names ...string) error {
	seen := map[string]string{}
	for _, name := range names {
		if name == "" || strings.ContainsFunc(name, unicode.IsControl) ||
			d.reserved != "" && strings.Contains(name, d.reserved) {
			return d.Lacks(fmt.Sprintf("the name %q", name))
		}
		folded := strings.ToLower(name)
		if other, found := seen[folded]; found && other != name {
			return d.Lacks(fmt.Sprintf("the difference between the names %q and %q", other, name))
		}
		seen[folded] = name
	}
	return nil
}

// CreateTable returns the statements that create a table, each on a line.
// Where no stored table can have the name, a view has it.
func (d *Dialect) CreateTable(name string, columns []Field) string {
	stored := d.storedName(name)
	script := d.createTable.Of(d.Name(stored), d.each(columns, "$1 $3")) + ";\n"
	if stored != name {
		script += d.createView.Of(d.Name(name)) + " SELECT * FROM " + d.Name(stored) + ";\n"
	}
	return script
}

// CreateView returns the statement that creates a view.
func (d *Dialect) CreateView(name, query string) string {
	return d.createView.Of(d.Name(name)) + "\n" + query + ";\n"
}

// Insert returns the statement that adds some rows to a table of CreateTable's, on a line. For none it is empty.
func (d *Dialect) Insert(name string, rows [][]string) string {
	if len(rows) == 0 {
		return ""
	}
	tuples := make([]string, len(rows))
	for i, row := range rows {
		tuples[i] = "(" + strings.Join(row, ", ") + ")"
	}
	return "INSERT INTO " + d.Name(d.storedName(name)) + " VALUES " + strings.Join(tuples, ", ") + ";\n"
}

func (d *Dialect) storedName(name string) string {
	isOdd := func(r rune) bool {
		return r > unicode.MaxASCII || r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}
	if d.plainTables && strings.ContainsFunc(name, isOdd) {
		return fmt.Sprintf("stored_%x", name)
	}
	return name
}
