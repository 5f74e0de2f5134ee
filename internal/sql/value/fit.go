package value

import (
	"fmt"
	"math/big"
	"strings"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Fit reports whether a value of a type's own sort can be stored in it as it is: storing changes nothing and raises
// no error. So 1 does not fit numeric(6,2), where 1.00 does. The constraints of a domain are not looked at.
func Fit(t types.Type, v Value) bool {
	stored, err := Store(t, v)
	return err == nil && Identical(stored, v)
}

// Store applies a type's range and modifiers to a value of its sort, as an assignment does: it rounds and pads.
func Store(t types.Type, v Value) (Value, error) {
	t = t.Plain()
	switch v := v.(type) {
	case Int:
		if !v.InRange(t) {
			return nil, ErrOutOfRange
		}
	case Array:
		items, err := storeAll(v.Items, func(int) types.Type { return t.Element() })
		return Array{items, v.Unordered}, err
	case Record:
		if len(v) != len(t.Fields) {
			return v, nil // a record whose fields are not declared has no modifiers
		}
		fields, err := storeAll(v, func(i int) types.Type { return t.Fields[i].Type })
		return Record(fields), err
	}
	if len(t.Modifiers) == 0 {
		return v, nil
	}
	switch v := v.(type) {
	case Numeric:
		return storeNumeric(v, t.Modifiers)
	case Text:
		return storeText(t, v)
	case Time:
		return Time(roundMicros(int64(v), t.Modifiers[0])), nil
	case Timestamp:
		return storeTimestamp(v, t.Modifiers[0])
	case TimestampTZ:
		stored, err := storeTimestamp(Timestamp(v), t.Modifiers[0])
		return TimestampTZ(stored), err
	case Interval:
		return v.limited(t.Modifiers), nil
	case Literal:
		if t.Is("bit") && len(v) != t.Modifiers[0] || t.Is("varbit") && len(v) > t.Modifiers[0] {
			return nil, CannotTell("a bit string of another length than " + t.String())
		} else if !t.Is("bit", "varbit") {
			return parseLiteral(t, string(v))
		}
	}
	return v, nil
}

func storeAll(items []Value, typeAt func(int) types.Type) (stored []Value, err error) {
	stored = make([]Value, len(items))
	for i, item := range items {
		stored[i], err = Store(typeAt(i), item)
		if err != nil {
			return nil, err
		}
	}
	return stored, nil
}

func storeNumeric(n Numeric, modifiers []int) (Value, error) {
	precision, scale := modifiers[0], 0
	if len(modifiers) > 1 {
		scale = modifiers[1]
	}
	if n.IsNaN() {
		return n, nil
	}
	n = n.Round(scale, HalfAway)
	if !n.Finite() || new(big.Int).Abs(n.Digits()).Cmp(powerOfTen(precision+n.Scale()-scale)) >= 0 {
		return nil, ErrOutOfRange
	}
	return n, nil
}

func storeText(t types.Type, text Text) (Value, error) {
	limit, length := t.Modifiers[0], utf8.RuneCountInString(string(text))
	switch {
	case length > limit:
		kept := string([]rune(text)[:limit])
		if strings.Trim(string(text[len(kept):]), " ") != "" {
			return nil, fmt.Errorf("value too long for type %s", t)
		}
		return Text(kept), nil
	case t.Name == "bpchar":
		return text + Text(strings.Repeat(" ", limit-length)), nil
	}
	return text, nil
}

// storeTimestamp rounds halves away from the year 2000, from which PostgreSQL counts.
func storeTimestamp(t Timestamp, digits int) (Timestamp, error) {
	if !t.Finite() {
		return t, nil
	}
	origin := DateOf(2000, 1, 1).Timestamp()
	t = origin + Timestamp(roundMicros(int64(t-origin), digits))
	if !t.Finite() {
		return 0, CannotTell("a date after the year 9999")
	}
	return t, nil
}

// roundMicros keeps some digits of a second, and rounds halves away from zero.
func roundMicros(micros int64, digits int) int64 {
	step := int64(1)
	for ; digits < 6; digits++ {
		step *= 10
	}
	if micros < 0 {
		return (micros - step/2) / step * step
	}
	return (micros + step/2) / step * step
}
