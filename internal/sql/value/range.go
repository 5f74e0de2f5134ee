package value

import (
	"cmp"
	"errors"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Range is a value of a built-in range type. NewRange makes one.
type Range struct {
	Empty        bool
	Lower, Upper Edge
}

// Edge is where a range starts or ends: just before a value or just after it.
// With no value, it lies before everything or after everything.
type Edge struct {
	At    Value
	After bool
}

// Cmp returns -1, 0 or 1, for two edges of one type of range.
func (e Edge) Cmp(f Edge) int {
	side := func(e Edge) int { return 2*rank(e.After) - 1 }
	switch {
	case e.At == nil && f.At == nil:
	case e.At == nil:
		return side(e)
	case f.At == nil:
		return -side(f)
	default:
		order, _ := compareScalars(e.At, f.At)
		return cmp.Or(order, cmp.Compare(side(e), side(f)))
	}
	return cmp.Compare(side(e), side(f))
}

// Subtype returns the type of the bounds of a built-in range type.
func Subtype(t types.Type) types.Type {
	switch t.Plain().Name {
	case "int4range":
		return types.Builtin("int4")
	case "int8range":
		return types.Builtin("int8")
	case "numrange":
		return types.Builtin("numeric")
	case "daterange":
		return types.Builtin("date")
	case "tsrange":
		return types.Builtin("timestamp")
	}
	return types.Builtin("timestamptz")
}

// NewRange returns the range between two bounds, each NULL for none, with brackets such as "[)".
func NewRange(t types.Type, lower, upper Value, brackets string) (Value, error) {
	_, bracketed := inside(brackets, "[(", "])")
	if !bracketed || len(brackets) != 2 {
		return nil, errors.New("invalid range bound flags")
	}
	r := Range{
		Lower: Edge{lower, lower != nil && brackets[0] == '('},
		Upper: Edge{upper, upper == nil || brackets[1] == ']'},
	}
	if lower != nil && upper != nil && (Edge{At: lower}).Cmp(Edge{At: upper}) > 0 {
		return nil, errors.New("range lower bound must be less than or equal to range upper bound")
	}
	for _, edge := range []*Edge{&r.Lower, &r.Upper} { // just after a discrete value is just before the next
		date, isDate := edge.At.(Date)
		_, isInt := edge.At.(Int)
		if edge.After && (isInt || isDate && date.Finite()) {
			next, ok := Next(Subtype(t), edge.At)
			if !ok {
				return nil, CannotTell("a range that ends its type")
			}
			*edge = Edge{At: next}
		}
	}
	if r.Lower.Cmp(r.Upper) >= 0 {
		return Range{Empty: true}, nil
	}
	return r, nil
}

func (r Range) String() string {
	if r.Empty {
		return "empty"
	}
	opening, closing := "(", ")"
	if r.Lower.At != nil && !r.Lower.After {
		opening = "["
	}
	if r.Upper.At != nil && r.Upper.After {
		closing = "]"
	}
	return opening + fieldText(r.Lower.At, "()[]") + "," + fieldText(r.Upper.At, "()[]") + closing
}

func parseRange(t types.Type, text string) (Value, error) {
	text = trimSpace(text)
	if lowerASCII(text) == "empty" {
		return Range{Empty: true}, nil
	}
	list, bracketed := inside(text, "[(", "])")
	items, ok := splitItems(list, fieldForm)
	if !bracketed || !ok || len(items) != 2 {
		return nil, unknownForm(t.String(), text)
	}
	bounds, err := parseFields(items, func(int) types.Type { return Subtype(t) })
	if err != nil {
		return nil, err
	}
	return NewRange(t, bounds[0], bounds[1], text[:1]+text[len(text)-1:])
}
