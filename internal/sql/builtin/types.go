package builtin

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Category is a group of types among which PostgreSQL looks for implicit conversions, by its letter in pg_type.
type Category byte

// The categories that have rules of their own.
const (
	Arrays     Category = 'A'
	Composites Category = 'C'
	Enums      Category = 'E'
	Pseudo     Category = 'P'
	Ranges     Category = 'R'
	Strings    Category = 'S'
	Other      Category = 'U'
)

// Traits is what the catalog says of a type.
type Traits struct {
	Category     Category
	Preferred    bool
	Collatable   bool
	Modifiable   bool // it takes a length or a precision
	HasArray     bool
	Equal, Order bool // it has a default equality, and a default order
	// StableInput and StableOutput say that reading or writing its text may depend on the settings.
	StableInput, StableOutput bool
	Extension                 string // the one that brings it; empty for PostgreSQL's own
}

// Type returns one of PostgreSQL's own types. The Elem of a range is its subtype, that of a
// multirange its range, and that of int2vector and oidvector their element.
func Type(name plan.Name) (types.Type, bool) {
	if !inSystemSchema(name) || strings.HasPrefix(name.Name, "+") {
		return types.Type{}, false
	}
	if r, found := find(typeTable, keyOf(name)); found {
		return typeOf(r[0]), true
	}
	if fields := Relation(name); fields != nil {
		name = nameOf(keyOf(name))
		return types.Type{Def: &types.Def{
			Kind: types.Composite, Schema: name.Schema, Name: name.Name, Fields: fields,
		}}, true
	}
	if elemName, isArray := strings.CutPrefix(name.Name, "_"); isArray && !strings.HasPrefix(elemName, "_") {
		if elem, found := Type(plan.Name{Schema: name.Schema, Name: elemName}); found {
			return types.ArrayOf(elem), true
		}
	}
	return types.Type{}, false
}

// typeOf reads a type as the files write it. That of an extension is Foreign, and has no schema.
func typeOf(key string) types.Type {
	if elem, isArray := strings.CutSuffix(key, "[]"); isArray {
		return types.ArrayOf(typeOf(elem))
	}
	if name, isForeign := strings.CutPrefix(key, "+"); isForeign {
		return types.Type{Def: &types.Def{Kind: types.Foreign, Name: name}}
	}
	name := nameOf(key)
	t := types.Type{Def: &types.Def{Schema: name.Schema, Name: name.Name}}
	mayHaveParts := name.Schema == informationSchema || strings.HasPrefix(key, "pg_") ||
		strings.HasSuffix(key, "range") || strings.HasSuffix(key, "vector")
	if !mayHaveParts { // which spares most types a search
		return t
	}
	switch r, found := find(typeTable, key); {
	case !found:
		t.Kind, t.Fields = types.Composite, Relation(name)
	case strings.Contains(r[2], "D"):
		t.Kind, t.Base = types.Domain, typeOf(r[3])
	case r[3] != "":
		t.Elem = typeOf(r[3])
	}
	return t
}

// typeKey is the reverse of typeOf. It gives a key that no line has for a type that the input defines.
func typeKey(t types.Type) string {
	switch {
	case t.Kind == types.Array:
		return typeKey(t.Elem) + "[]"
	case t.Kind == types.Foreign:
		return "+" + keyOf(plan.Name{Name: t.Name})
	case t.Kind == types.Base && t.Schema == types.Builtins:
		return t.Name
	}
	return "?unlisted"
}

// TraitsOf describes a base type of pg_catalog, or a Foreign type that has the name of an extension's.
func TraitsOf(t types.Type) (Traits, bool) {
	r, found := find(typeTable, typeKey(t))
	if !found {
		return Traits{Category: Other}, false
	}
	has := func(flag string) bool { return strings.Contains(r[2], flag) }
	return Traits{
		Category: Category(r[1][0]), Preferred: has("P"),
		Collatable: has("C"), Modifiable: has("M"), HasArray: has("A"),
		Equal: has("="), Order: has("<"), StableInput: has("I"), StableOutput: has("O"), Extension: r[4],
	}, true
}

// Method is how a cast converts.
type Method byte

// The methods.
const (
	ByFunction Method = 'f'
	ByText     Method = 'i' // it writes the value and reads it back
	Relabels   Method = 'b' // the two types are stored alike
)

// Cast is a conversion that the catalog lists.
type Cast struct {
	Context    plan.CastContext
	Method     Method
	Function   string          // its name, if the method is ByFunction
	Volatility plan.Volatility // of that function
	Extension  string
}

// CastBetween returns the cast between two types, if the catalog lists one.
func CastBetween(from, to types.Type) (Cast, bool) {
	r, found := find(castTable, typeKey(from)+"\t"+typeKey(to))
	if !found {
		return Cast{}, false
	}
	c := Cast{
		Context: plan.Explicitly, Method: Method(r[3][0]),
		Volatility: volatility(r[4]), Function: r[5], Extension: r[6],
	}
	switch r[2] {
	case "i":
		c.Context = plan.Implicitly
	case "a":
		c.Context = plan.OnAssignment
	}
	return c, true
}
