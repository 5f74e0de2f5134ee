package translate

import (
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// constrainColumn says what a column's type says of its values.
func (t *translator) constrainColumn(r *relation, i int) {
	t.meter.Charge(64)
	f, c := r.Row.Fields[i], r.columns[i]
	name, pos := r.SQL+"."+qualified("", c.name), c.since.position(c.at)
	if f.Type.NotNull && f.Type.Kind == layout.Scalar {
		binders, row := bind("r", nrc.Ref(r.Var))
		r.assert(forall(binders, not(equal(projectField(row, f), null()))), name+" NOT NULL", pos)
	}
	r.assert(r.throughout(i, wellFormed), name+" is of type "+f.Type.String(), pos)
	t.constrainDomains(r, i)

	// A counterexample can give a type that is not known here no value but NULL.
	if caution := r.throughout(i, func(typ *layout.Type, e *nrc.Expr) *nrc.Expr {
		_, finite := typ.Values()
		if _, ok := typ.Sample(0); ok || finite || typ.Kind != layout.Scalar {
			return truth(true)
		}
		return equal(e, null())
	}); !isTrue(caution) {
		r.cautions = append(r.cautions, caution)
		r.unknownTypes = append(r.unknownTypes, name)
	}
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

// constrainDomains adds the constraints of each domain within a column's type.
func (t *translator) constrainDomains(r *relation, i int) {
	c := r.columns[i]
	r.Row.Fields[i].Type.Any(func(part *layout.Type) bool {
		// The checks are translated once, on a variable, which is then bound to each value of the domain.
		variable := &nrc.Var{Name: "value", Type: part.NRC()}
		v := decode(part, nrc.Ref(variable))
		in := &scope{rows: rows{columns: []named{{"value", v}}}}
		onEach := func(test *nrc.Expr) *nrc.Expr {
			return r.throughout(i, func(typ *layout.Type, e *nrc.Expr) *nrc.Expr {
				if typ != part || isTrue(test) {
					return truth(true)
				}
				return nrc.Forall([]nrc.Binder{{Var: variable, Source: nrc.Set(e.Type, e)}}, test)
			})
		}
		if t.forbidsNull(part) && !r.inherited {
			r.assert(onEach(not(v.null)), "domain "+part.Domain+" NOT NULL", c.since.position(c.at))
		}
		for d := t.domains[part.Domain]; d != nil; d = d.base {
			for _, original := range d.checks {
				rule := *original
				rule.columns = []string{c.name}
				t.checks(r, &rule, in, onEach)
			}
		}
		return false
	})
}

// throughout returns a formula on each part of a column, in each row.
func (r *relation) throughout(column int, test func(*layout.Type, *nrc.Expr) *nrc.Expr) *nrc.Expr {
	binders, row := bind("r", nrc.Ref(r.Var))
	f := r.Row.Fields[column]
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
