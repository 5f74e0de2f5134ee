package bind

import (
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// unknown is the type of a literal or a parameter that has none yet.
func unknown() types.Type { return types.Builtin("unknown") }

func isUnknown(e plan.Expr) bool { return e.Type().Is("unknown") }

// undefined is the type of something that the input does not define.
func undefined() types.Type { return types.Type{Def: &types.Def{Kind: types.Foreign}} }

func kindOf(e plan.Expr) types.Kind { return e.Type().Plain().Kind }

func (b *Binder) typeNamed(name *parse.TypeName) types.Type {
	if name.PctType {
		return b.columnType(name)
	}
	modifiers, whole := modifiersOf(name)
	t, err := b.typer.Type(nameOf(name.Names), modifiers)
	b.check(name.Location, err)
	if !whole && t.Kind != types.Foreign {
		b.failf(name.Location, "type modifiers must be integer constants")
	}
	if len(name.ArrayBounds) > 0 && t.Kind != types.Array {
		t = types.ArrayOf(t)
		t.Nested = len(name.ArrayBounds) > 1
	}
	return t
}

// modifiersOf returns a type's modifiers if all are whole numbers. A foreign type may have others: geometry(Point).
func modifiersOf(name *parse.TypeName) (modifiers []int, whole bool) {
	for _, m := range name.Typmods {
		switch c := m.Const; {
		case c != nil && c.Ival != nil:
			modifiers = append(modifiers, c.Ival.Ival)
		case c != nil && c.Sval != nil:
			n, err := strconv.Atoi(c.Sval.Sval)
			if err != nil {
				return nil, false
			}
			modifiers = append(modifiers, n)
		default:
			return nil, false
		}
	}
	return modifiers, true
}

// columnType resolves table.column%TYPE.
func (b *Binder) columnType(name *parse.TypeName) types.Type {
	table := nameOf(name.Names[:len(name.Names)-1])
	source, columns := b.Scope.Relation(table)
	if source == nil {
		b.needLacking(table, name.Location)
		return undefined()
	}
	i := fieldIndex(columns, name.Names.Last())
	if i < 0 {
		b.failf(name.Location, "column %q of relation %q does not exist", name.Names.Last(), table.Name)
	}
	return columns[i].Type
}

func (b *Binder) coerce(e plan.Expr, to types.Type, context plan.CastContext, at int) plan.Expr {
	converted, err := b.typer.Coerce(e, to, context)
	b.check(at, err)
	return converted
}

// resolved makes a text of a value that has no type yet.
func (b *Binder) resolved(e plan.Expr, at int) plan.Expr {
	if !isUnknown(e) {
		return e
	}
	return b.coerce(e, types.Builtin("text"), plan.Implicitly, at)
}

// common converts some values to their common type.
func (b *Binder) common(what string, values []plan.Expr, at int) (types.Type, []plan.Expr) {
	b.charge(len(values))
	t, converted, err := b.typer.Common(what, values)
	b.check(at, err)
	return t, converted
}

// as binds the argument of a construct that demands one built-in type.
func (l *level) as(typeName, construct string, n *parse.Node) plan.Expr {
	return l.demand(l.single(construct, n), types.Builtin(typeName), construct, n.At())
}

// assign converts a value as for storing it. The cast says so only if no implicit one will do.
func (b *Binder) assign(e plan.Expr, to types.Type) (plan.Expr, error) {
	if converted, err := b.typer.Coerce(e, to, plan.Implicitly); err == nil {
		return converted, nil
	}
	return b.typer.Coerce(e, to, plan.OnAssignment)
}

func (b *Binder) demand(e plan.Expr, to types.Type, construct string, at int) plan.Expr {
	converted, err := b.assign(e, to)
	if err != nil && !isUnknown(e) {
		b.failf(at, "argument of %s must be type %s, not type %s", construct, to, e.Type().Unmodified())
	}
	b.check(at, err)
	return converted
}

func (l *level) cast(c *parse.TypeCast) plan.Expr {
	to, at := l.typeNamed(&c.TypeName), max(c.Location, c.Arg.At())
	var arg plan.Expr
	if c.Arg.Array != nil && to.Plain().Kind == types.Array {
		arg = l.array(c.Arg.Array, to.Plain())
	} else {
		arg = l.expr(&c.Arg)
	}
	converted := l.coerce(arg, to, plan.Explicitly, at)
	if row, ok := converted.(*plan.Row); ok && converted != arg {
		l.constructed[row] = true
	}
	return converted
}

func (b *Binder) collate(e plan.Expr, collation parse.Name, at int) plan.Expr {
	collated, err := b.typer.Collate(e, b.Scope.Collation(nameOf(collation)))
	b.check(at, err)
	return collated
}

func (b *Binder) needEquality(t types.Type, at int) {
	if !b.typer.CanEqual(t) {
		b.failf(at, "could not identify an equality operator for type %s", t.Unmodified())
	}
}

func (b *Binder) needOrder(t types.Type, at int) {
	if !b.typer.CanOrder(t) {
		b.failf(at, "could not identify an ordering operator for type %s", t.Unmodified())
	}
}
