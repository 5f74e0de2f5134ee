package write

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// operand is how SQL reads a path: a variable, followed by fields.
type operand struct {
	sql string
	typ *layout.Type
	// row says that this is an item of FROM, and that sql goes before the names of its columns.
	row bool
	// hollow says that sql may be NULL though typ is not wrapped, and then stands for the type's default.
	hollow bool
	// flagOf is set for a wrapper's flag, to the value that is tested.
	flagOf *operand
	// collects is set for an aggregate, to what it collects.
	collects *term
}

func (w *writer) path(t *term) operand {
	o := w.reach(t)
	if o.typ != nil && (o.typ.Domain != "" || o.typ.Elem != nil && o.typ.Elem.Domain != "") {
		w.domains++
	}
	return o
}

func (w *writer) reach(t *term) operand {
	if r, ok := w.relations[t]; ok { // one value, in a table of one row
		w.aliases[r.SQL] = true
		f := r.Row.Fields[0]
		return operand{sql: "(SELECT " + layout.Identifier(f.Name) + " FROM " + r.SQL + ")", typ: f.Type}
	}
	if t.Kind == algebra.Var {
		return w.bound[t]
	}
	whole := w.path(t.Args[0])
	switch {
	case !whole.typ.Wrapped():
		label := t.Args[0].Type.Fields[t.Index].Name
		return whole.field(whole.typ.Fields[slices.IndexFunc(whole.typ.Fields, func(f layout.Field) bool {
			return f.Label == label
		})])
	case t.Index == layout.PresentField:
		return operand{
			sql: "CASE WHEN " + whole.nullTest(false) + " THEN true END", typ: layout.Builtin("bool"), flagOf: &whole,
		}
	}
	whole.typ, whole.hollow = whole.typ.WithNotNull(true), !w.isFull(w.Field(t.Args[0], layout.PresentField))
	return whole
}

func (o operand) field(f layout.Field) operand {
	part := operand{typ: f.Type, hollow: o.hollow && f.Type.NotNull}
	switch name := layout.Identifier(f.Name); {
	case o.row:
		part.sql = o.sql + name
	case o.typ.JSON == "":
		part.sql = "(" + o.sql + ")." + name
	case f.Type.Kind == layout.Scalar:
		part.sql = fromText("("+o.sql+" ->> "+layout.Quote(f.Name)+")", f.Type)
	default:
		part.sql = fromJSON("("+o.sql+" -> "+layout.Quote(f.Name)+")", f.Type)
	}
	return part
}

func fromText(sql string, typ *layout.Type) string {
	if typ.String() == "text" {
		return sql
	}
	return sql + "::" + typ.String()
}

// fromJSON turns JSON's null into SQL's.
func fromJSON(sql string, typ *layout.Type) string {
	if typ.NotNull {
		return sql
	}
	return "CASE WHEN " + typ.JSON + "_typeof(" + sql + ") <> 'null' THEN " + sql + " END"
}

// nullTest is IS NULL or IS NOT NULL, except that it does not look at the fields of a row.
func (o operand) nullTest(wantNull bool) string {
	switch composite := o.typ != nil && (o.typ.MayBeRow || o.typ.Kind == layout.Row && o.typ.JSON == ""); {
	case o.flagOf != nil:
		return o.flagOf.nullTest(wantNull)
	case composite && wantNull:
		return o.sql + " IS NOT DISTINCT FROM NULL"
	case composite:
		return o.sql + " IS DISTINCT FROM NULL"
	case wantNull:
		return o.sql + " IS NULL"
	}
	return o.sql + " IS NOT NULL"
}

func (w *writer) field(record *term, f layout.Field) *term {
	index, _ := record.Type.Index(f.Label)
	return w.Field(record, index)
}

func (w *writer) isFull(t *term) bool { return slices.Contains(w.full, t) }

// notNull reports whether an atom is known here not to be null.
func (w *writer) notNull(t *term) bool {
	switch {
	case t.Kind == algebra.Const:
		return t != w.null
	case w.isFull(t):
		return true
	case t.Root() == nil:
		return false
	}
	o := w.path(t)
	return o.typ.NotNull && !o.hollow
}

func (w *writer) constant(t *term) layout.Constant {
	if w.Untyped {
		return layout.Constant{Family: layout.Text, Text: t.Atom.Text}
	}
	return layout.ConstantOf(t.Atom)
}
