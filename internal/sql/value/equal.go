package value

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Equal is the default equality of a type and its collation. NULL equals NULL, as in GROUP BY.
func Equal(t types.Type, a, b Value) (bool, error) {
	if a == nil || b == nil || !Comparable(t) {
		order, err := Compare(t, a, b)
		return order == 0 && err == nil, err
	}
	switch a := a.(type) {
	case Text:
		t = t.Plain()
		return significant(t, a) == significant(t, b.(Text)), nil
	case Enum, Literal:
		return a == b, nil
	case Array, Record, JSONB, JSONText:
		return equalCompounds(t, a, b)
	}
	order, err := Compare(t, a, b)
	return order == 0 && err == nil, err
}

func equalCompounds(t types.Type, a, b Value) (bool, error) {
	equal, err := sameKeys(asLists, t, a, b)
	if err == nil {
		return equal, nil
	} else if Settled(a) && Identical(a, b) {
		return true, nil
	}
	equal, bagErr := sameKeys(asBags, t, a, b)
	if bagErr == nil && !equal { // they differ in every order
		return false, nil
	}
	return false, err
}

func sameKeys(r reading, t types.Type, a, b Value) (bool, error) {
	keyA, err := r.appendKey(nil, t, a)
	if err != nil {
		return false, err
	}
	keyB, err := r.appendKey(nil, t, b)
	return bytes.Equal(keyA, keyB), err
}

// AppendKey appends bytes that are the same for two values of a type just if they are Equal. No key starts
// another, so those of several columns may be joined. A json, which has no equality, is keyed as a jsonb.
func AppendKey(dst []byte, t types.Type, v Value) ([]byte, error) {
	return asLists.appendKey(dst, t, v)
}

// AppendBagKey is AppendKey, with every array read as a multiset, at any depth and in JSON too.
func AppendBagKey(dst []byte, t types.Type, v Value) ([]byte, error) {
	return asBags.appendKey(dst, t, v)
}

// AppendSetKey is AppendKey, with every array read as a set, at any depth and in JSON too.
func AppendSetKey(dst []byte, t types.Type, v Value) ([]byte, error) {
	return asSets.appendKey(dst, t, v)
}

// reading says what counts in an array.
type reading uint8

const (
	asLists reading = iota
	asBags
	asSets
)

// The first byte of a key.
const (
	nullTag byte = iota
	scalarTag
	listTag
	unorderedTag
)

func appendNumber(dst []byte, n int64) []byte { return binary.AppendVarint(append(dst, scalarTag), n) }

func appendString(dst []byte, text string) []byte {
	return append(appendNumber(dst, int64(len(text))), text...)
}

func appendList(dst []byte, tag byte, keys []string) []byte {
	dst = binary.AppendVarint(append(dst, tag), int64(len(keys)))
	for _, key := range keys {
		dst = append(dst, key...)
	}
	return dst
}

func (r reading) appendKey(dst []byte, t types.Type, v Value) (_ []byte, err error) {
	if v != nil && !Comparable(t) {
		return dst, CannotTell("which values of type " + t.String() + " are equal")
	}
	switch v := v.(type) {
	case Text:
		return appendString(dst, significant(t.Plain(), v)), nil
	case Numeric:
		return v.Trimmed().appendText(dst), nil
	case Float:
		return appendFloat(dst, float64(v)+0), nil // adding 0 turns -0 into 0
	case Real:
		return appendFloat(dst, float64(v)+0), nil
	case Interval:
		return appendNumber(dst, v.span()), nil
	case Range:
		dst = append(dst, listTag, byte(rank(v.Empty)), byte(rank(v.Lower.After)), byte(rank(v.Upper.After)))
		dst, _ = r.appendKey(dst, t, v.Lower.At)
		return r.appendKey(dst, t, v.Upper.At)
	case Array:
		return appendElements(dst, r, t.Element(), v.Items, v.Unordered)
	case Record:
		fields := t.Plain().Fields
		if len(v) != len(fields) {
			return dst, errFields
		}
		dst = append(dst, listTag)
		for i := 0; i < len(v) && err == nil; i++ {
			dst, err = r.appendKey(dst, fields[i].Type, v[i])
		}
		return dst, err
	case JSONText:
		return r.appendKey(dst, t, v.Tree)
	case JSONB:
		dst = appendNumber(dst, int64(v.Kind))
		if v.Kind == JSONArray {
			return appendElements(dst, r, t, v.Items, v.Unordered)
		}
		dst, err = r.appendKey(appendNumber(dst, int64(len(v.Keys))), t, v.Scalar)
		for i := 0; i < len(v.Keys) && err == nil; i++ {
			dst, err = r.appendKey(appendString(dst, v.Keys[i]), t, v.Items[i])
		}
		return dst, err
	}
	return AppendText(dst, v), nil
}

