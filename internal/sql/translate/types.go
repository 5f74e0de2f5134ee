package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// maxTypeSize bounds the parts of a type, which can double with each composite.
const maxTypeSize = 10_000

// layoutOf returns how the values of a type are encoded. They may be NULL.
func (t *translator) layoutOf(typ types.Type) *layout.Type {
	t.meter.Charge(8)
	var l *layout.Type
	switch {
	case typ.Kind == types.Array:
		l = t.arrayLayout(typ)
	case typ.Kind == types.Base && typ.Schema == types.Builtins:
		l = builtinLayout(typ)
	default:
		l = t.definedLayout(typ.Def)
	}
	if len(l.Modifiers) < len(typ.Modifiers) && l.Kind == layout.Scalar && !l.Family.Comparable() {
		modified := *l
		modified.Coerces = true
		l = &modified
	}
	if typ.Overloaded || typ.Collation != nil && !typ.Collation.Deterministic {
		l = l.Loosened()
	}
	if typ.Collation != nil {
		l = l.Collated(typ.Collation.Name)
	}
	return l
}

func builtinLayout(typ types.Type) *layout.Type {
	if typ.Name == "unknown" { // a literal to which nothing gave a type
		return layout.Builtin("text")
	}
	l := layout.Builtin(typ.Name, typ.Modifiers...)
	l.MayBeRow = typ.Name == "record"
	return l
}

func (t *translator) arrayLayout(typ types.Type) *layout.Type {
	elem := t.layoutOf(typ.Element())
	if typ.Nested || elem.Kind == layout.Array {
		return layout.Opaque(elem.String() + "[]")
	}
	return layout.ArrayOf(elem).WithNotNull(false)
}

// definedLayout is layoutOf for a type that is not built in.
func (t *translator) definedLayout(def *types.Def) *layout.Type {
	if known := t.layouts[def]; known != nil {
		return known
	}
	name, owner := t.typeName(def), t.rowTypes[def]
	l := layout.Opaque(name)
	switch def.Kind {
	case types.Enum:
		labels := &layout.Enum{Labels: def.Labels, Incomplete: def.Uncertain}
		l = &layout.Type{Name: name, Family: layout.Family("enum " + writtenName(def)), Enum: labels}
	case types.Domain:
		base := *t.layoutOf(def.Base)
		base.Domain = name
		l = &base
	case types.Composite:
		l.MayBeRow = true
		if row := t.rowLayout(name, def.Fields); !def.Uncertain &&
			(owner == nil || owner.Query == nil) && t.isSmall(row) {
			l = row
		}
	case types.Foreign: // it comes from an extension, if there is one. Otherwise the dump is partial.
		_, familiar := l.Sample(0)
		l.MayBeRow = len(t.question.Catalog.Scope.Extensions()) == 0 && !familiar
	}
	t.layouts[def] = l
	return l
}

func (t *translator) rowLayout(name string, fields []types.Field) *layout.Type {
	laid := make([]layout.Field, len(fields))
	for i, f := range fields {
		laid[i] = layout.Field{Name: f.Name, Type: t.layoutOf(f.Type)}
	}
	return layout.RowOf(name, laid).WithNotNull(false)
}

func (t *translator) isSmall(typ *layout.Type) bool {
	size := 0
	large := typ.Any(func(*layout.Type) bool {
		size++
		return size > maxTypeSize
	})
	t.meter.Charge(work.Steps(16 * size))
	return !large
}

// typeName returns how a cast names a type that is not built in, or "" for an anonymous one.
func (t *translator) typeName(def *types.Def) string {
	if def.Name == "" {
		return ""
	}
	name := writtenName(def)
	if owner := t.rowTypes[def]; owner != nil {
		name = owner.SQL
	}
	if layout.InCatalog(name) {
		return "public." + name
	}
	return name
}

func writtenName(def *types.Def) string {
	unqualified := slices.Contains([]string{"", "public"}, def.Schema) && !def.Qualified
	if unqualified && (def.Kind != types.Foreign || def.Schema == "") {
		return layout.Identifier(def.Name)
	}
	return qualified(def.Schema, def.Name)
}

func qualified(schema, name string) string {
	return layout.Identifier(schema) + "." + layout.Identifier(name)
}

// describe names a function or an operator for a message.
func describe(f *plan.Function) string {
	switch f.Kind {
	case plan.Operator:
		return "the operator " + f.Name
	case plan.Form:
		return "the form " + strings.Join(strings.Fields(f.Name), " ")
	}
	return "the function " + f.Name
}
