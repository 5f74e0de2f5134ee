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
	hash  uint64 // equal values have equal hashes
}

// Instance gives values to variables.
type Instance map[*Var]Value

// AtomValue returns the value of an atom.
func AtomValue(a Atom) Value {
	hash := uint64(a.Kind)
	for i := range len(a.Text) {
		hash = MixHash(hash, uint64(a.Text[i]))
	}
	return Value{atom: a, hash: hash}
}

// RecordValue returns a record, given its fields in the order of its type's Fields. It keeps the slice.
func RecordValue(fields ...Value) Value { return compound(fields) }

// SetValue returns the set of the given items. It keeps the slice, and reorders it.
func SetValue(items ...Value) Value {
	slices.SortFunc(items, Value.Compare)
	return compound(slices.CompactFunc(items, Value.Equal))
}

// SortedSetValue returns the set of items that are already distinct and in increasing order. It keeps the slice.
func SortedSetValue(items []Value) Value { return compound(items) }

// compound returns a record, or a set whose items are already distinct and in order.
func compound(items []Value) Value { return Value{items: items, hash: hashAll(items)} }

func hashAll(values []Value) uint64 {
	var hash uint64
	for i := range values {
		hash = MixHash(hash, values[i].hash)
	}
	return hash
}

// MixHash returns the hash of a sequence, given that of its start and that of its next item.
func MixHash(hash, next uint64) uint64 {
	hash = (hash*0xff51afd7ed558ccd + next + 1) * 0x9e3779b97f4a7c15
	return hash ^ hash>>32
}

// Hash returns a number that is the same for equal values, on every run.
func (v Value) Hash() uint64 { return v.hash }

// shared reports whether two slices are the very same, which spares comparing large sets.
func shared(a, b []Value) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }

// Atom returns the atom that v is.
func (v Value) Atom() Atom { return v.atom }

// Items returns a record's fields, or a set's elements in increasing order. The caller must not change them.
func (v Value) Items() []Value { return v.items }

// Equal reports whether two values of one type are the same.
func (v Value) Equal(w Value) bool {
	return v.hash == w.hash && v.atom == w.atom &&
		(shared(v.items, w.items) || slices.EqualFunc(v.items, w.items, Value.Equal))
}

// Contains reports whether the set v holds item.
func (v Value) Contains(item Value) bool {
	_, found := slices.BinarySearchFunc(v.items, item, Value.Compare)
	return found
}

// Compare is a total order on the values of one type.
func (v Value) Compare(w Value) int {
	if v.atom == w.atom {
		if shared(v.items, w.items) {
			return 0
		}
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

// DefaultValue returns the value of Default(t).
func DefaultValue(t *Type) Value {
	if len(t.Fields) == 0 {
		return Value{}
	}
	fields := make([]Value, len(t.Fields))
	for i, f := range t.Fields {
		fields[i] = DefaultValue(f.Type)
	}
	return RecordValue(fields...)
}
