package value

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Compare returns -1, 0 or 1, by the default order of a type and its collation. NULL equals
// NULL and comes last, as inside an array.
//
// The order of texts and of jsonb may rest on an assumption: that the database's default collation is C, or an English
// or neutral one of the C library or of ICU. A counterexample may rest on that. A proof should not.
func Compare(t types.Type, a, b Value) (int, error) {
	if a == nil || b == nil {
		return cmp.Compare(rank(a == nil), rank(b == nil)), nil
	}
	if !Comparable(t) {
		return sameOrUnknown(t, a, b)
	}
	t = t.Plain()
	switch a := a.(type) {
	case Text:
		return compareTexts(t.Collation, significant(t, a), significant(t, b.(Text)))
	case Enum:
		if t.Uncertain {
			return sameOrUnknown(t, a, b)
		}
		return cmp.Compare(slices.Index(t.Labels, string(a)), slices.Index(t.Labels, b.String())), nil
	case Literal:
		return compareLiterals(t, a, b.(Literal))
	case Array:
		if !a.OrderKnown() || !b.(Array).OrderKnown() {
			return 0, errUnordered
		}
		return compareLists(a.Items, b.(Array).Items, func(int) types.Type { return t.Element() })
	case Record:
		if len(a) != len(t.Fields) || len(b.(Record)) != len(t.Fields) {
			return 0, errFields
		}
		return compareLists(a, b.(Record), func(i int) types.Type { return t.Fields[i].Type })
	case JSONB:
		return compareDocuments(a, b.(JSONB))
	}
	order, ok := compareScalars(a, b)
	if !ok {
		return sameOrUnknown(t, a, b)
	}
	return order, nil
}

var (
	errUnordered = CannotTell("the order of an aggregate with no ORDER BY")
	errFields    = CannotTell("the fields of a record")
)

// Comparable reports whether the equality of a type is known here. That of its elements or fields may still not be.
func Comparable(t types.Type) bool {
	for domain := t; domain.Kind == types.Domain; domain = domain.Base {
		if domain.Overloaded {
			return false
		}
	}
	t = t.Plain()
	return !t.Overloaded && t.Kind != types.Foreign && (t.Collation == nil || t.Collation.Deterministic)
}

func sameOrUnknown(t types.Type, a, b Value) (int, error) {
	if Identical(a, b) && Settled(a) {
		return 0, nil
	}
	return 0, CannotTell("how values of type " + t.String() + " compare")
}

func rank(b bool) int {
	if b {
		return 1
	}
	return 0
}

// compareScalars orders two values of a sort whose order does not depend on the type.
func compareScalars(a, b Value) (order int, ok bool) {
	switch a := a.(type) {
	case Int:
		return cmp.Compare(a, b.(Int)), true
	case Numeric:
		return a.Cmp(b.(Numeric)), true
	case Bool:
		return cmp.Compare(rank(bool(a)), rank(bool(b.(Bool)))), true
	case Float:
		return compareFloats(float64(a), float64(b.(Float))), true
	case Real:
		return compareFloats(float64(a), float64(b.(Real))), true
	case Date:
		return cmp.Compare(a, b.(Date)), true
	case Time:
		return cmp.Compare(a, b.(Time)), true
	case Timestamp:
		return cmp.Compare(a, b.(Timestamp)), true
	case TimestampTZ:
		return cmp.Compare(a, b.(TimestampTZ)), true
	case Interval:
		return cmp.Compare(a.span(), b.(Interval).span()), true
	case Bytes:
		return cmp.Compare(a, b.(Bytes)), true
	case UUID:
		other := b.(UUID)
		return bytes.Compare(a[:], other[:]), true
	case Range:
		other := b.(Range)
		if a.Empty || other.Empty {
			return cmp.Compare(rank(other.Empty), rank(a.Empty)), true
		}
		return cmp.Or(a.Lower.Cmp(other.Lower), a.Upper.Cmp(other.Upper)), true
	}
	return 0, false
}