func appendElements[V Value](dst []byte, r reading, t types.Type, items []V, unordered bool) ([]byte, error) {
	keys := make([]string, len(items))
	for i, item := range items {
		key, err := r.appendKey(nil, t, item)
		if err != nil {
			return dst, err
		}
		keys[i] = string(key)
		if r == asLists && unordered && keys[i] != keys[0] {
			return dst, errUnordered
		}
	}
	if r != asLists {
		slices.Sort(keys)
	}
	if r == asSets {
		keys = slices.Compact(keys)
	}
	return appendList(dst, listTag, keys), nil
}

// Identical reports whether two values of one type are alike in every respect, as AppendText tells.
func Identical(a, b Value) bool {
	switch a.(type) {
	case nil, Bool, Int, Text, Enum, Date, Timestamp, TimestampTZ:
		return a == b
	}
	return bytes.Equal(AppendText(nil, a), AppendText(nil, b))
}

// AppendText appends bytes that are the same for two values of one type just if they print alike. None starts
// another. An array whose order is not known matches only another such, with the same elements in any order:
// PostgreSQL may or may not print those two alike. Settled tells whether a value has one.
func AppendText(dst []byte, v Value) []byte {
	switch v := v.(type) {
	case nil:
		return append(dst, nullTag)
	case Int:
		return appendNumber(dst, int64(v))
	case Date:
		return appendNumber(dst, int64(v))
	case Timestamp:
		return appendNumber(dst, int64(v))
	case TimestampTZ:
		return appendNumber(dst, int64(v))
	case Numeric:
		return v.appendText(dst)
	case Float:
		return appendFloat(dst, float64(v))
	case Real:
		return appendFloat(dst, float64(v))
	case UUID:
		return append(append(dst, scalarTag), v[:]...)
	case Array:
		return appendTexts(dst, v.Items, v.OrderKnown())
	case Record:
		return appendTexts(dst, v, true)
	case JSONText:
		return append(appendString(dst, v.Text), byte(rank(v.Unsettled)))
	case JSONB:
		dst = appendTexts(AppendText(appendNumber(dst, int64(v.Kind)), v.Scalar), v.Items, v.OrderKnown())
		for _, key := range v.Keys {
			dst = appendString(dst, key)
		}
		return dst
	}
	return appendString(dst, v.String())
}

func appendTexts[V Value](dst []byte, items []V, ordered bool) []byte {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = string(AppendText(nil, item))
	}
	if ordered {
		return appendList(dst, listTag, texts)
	}
	slices.Sort(texts)
	return appendList(dst, unorderedTag, texts)
}

func (n Numeric) appendText(dst []byte) []byte {
	if n.large != nil || !n.Finite() {
		return appendString(append(dst, listTag), n.String())
	}
	return binary.AppendVarint(appendNumber(dst, n.small), int64(n.scale))
}

func appendFloat(dst []byte, f float64) []byte {
	if math.IsNaN(f) {
		f = math.NaN() // there are many, and they print alike
	}
	return appendNumber(dst, int64(math.Float64bits(f)))
}
