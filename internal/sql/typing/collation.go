package typing

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// indeterminate names the collation of a text that was made from texts of two collations. It cannot be compared.
const indeterminate = "(indeterminate)"

// Collate applies COLLATE. The collation is nil for the default one.
func (t Typer) Collate(e plan.Expr, collation *types.Collation) (plan.Expr, error) {
	e, err := t.Resolved(e)
	if err != nil {
		return nil, err
	}
	typ := e.Type()
	if !isCollatable(typ) {
		return nil, fmt.Errorf("collations are not supported by type %s", typ)
	}
	typ.Collation = collation
	return &plan.Cast{Arg: e, Result: typ}, nil
}

// IsCollate reports whether a cast is a COLLATE clause. No other cast keeps both the type and the modifiers.
func IsCollate(c *plan.Cast) bool {
	from := c.Arg.Type()
	return c.Func == nil && from.Same(c.Result) && slices.Equal(from.Modifiers, c.Result.Modifiers)
}

func isCollatable(typ types.Type) bool {
	typ = innermost(typ)
	traits, listed := builtin.TraitsOf(typ)
	return traits.Collatable || !listed && typ.Kind == types.Foreign
}

func collationOf(typ types.Type) *types.Collation { return innermost(typ).Collation }

// defaultCollation is the collation that a value of a type has if it takes none from elsewhere.
func (t Typer) defaultCollation(typ types.Type) *types.Collation {
	typ = innermost(types.Type{Def: typ.Def})
	if typ.Collation == nil && typ.Is("name") {
		return t.collationNamed("C")
	}
	return typ.Collation
}

func (t Typer) collationNamed(name string) *types.Collation {
	if t.Scope == nil {
		return nil
	}
	return t.Scope.Collation(plan.Name{Schema: types.Builtins, Name: name})
}

// derivation is the collation that some expressions give to the one above them.
type derivation struct {
	collation *types.Collation
	found     bool // one of them has a collatable type
}

// derive merges collations: a COLLATE clause beats all else, and any collation beats the default one.
func (t Typer) derive(exprs ...plan.Expr) (derivation, error) {
	var d derivation
	var texts []plan.Expr
	agree := true
	for _, e := range exprs {
		if typ := e.Type(); isCollatable(typ) {
			agree = agree && (!d.found || d.collation == collationOf(typ))
			d, texts = derivation{collationOf(typ), true}, append(texts, e)
		}
	}
	if agree {
		return d, nil
	}
	explicit := slices.DeleteFunc(slices.Clone(texts), func(e plan.Expr) bool { return !hasCollateClause(e) })
	for _, e := range explicit {
		if collationOf(e.Type()) != collationOf(explicit[0].Type()) {
			return d, fmt.Errorf("collation mismatch between explicit collations %q and %q",
				collationName(explicit[0].Type()), collationName(e.Type()))
		}
	}
	if len(explicit) > 0 {
		return derivation{collationOf(explicit[0].Type()), true}, nil
	}
	d.collation = nil
	for _, e := range texts {
		if c := collationOf(e.Type()); d.collation == nil {
			d.collation = c
		} else if c != nil && c != d.collation {
			return derivation{t.collationNamed(indeterminate), true}, nil
		}
	}
	return d, nil
}

func collationName(typ types.Type) string {
	if c := collationOf(typ); c != nil {
		return c.Name
	}
	return "default"
}

// hasCollateClause reports whether an expression takes its collation from a COLLATE inside it.
func hasCollateClause(e plan.Expr) bool {
	if !isCollatable(e.Type()) {
		return false
	}
	var parts []plan.Expr
	switch e := e.(type) {
	case *plan.Cast:
		return IsCollate(e) || hasCollateClause(e.Arg)
	case *plan.Call:
		parts = e.Args
	case *plan.Coalesce:
		parts = e.Args
	case *plan.Extreme:
		parts = e.Args
	case *plan.Array:
		parts = e.Items
	case *plan.NullIf:
		parts = e.Equal.Args
	case *plan.Case:
		parts = []plan.Expr{e.Else}
		for _, arm := range e.Arms {
			parts = append(parts, arm.Then)
		}
	}
	return slices.ContainsFunc(parts, hasCollateClause)
}

// collated gives a result type the collation that it derives.
func (t Typer) collated(result types.Type, d derivation) types.Type {
	result.Collation = t.defaultCollation(result)
	if d.found && isCollatable(result) {
		result.Collation = d.collation
	}
	return result
}

// needsCollation reports whether a function fails if it cannot tell which collation to use.
func needsCollation(f *plan.Function) bool {
	return f.Origin == plan.Builtin && f.Kind == plan.Operator && !f.Is("||", "@@", "~<~", "~<=~", "~>~", "~>=~") ||
		f.Is("lower", "upper", "initcap", "min", "max", "strpos", "position", "replace", "split_part", "starts_with",
			"regexp_replace", "regexp_match", "regexp_matches", "regexp_like", "string_to_array")
}
