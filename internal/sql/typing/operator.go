package typing

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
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
	key := operandsOf(name, actual)
	found := []*candidate{t.operators[key]}
	if found[0] == nil {
		found = t.bestOperators(name, actual)
	}
	if len(found) == 1 && t.operators != nil {
		t.operators[key] = found[0]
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

// operands is all that the choice of an operator depends on.
type operands struct {
	name  plan.Name
	types [2]typeKey
}

// typeKey is equal only for types that are the same.
type typeKey struct {
	def     *types.Def // nil for a built-in type, since those are made anew
	builtin string
	isArray bool
}

func operandsOf(name plan.Name, actual []types.Type) operands {
	key := operands{name: name}
	for i, typ := range actual {
		if typ.Kind == types.Array {
			key.types[i].isArray, typ = true, typ.Elem
		}
		if typ.Kind == types.Base && typ.Schema == types.Builtins {
			key.types[i].builtin = typ.Name
		} else {
			key.types[i].def = typ.Def
		}
	}
	return key
}

// bestOperators returns the overloads that suit the operands best. The call is valid if there is one.
func (t Typer) bestOperators(name plan.Name, actual []types.Type) []*candidate {
	if len(actual) == 2 && (t.Scope == nil || len(t.Scope.Operators(name)) == 0) { // most calls are settled here
		supposed := supposedOperands(actual)
		if o, found := builtin.OperatorOn(name, supposed[0], supposed[1]); found {
			return []*candidate{{Overload: o, params: o.Args}}
		}
	}
	var candidates []*candidate
	for _, o := range t.overloads(name, plan.Operator) {
		mayRepeat := o.Origin != plan.Builtin || len(candidates) > 0 && candidates[0].Origin != plan.Builtin
		if len(o.Args) == len(actual) && !(mayRepeat && exactMatch(candidates, o.Args) != nil) {
			candidates = append(candidates, &candidate{Overload: o, params: o.Args})
		}
	}
	if c := exactOperator(candidates, actual); c != nil {
		return []*candidate{c}
	}
	if slices.ContainsFunc(actual, t.isOpaque) { // a polymorphic operator may fit, but the type may have its own
		return nil
	}
	return t.best(candidates, actual)
}

// supposedOperands gives an operand with no type that of the other.
func supposedOperands(actual []types.Type) []types.Type {
	unknown := slices.IndexFunc(actual, isUnknown)
	if len(actual) == 1 || unknown < 0 {
		return actual
	}
	return []types.Type{actual[1-unknown], actual[1-unknown]}
}

// exactOperator finds the operator on just these types. Beside an operand with no type, a domain may act as its base.
func exactOperator(candidates []*candidate, actual []types.Type) *candidate {
	supposed := supposedOperands(actual)
	c := exactMatch(candidates, supposed)
	if c == nil && len(actual) == 2 && slices.ContainsFunc(actual, isUnknown) {
		return exactMatch(candidates, []types.Type{supposed[0].Plain(), supposed[1].Plain()})
	}
	return c
}
