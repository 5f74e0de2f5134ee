package nrc

import (
	"cmp"
	"slices"
	"strings"
)

// Value is an immutable atom, record or set. It does not know its type. The zero Value is null.
type Value struct {
	atom  Atom
	items []Value
}

// Instance gives values to variables.
type Instance map[*Var]Value

// AtomValue returns the value of an atom.
func AtomValue(a Atom) Value { return Value{atom: a} }

// RecordValue returns a record, given its fields in the order of its type's Fields. It keeps the slice.
func RecordValue(fields ...Value) Value { return Value{items: fields} }

// SetValue returns the set of the given items. It keeps the slice, and reorders it.
func SetValue(items ...Value) Value {
	slices.SortFunc(items, Value.Compare)
	return Value{items: slices.CompactFunc(items, Value.Equal)}
}

// Atom returns the atom that v is.
func (v Value) Atom() Atom { return v.atom }

// Items returns a record's fields, or a set's elements in increasing order. The caller must not change them.
func (v Value) Items() []Value { return v.items }

// Equal reports whether two values of one type are the same.
func (v Value) Equal(w Value) bool {
	return v.atom == w.atom && slices.EqualFunc(v.items, w.items, Value.Equal)
}

// Contains reports whether the set v holds item.
func (v Value) Contains(item Value) bool {
	_, found := slices.BinarySearchFunc(v.items, item, Value.Compare)
	return found
}

// Compare is a total order on the values of one type.
func (v Value) Compare(w Value) int {
	if v.atom == w.atom {
		return slices.CompareFunc(v.items, w.items, Value.Compare)
	}
	if v.atom.Kind != w.atom.Kind {
		return cmp.Compare(v.atom.Kind, w.atom.Kind)
	}
	if v.atom.Kind == AtomInt && len(v.atom.Text) != len(w.atom.Text) {
		return cmp.Compare(len(v.atom.Text), len(w.atom.Text))
	}
	return strings.Compare(v.atom.Text, w.atom.Text)
}
