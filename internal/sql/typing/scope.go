package typing

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// defaultSchema is where an object is taken to be if the input does not say.
const defaultSchema = "public"

func (t Typer) mayLack(name plan.Name) bool {
	return t.Scope != nil && name.Schema != types.Builtins && t.Scope.MayLack(name)
}

// installed reports whether the input creates an extension. The empty name stands for PostgreSQL itself.
func (t Typer) installed(extension string) bool {
	return extension == "" || t.Scope != nil && slices.Contains(t.Scope.Extensions(), extension)
}

// overloads returns what the name of a function or an operator may mean, in the order of the search path.
func (t Typer) overloads(name plan.Name, kind plan.FunctionKind) []builtin.Overload {
	var listed, before, after []builtin.Overload
	var defined []*plan.Function
	if kind == plan.Operator {
		listed = builtin.Operators(name)
	} else {
		listed = builtin.Functions(name)
	}
	if t.Scope != nil && kind == plan.Operator {
		defined = t.Scope.Operators(name)
	} else if t.Scope != nil {
		defined = t.Scope.Functions(name)
	}
	for _, f := range defined {
		if t.Scope.Shadows(f.Schema) {
			before = append(before, builtin.Overload{Function: f})
		} else {
			after = append(after, builtin.Overload{Function: f})
		}
	}
	for _, o := range listed {
		switch {
		case o.Origin == plan.Builtin:
			before = append(before, o)
		case o.Extension == "": // it is newer, and an input that defines it too is meant for a server that lacks it
			after = append(after, o)
		case t.installed(o.Extension):
			o.Schema = undefinedSchema(name)
			after = append(after, o)
		}
	}
	return append(before, after...)
}

// undefinedSchema is the schema of an Undefined function. A dump writes public.f where a query writes f.
func undefinedSchema(name plan.Name) string {
	if name.Schema == defaultSchema {
		return ""
	}
	return name.Schema
}

// localized returns the input's own description of an extension's type that package builtin names.
func (t Typer) localized(typ types.Type, known []types.Type) types.Type {
	if typ.Kind == types.Array && typ.Elem.Kind == types.Foreign {
		return types.ArrayOf(t.localized(typ.Elem, known))
	}
	if typ.Kind != types.Foreign || typ.Schema != "" || typ.Name == "" || t.Scope == nil {
		return typ
	}
	for _, k := range known {
		k = innermost(k)
		if same(k, typ) {
			return types.Type{Def: k.Def}
		}
	}
	if def := t.Scope.Type(plan.Name{Name: typ.Name}); def != nil && def.Kind == types.Foreign {
		return types.Type{Def: def}
	}
	return types.Type{Def: &types.Def{Kind: types.Foreign, Schema: defaultSchema, Name: typ.Name}}
}

// inherits reports whether a row of one table is also a row of another.
func (t Typer) inherits(child, parent types.Type) bool {
	if t.Scope == nil || child.Kind != types.Composite || parent.Kind != types.Composite || child.Name == "" {
		return false
	}
	source, _ := t.Scope.Relation(plan.Name{Schema: child.Schema, Name: child.Name})
	relation, isRelation := source.(*plan.Relation)
	return isRelation && slices.ContainsFunc(relation.Parents, func(p *plan.Relation) bool {
		row := types.Type{Def: p.RowType}
		return p.RowType != nil && (row.Same(parent) || t.inherits(row, parent))
	})
}
