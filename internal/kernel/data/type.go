package data

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Kind is the outermost shape of a type.
type Kind uint8

// The kinds of type. Only formulas have KindBool: it is never stored.
const (
	KindAtom Kind = iota
	KindRecord
	KindSet
	KindBool
)

// Type is an immutable type. A tuple is a record with the fields "1", "2", …,
// and unit is the record with no field.
type Type struct {
	Kind   Kind
	Elem   *Type   // of a set
	Fields []Field // of a record, in the order of CompareFields
}

// Field is one field of a record type.
type Field struct {
	Name string
	Type *Type
	Rank int // position as written; it affects printing only
}

// The types without parts. Nothing assigns to them.
var (
	AtomType = &Type{Kind: KindAtom}
	BoolType = &Type{Kind: KindBool}
	UnitType = &Type{Kind: KindRecord}
)

// SetType returns the type {elem}.
func SetType(elem *Type) *Type { return &Type{Kind: KindSet, Elem: elem} }

// RecordType returns the record type with the given distinct fields, listed as written.
func RecordType(fields ...Field) *Type {
	sorted := slices.Clone(fields)
	for i := range sorted {
		sorted[i].Rank = i
	}
	slices.SortFunc(sorted, func(a, b Field) int { return CompareFields(a.Name, b.Name) })
	return &Type{Kind: KindRecord, Fields: sorted}
}

// TupleType returns the record type with the fields "1", "2", ….
func TupleType(types ...*Type) *Type {
	fields := make([]Field, len(types))
	for i, t := range types {
		fields[i] = Field{Name: strconv.Itoa(i + 1), Type: t}
	}
	return RecordType(fields...)
}

// CompareFields orders field names. Shorter names come first, which puts a tuple's fields in numeric order.
func CompareFields(a, b string) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b))
}

// Index returns the position in t.Fields of the named field.
func (t *Type) Index(name string) (int, bool) {
	return slices.BinarySearchFunc(t.Fields, name, func(f Field, name string) int {
		return CompareFields(f.Name, name)
	})
}

// Written returns the positions in t.Fields in the order in which the fields were written.
func (t *Type) Written() []int {
	order := make([]int, len(t.Fields))
	for i, f := range t.Fields {
		order[f.Rank] = i
	}
	return order
}

// IsTuple reports whether t is a record with the fields "1", "2", …. Unit is one.
func (t *Type) IsTuple() bool {
	for i, f := range t.Fields {
		if f.Name != strconv.Itoa(i+1) {
			return false
		}
	}
	return t.Kind == KindRecord
}

// Equal reports whether t and u are the same type, whatever order their fields were written in.
func (t *Type) Equal(u *Type) bool {
	switch {
	case t == u:
		return true
	case t.Kind != u.Kind:
		return false
	case t.Kind == KindSet:
		return t.Elem.Equal(u.Elem)
	}
	return slices.EqualFunc(t.Fields, u.Fields, func(a, b Field) bool {
		return a.Name == b.Name && a.Type.Equal(b.Type)
	})
}
