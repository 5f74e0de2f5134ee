package bag

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// scalar is a value. It is NULL if its class is, and its form then means nothing.
// The zero scalar stands for one that is unsupported.
type scalar struct{ class, form *logic.Term }

// pack lists values as the outputs of a block, and unpack is the reverse.
func pack(row ...scalar) []*logic.Term {
	outs := make([]*logic.Term, 0, 2*len(row))
	for _, v := range row {
		outs = append(outs, v.class, v.form)
	}
	return outs
}

func unpack(outs []*logic.Term) []scalar {
	row := make([]scalar, len(outs)/2)
	for i := range row {
		row[i] = scalar{outs[2*i], outs[2*i+1]}
	}
	return row
}

func classes(row []scalar) []*logic.Term {
	return lists.Map(row, func(v scalar) *logic.Term { return v.class })
}

func (t *Translator) null() scalar { return scalar{t.Null, t.Null} }

func (t *Translator) integer(n *logic.Term) scalar { return scalar{n, t.Integer(0)} }

// choose is yes if a formula holds, and otherwise no.
func (t *Translator) choose(cond *logic.Term, yes, no scalar) scalar {
	switch {
	case yes == scalar{} || no == scalar{}:
		return scalar{}
	case no.class == t.Null:
		no.form = yes.form
	case yes.class == t.Null:
		yes.form = no.form
	}
	return scalar{t.If(cond, yes.class, no.class), t.If(cond, yes.form, no.form)}
}

// shownForm is a value's form, or NULL if the value is.
func (t *Translator) shownForm(v scalar) *logic.Term { return t.If(t.NotNull(v.class), v.form, t.Null) }

func isInteger(typ types.Type) bool { return typ.Is("int2", "int4", "int8") }
func isNumber(typ types.Type) bool  { return isInteger(typ) || typ.Is("numeric") }
func isFloat(typ types.Type) bool   { return typ.Is("float4", "float8") }

// exactly reports whether the arithmetic of a type is taken to be exact.
func (t *Translator) exactly(typ types.Type) bool {
	return isNumber(typ) || t.options.RegroupFloats && isFloat(typ)
}

// HasForms reports whether two values of a type may be equal and yet differ.
func HasForms(typ types.Type) bool {
	switch typ = typ.Plain(); typ.Kind {
	case types.Enum:
		return false
	case types.Array:
		return HasForms(typ.Element())
	case types.Composite:
		return typ.Uncertain || len(typ.Fields) == 0 ||
			slices.ContainsFunc(typ.Fields, func(f types.Field) bool { return HasForms(f.Type) })
	}
	return !isInteger(typ) &&
		!typ.Is("bool", "text", "varchar", "name", "date", "time", "timestamp",
			"timestamptz", "uuid", "bytea", "oid", "money", "json", "xml")
}

// plainForm returns the form of the values of a type that has just one.
func (t *Translator) plainForm(typ types.Type) *logic.Term {
	if isInteger(typ) {
		return t.Integer(0)
	}
	return t.Null
}

// storedForm returns the form that a type's modifiers give to all the values that are stored in it, or nil.
func (t *Translator) storedForm(typ types.Type) *logic.Term {
	switch typ = typ.Plain(); {
	case !HasForms(typ):
		return t.plainForm(typ)
	case typ.Is("numeric") && len(typ.Modifiers) == 1:
		return t.Integer(0)
	case typ.Is("numeric") && len(typ.Modifiers) == 2:
		return t.Integer(int64(max(typ.Modifiers[1], 0)))
	case typ.Is("bpchar") && len(typ.Modifiers) == 1:
		return t.Integer(int64(typ.Modifiers[0]))
	}
	return nil
}

// Classed reports whether the equality of a type is that of its classes.
// A text's class is its bytes, which some collations do not go by.
func Classed(typ types.Type) bool {
	switch typ = typ.Plain(); {
	case typ.Collation != nil && !typ.Collation.Deterministic, typ.Overloaded:
		return false
	case typ.Kind == types.Array:
		return Classed(typ.Element())
	}
	return !slices.ContainsFunc(typ.Fields, func(f types.Field) bool { return !Classed(f.Type) })
}

// family names the types whose classes are compared directly.
// It is empty unless the built-in operators are known to be a total order.
func (t *Translator) family(typ types.Type) string {
	switch typ = typ.Plain(); {
	case !Classed(typ):
		return ""
	case t.exactly(typ):
		return logic.Numbers
	case typ.Is("date", "timestamp", "timestamptz"):
		return logic.Moments
	case typ.Is("text", "varchar"):
		return "text"
	case typ.Kind == types.Enum, typ.Kind == types.Array, typ.Kind == types.Composite,
		typ.Is("bool", "bpchar", "name", "float4", "float8", "time",
			"timetz", "interval", "uuid", "bytea", "jsonb", "inet", "cidr",
			"macaddr", "money", "oid", "bit", "varbit", "int4range",
			"int8range", "numrange", "daterange", "tsrange", "tstzrange"):
		return typeName(types.Type{Def: typ.Def})
	}
	return ""
}

// Comparable reports whether two types give equal values the same class.
func (t *Translator) Comparable(a, b types.Type) bool {
	a, b = a.Plain(), b.Plain()
	if a.Kind == types.Array && b.Kind == types.Array {
		return a.Element().Is("text", "varchar") && b.Element().Is("text", "varchar")
	}
	return t.family(a) != "" && t.family(a) == t.family(b) && a.Is("timestamptz") == b.Is("timestamptz")
}

