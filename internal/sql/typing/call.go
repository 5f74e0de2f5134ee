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

// maxArguments is PostgreSQL's limit for one call.
const maxArguments = 100

// CallOptions tells how a call was written.
type CallOptions struct {
	Names       []string // of the last arguments, or of all with "" for those that have none
	Variadic    bool     // the last argument is marked VARIADIC
	Star        bool     // f(*)
	WithinGroup bool     // the last arguments are those of WITHIN GROUP (ORDER BY …)
}

// Call applies a function of any kind. It gives a *plan.Call, unless the name is a type's and the call converts to it.
func (t Typer) Call(name plan.Name, args []plan.Expr, o CallOptions) (plan.Expr, error) {
	for len(o.Names) > 0 && o.Names[0] == "" {
		o.Names = o.Names[1:]
	}
	switch {
	case len(args) > maxArguments:
		return nil, fmt.Errorf("cannot pass more than %d arguments to a function", maxArguments)
	case slices.Contains(o.Names, ""):
		return nil, errors.New("positional argument cannot follow named argument")
	}
	actual, overloads := typesOf(args), t.overloads(name, plan.Ordinary)
	candidates := lineUp(overloads, len(args), o)
	found := []*candidate{exactMatch(candidates, actual)}
	if found[0] == nil {
		if to, isCast := t.castByName(name, args, o); isCast {
			return t.Coerce(args[0], to, plan.Explicitly)
		}
		found = t.best(candidates, actual)
	}
	switch {
	case len(found) == 1 && !found[0].ambiguous && !isGuess(found[0], actual):
		return t.call(found[0], args, o)
	case t.mayBeUndefined(name, actual):
		return t.undefinedCall(name, overloads, args, o)
	case len(found) > 0:
		return nil, fmt.Errorf("function %s is not unique", signature(name, actual))
	}
	return nil, fmt.Errorf("function %s does not exist", signature(name, actual))
}

func signature(name plan.Name, args []types.Type) string {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = arg.Unmodified().String()
	}
	return written(name) + "(" + strings.Join(texts, ", ") + ")"
}

// lineUp returns the overloads that can take so many arguments with those names. Of two that line up alike, the
// one that is earlier on the path wins, and within a schema the one that is not variadic.
func lineUp(overloads []builtin.Overload, count int, o CallOptions) (candidates []*candidate) {
	for _, overload := range overloads {
		c := candidateFor(overload, count, o)
		if c == nil {
			continue
		}
		switch earlier := exactMatch(candidates, c.params); {
		case earlier == nil:
			candidates = append(candidates, c)
		case earlier.Schema != c.Schema || earlier.Origin != c.Origin || c.spreads && !earlier.spreads:
		case earlier.spreads && !c.spreads:
			*earlier = *c
		default:
			earlier.ambiguous = true
		}
	}
	return candidates
}

func candidateFor(f builtin.Overload, count int, o CallOptions) *candidate {
	required, last := len(f.Args)-len(f.Defaults), len(f.Args)-1
	switch {
	case f.Variadic && !o.Variadic && len(o.Names) > 0:
		return nil
	case f.Variadic && !o.Variadic && count > last:
		repeated := slices.Repeat([]types.Type{variadicElement(f.Args[last])}, count-last)
		return &candidate{Overload: f, params: slices.Concat(f.Args[:last], repeated), spreads: true}
	case count < required || count > len(f.Args):
		return nil
	case len(o.Names) == 0:
		return &candidate{Overload: f, params: f.Args[:count]}
	}
	c := &candidate{Overload: f}
	for i := range count {
		position := i
		if named := i - (count - len(o.Names)); named >= 0 {
			position = slices.Index(f.ArgNames, o.Names[named])
		}
		if position < 0 || position > last || slices.Contains(c.positions, position) {
			return nil
		}
		c.positions, c.params = append(c.positions, position), append(c.params, f.Args[position])
	}
	for position := range required {
		if !slices.Contains(c.positions, position) {
			return nil
		}
	}
	return c
}

func variadicElement(array types.Type) types.Type {
	switch {
	case array.Is("anyarray"):
		return types.Builtin("anyelement")
	case array.Is("anycompatiblearray"):
		return types.Builtin("anycompatible")
	case isArray(array):
		return array.Element()
	}
	return array
}

