package scalar

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func isComparison(f *plan.Function) bool {
	switch f.Name {
	case "=", "<>", "<", "<=", ">", ">=":
		return len(f.Args) == 2
	}
	return false
}

func (c call) comparison() (value.Value, error) {
	a, b := c.args[0], c.args[1]
	t, u := c.collated(c.Args[0].Type()), c.collated(c.Args[1].Type())
	switch left, right := sortOf(t), sortOf(u); {
	case a == nil || b == nil:
		return nil, nil
	case left == "float" && right == "float":
		a, b = value.Float(c.float(0)), value.Float(c.float(1))
	case isMoment(left) && isMoment(right):
		a, b = c.moment(0), c.moment(1)
	case left == right && (left == "int" || left == "text"):
	case !comparableTypes(t, u):
		return nil, errUnknown
	}
	name := c.Func.Name
	if name == "=" || name == "<>" {
		equal, err := value.Equal(t, a, b)
		return value.Bool(equal == (name == "=")), err
	}
	order, err := value.Compare(t, a, b)
	return value.Bool(order < 0 && name[0] == '<' || order > 0 && name[0] == '>' || order == 0 && len(name) == 2), err
}

func isMoment(sort string) bool { return sort == "date" || sort == "timestamp" }

// collated returns the type of an argument with the collation of the call.
func (c call) collated(t types.Type) types.Type {
	t = t.Plain()
	t.Collation = c.Collation
	return t
}

// comparableTypes reports whether the operators on two types are the default comparisons of the first. That is not
// so for boxes, where = compares areas, nor for records and arrays whose parts differ in type or have no equality.
func comparableTypes(t, u types.Type) bool {
	switch {
	case t.Plain().Kind == types.Composite && u.Plain().Kind == types.Composite:
		return slices.EqualFunc(t.Plain().Fields, u.Plain().Fields, func(f, g types.Field) bool {
			return !f.Type.Is("unknown") && f.Type.Plain().Collation == g.Type.Plain().Collation &&
				comparableTypes(f.Type, g.Type)
		})
	case t.Plain().Kind == types.Array && u.Plain().Kind == types.Array:
		return comparableTypes(t.Element(), u.Element())
	case !t.Same(u):
		return false
	}
	switch sortOf(t) {
	case "int", "numeric", "float", "text", "bpchar", "bool", "enum", "date", "time", "timestamp", "interval",
		"uuid", "bytea", "jsonb", "range", "inet", "macaddr", "money",
		"oid", "char", "bit", "varbit", "tsvector", "timetz":
		return true
	}
	return false
}
