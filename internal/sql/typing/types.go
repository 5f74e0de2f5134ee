package typing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Type returns the type of a name, as pg_type spells it.
func (t Typer) Type(name plan.Name, modifiers []int) (types.Type, error) {
	typ, found := t.definedType(name)
	if !found && t.mayLack(name) {
		def := &types.Def{Kind: types.Foreign, Schema: name.Schema, Name: name.Name}
		if def.Schema == "" {
			def.Schema = defaultSchema
		}
		typ, found = types.Type{Def: def}, true
	}
	if !found {
		return types.Type{}, fmt.Errorf("type %q does not exist", written(name))
	}
	typ.Collation = t.defaultCollation(typ)
	if len(modifiers) == 0 {
		return typ, nil
	}
	var err error
	typ.Modifiers, err = checkedModifiers(typ, modifiers)
	return typ, err
}

func (t Typer) definedType(name plan.Name) (types.Type, bool) {
	if t.Scope != nil {
		if def := t.Scope.Type(name); def != nil {
			return types.Type{Def: def}, true
		}
	}
	return builtin.Type(name)
}

// The bounds that PostgreSQL sets on modifiers.
const (
	maxLength    = 10 << 20
	maxDigits    = 1000
	maxPrecision = 6 // digits of a second
)

// checkedModifiers returns the modifiers in one spelling: numeric(6) is numeric(6,0).
func checkedModifiers(typ types.Type, m []int) ([]int, error) {
	if typ.Kind == types.Array {
		typ = typ.Elem
	}
	traits, _ := builtin.TraitsOf(typ)
	switch {
	case typ.Kind == types.Foreign:
		return m, nil
	case !traits.Modifiable:
		return nil, fmt.Errorf("type modifier is not allowed for type %q", typ)
	case len(m) > 2 || len(m) == 2 && !typ.Is("numeric", "interval"):
		return nil, errors.New("invalid type modifier")
	case typ.Is("numeric"):
		m = append(slices.Clone(m), 0)[:2]
		if m[0] < 1 || m[0] > maxDigits || m[1] < -maxDigits || m[1] > maxDigits {
			return nil, fmt.Errorf("NUMERIC precision and scale (%d,%d) are out of range", m[0], m[1])
		}
	case typ.Is("bpchar", "varchar") && m[0] > maxLength, typ.Is("bpchar", "varchar", "bit", "varbit") && m[0] < 1:
		return nil, fmt.Errorf("length for type %s must be between 1 and %d", typ, maxLength)
	case m[len(m)-1] < 0:
		return nil, fmt.Errorf("precision for type %s must not be negative", typ)
	case typ.Is("time", "timetz", "timestamp", "timestamptz"):
		return []int{min(m[0], maxPrecision)}, nil
	}
	return m, nil
}

func written(name plan.Name) string {
	if name.Schema == "" {
		return name.Name
	}
	return name.Schema + "." + name.Name
}

// CanEqual reports whether a type has the equality that DISTINCT, GROUP BY and UNION need.
func (t Typer) CanEqual(typ types.Type) bool {
	return t.everyPart(typ, func(traits builtin.Traits) bool { return traits.Equal })
}

// CanOrder reports whether a type has a default order.
func (t Typer) CanOrder(typ types.Type) bool {
	return t.everyPart(typ, func(traits builtin.Traits) bool { return traits.Order })
}

func (t Typer) everyPart(typ types.Type, has func(builtin.Traits) bool) bool {
	typ = typ.Plain()
	switch typ.Kind {
	case types.Array:
		return t.everyPart(typ.Elem, has)
	case types.Composite: // the fields of an anonymous record are checked only when two are compared
		return typ.Name == "" ||
			!slices.ContainsFunc(typ.Fields, func(f types.Field) bool { return !t.everyPart(f.Type, has) })
	}
	traits, listed := builtin.TraitsOf(typ)
	return !listed || typ.Overloaded || isUnknown(typ) || has(traits)
}

// Element returns the type of an array's elements. It also takes a domain over an array, int2vector and oidvector.
func Element(array types.Type) (types.Type, bool) {
	array = array.Plain()
	if array.Kind != types.Array && !array.Is("int2vector", "oidvector") {
		return types.Type{}, false
	}
	return array.Element(), true
}

func isArray(typ types.Type) bool {
	_, found := Element(typ)
	return found
}

// innermost strips a type of its domains and array brackets.
func innermost(typ types.Type) types.Type {
	for typ = typ.Plain(); typ.Kind == types.Array; {
		typ = typ.Element().Plain()
	}
	return typ
}

// isBuiltin is Type.Is, but false of a domain.
func isBuiltin(typ types.Type, names ...string) bool {
	return typ.Kind == types.Base && typ.Is(names...)
}

func isUnknown(typ types.Type) bool { return isBuiltin(typ, "unknown") }

// isRecord reports whether a type is an anonymous record, whether or not its fields are known.
func isRecord(typ types.Type) bool {
	return typ.Kind == types.Composite && typ.Name == "" || isBuiltin(typ, "record")
}

func hasSubtype(typ types.Type) bool {
	return typ.Kind == types.Base && typ.Elem.Def != nil && !isArray(typ)
}

func isRange(typ types.Type) bool      { return hasSubtype(typ) && !hasSubtype(typ.Elem) }
func isMultirange(typ types.Type) bool { return hasSubtype(typ) && hasSubtype(typ.Elem) }

// nameless returns the type of what an Undefined function gives.
func nameless() types.Type { return types.Type{Def: &types.Def{Kind: types.Foreign}} }

func isNameless(typ types.Type) bool { return typ.Kind == types.Foreign && typ.Name == "" }

// isOpaque reports whether nothing is known of the conversions and operators of a type, or of its elements.
func (t Typer) isOpaque(typ types.Type) bool {
	typ = innermost(typ)
	if typ.Kind != types.Foreign {
		return false
	}
	traits, listed := builtin.TraitsOf(typ)
	return !listed || !t.installed(traits.Extension)
}

// same reports whether PostgreSQL holds two types to be one. To it all anonymous records are alike.
func same(a, b types.Type) bool {
	switch {
	case a.Kind == types.Array && b.Kind == types.Array:
		return same(a.Elem, b.Elem)
	case a.Kind == types.Foreign && b.Kind == types.Foreign:
		return a.Name == b.Name && (a.Schema == b.Schema || a.Schema == "" || b.Schema == "")
	}
	return a.Same(b) || isRecord(a) && isRecord(b)
}

// category returns a type's category, and whether it is the preferred type there.
func category(typ types.Type) (builtin.Category, bool) {
	switch plain := typ.Plain(); {
	case isRecord(plain), plain.Kind == types.Array && isRecord(plain.Elem):
		return builtin.Pseudo, false
	case plain.Kind == types.Array:
		return builtin.Arrays, false
	case plain.Kind == types.Composite:
		return builtin.Composites, false
	case plain.Kind == types.Enum:
		return builtin.Enums, false
	case hasSubtype(plain):
		return builtin.Ranges, false
	}
	traits, _ := builtin.TraitsOf(typ.Plain())
	return traits.Category, traits.Preferred && typ.Kind != types.Domain
}

func isString(typ types.Type) bool {
	c, _ := category(typ)
	return c == builtin.Strings
}

func typesOf(exprs []plan.Expr) []types.Type {
	result := make([]types.Type, len(exprs))
	for i, e := range exprs {
		result[i] = e.Type()
	}
	return result
}
