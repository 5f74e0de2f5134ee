package interpolate

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Goal is "exists Parameters: forall Elements: (Lambda <-> Rho)".
type Goal struct {
	Parameters, Elements []nrc.Binder
	Lambda, Rho          *nrc.Expr
}

// ParseGoal takes a formula apart. The error says, for the user, why it is no goal.
func ParseGoal(f *nrc.Expr) (Goal, error) {
	var g Goal
	for positive := true; f.Op != nrc.OpIff || !positive; f = f.Args[0] {
		quantifies := f.Op == nrc.OpExists || f.Op == nrc.OpForall
		switch {
		case f.Op == nrc.OpNot:
			positive = !positive
		case (f.Op == nrc.OpAnd || f.Op == nrc.OpOr) && len(f.Args) == 1:
		case quantifies && (f.Op == nrc.OpForall) == positive:
			g.Elements = append(g.Elements, f.Binders...)
		case quantifies && g.Elements == nil:
			g.Parameters = append(g.Parameters, f.Binders...)
		default:
			return g, errors.New("the goal must have the form ∃y. ∀z. (λ ↔ ρ), with any number of variables in each block")
		}
	}
	g.Lambda, g.Rho = f.Args[0], f.Args[1]
	if g.hasParameter(g.Wanted()) {
		return g, errors.New("a parameter (a variable of the leading ∃) may occur only on the right of the goal's ↔")
	}
	for _, b := range g.Parameters {
		if pathRoot(b.Source) == nil && g.hasParameter(b.Source) {
			return g, errors.New("where a parameter ranges over a set that depends on another, that set must be a path such as y.f")
		}
	}
	return g, nil
}

func (g Goal) hasParameter(e *nrc.Expr) bool {
	return slices.ContainsFunc(nrc.FreeVars(e), func(v *nrc.Var) bool {
		return slices.ContainsFunc(g.Parameters, func(b nrc.Binder) bool { return b.Var == v })
	})
}

// pathRoot returns the variable of a variable followed by fields, and nil for any other expression.
func pathRoot(e *nrc.Expr) *nrc.Var {
	for e.Op == nrc.OpField {
		e = e.Args[0]
	}
	if e.Op != nrc.OpVar {
		return nil
	}
	return e.Var
}

// Wanted returns the set that is collected, the paper's Λ.
func (g Goal) Wanted() *nrc.Expr { return nrc.For(g.element(), g.Elements, g.Lambda) }

// element returns the one variable of Elements, or else their tuple.
func (g Goal) element() *nrc.Expr {
	if len(g.Elements) == 1 {
		return nrc.Ref(g.Elements[0].Var)
	}
	types, fields := make([]*nrc.Type, len(g.Elements)), make([]*nrc.Expr, len(g.Elements))
	for i, b := range g.Elements {
		types[i], fields[i] = b.Var.Type, nrc.Ref(b.Var)
	}
	return nrc.Record(nrc.TupleType(types...), fields...)
}

// defines says that some values of the parameters make definition hold of the same elements as λ.
func (g Goal) defines(parameters []nrc.Binder, definition *nrc.Expr) *nrc.Expr {
	f := nrc.Iff(g.Lambda, definition)
	if len(g.Elements) > 0 {
		f = nrc.Forall(g.Elements, f)
	}
	if len(parameters) > 0 {
		f = nrc.Exists(parameters, f)
	}
	return f
}