// castByName reports whether a call such as text(x) is a cast: it is if no function is needed to convert.
func (t Typer) castByName(name plan.Name, args []plan.Expr, o CallOptions) (types.Type, bool) {
	if len(args) != 1 || len(o.Names) > 0 || o.WithinGroup {
		return types.Type{}, false
	}
	to, found := t.definedType(name)
	if !found || to.Kind == types.Composite {
		return to, false
	}
	from := args[0].Type()
	if _, isLiteral := args[0].(*plan.Const); isLiteral && isUnknown(from) {
		return to, true
	}
	way, found := t.conversion(from, to, plan.Explicitly)
	isRowToText := (isRecord(from) || from.Plain().Kind == types.Composite) && isString(to)
	return to, found && (way.method == builtin.Relabels || way.method == builtin.ByText && !isRowToText)
}

// call checks that a call is written as its kind of function needs, and applies it.
func (t Typer) call(c *candidate, args []plan.Expr, o CallOptions) (plan.Expr, error) {
	isAggregate := c.Kind == plan.Aggregating
	switch {
	case o.Star && !isAggregate && c.Kind != plan.Windowing:
		return nil, fmt.Errorf("%s(*) specified, but %[1]s is not an aggregate function", c.Name)
	case isAggregate && len(args) == 0 && !o.Star:
		return nil, fmt.Errorf("%s(*) must be used to call a parameterless aggregate function", c.Name)
	case c.WithinGroup && !o.WithinGroup:
		return nil, fmt.Errorf("WITHIN GROUP is required for ordered-set aggregate %s", c.Name)
	case o.WithinGroup && !c.WithinGroup && (c.Origin == plan.Builtin || !isAggregate):
		return nil, fmt.Errorf("%s is not an ordered-set aggregate, so it cannot have WITHIN GROUP", c.Name)
	case o.Variadic && c.Variadic && !isArray(args[len(args)-1].Type()) && isBuiltin(c.Args[len(c.Args)-1], "any"):
		return nil, errors.New("VARIADIC argument must be an array")
	}
	if c.Hypothetical {
		var err error
		args, err = t.hypotheticalRow(c.Name, args)
		if err != nil {
			return nil, err
		}
	}
	call, err := t.apply(c, args, o.Variadic)
	if err != nil {
		return nil, err
	}
	if len(call.Args) == 1 && c.Origin == plan.Builtin { // date(x) and x::date are to be one plan
		listed, found := builtin.CastBetween(call.Args[0].Type(), call.Result)
		if found && listed.Function == c.Name && c.Name == call.Result.Name {
			return t.Coerce(call.Args[0], call.Result, plan.Explicitly)
		}
	}
	return call, nil
}

// hypotheticalRow gives each direct argument of rank(…) WITHIN GROUP a type in common with its sort key.
func (t Typer) hypotheticalRow(name string, args []plan.Expr) ([]plan.Expr, error) {
	if len(args)%2 != 0 {
		return nil, fmt.Errorf("%s needs as many direct arguments as ordering columns", name)
	}
	args = slices.Clone(args)
	half := len(args) / 2
	for i := range half {
		_, pair, err := t.Common("WITHIN GROUP", []plan.Expr{args[half+i], args[i]})
		if err != nil {
			return nil, err
		}
		args[half+i], args[i] = pair[0], pair[1]
	}
	return args, nil
}

// ResultColumns returns the OUT parameters of a call's function, or the fields of its composite result.
// It returns nil for any other call.
func (t Typer) ResultColumns(call *plan.Call) []types.Field {
	if result := call.Result.Plain(); result.Kind == types.Composite {
		return result.Fields
	}
	if call.Func.Origin == plan.Defined {
		return nil
	}
	for _, o := range builtin.Functions(plan.Name{Schema: call.Func.Schema, Name: call.Func.Name}) {
		if len(o.Outs) == 1 && o.Outs[0].Name != "" && slices.EqualFunc(o.Args, call.Func.Args, same) {
			return []types.Field{{Name: o.Outs[0].Name, Type: call.Result}}
		}
	}
	return nil
}
