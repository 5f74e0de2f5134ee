package bind

import (
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// indirection binds a value that is followed by fields and subscripts. Adjacent subscripts are one operation.
func (l *level) indirection(arg *parse.Node, steps []parse.Node) plan.Expr {
	value, at := l.expr(arg), arg.At()
	for len(steps) > 0 {
		var subscripts []*parse.Subscript
		for len(steps) > 0 && steps[0].Subscript != nil {
			subscripts, steps = append(subscripts, steps[0].Subscript), steps[1:]
		}
		switch {
		case subscripts != nil:
			value = l.subscripted(value, subscripts, at)
		case steps[0].Star != nil:
			l.failf(at, "row expansion via \"*\" is not supported here")
		default:
			value, steps = l.field(value, steps[0].String.Sval, at), steps[1:]
		}
	}
	return value
}

func fieldAt(value plan.Expr, index int) plan.Expr {
	if row, ok := value.(*plan.Row); ok {
		return row.Fields[index]
	}
	return &plan.Field{Arg: value, Index: index}
}

// ownField returns a field of a composite value, or nil.
func (b *Binder) ownField(value plan.Expr, name string) plan.Expr {
	fields := value.Type().Plain().Fields
	b.charge(len(fields) / 8)
	if i := fieldIndex(fields, name); i >= 0 {
		return fieldAt(value, i)
	}
	return nil
}

// field binds (value).name, which may also be a call of a function.
func (l *level) field(value plan.Expr, name string, at int) plan.Expr {
	if field := l.ownField(value, name); field != nil {
		return field
	}
	t := value.Type().Plain()
	if t.Kind == types.Foreign || t.Uncertain {
		return new(form).write("(").arg(value).write(").", layout.Identifier(name)).call(undefined(), plan.Unknown)
	}
	if call := l.callOnValue(name, value, at); call != nil {
		return call
	}
	if t.Kind != types.Composite {
		l.failf(at, "column notation .%s applied to type %s, which is not a composite type", name, t)
	}
	var names []string
	for _, f := range t.Fields {
		names = append(names, f.Name)
	}
	l.failf(at, "column %q not found in data type %s%s", name, t, source.Suggest(name, names))
	return nil
}

// fields returns what (value).* stands for.
func (b *Binder) fields(value plan.Expr, at int) (all []column) {
	t := value.Type().Plain()
	_, isRow := value.(*plan.Row)
	switch {
	case t.Kind == types.Foreign:
		b.failf(at, "cannot list the fields of this value, since the input does not define its type")
	case isBareRecord(t) && !isRow:
		b.failf(at, "record type has not been registered")
	case t.Kind != types.Composite:
		b.failf(at, "type %s is not composite", t)
	}
	b.charge(len(t.Fields))
	for i, f := range t.Fields {
		all = append(all, column{name: f.Name, value: fieldAt(value, i)})
	}
	return all
}

func (l *level) subscripted(value plan.Expr, subscripts []*parse.Subscript, at int) plan.Expr {
	slice := false
	for _, s := range subscripts {
		slice = slice || s.Slice
	}
	t, volatility := value.Type().Plain(), plan.Immutable
	result, index := t, l.arrayIndex
	switch {
	case t.Kind == types.Foreign:
		result, volatility = undefined(), plan.Unknown
		index = func(n *parse.Node) plan.Expr { return l.resolved(l.expr(n), at) }
	case t.Is("jsonb") && slice:
		l.failf(at, "jsonb subscript does not support slices")
	case t.Is("jsonb"):
		index = l.jsonIndex
	case len(subscripts) > maxDimensions:
		l.failf(at, "number of array dimensions (%d) exceeds the maximum allowed (%d)", len(subscripts), maxDimensions)
	case elementOf(t).Def == nil:
		l.failf(at, "cannot subscript type %s because it does not support subscripting", t)
	case !slice:
		result = elementOf(t)
	}
	f := new(form).write("(").arg(value).write(")")
	for _, s := range subscripts {
		f.write("[")
		if s.Lidx != nil {
			f.arg(index(s.Lidx))
		}
		f.writeIf(s.Slice, ":")
		if s.Uidx != nil {
			f.arg(index(s.Uidx))
		}
		f.write("]")
	}
	call := f.call(result, volatility)
	call.Func.Strict = t.Kind != types.Foreign
	return call
}

// elementOf returns the type that a subscript gives, which has no Def if there is none.
func elementOf(t types.Type) types.Type {
	switch {
	case t.Kind == types.Array, t.Is("int2vector", "oidvector"):
		return t.Element()
	case t.Is("point", "line"):
		return types.Builtin("float8")
	case t.Is("box", "lseg"):
		return types.Builtin("point")
	case t.Is("name"):
		return types.Builtin("char")
	}
	return types.Type{}
}

func (l *level) arrayIndex(n *parse.Node) plan.Expr {
	index := l.expr(n)
	converted, err := l.assign(index, types.Builtin("int4"))
	if err != nil && !isUnknown(index) {
		l.failf(n.At(), "array subscript must have type integer")
	}
	l.check(n.At(), err)
	return converted
}

func (l *level) jsonIndex(n *parse.Node) plan.Expr {
	index := l.resolved(l.expr(n), n.At())
	for _, name := range []string{"int4", "text"} {
		if converted, err := l.typer.Coerce(index, types.Builtin(name), plan.Implicitly); err == nil {
			return converted
		}
	}
	l.failf(n.At(), "subscript type %s is not supported", index.Type())
	return nil
}
