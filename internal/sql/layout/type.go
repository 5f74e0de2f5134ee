package layout

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Kind is the outermost shape of a type.
type Kind uint8

// The kinds of type.
const (
	Scalar Kind = iota
	Array
	Row
)

// Type is an SQL type, with what is known of its NULLs. It is immutable.
type Type struct {
	Kind      Kind
	Name      string // as written in a cast, without modifiers; empty for an array or an anonymous row
	Modifiers []int
	Family    Family
	Enum      *Enum
	Elem      *Type
	Fields    []Field
	JSON      string // "jsonb" or "json", if the array or row is a document of that type
	Domain    string // the domain that the type was declared as, if any
	Collation string // of a scalar that was declared with one other than the default
	NotNull   bool

	// These are set only on opaque types.
	Coerces  bool // it has modifiers that are not followed here, by which a cast to it may change a value
	MayBeRow bool // it may be composite, so that IS NULL and unnest would look at its fields
}

// Enum lists the values of an enumerated type.
type Enum struct {
	Labels     []string
	Incomplete bool // there may be others
}

// Field is a column or a field. Label is its name in the calculus, where names must differ.
type Field struct {
	Name, Label string
	Type        *Type
}

// Relation is a table or a view, which is a set of records in the calculus.
type Relation struct {
	Var *nrc.Var
	SQL string // the name, quoted and qualified
	Row *Type
	// Bare says that the elements are not records, but the values of the only column.
	// If Var is not a set at all, it is that value in the only row.
	Bare bool
}

// ArrayOf returns the type of arrays that are never NULL.
func ArrayOf(elem *Type) *Type { return &Type{Kind: Array, Elem: elem, NotNull: true} }

// RowOf returns the type of rows that are never NULL, and labels the fields.
func RowOf(name string, fields []Field) *Type {
	fields, taken := slices.Clone(fields), map[string]bool{}
	for i, f := range fields {
		label := f.Name
		for n := i + 1; taken[label]; n++ {
			label = f.Name + "_" + strconv.Itoa(n)
		}
		fields[i].Label, taken[label] = label, true
	}
	return &Type{Kind: Row, Name: name, Fields: fields, NotNull: true}
}

// WithNotNull returns t, known never to be NULL or not.
func (t *Type) WithNotNull(notNull bool) *Type {
	if t.NotNull == notNull {
		return t
	}
	changed := *t
	changed.NotNull = notNull
	return &changed
}

// Collated returns a scalar type, or an array of such, with a collation.
func (t *Type) Collated(collation string) *Type {
	changed := *t
	if t.Kind == Array {
		changed.Elem = t.Elem.Collated(collation)
	} else {
		changed.Collation = collation
	}
	return &changed
}

// Unmodified returns a scalar type without its length or precision.
func (t *Type) Unmodified() *Type {
	changed := *t
	changed.Modifiers, changed.Domain, changed.Coerces = nil, "", false
	return &changed
}

// Wrapped reports whether the type's values carry a flag for NULL.
func (t *Type) Wrapped() bool { return t.Kind != Scalar && !t.NotNull }

// The positions of a wrapper's fields.
const (
	ValueField = iota
	PresentField
)

// Wrapper returns the type of a value with its flag.
func Wrapper(value *nrc.Type) *nrc.Type {
	return nrc.RecordType(nrc.Field{Name: "present", Type: nrc.AtomType}, nrc.Field{Name: "value", Type: value})
}

// NRC returns the type in the calculus.
func (t *Type) NRC() *nrc.Type {
	switch {
	case t.Kind == Scalar:
		return nrc.AtomType
	case t.Wrapped():
		return Wrapper(t.WithNotNull(true).NRC())
	case t.Kind == Array:
		return nrc.SetType(t.Elem.NRC())
	}
	fields := make([]nrc.Field, len(t.Fields))
	for i, f := range t.Fields {
		fields[i] = nrc.Field{Name: f.Label, Type: f.Type.NRC()}
	}
	return nrc.RecordType(fields...)
}

// Same reports whether two types are the same in SQL and in the calculus, their own NULLs aside.
func (t *Type) Same(u *Type) bool {
	part := func(a, b *Type) bool { return a.Wrapped() == b.Wrapped() && a.Same(b) }
	switch {
	case t.Kind != u.Kind || t.JSON != u.JSON || t.Name != u.Name:
		return false
	case t.Kind == Array:
		return part(t.Elem, u.Elem)
	}
	return t.Family == u.Family &&
		slices.EqualFunc(t.Fields, u.Fields, func(a, b Field) bool {
			return a.Label == b.Label && part(a.Type, b.Type)
		})
}

// IsDocumentOf reports whether converting a value of type u to JSON gives the same value, at type t.
func (t *Type) IsDocumentOf(u *Type) bool {
	switch {
	case t.Kind != u.Kind || t.Wrapped() != u.Wrapped() || (t.JSON == "") != (t.Kind == Scalar):
		return false
	case t.Kind == Array:
		return t.Elem.IsDocumentOf(u.Elem)
	}
	return t.Family == u.Family &&
		slices.EqualFunc(t.Fields, u.Fields, func(a, b Field) bool {
			return a.Name == b.Name && a.Type.IsDocumentOf(b.Type)
		})
}

// Any reports whether t or a type inside it passes the test.
func (t *Type) Any(test func(*Type) bool) bool {
	return test(t) || t.Elem != nil && t.Elem.Any(test) ||
		slices.ContainsFunc(t.Fields, func(f Field) bool { return f.Type.Any(test) })
}

// Deduplicable reports whether DISTINCT runs on the type, and merges only what is the same to us.
func (t *Type) Deduplicable() bool {
	return !t.Any(func(u *Type) bool { return u.JSON == "json" || u.Kind == Scalar && !u.Family.Comparable() })
}

// String returns the type as a cast writes it.
func (t *Type) String() string {
	switch {
	case t.JSON != "":
		return t.JSON
	case t.Kind == Array && t.Elem.Domain != "":
		return t.Elem.Domain + "[]"
	case t.Kind == Array:
		return t.Elem.String() + "[]"
	case t.Name == "":
		return "record"
	case len(t.Modifiers) == 0:
		return t.Name
	}
	numbers := make([]string, len(t.Modifiers))
	for i, m := range t.Modifiers {
		numbers[i] = strconv.Itoa(m)
	}
	return t.Name + "(" + strings.Join(numbers, ",") + ")"
}

// Table is a stored relation, with what an INSERT must respect.
type Table struct {
	Relation
	Key       []int      // the columns of the primary key
	Generated []int      // the columns that the database computes
	Identity  bool       // some column is GENERATED ALWAYS AS IDENTITY
	Parents   []*nrc.Var // the tables that its foreign keys refer to
}
