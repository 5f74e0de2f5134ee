package typing

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// isPolymorphic reports whether a type is anyelement, anycompatible or one of their kin. The type "any" is not.
func isPolymorphic(typ types.Type) bool {
	return typ.Kind == types.Base && typ.Schema == types.Builtins &&
		strings.HasPrefix(typ.Name, "any") && typ.Name != "any"
}

// family is what the types of one polymorphic family stand for in a call. A type with no Def is not known.
type family struct {
	element, array, span, multirange types.Type // span is the range type
	nonArray, enum                   bool       // what the element must be
}

// binding has the two families: that of anyelement, whose arguments must agree, and that
// of anycompatible, whose arguments are converted to a common type.
type binding struct {
	exact, compatible family
	elements          []types.Type // of the arguments in the second family
}

// member returns the family of a polymorphic type, and its role there: element, array, range and so on.
func (b *binding) member(declared types.Type) (*family, string) {
	if role, found := strings.CutPrefix(declared.Name, "anycompatible"); found {
		return &b.compatible, role
	}
	return &b.exact, strings.TrimPrefix(declared.Name, "any")
}

// agree sets a type that is not yet known, and otherwise reports whether it is the given one.
func agree(slot *types.Type, typ types.Type) bool {
	if slot.Def == nil {
		*slot = types.Type{Def: typ.Def}
	}
	return same(*slot, typ)
}

// bind works out the polymorphic types of a call, and reports whether the arguments fit them.
func (t Typer) bind(actual, declared []types.Type) (*binding, bool) {
	b := &binding{}
	for i, d := range declared {
		if isPolymorphic(d) && !b.add(actual[i], d) {
			return nil, false
		}
	}
	if len(b.elements) > 0 {
		common, err := t.commonType("argument", b.elements)
		unfit := func(e types.Type) bool {
			return !t.convertsImplicitly(e, common) && !t.isOpaque(e) && !t.isOpaque(common)
		}
		if err != nil || slices.ContainsFunc(b.elements, unfit) || !agree(&b.compatible.element, common) {
			return nil, false
		}
	}
	return b, b.exact.consistent() && b.compatible.consistent()
}

func (b *binding) add(actual, declared types.Type) bool {
	f, role := b.member(declared)
	f.nonArray, f.enum = f.nonArray || role == "nonarray", f.enum || role == "enum"
	if isUnknown(actual) {
		return true
	}
	element, plain := actual, actual.Plain()
	switch role {
	case "array":
		if isBuiltin(plain, "anyarray") { // a column of pg_stats
			return agree(&f.array, plain)
		}
		if !isArray(plain) || f == &b.exact && !agree(&f.array, plain) {
			return false
		}
		element = plain.Elem
	case "multirange":
		if !isMultirange(plain) || !agree(&f.multirange, plain) {
			return false
		}
		plain = plain.Elem
		fallthrough
	case "range":
		if !isRange(plain) || !agree(&f.span, plain) || !agree(&f.element, plain.Elem) {
			return false
		}
		element = plain.Elem
	}
	if f == &b.compatible {
		b.elements = append(b.elements, element)
		return true
	}
	return agree(&f.element, element)
}

func (f *family) consistent() bool {
	if f.element.Def == nil {
		return !f.enum
	}
	return !(f.nonArray && isArray(f.element)) && !(f.enum && f.element.Kind != types.Enum)
}

// resolve returns the type that a declared one stands for.
func (t Typer) resolve(b *binding, declared types.Type) (types.Type, error) {
	if isRecord(declared) &&
		slices.ContainsFunc(declared.Fields, func(f types.Field) bool { return isPolymorphic(f.Type) }) {
		return t.resolveFields(b, declared)
	}
	if !isPolymorphic(declared) {
		return declared, nil
	}
	f, role := b.member(declared)
	if f == &b.compatible && f.element.Def == nil {
		f.element = types.Builtin("text")
	}
	result := f.element
	switch role {
	case "array":
		result = f.array
		if result.Def == nil && f.element.Def != nil {
			return arrayOf(f.element)
		}
	case "range":
		result = f.span
	case "multirange":
		result = f.multirange
		if result.Def == nil && f.span.Def != nil {
			return t.multirangeOf(f.span), nil
		}
	}
	if result.Def == nil {
		return result, errors.New("could not determine polymorphic type because input has type unknown")
	}
	return result, nil
}

func (t Typer) resolveFields(b *binding, record types.Type) (types.Type, error) {
	fields := slices.Clone(record.Fields)
	for i := range fields {
		resolved, err := t.resolve(b, fields[i].Type)
		if err != nil {
			return record, err
		}
		fields[i].Type = resolved
	}
	return types.RecordOf(fields...), nil
}

func arrayOf(element types.Type) (types.Type, error) {
	traits, listed := builtin.TraitsOf(element)
	if element.Kind == types.Array || listed && !traits.HasArray {
		return element, fmt.Errorf("could not find array type for data type %s", element)
	}
	return types.ArrayOf(element), nil
}

// multirangeOf finds a range's multirange by the name that PostgreSQL gives it.
func (t Typer) multirangeOf(span types.Type) types.Type {
	name := span.Name + "_multirange"
	if strings.Contains(span.Name, "range") {
		name = strings.Replace(span.Name, "range", "multirange", 1)
	}
	if typ, found := t.definedType(plan.Name{Schema: span.Schema, Name: name}); found && isMultirange(typ) {
		return typ
	}
	return nameless()
}
