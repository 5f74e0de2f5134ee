package typing

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// conversion is a way from one type to another.
type conversion struct {
	method     builtin.Method
	volatility plan.Volatility
	function   *plan.Function // as in plan.Cast
}

// Coerce converts an expression to a type, if that is allowed in the context. It returns the expression itself if
// that has the type already, and the modifiers if any are asked for. The collation is derived, and not taken from to.
func (t Typer) Coerce(e plan.Expr, to types.Type, context plan.CastContext) (plan.Expr, error) {
	from := e.Type()
	switch {
	case isBuiltin(to, "any"), isPolymorphic(to) && !isUnknown(from):
		return e, nil
	case isUnknown(from) && !isUnknown(to):
		return t.typed(e, to, context)
	case same(from, to) && (len(to.Modifiers) == 0 || slices.Equal(from.Modifiers, to.Modifiers)):
		return e, nil
	case acceptsRows(to, from):
		return e, nil
	case isRecord(from) && to.Plain().Kind == types.Composite:
		return t.namedRow(e, to, context)
	}
	// IN and a dump make a varchar of a literal before they make a text of it, and = does not. All are to be one plan.
	if c, isConst := e.(*plan.Const); isConst && isBuiltin(from, "varchar") && isBuiltin(to, "text") {
		return &plan.Const{Result: types.Builtin("text"), Null: c.Null, Text: c.Text, Typed: c.Typed}, nil
	}
	way, found := t.conversion(from, to, context)
	if !found && (t.isOpaque(from) || t.isOpaque(to)) {
		way, found = unknownConversion(from, to), true
	}
	if !found {
		return nil, fmt.Errorf("cannot cast type %s to %s", from.Unmodified(), to.Unmodified())
	}
	return t.cast(e, to, context, way), nil
}

// Resolved gives the type text to a literal or a parameter that has none yet.
func (t Typer) Resolved(e plan.Expr) (plan.Expr, error) {
	if !isUnknown(e.Type()) {
		return e, nil
	}
	return t.typed(e, types.Builtin("text"), plan.Implicitly)
}

func (t Typer) cast(e plan.Expr, to types.Type, context plan.CastContext, way conversion) *plan.Cast {
	from := e.Type()
	result := t.collated(to, derivation{collationOf(from), isCollatable(from)})
	if own := t.defaultCollation(to); own != nil && to.Kind == types.Domain {
		result.Collation = own
	}
	return &plan.Cast{
		Arg: e, Result: result, Func: way.function, Volatility: way.volatility,
		Implicit: context != plan.Explicitly, Assignment: context == plan.OnAssignment,
	}
}

// acceptsRows reports whether to is record or record[], and from is a composite type that fits it as it is.
func acceptsRows(to, from types.Type) bool {
	if to.Kind == types.Array && from.Kind == types.Array {
		to, from = to.Elem, from.Elem
	}
	return isRecord(to) && from.Plain().Kind == types.Composite
}

// namedRow converts an anonymous record, field by field.
func (t Typer) namedRow(e plan.Expr, to types.Type, context plan.CastContext) (plan.Expr, error) {
	plain := to.Plain()
	row, isRow := e.(*plan.Row)
	switch {
	case !isRow:
		return nil, fmt.Errorf("cannot cast type record to %s", to)
	case len(row.Fields) != len(plain.Fields) && plain.Uncertain:
		return t.cast(e, to, context, unknownConversion(e.Type(), to)), nil
	case len(row.Fields) != len(plain.Fields):
		return nil, fmt.Errorf("cannot cast type record to %s: got %d columns, want %d",
			to, len(row.Fields), len(plain.Fields))
	}
	named := &plan.Row{Result: plain, Whole: row.Whole}
	for i, field := range row.Fields {
		converted, err := t.Coerce(field, plain.Fields[i].Type, context)
		if err != nil {
			return nil, fmt.Errorf("%w, in column %d of %s", err, i+1, to)
		}
		named.Fields = append(named.Fields, converted)
	}
	return t.Coerce(named, to, context)
}

