package translate

import (
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// constrainColumns says what the type of each column says of its values.
func (t *translator) constrainColumns(r *relation) {
	for i, f := range r.row.Fields {
		t.meter.Charge(64)
		if f.Type.NotNull && f.Type.Kind == layout.Scalar {
			binders, row := bind("r", nrc.Ref(r.decl.Var))
			r.assert(forall(binders, not(equal(projectField(row, f), null()))),
				r.columnName(f)+" NOT NULL", r.Columns[i].Place)
		}
		r.assert(r.throughout(i, wellFormed), r.typeLabel(f), r.Columns[i].Place)
		if f.Type.Any(func(part *layout.Type) bool { return part.Enum != nil && part.Enum.Incomplete }) {
			r.doubt("the list of labels for "+r.columnName(f), r.Columns[i].Place,
				"code that could not be read may have changed it", nil)
		}
	}
}

func (r *relation) columnName(f layout.Field) string { return r.SQL + "." + layout.Identifier(f.Name) }

func (r *relation) typeLabel(f layout.Field) string {
	return r.columnName(f) + " is of type " + f.Type.String()
}

// wellFormed says that a wrapper is one of the two forms, and that a boolean or an enum has one of its values.
func wellFormed(typ *layout.Type, e *nrc.Expr) *nrc.Expr {
	v := decode(typ, e)
	if typ.Wrapped() {
		present := equal(project(e, layout.PresentField), nrc.Const(layout.True()))
		return or(present, and(v.null, equal(v.term, nrc.Default(v.term.Type))))
	}
	values, finite := typ.Values()
	cases := []*nrc.Expr{truth(!finite), v.null}
	for _, text := range values {
		cases = append(cases, equal(e, nrc.Const(layout.Constant{Family: typ.Family, Text: text}.Atom())))
	}
	return or(cases...)
}

// throughout returns a formula on each part of a column, in each row.
func (r *relation) throughout(column int, test func(*layout.Type, *nrc.Expr) *nrc.Expr) *nrc.Expr {
	binders, row := bind("r", nrc.Ref(r.decl.Var))
	f := r.row.Fields[column]
	return forall(binders, everywhere(f.Type, projectField(row, f), test))
}

// everywhere returns a formula on each part of a term of type typ.NRC(): itself, its elements and its fields.
func everywhere(typ *layout.Type, e *nrc.Expr, test func(*layout.Type, *nrc.Expr) *nrc.Expr) *nrc.Expr {
	v, inside := decode(typ, e), []*nrc.Expr(nil)
	for _, f := range typ.Fields {
		inside = append(inside, everywhere(f.Type, projectField(v.term, f), test))
	}
	if typ.Kind == layout.Array {
		binders, element := bind("e", v.term)
		return and(test(typ, e), forall(binders, everywhere(typ.Elem, element, test)))
	}
	return and(test(typ, e), or(v.null, and(inside...)))
}
