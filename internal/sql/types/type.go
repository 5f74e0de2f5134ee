// Package types describes PostgreSQL's types. It is trusted.
package types

import "slices"

// Kind is the sort of a type.
type Kind uint8

// The kinds of type.
const (
	Base      Kind = iota // one of PostgreSQL's own that is none of the below, or a range type
	Enum                  // Def.Labels
	Composite             // Def.Fields; a table's row, or an anonymous record, which has no name
	Array                 // Def.Elem
	Domain                // Def.Base
	// Foreign is a type that the input names and does not define, such as an extension's. With no name, it is the
	// result of a function that the input does not define. Nothing is known of its values or of its operators.
	Foreign
)

// Builtins is the schema of PostgreSQL's own objects.
const Builtins = "pg_catalog"

// Def is a type without its modifiers. A statement that alters the type changes it in place.
// Once a schema is read, nothing does.
type Def struct {
	Kind   Kind
	Schema string
	Name   string   // as in pg_type: int4, bpchar, timestamptz. An array has none.
	Labels []string // in their order
	Fields []Field
	Elem   Type // of an array; the subtype of a range
	Base   Type
	// Uncertain says that code which could not be read may have changed the labels or the fields.
	Uncertain bool
	// Overloaded says that the input, or an extension, defines comparisons or casts of its own for the type.
	Overloaded bool

	// These say how the type was written. They change no meaning, but the formulas of saved proofs show them.
	Qualified bool // the statement that created it named its schema
	Nested    bool // an array that was declared with more than one pair of brackets
}

// Field is a field of a composite type.
type Field struct {
	Name string
	Type Type
}

// Type is the type of a column or of an expression. Compare two with Same or Identical.
type Type struct {
	*Def
	Modifiers []int      // as written: numeric(6,2) has 6 and 2. Those of an array apply to its elements.
	Collation *Collation // nil for the default one
}

// Collation is an order and an equality of texts. A catalog has one for each name, so they compare by address.
type Collation struct {
	Schema, Name  string
	Deterministic bool // texts are equal only if their bytes are
}

// Bytewise reports whether texts sort by their bytes. Nothing is known of the default collation, which is nil.
func (c *Collation) Bytewise() bool {
	return c != nil && c.Schema == Builtins && (c.Name == "C" || c.Name == "POSIX" || c.Name == "ucs_basic")
}

// Builtin returns one of PostgreSQL's own types, by its name in pg_type.
func Builtin(name string, modifiers ...int) Type {
	return Type{Def: &Def{Schema: Builtins, Name: name}, Modifiers: modifiers}
}

// ArrayOf returns the type of arrays of elem.
func ArrayOf(elem Type) Type {
	return Type{&Def{Kind: Array, Elem: Type{Def: elem.Def}}, elem.Modifiers, elem.Collation}
}

// RecordOf returns an anonymous composite type.
func RecordOf(fields ...Field) Type { return Type{Def: &Def{Kind: Composite, Fields: fields}} }

// Element returns the type of an array's elements, with the array's modifiers and collation.
func (t Type) Element() Type {
	t = t.Plain()
	return Type{t.Elem.Def, t.Modifiers, t.Collation}
}

// Plain returns the type that a domain rests on, and any other type as it is.
func (t Type) Plain() Type {
	for t.Kind == Domain {
		collation := t.Collation
		t = t.Base
		if collation != nil {
			t.Collation = collation
		}
	}
	return t
}

// Unmodified returns the type without its length or precision.
func (t Type) Unmodified() Type { return Type{Def: t.Def, Collation: t.Collation} }

// Is reports whether the type is one of the named built-in ones, or a domain over one.
func (t Type) Is(names ...string) bool {
	t = t.Plain()
	return t.Kind == Base && t.Schema == Builtins && slices.Contains(names, t.Name)
}

// Same reports whether two types are the same, modifiers and collations aside.
func (t Type) Same(u Type) bool {
	switch {
	case t.Def == u.Def:
		return true
	case t.Kind != u.Kind || t.Schema != u.Schema || t.Name != u.Name:
		return false
	case t.Kind == Array:
		return t.Elem.Same(u.Elem)
	case t.Kind == Composite && t.Name == "":
		return slices.EqualFunc(t.Fields, u.Fields, func(a, b Field) bool {
			return a.Name == b.Name && a.Type.Same(b.Type)
		})
	}
	return true
}

// Identical is Same, with the same modifiers and collation.
func (t Type) Identical(u Type) bool {
	return t.Same(u) && slices.Equal(t.Modifiers, u.Modifiers) && t.Collation == u.Collation
}
