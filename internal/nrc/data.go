package nrc

import "github.com/nrcprove/nrcprove/internal/kernel/data"

// Types and atoms are defined, and described, in the kernel's package data.
type (
	Type     = data.Type
	Kind     = data.Kind
	Field    = data.Field
	Atom     = data.Atom
	AtomKind = data.AtomKind
)

// The kinds of type, and the spellings of an atom.
const (
	KindAtom   = data.KindAtom
	KindRecord = data.KindRecord
	KindSet    = data.KindSet
	KindBool   = data.KindBool

	AtomNull = data.AtomNull
	AtomInt  = data.AtomInt
	AtomText = data.AtomText
)

// The types without parts. Nothing assigns to them.
var (
	AtomType = data.AtomType
	BoolType = data.BoolType
	UnitType = data.UnitType
)

// SetType returns the type {elem}.
func SetType(elem *Type) *Type { return data.SetType(elem) }

// RecordType returns the record type with the given distinct fields, listed as written.
func RecordType(fields ...Field) *Type { return data.RecordType(fields...) }

// TupleType returns the record type with the fields "1", "2", ….
func TupleType(types ...*Type) *Type { return data.TupleType(types...) }

// CompareFields orders field names as a record type does.
func CompareFields(a, b string) int { return data.CompareFields(a, b) }

// TextAtom returns the atom written 'text'.
func TextAtom(text string) Atom { return data.TextAtom(text) }

// IntAtom returns the atom of an integer.
func IntAtom(n int64) Atom { return data.IntAtom(n) }
