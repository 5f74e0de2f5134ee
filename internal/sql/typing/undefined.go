package typing

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

func isForeign(typ types.Type) bool { return innermost(typ).Kind == types.Foreign }

// mayBeUndefined reports whether a call that fits no known overload may yet be valid.
func (t Typer) mayBeUndefined(name plan.Name, actual []types.Type) bool {
	return slices.ContainsFunc(actual, isForeign) || t.mayLack(name) || isNewSystemFunction(name)
}

// isNewSystemFunction reports whether a name may be that of a function for administration, of which
// each version adds some.
func isNewSystemFunction(name plan.Name) bool {
	return strings.HasPrefix(name.Name, "pg_") && (name.Schema == "" || name.Schema == types.Builtins) &&
		len(builtin.Functions(name)) == 0
}

// isGuess reports whether a candidate was chosen by the type of an argument whose type is not known.
// That of an Undefined function may be an array, for one.
func isGuess(c *candidate, actual []types.Type) bool {
	for i, arg := range actual {
		if isNameless(arg) && !c.params[i].Is("any", "anyelement") {
			return true
		}
	}
	return false
}

// undefinedCall calls a function that is not known.
// It is of the kind of the known ones with that name, if there are any.
func (t Typer) undefinedCall(
	name plan.Name, known []builtin.Overload, args []plan.Expr, o CallOptions,
) (plan.Expr, error) {
	f := &plan.Function{}
	for i, k := range known {
		if i == 0 || k.Kind == plan.Windowing {
			f.Kind = k.Kind
		}
		f.ReturnsSet = f.ReturnsSet || k.ReturnsSet
		f.Volatility = max(f.Volatility, k.Volatility)
		f.Reads.Anything = f.Reads.Anything || k.Reads.Any()
	}
	if o.WithinGroup || o.Star && f.Kind == plan.Ordinary {
		f.Kind = plan.Aggregating
	}
	call, err := t.undefined(name, f, args)
	if err != nil {
		return nil, err
	}
	call.Variadic = o.Variadic
	if len(o.Names) > 0 && f.Kind == plan.Ordinary { // the order of its parameters is not known, so the names must stay
		f.Kind, f.Name, f.Schema = plan.Form, namedTemplate(f, o), ""
		call.Variadic = false
	}
	return call, nil
}

// undefined completes the description of a function or an operator that is not known, and calls it.
func (t Typer) undefined(name plan.Name, f *plan.Function, written []plan.Expr) (*plan.Call, error) {
	actual := typesOf(written)
	f.Origin, f.Schema, f.Name = plan.Undefined, undefinedSchema(name), name.Name
	f.Volatility = max(f.Volatility, plan.Unknown)
	f.Reads.Anything = f.Reads.Anything || t.mayRead(name, f, actual)
	f.Result = nameless()
	if f.Kind == plan.Operator && len(written) == 2 && isComparison(name.Name) {
		f.Result = types.Builtin("bool")
	}
	call := &plan.Call{Func: f, Result: f.Result}
	for _, arg := range written {
		arg, err := t.untypedArgument(arg)
		if err != nil {
			return nil, err
		}
		call.Args, f.Args = append(call.Args, arg), append(f.Args, types.Type{Def: arg.Type().Def})
	}
	return call, t.collate(call)
}

// untypedArgument gives the nameless type to a literal, since it is not known how the function reads it.
func (t Typer) untypedArgument(arg plan.Expr) (plan.Expr, error) {
	if !isUnknown(arg.Type()) {
		return arg, nil
	}
	return t.typed(arg, nameless(), plan.Implicitly)
}

func isComparison(operator string) bool {
	return slices.Contains([]string{"=", "<>", "<", "<=", ">", ">=", "~~", "!~~", "~~*", "!~~*"}, operator)
}

// mayRead reports whether an unknown function may read tables. It is taken not to if it has the name of one
// in an extension that does not, or if it seems to belong to the extension that brings an argument's type.
func (t Typer) mayRead(name plan.Name, f *plan.Function, actual []types.Type) bool {
	listed := builtin.Functions(name)
	if f.Kind == plan.Operator {
		listed = builtin.Operators(name)
	}
	if slices.ContainsFunc(listed, func(o builtin.Overload) bool { return o.Reads.Any() }) {
		return true
	}
	if slices.ContainsFunc(actual, isForeign) {
		hasExtensions := t.Scope != nil && len(t.Scope.Extensions()) > 0
		isNamed := func(typ types.Type) bool { return isForeign(typ) && !isNameless(innermost(typ)) }
		return f.Kind != plan.Operator && len(listed) == 0 && !(hasExtensions && slices.ContainsFunc(actual, isNamed))
	}
	return !slices.ContainsFunc(listed, func(o builtin.Overload) bool {
		return o.Extension != "" && len(o.Args) == len(actual) && t.accepts(o.Args, actual)
	})
}

func namedTemplate(f *plan.Function, o CallOptions) string {
	quote := func(name string) string { return strings.ReplaceAll(layout.Identifier(name), "$", "$$") }
	texts := make([]string, len(f.Args))
	for i := range texts {
		texts[i] = "$" + strconv.Itoa(i+1)
		if named := i - (len(texts) - len(o.Names)); named >= 0 {
			texts[i] = quote(o.Names[named]) + " => " + texts[i]
		}
	}
	if o.Variadic {
		texts[len(texts)-1] = "VARIADIC " + texts[len(texts)-1]
	}
	template := quote(f.Name) + "(" + strings.Join(texts, ", ") + ")"
	if f.Schema != "" {
		return quote(f.Schema) + "." + template
	}
	return template
}
