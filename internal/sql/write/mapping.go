package write

import (
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// RelationOf returns the table that holds a name of a problem that is not from SQL. A set of records
// has a column for each field. Anything else has one column, "value". In a column, an atom is text, a
// set of atoms is text[], and the rest is jsonb: an array for a set, and an object for a record.
func RelationOf(v *nrc.Var) layout.Relation {
	r, row := layout.Relation{Var: v, SQL: layout.Identifier(v.Name)}, v.Type
	if row.Kind == nrc.KindSet {
		row = row.Elem
	}
	r.Bare = v.Type.Kind != nrc.KindSet || row.Kind != nrc.KindRecord
	if r.Bare {
		row = nrc.RecordType(nrc.Field{Name: "value", Type: row})
	}
	r.Row = layout.RowOf("", fieldsOf(row, false))
	return r
}

func fieldsOf(record *nrc.Type, inJSON bool) (fields []layout.Field) {
	for _, i := range record.Written() {
		fields = append(fields, layout.Field{Name: record.Fields[i].Name, Type: typeOf(record.Fields[i].Type, inJSON)})
	}
	return fields
}

func typeOf(t *nrc.Type, inJSON bool) (typ *layout.Type) {
	switch t.Kind {
	case nrc.KindAtom:
		return layout.Builtin("text")
	case nrc.KindSet:
		typ = layout.ArrayOf(typeOf(t.Elem, true))
		if t.Elem.Kind == nrc.KindAtom && !inJSON {
			return typ
		}
	default:
		typ = layout.RowOf("", fieldsOf(t, true))
	}
	typ.JSON = "jsonb"
	return typ
}

// CreateTable returns the statement that creates a relation's table, on a line.
func CreateTable(r layout.Relation) string {
	var columns []string
	for _, f := range r.Row.Fields {
		columns = append(columns, layout.Identifier(f.Name)+" "+f.Type.String()+either(f.Type.NotNull, " NOT NULL", ""))
	}
	return "CREATE TABLE " + r.SQL + " (" + strings.Join(columns, ", ") + ");\n"
}

// TextValues gives each atom of some instances its own spelling, with a mark if another has that already.
func TextValues(tables []layout.Table, constants []nrc.Atom, instances ...nrc.Instance) *Values {
	v, taken := &Values{tables: tables, chosen: map[use]string{}}, map[string]bool{}
	choose := func(atom nrc.Atom, _ *layout.Type) {
		if _, ok := v.chosen[use{atom, layout.Text}]; !ok {
			text := atom.Text
			for taken[text] {
				text += "*"
			}
			v.chosen[use{atom, layout.Text}], taken[text] = text, true
		}
	}
	for _, atom := range constants {
		choose(atom, nil)
	}
	v.eachStored(instances, choose)
	return v
}

// Text returns the spelling that TextValues gave to an atom.
func (v *Values) Text(atom nrc.Atom) string { return v.chosen[use{atom, layout.Text}] }

// TextConstants returns a problem's constants, or an error if two would become the same text.
func TextConstants(p *nrc.Problem) (constants []nrc.Atom, err error) {
	var terms []*nrc.Expr
	for _, d := range p.Decls {
		if d.Body != nil {
			terms = append(terms, d.Body)
		}
	}
	for _, c := range p.Constraints {
		terms = append(terms, c.Formula)
	}
	seen := map[string]nrc.Atom{}
	nrc.Walk(func(e *nrc.Expr) {
		if e.Op != nrc.OpConst || e.Atom.Kind == nrc.AtomNull {
			return
		}
		if other, ok := seen[e.Atom.Text]; ok && other != e.Atom {
			err = fmt.Errorf("the constants %s and %s would be the same text in SQL", other, e.Atom)
		}
		seen[e.Atom.Text], constants = e.Atom, append(constants, e.Atom)
	}, terms...)
	return constants, err
}
