package plan

import "github.com/nrcprove/nrcprove/internal/sql/types"

// Name is a name as it was written. Schema is empty if it had none.
type Name struct{ Schema, Name string }

// Scope finds the objects of a schema by name, as a statement sees them: at its place in the script, and under its
// search path. It knows only what the input defines. Package builtin has PostgreSQL's own.
type Scope interface {
	// Relation returns a table or a view, or an *Unread with its columns for a sequence, or nil.
	Relation(Name) (Source, []types.Field)
	// Type returns a type, a table's row type included, or nil. A built-in type that comes first on the path gives nil.
	Type(Name) *types.Def
	// Collation never returns nil, except for the default collation.
	Collation(Name) *types.Collation
	// Functions returns the overloads of a function or an aggregate, in the order of the path, and Operators
	// those of an operator.
	Functions(Name) []*Function
	Operators(Name) []*Function
	// Cast returns a cast that the input defines, or nil.
	Cast(from, to types.Type) *CastRule
	// Shadows reports whether a schema comes before pg_catalog on the path.
	Shadows(schema string) bool
	// Extensions names the extensions that the input creates.
	Extensions() []string
	// MayLack reports whether an object of that name may exist though the input does not define it: its schema
	// is not the input's own, or an extension or code that could not be read may have made it.
	MayLack(Name) bool
	// RelationNames serves to suggest a spelling.
	RelationNames() []string
}

// CastContext says where a cast applies without being written.
type CastContext uint8

// The contexts, from the widest.
const (
	Implicitly CastContext = iota
	OnAssignment
	Explicitly
)

// CastRule is a cast between two types.
type CastRule struct {
	Context CastContext
	Func    *Function
}
