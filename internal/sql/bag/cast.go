package bag

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// cast converts a value. One that would overflow raises an error, so a conversion that does not
// round changes no number.
func (t *Translator) cast(e *plan.Cast, v scalar, in *scope) scalar {
	from, to := e.Arg.Type().Plain(), e.Result.Plain()
	if e.Func != nil {
		name := t.functionName(e.Func, e.Func.Name, []types.Type{from}, in)
		return t.opaque(logic.Symbol{Name: fmt.Sprint("cast by ", name, e.Assignment)},
			e.Result, v.class, t.shownForm(v))
	}
	if member, ok := t.textMember(e.Arg, to, in); ok {
		return member
	}
	if converted, ok := t.zoneCast(e, v, in); ok {
		return converted
	}
	switch {
	case keepsValue(from, to):
		return v
	case isNumber(from) && isNumber(to):
		return t.rounded(v, to)
	case hasLabels(from) && t.family(from) != "" && len(from.Labels) <= maxLabels &&
		to.Is("text", "varchar") && to.Modifiers == nil:
		text := t.Null
		for _, label := range from.Labels {
			text = t.If(t.Equal(v.class, t.constantClass(from, value.Enum(label))), t.Constant("text", label), text)
		}
		return scalar{text, t.Null}
	case from.Is("timestamp") && to.Is("date"):
		return scalar{t.Truncate(logic.Day, v.class), t.Null}
	case t.exactly(from) && to.Is("float8") && t.exactly(to): // a real is compared as a double, so its rounding shows
		return v
	}
	name := fmt.Sprint("cast of ", typeName(types.Type{Def: from.Def}),
		e.Assignment, in.at(e.Volatility, "a cast to "+to.String()))
	symbol := logic.Symbol{
		Name: name, Strict: 1, NotNull: from.Kind != types.Foreign &&
			to.Kind != types.Foreign && !from.Is("jsonb", "json"),
	}
	if from.Is("bpchar") && to.Is("text", "varchar") { // it drops the padding
		return t.opaque(symbol, to, v.class)
	}
	symbol.Compute = t.computing([]types.Type{from}, to, func(values []value.Value) (value.Value, bool) {
		return computedCast(e, values[0])
	})
	return t.opaque(symbol, to, t.arguments([]scalar{v}, []types.Type{from}, true)...)
}

// keepsValue reports whether a conversion between two types that are no domains leaves every value as it is.
func keepsValue(from, to types.Type) bool {
	switch {
	case from.Kind == types.Array && to.Kind == types.Array:
		from, to = from.Element().Plain(), to.Element().Plain()
		return from.Is("text", "varchar") && keepsValue(from, to) || from.Same(to) && to.Modifiers == nil
	case from.Is("text", "varchar") && to.Is("text", "varchar"):
		return to.Modifiers == nil || from.Modifiers != nil && from.Modifiers[0] <= to.Modifiers[0]
	case from.Is("date") && to.Is("timestamp"):
		return true
	}
	return from.Same(to) && (len(to.Modifiers) == 0 || !to.Is("numeric") && slices.Equal(from.Modifiers, to.Modifiers))
}

// rounded converts a number to another type of number.
func (t *Translator) rounded(v scalar, to types.Type) scalar {
	scale := t.storedForm(to)
	if scale == nil {
		return v
	}
	negative := len(to.Modifiers) == 2 && to.Modifiers[1] < 0
	if t.wider(v.form, scale) == scale && !negative {
		return scalar{v.class, scale}
	}
	symbol := logic.Symbol{Name: "rounded", Strict: 1, NotNull: true}
	if isInteger(to) {
		to = types.Builtin("int8")
	}
	return scalar{t.opaque(symbol, types.Type{Def: to.Def, Modifiers: to.Modifiers}, v.class).class, scale}
}