func compareLists(a, b []Value, typeAt func(int) types.Type) (int, error) {
	for i := range min(len(a), len(b)) {
		order, err := Compare(typeAt(i), a[i], b[i])
		if order != 0 || err != nil {
			return order, err
		}
	}
	return cmp.Compare(len(a), len(b)), nil
}

// significant drops the padding of a char(n).
func significant(t types.Type, text Text) string {
	if t.Name == "bpchar" {
		return strings.TrimRight(string(text), " ")
	}
	return string(text)
}

// compareTexts orders two texts by their bytes, if the collation does or if all the usual ones do. Those agree on
// printable ASCII when one text starts the other, or when the first characters that differ are letters
// or digits whose order is the same with and without regard to case.
func compareTexts(collation *types.Collation, a, b string) (int, error) {
	order := strings.Compare(a, b)
	if order == 0 || collation.Bytewise() {
		return order, nil
	}
	unusual := func(r rune) bool { return r < ' ' || r > '~' }
	if collation == nil && !strings.ContainsFunc(a, unusual) && !strings.ContainsFunc(b, unusual) {
		i := 0
		for i < len(a) && i < len(b) && a[i] == b[i] {
			i++
		}
		if i == len(a) || i == len(b) {
			return order, nil
		}
		if alphanumeric(a[i]) && alphanumeric(b[i]) && cmp.Compare(a[i]|lowerBit, b[i]|lowerBit) == order {
			return order, nil
		}
	}
	return 0, errTextOrder
}

var errTextOrder = CannotTell("the order of two texts under the database's collation")

// lowerBit is set in the ASCII codes of small letters and digits, and not in those of capitals.
const lowerBit = 0x20

func alphanumeric(c byte) bool { return '0' <= c && c <= '9' || 'a' <= c|lowerBit && c|lowerBit <= 'z' }

// compareDocuments orders two whole jsonb values. There, though not inside one, an empty array is below every scalar.
func compareDocuments(a, b JSONB) (int, error) {
	emptyA, emptyB := a.Kind == JSONArray && len(a.Items) == 0, b.Kind == JSONArray && len(b.Items) == 0
	if emptyA || emptyB {
		return cmp.Compare(rank(emptyB), rank(emptyA)), nil
	}
	return compareJSONB(a, b)
}

func compareJSONB(a, b JSONB) (int, error) {
	order := cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(len(a.Items), len(b.Items)))
	switch {
	case order != 0:
		return order, nil
	case a.Kind == JSONString:
		return compareTexts(nil, a.Scalar.String(), b.Scalar.String())
	case a.Scalar != nil:
		order, _ = compareScalars(a.Scalar, b.Scalar)
		return order, nil
	case !a.OrderKnown() || !b.OrderKnown():
		return 0, errUnordered
	}
	for i := range a.Items {
		if a.Kind == JSONObject && a.Keys[i] != b.Keys[i] {
			return compareTexts(nil, a.Keys[i], b.Keys[i])
		}
		order, err := compareJSONB(a.Items[i], b.Items[i])
		if order != 0 || err != nil {
			return order, err
		}
	}
	return 0, nil
}

// Next returns the least value above v, for integers, finite dates, Booleans and enums. It
// reports false for other values, and where the next one does not exist or is not known.
func Next(t types.Type, v Value) (Value, bool) {
	switch t = t.Plain(); v := v.(type) {
	case Int:
		return v + 1, v+1 > v && (v + 1).InRange(t)
	case Date:
		return v + 1, v.Finite() && (v + 1).Finite()
	case Bool:
		return Bool(true), !bool(v)
	case Enum:
		i := slices.Index(t.Labels, string(v))
		if !t.Uncertain && i+1 < len(t.Labels) {
			return Enum(t.Labels[i+1]), true
		}
	}
	return nil, false
}