// order returns the default order of a type under a collation.
func (t *Translator) order(typ types.Type, collation *types.Collation) *logic.Order {
	family := t.family(typ)
	order := &logic.Order{Name: family + collationName(collation)}
	ranked := family == logic.Numbers || family == logic.Moments ||
		typ.Is("bool", "time", "float4", "float8") || hasLabels(typ)
	if ranked || family == "text" && collation.Bytewise() {
		order.Family = family
	}
	return order
}

func hasLabels(typ types.Type) bool { return typ.Plain().Kind == types.Enum && !typ.Plain().Uncertain }

// typeName tells apart all the types that are not identical.
func typeName(typ types.Type) string {
	name := fmt.Sprintf("%q.%q%v%s", typ.Schema, typ.Name, typ.Modifiers, collationName(typ.Collation))
	if typ.Kind == types.Array {
		return name + " of " + typeName(typ.Elem)
	}
	if typ.Name == "" {
		name += fmt.Sprint(lists.Map(typ.Fields, func(f types.Field) string {
			return fmt.Sprintf("%q %s", f.Name, typeName(f.Type))
		}))
	}
	return name
}

func collationName(c *types.Collation) string {
	if c == nil {
		return ""
	}
	return fmt.Sprintf(" under %q.%q", c.Schema, c.Name)
}

// typed fills in what a type says of a symbol's values. The type's modifiers count only if the values are stored.
func (t *Translator) typed(symbol logic.Symbol, typ types.Type, stored bool) *logic.Symbol {
	typ = typ.Plain()
	switch {
	case isInteger(typ), typ.Is("date", "bool"), typ.Kind == types.Enum:
		symbol.Extent = logic.Whole
	case stored && typ.Is("numeric") && len(typ.Modifiers) > 0:
		symbol.Extent = logic.MayBeNaN
	default:
		symbol.Extent = logic.MayBeInfinite
	}
	if typ.Is("bool") {
		symbol.Domain = []*logic.Term{t.boolean(false), t.boolean(true)}
	}
	if hasLabels(typ) && len(typ.Labels) <= maxLabels && t.family(typ) != "" {
		for i := range typ.Labels {
			symbol.Domain = append(symbol.Domain, t.Point(t.family(typ), big.NewRat(int64(i), 1)))
		}
	}
	return t.Symbol(symbol)
}

// maxLabels bounds the enums whose values are listed, since the list is a case split for each row.
const maxLabels = 200

func (t *Translator) boolean(b bool) *logic.Term {
	rank := new(big.Rat)
	if b {
		rank.SetInt64(1)
	}
	return t.Point(t.family(types.Builtin("bool")), rank)
}

// constant returns a value of a type, or false if its place among the others of that type is not known.
func (t *Translator) constant(typ types.Type, v value.Value) (scalar, bool) {
	if v == nil {
		return t.null(), true
	}
	typ = typ.Plain()
	if array, ok := v.(value.Array); ok && len(array.Items) == 0 {
		return t.construct("array", nil, typ), true
	}
	class, form := t.constantClass(typ, v), t.plainForm(typ)
	if n, ok := v.(value.Numeric); ok {
		form = t.Integer(int64(n.Scale()))
	} else if HasForms(typ) {
		form = t.Constant("form", v.String())
	}
	return scalar{class, form}, class != nil
}

// constantClass returns the class of a value, or nil. In a family whose order is known, each constant has a rank.
func (t *Translator) constantClass(typ types.Type, v value.Value) *logic.Term {
	family := t.family(typ)
	point := func(rank int64, known bool) *logic.Term {
		if !known || family == "" {
			return nil
		}
		return t.Point(family, big.NewRat(rank, 1))
	}
	switch v := v.(type) {
	case value.Bool:
		return t.boolean(bool(v))
	case value.Int:
		return point(int64(v), true)
	case value.Numeric:
		if rank, finite := new(big.Rat).SetString(v.String()); finite && family != "" {
			return t.Number(rank)
		}
		return nil
	case value.Float:
		return t.float(family, float64(v))
	case value.Real:
		return t.float(family, float64(v))
	case value.Date:
		return point(int64(v)*value.Day, v.Finite())
	case value.Timestamp:
		return point(int64(v), v.Finite())
	case value.TimestampTZ:
		return point(int64(v), value.Timestamp(v).Finite())
	case value.Time:
		return point(int64(v), true)
	case value.Enum:
		if hasLabels(typ) {
			at := slices.Index(typ.Labels, string(v))
			return point(int64(at), at >= 0)
		}
		return nil
	case value.Text:
		if typ.Is("text", "varchar") {
			return t.Constant("text", string(v))
		}
	}
	key, err := value.AppendKey(nil, typ, v)
	if err != nil || family == "" || typ.Kind != types.Base {
		return nil
	}
	return t.Constant(family, fmt.Sprintf("%x", key))
}

// float ranks a float by its shortest decimal. That keeps the order, and where floats are taken to be exact,
// 0.1 is the numeric 0.1.
func (t *Translator) float(family string, f float64) *logic.Term {
	if rank, finite := new(big.Rat).SetString(strconv.FormatFloat(f, 'e', -1, 64)); finite && family != "" {
		return t.Point(family, rank)
	}
	return nil
}