// convertsImplicitly reports whether an argument of one type fits a parameter of another, which is not polymorphic.
func (t Typer) convertsImplicitly(from, to types.Type) bool {
	if same(from, to) || isUnknown(from) || isBuiltin(to, "any") || acceptsRows(to, from) ||
		isRecord(from) && to.Plain().Kind == types.Composite {
		return true
	}
	_, found := t.conversion(from, to, plan.Implicitly)
	return found
}

// conversion finds the way between two types. A domain converts as its base type does.
func (t Typer) conversion(from, to types.Type, context plan.CastContext) (conversion, bool) {
	from, to = from.Plain(), to.Plain()
	if same(from, to) {
		return conversion{method: builtin.Relabels}, true
	}
	if t.Scope != nil {
		if rule := t.Scope.Cast(from, to); rule != nil {
			return definedConversion(rule, from, to), rule.Context <= context
		}
	}
	if listed, found := builtin.CastBetween(from, to); found && t.installed(listed.Extension) {
		way := conversion{method: listed.Method, volatility: listed.Volatility}
		if listed.Method == builtin.ByText {
			way = t.throughText(from, to)
		} else if listed.Extension != "" {
			way.function = undefinedCast(from, to, way.volatility)
		}
		return way, listed.Context <= context
	}
	if elem, found := Element(from); found && to.Kind == types.Array {
		if way, found := t.conversion(elem, to.Elem, context); found {
			way.method = builtin.ByFunction
			return way, true
		}
	}
	if context >= plan.OnAssignment && isString(to) || context == plan.Explicitly && isString(from) {
		return t.throughText(from, to), true
	}
	return conversion{method: builtin.ByFunction}, t.inherits(from, to)
}

func definedConversion(rule *plan.CastRule, from, to types.Type) conversion {
	f := rule.Func
	if f == nil {
		f = undefinedCast(from, to, plan.Unknown)
	}
	return conversion{method: builtin.ByFunction, volatility: f.Volatility, function: f}
}

// throughText is the conversion that writes a value and reads it back.
func (t Typer) throughText(from, to types.Type) conversion {
	way := conversion{method: builtin.ByText, volatility: max(
		t.textVolatility(from, func(traits builtin.Traits) bool { return traits.StableOutput }),
		t.textVolatility(to, func(traits builtin.Traits) bool { return traits.StableInput }))}
	if innermost(from).Kind == types.Foreign || innermost(to).Kind == types.Foreign {
		way.function = undefinedCast(from, to, way.volatility)
	}
	return way
}

// textVolatility tells what reading or writing a type's text depends on. PostgreSQL marks that of every enum, array,
// range and row as stable, since it reads the catalog. Here the catalog is fixed, so only the parts count.
func (t Typer) textVolatility(typ types.Type, isStable func(builtin.Traits) bool) plan.Volatility {
	switch typ = typ.Plain(); {
	case t.isOpaque(typ):
		return plan.Unknown
	case typ.Elem.Def != nil:
		return t.textVolatility(typ.Elem, isStable)
	}
	result := plan.Immutable
	if traits, _ := builtin.TraitsOf(typ); isStable(traits) {
		result = plan.Stable
	}
	for _, field := range typ.Fields {
		result = max(result, t.textVolatility(field.Type, isStable))
	}
	return result
}

func unknownConversion(from, to types.Type) conversion {
	return conversion{volatility: plan.Unknown, function: undefinedCast(from, to, plan.Unknown)}
}

// undefinedCast stands for a conversion whose code is not in the input.
func undefinedCast(from, to types.Type, volatility plan.Volatility) *plan.Function {
	to = types.Type{Def: to.Def}
	return &plan.Function{
		Origin: plan.Undefined, Name: "cast to " + to.String(),
		Args: []types.Type{{Def: from.Def}}, Result: to, Volatility: volatility,
	}
}
