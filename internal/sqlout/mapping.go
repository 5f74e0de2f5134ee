package sqlout

import (
	"fmt"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sqltype"
)

// RelationOf returns the table that holds a name of a problem that is not from SQL. A set of records
// has a column for each field. Anything else has one column, "value". In a column, an atom is text, a
// set of atoms is text[], and the rest is jsonb: an array for a set, and an object for a record.
func RelationOf(v *nrc.Var) sqltype.Relation {
	r, row := sqltype.Relation{Var: v, SQL: sqltype.Identifier(v.Name)}, v.Type
	if row.Kind == nrc.KindSet {
		row = row.Elem
	}
	if r.Bare = v.Type.Kind != nrc.KindSet || row.Kind != nrc.KindRecord; r.Bare {
		row = nrc.RecordType(nrc.Field{Name: "value", Type: row})
	}
	r.Row = sqltype.RowOf("", fieldsOf(row, false))
	return r
}

func fieldsOf(record *nrc.Type, inJSON bool) (fields []sqltype.Field) {
	for _, i := range record.Written() {
		fields = append(fields, sqltype.Field{Name: record.Fields[i].Name, Type: typeOf(record.Fields[i].Type, inJSON)})
	}
	return fields
}

func typeOf(t *nrc.Type, inJSON bool) (typ *sqltype.Type) {
	switch t.Kind {
	case nrc.KindAtom:
		return sqltype.Builtin("text")
	case nrc.KindSet:
		if typ = sqltype.ArrayOf(typeOf(t.Elem, true)); t.Elem.Kind == nrc.KindAtom && !inJSON {
			return typ
		}
	default:
		typ = sqltype.RowOf("", fieldsOf(t, true))
	}
	typ.JSON = "jsonb"
	return typ
}

// CheckMapping returns an error if two of a problem's constants would become the same text.
func CheckMapping(p *nrc.Problem) (err error) {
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
		seen[e.Atom.Text] = e.Atom
	}, terms...)
	return err
}
