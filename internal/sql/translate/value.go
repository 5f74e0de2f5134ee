package translate

import (
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// value is a translated SQL expression.
type value struct {
	typ     *layout.Type // nil for a literal that takes its shape from the values beside it
	term    *nrc.Expr    // never a wrapper; the default of its type when the value is NULL
	null    *nrc.Expr    // a formula
	yes, no *nrc.Expr    // of a boolean: when it is true, and when it is false
	literal string
	hint    *layout.Type // the type of such a literal if nothing else gives it one

	slot slot      // of a column or a constant
	same [][2]slot // pairs that are equal where a condition is true
	full []slot    // columns that are not NULL there
}

// plain returns the value of a term that is not wrapped.
func plain(typ *layout.Type, term, isNull *nrc.Expr) value {
	v := value{typ: typ.WithNotNull(isFalse(isNull)), term: term, null: isNull}
	if typ.Family == layout.Boolean {
		v.yes, v.no = equal(term, nrc.Const(layout.True())), equal(term, nrc.Const(layout.False()))
		if v.typ.NotNull {
			v.no = not(v.yes)
		}
	}
	if term.Op == nrc.OpConst {
		v.slot = fixed
	}
	return v
}

// decode returns the value that a term of the type typ.NRC() encodes.
func decode(typ *layout.Type, e *nrc.Expr) value {
	switch {
	case typ.Wrapped():
		return plain(typ, project(e, layout.ValueField), equal(project(e, layout.PresentField), null()))
	case typ.NotNull:
		return plain(typ, e, truth(false))
	}
	return plain(typ, e, equal(e, null()))
}

// encode is the inverse of decode. The type must be at least as wide as that of v.
func encode(v value, typ *layout.Type) *nrc.Expr {
	term := convert(v, typ).term
	if !typ.Wrapped() {
		return term
	}
	parts := make([]*nrc.Expr, 2)
	parts[layout.ValueField], parts[layout.PresentField] = term, choose(v.null, null(), nrc.Const(layout.True()))
	if term.Op == nrc.OpField && v.null.Op == nrc.OpEqual && v.null.Args[1].Op == nrc.OpConst {
		if flag := v.null.Args[0]; flag.Op == nrc.OpField &&
			flag.Args[0] == term.Args[0] && flag.Args[0].Type.Equal(typ.NRC()) {
			return flag.Args[0]
		}
	}
	return nrc.Record(layout.Wrapper(term.Type), parts...)
}

// convert gives v a type of the same shape, in which more may be NULL.
func convert(v value, typ *layout.Type) value {
	own := v.typ
	v.typ = typ.WithNotNull(own.NotNull)
	if typ.Kind == layout.Scalar || own.Same(typ) {
		return v
	}
	if typ.Kind == layout.Row {
		fields := make([]value, len(typ.Fields))
		for i, f := range own.Fields {
			fields[i] = decode(f.Type, projectField(v.term, f))
		}
		v.term = rowTerm(fields, typ)
		if !own.NotNull {
			v.term = choose(v.null, nrc.Default(v.term.Type), v.term)
		}
		return v
	}
	if items := v.term.Args; v.term.Op == nrc.OpSet {
		v.term = nrc.Set(typ.Elem.NRC())
		for _, item := range items {
			v.term.Args = append(v.term.Args, encode(decode(own.Elem, item), typ.Elem))
		}
		return v
	}
	binders, element := bind("e", v.term)
	v.term = comprehension(encode(decode(own.Elem, element), typ.Elem), binders, truth(true))
	return v
}

func projectField(row *nrc.Expr, f layout.Field) *nrc.Expr {
	index, _ := row.Type.Index(f.Label)
	return project(row, index)
}

// field returns a field of a row, which is NULL if the row is.
func (v value) field(i int) value {
	f := v.typ.Fields[i]
	inner := decode(f.Type, projectField(v.term, f))
	if f.Type.NotNull {
		inner = plain(f.Type, inner.term, v.null)
	}
	return inner
}

// rowTerm returns the record of some values, which are the fields of row.
func rowTerm(values []value, row *layout.Type) *nrc.Expr {
	t, fields := row.WithNotNull(true).NRC(), make([]*nrc.Expr, len(values))
	for i, f := range row.Fields {
		index, _ := t.Index(f.Label)
		fields[index] = encode(values[i], f.Type)
	}
	return record(t, fields)
}

// rowOf returns the row of some typed values.
func rowOf(name string, names []string, values []value) value {
	fields := make([]layout.Field, len(values))
	for i, v := range values {
		fields[i] = layout.Field{Name: names[i], Type: v.typ}
	}
	row := layout.RowOf(name, fields)
	return plain(row, rowTerm(values, row), truth(false))
}

func nullOf(typ *layout.Type) value {
	return plain(typ, nrc.Default(typ.WithNotNull(true).NRC()), truth(true))
}

func constant(typ *layout.Type, c layout.Constant) value {
	return plain(typ, nrc.Const(c.Atom()), truth(false))
}

// constant returns the value's constant, if it is one and is not NULL.
func (v value) constant() (layout.Constant, bool) {
	if v.typ == nil || v.term.Op != nrc.OpConst || !v.typ.NotNull {
		return layout.Constant{}, false
	}
	return layout.ConstantOf(v.term.Atom), true
}

// twoValued returns a condition that is never NULL.
func twoValued(yes *nrc.Expr) value { return condition(yes, not(yes), true) }

func condition(yes, no *nrc.Expr, notNull bool) value {
	v := value{typ: layout.Builtin("bool").WithNotNull(notNull), yes: yes, no: no, null: and(not(yes), not(no))}
	otherwise := choose(no, nrc.Const(layout.False()), null())
	if notNull {
		v.no, v.null, otherwise = not(yes), truth(false), nrc.Const(layout.False())
	}
	v.term = choose(yes, nrc.Const(layout.True()), otherwise)
	return v
}

func (v value) negated() value { return condition(v.no, v.yes, v.typ.NotNull) }

// allOf is SQL's AND.
func allOf(parts []value) value {
	var yes, no []*nrc.Expr
	var same [][2]slot
	var full []slot
	notNull := true
	for _, p := range parts {
		yes, no, notNull = append(yes, p.yes), append(no, p.no), notNull && p.typ.NotNull
		same, full = append(same, p.same...), append(full, p.full...)
	}
	v := condition(and(yes...), or(no...), notNull)
	v.same, v.full = same, full
	return v
}

// anyOf is SQL's OR.
func anyOf(parts []value) value {
	if len(parts) == 1 {
		return parts[0]
	}
	yes, no, notNull := make([]*nrc.Expr, len(parts)), make([]*nrc.Expr, len(parts)), true
	for i, p := range parts {
		yes[i], no[i], notNull = p.yes, p.no, notNull && p.typ.NotNull
	}
	return condition(or(yes...), and(no...), notNull)
}

// pick returns a where the test holds, and b elsewhere. They have one type, their own NULLs aside.
func pick(test *nrc.Expr, a, b value) value {
	if a.typ.Family == layout.Boolean {
		return condition(choose(test, a.yes, b.yes), choose(test, a.no, b.no), a.typ.NotNull && b.typ.NotNull)
	}
	return plain(a.typ, choose(test, a.term, b.term), choose(test, a.null, b.null))
}

// present returns v for use where it is known not to be NULL.
func (v value) present() value {
	if v.typ.NotNull {
		return v
	}
	v.typ, v.null = v.typ.WithNotNull(true), truth(false)
	if v.yes != nil {
		v.no = not(v.yes)
	}
	return v
}

// coalesce returns the first value that is not NULL. They have one type, their own NULLs aside.
func coalesce(values []value) value {
	result := values[len(values)-1]
	for i := len(values) - 2; i >= 0; i-- {
		if v := values[i]; result.term.Op == nrc.OpSet && len(result.term.Args) == 0 {
			result = plain(v.typ, v.term, and(v.null, result.null)) // a NULL array has no elements already
		} else {
			result = pick(v.null, result, v.present())
		}
	}
	return result
}
