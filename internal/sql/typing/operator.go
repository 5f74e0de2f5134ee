package typing

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Operator applies an operator. Left is nil for a prefix.
func (t Typer) Operator(name plan.Name, left, right plan.Expr) (*plan.Call, error) {
	args := []plan.Expr{left, right}
	if left == nil {
		args = args[1:]
	}
	actual := typesOf(args)
	var candidates []*candidate
	for _, o := range t.overloads(name, plan.Operator) {
		mayRepeat := o.Origin != plan.Builtin || len(candidates) > 0 && candidates[0].Origin != plan.Builtin
		if len(o.Args) == len(args) && !(mayRepeat && exactMatch(candidates, o.Args) != nil) {
			candidates = append(candidates, &candidate{Overload: o, params: o.Args})
		}
	}
	if c := exactOperator(candidates, actual); c != nil {
		return t.apply(c, args, false)
	}
	var found []*candidate
	if !slices.ContainsFunc(actual, t.isOpaque) { // a polymorphic operator may fit, but the type may have its own
		found = t.best(candidates, actual)
	}
	switch {
	case len(found) == 1:
		return t.apply(found[0], args, false)
	case t.mayBeUndefined(name, actual):
		return t.undefined(name, &plan.Function{Kind: plan.Operator}, args)
	}
	call := written(name) + " " + right.Type().Unmodified().String()
	if left != nil {
		call = left.Type().Unmodified().String() + " " + call
	}
	if len(found) > 1 {
		return nil, fmt.Errorf("operator is not unique: %s", call)
	}
	return nil, fmt.Errorf("operator does not exist: %s", call)
}

// exactOperator finds the operator on just these types. An operand with no type is supposed to have the other's.
func exactOperator(candidates []*candidate, actual []types.Type) *candidate {
	unknown := slices.IndexFunc(actual, isUnknown)
	if len(actual) == 1 || unknown < 0 {
		return exactMatch(candidates, actual)
	}
	other := actual[1-unknown]
	if c := exactMatch(candidates, []types.Type{other, other}); c != nil {
		return c
	}
	return exactMatch(candidates, []types.Type{other.Plain(), other.Plain()})
}
