package typing

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Common converts expressions to one type, as for the arms of a CASE or a UNION. What names the construct in errors.
// The type has modifiers only if all the expressions have the same ones, and has the collation that they derive.
func (t Typer) Common(what string, exprs []plan.Expr) (types.Type, []plan.Expr, error) {
	common, err := t.commonType(what, typesOf(exprs))
	if err != nil {
		return types.Type{}, nil, err
	}
	converted := make([]plan.Expr, len(exprs))
	for i, e := range exprs {
		from := e.Type()
		if !t.convertsImplicitly(from, common) && !t.isOpaque(from) && !t.isOpaque(common) {
			return types.Type{}, nil, fmt.Errorf("%s could not convert type %s to %s", what, from.Unmodified(), common)
		}
		converted[i], err = t.Coerce(e, common, plan.Implicitly)
		if err != nil {
			return types.Type{}, nil, err
		}
	}
	differs := func(e plan.Expr) bool { return !slices.Equal(e.Type().Modifiers, converted[0].Type().Modifiers) }
	if len(converted) > 0 && !slices.ContainsFunc(converted, differs) {
		common.Modifiers = converted[0].Type().Modifiers
	}
	d, err := t.derive(converted...)
	return t.collated(common, d), converted, err
}

// commonType chooses the type, without checking that all convert to it. The first wins, unless
// it converts to a later one that does not convert back, and is not its category's preferred type.
func (t Typer) commonType(what string, all []types.Type) (types.Type, error) {
	known := slices.DeleteFunc(slices.Clone(all), isUnknown)
	if len(known) == 0 {
		return types.Builtin("text"), nil
	}
	if len(known) == len(all) && !slices.ContainsFunc(all, func(u types.Type) bool { return !same(u, all[0]) }) {
		return commonRecord(types.Type{Def: all[0].Def}, known), nil
	}
	common := known[0].Plain()
	for _, next := range known[1:] {
		next = next.Plain()
		commonCategory, preferred := category(common)
		nextCategory, _ := category(next)
		switch {
		case same(common, next):
		case t.isOpaque(common) || t.isOpaque(next):
			return nameless(), nil
		case commonCategory != nextCategory:
			return types.Type{}, fmt.Errorf("%s types %s and %s cannot be matched", what, common.Unmodified(), next.Unmodified())
		case !preferred && t.convertsImplicitly(common, next) && !t.convertsImplicitly(next, common):
			common = next
		}
	}
	return commonRecord(types.Type{Def: common.Def}, known), nil
}

// commonRecord forgets the fields of an anonymous record, unless they have the same types in all the records.
func commonRecord(common types.Type, all []types.Type) types.Type {
	alike := func(a, b types.Field) bool { return a.Type.Same(b.Type) }
	for _, other := range all {
		if isRecord(common) && !slices.EqualFunc(common.Fields, other.Plain().Fields, alike) {
			return types.Builtin("record")
		}
	}
	return common
}
