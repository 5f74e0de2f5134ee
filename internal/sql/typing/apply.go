package typing

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// apply makes the call of a chosen overload. Variadic says that the last argument was marked so.
func (t Typer) apply(c *candidate, written []plan.Expr, variadic bool) (*plan.Call, error) {
	args, params := c.complete(written)
	actual := typesOf(args)
	b, fits := t.bind(actual, params)
	if !fits {
		return nil, fmt.Errorf("the arguments of %s do not agree with its defaults", c.Name)
	}
	for i, param := range params {
		to, err := t.resolve(b, param)
		if err != nil {
			return nil, err
		}
		if isBuiltin(to, "any") && !c.Is("pg_typeof") {
			args[i], err = t.Resolved(args[i])
		} else {
			args[i], err = t.Coerce(args[i], t.localized(types.Type{Def: to.Def}, actual), plan.Implicitly)
		}
		if err != nil {
			return nil, err
		}
	}
	result, err := t.resolve(b, c.Result)
	if err != nil {
		return nil, err
	}
	call := &plan.Call{Func: c.Function, Args: args, Result: t.localized(types.Type{Def: result.Def}, actual)}
	call.Variadic = c.Variadic && !c.spreads && (variadic || len(written) < len(args))
	return call, t.collate(call)
}

// complete puts the arguments in the order of the parameters, and adds the defaults.
func (c *candidate) complete(written []plan.Expr) ([]plan.Expr, []types.Type) {
	if c.spreads {
		return slices.Clone(written), c.params
	}
	args := make([]plan.Expr, len(c.Args))
	copy(args[len(args)-len(c.Defaults):], c.Defaults)
	for i, arg := range written {
		if c.positions != nil {
			i = c.positions[i]
		}
		args[i] = arg
	}
	return args, c.Args
}

// collate sets the collations of a call that is being made.
func (t Typer) collate(call *plan.Call) error {
	d, err := t.derive(call.Args...)
	if err != nil {
		return err
	}
	if d.collation != nil && d.collation.Name == indeterminate && needsCollation(call.Func) {
		return fmt.Errorf("could not determine which collation to use for %s; add a COLLATE clause", call.Func.Name)
	}
	call.Collation, call.Result = d.collation, t.collated(call.Result, d)
	return nil
}
