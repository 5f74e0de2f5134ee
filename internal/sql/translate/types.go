package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// domain is a type with constraints. They add to those of its base, if that is a domain too.
type domain struct {
	base    *domain
	notNull bool
	checks  []*rule
}

func (t *translator) forbidsNull(typ *layout.Type) bool {
	for d := t.domains[typ.Domain]; d != nil; d = d.base {
		if d.notNull {
			return true
		}
	}
	return false
}

// maxTypeSize bounds the parts of a type, which can double with each composite.
const maxTypeSize = 10_000

// noteOverridden finds the types for which a file defines an equality or a cast. They are opaque from their first use on.
func (t *translator) noteOverridden(script *parse.Script) {
	for _, s := range script.Statements {
		var names []string
		if c := s.CreateCastStmt; c != nil && c.Func != nil {
			names = []string{c.Sourcetype.Names.Last(), c.Targettype.Names.Last()}
		} else if d := s.DefineStmt; d != nil && d.Kind == "OBJECT_OPERATOR" && (d.Defnames.Last() == "=" || d.Defnames.Last() == "<>") {
			for _, o := range d.Definition {
				if operand := o.DefElem.Arg.TypeName; operand != nil && (o.DefElem.Defname == "leftarg" || o.DefElem.Defname == "rightarg") {
					names = append(names, operand.Names.Last())
				}
			}
			t.ownEquality = t.ownEquality || !slices.ContainsFunc(names, func(name string) bool { return !layout.InCatalog(name) })
		}
		for _, name := range names { // PostgreSQL's own come first, where it has them
			t.overridden[name] = t.overridden[name] || !layout.InCatalog(name) || s.DefineStmt != nil && comparedByConversion(names)
		}
	}
}

// comparedByConversion reports whether = is followed here on two types, though PostgreSQL has no operator on just those.
func comparedByConversion(operands []string) bool {
	within := func(names ...string) bool {
		return all(operands, func(name string) bool { return slices.Contains(names, name) })
	}
	return within("text", "varchar") && !within("text") ||
		within("int2", "int4", "int8", "numeric", "float4", "float8") && !within("int2", "int4", "int8") && !within("numeric") && !within("float4", "float8")
}

// isLoose reports whether a collation may call different texts equal. A dump of one table or schema may lack its definition.
func (c *catalog) isLoose(collation parse.Name) bool {
	loose, defined := c.collations[collation.Last()]
	return loose || !defined && collation.Schema() != "" && collation.Schema() != "pg_catalog"
}

// baseType resolves a name without its brackets.
func (t *translator) baseType(name parse.Name, modifiers []int) *layout.Type {
	schema, last := name.Schema(), name.Last()
	typ := layout.Builtin(last, modifiers...)
	if schema == "pg_catalog" || schema == "" && (typ.Family.Comparable() || layout.InCatalog(last)) {
		if schema == "" && t.catalogLate && len(t.types[last])+len(t.named[last]) > 0 {
			t.failf(0, "write the type %s with its schema: the file defines that name too, and puts pg_catalog late in search_path", last)
		}
		return typ
	}
	if own, ok := t.types.find(schema, last, t.statement.path); ok {
		return own
	}
	r, isRow := t.named.find(schema, last, t.statement.path)
	if isRow && t.decls == nil { // the catalog is still being built
		r.followed = true
	}
	if isRow && r.view == nil {
		return rowTypeOf(r)
	}
	if schema != "" {
		typ = layout.Opaque(qualified(schema, last))
	}
	// A type that is defined nowhere comes from an extension, if there is one. Otherwise the dump is partial.
	_, familiar := typ.Sample(0)
	typ.MayBeRow = isRow || !t.extensions && !familiar && (schema != "" || !strings.HasPrefix(last, "reg") && !strings.HasPrefix(last, "pg_"))
	return typ
}

// typeNamed resolves a type's name. Its values may be NULL.
func (t *translator) typeNamed(name *parse.TypeName, collate *parse.Collate) *layout.Type {
	var modifiers []int
	for _, m := range name.Typmods {
		if m.Const != nil && m.Const.Ival != nil {
			modifiers = append(modifiers, m.Const.Ival.Ival)
		}
	}
	typ := t.baseType(name.Names, modifiers)
	if len(modifiers) < len(name.Typmods) {
		typ = layout.Opaque(typ.Name)
	}
	if len(typ.Modifiers) < len(name.Typmods) && !typ.Family.Comparable() {
		modified := *typ
		modified.Coerces = true
		typ = &modified
	}
	if t.overridden[name.Names.Last()] || collate != nil && t.isLoose(collate.Collname) {
		typ = typ.Loosened()
	}
	if collate != nil && collate.Collname.Last() != "default" {
		if typ = typ.Collated(collate.Collname.Last()); t.decls == nil { // the catalog is still being built
			t.collated[collate.Collname.Last()] = true
		}
	}
	switch {
	case len(name.ArrayBounds) > 1, len(name.ArrayBounds) == 1 && typ.Kind == layout.Array:
		typ = layout.Opaque(typ.String() + "[]")
	case len(name.ArrayBounds) == 1:
		typ = layout.ArrayOf(typ).WithNotNull(false)
	}
	t.boundType(typ, name.Location)
	return typ
}

func (t *translator) boundType(typ *layout.Type, at int) {
	size := 0
	if typ.Any(func(*layout.Type) bool { size++; return size > maxTypeSize }) {
		t.failf(at, "this type has more than the limit of %d parts", maxTypeSize)
	}
	t.meter.Charge(work.Steps(16 * size))
}

func rowTypeOf(table *relation) *layout.Type {
	fields := make([]layout.Field, len(table.columns))
	for i, c := range table.columns {
		fields[i] = layout.Field{Name: c.name, Type: c.typ}
	}
	return layout.RowOf(typeName(table.SQL), fields).WithNotNull(false)
}

// applyToTypes follows a statement that creates or changes a type.
func (t *translator) applyToTypes(n *parse.Node) {
	switch {
	case n.CompositeTypeStmt != nil:
		var fields []layout.Field
		t.limitColumns(len(n.CompositeTypeStmt.Coldeflist), maxStoredColumns, 0)
		for _, def := range n.CompositeTypeStmt.Coldeflist {
			fields = append(fields, layout.Field{Name: def.ColumnDef.Colname, Type: t.typeNamed(def.ColumnDef.TypeName, def.ColumnDef.CollClause)})
		}
		name := n.CompositeTypeStmt.Typevar
		schema, sql := t.home(name.Schemaname, name.Relname)
		t.types.add(schema, name.Relname, layout.RowOf(typeName(sql), fields).WithNotNull(false))
	case n.CreateEnumStmt != nil:
		name := n.CreateEnumStmt.TypeName
		schema, sql := t.home(name.Schema(), name.Last())
		t.types.add(schema, name.Last(), &layout.Type{Name: typeName(sql), Family: layout.Family("enum " + sql), Enum: &layout.Enum{Labels: n.CreateEnumStmt.Vals.Parts()}})
	case n.CreateRangeStmt != nil:
		name := n.CreateRangeStmt.TypeName
		schema, sql := t.home(name.Schema(), name.Last())
		t.types.add(schema, name.Last(), layout.Opaque(typeName(sql)))
	case n.AlterEnumStmt != nil:
		s := n.AlterEnumStmt
		typ, ok := t.types.find(s.TypeName.Schema(), s.TypeName.Last(), t.path)
		if !ok || typ.Enum == nil || s.OldVal != "" {
			t.unreadable("this change of an enumerated type")
		}
		if !slices.Contains(typ.Enum.Labels, s.NewVal) {
			typ.Enum.Labels = append(typ.Enum.Labels, s.NewVal)
		}
	case n.CreateDomainStmt != nil:
		s := n.CreateDomainStmt
		schema, sql := t.home(s.Domainname.Schema(), s.Domainname.Last())
		typ := *t.typeNamed(&s.TypeName, s.CollClause)
		d := &domain{base: t.domains[typ.Domain]}
		typ.Domain = typeName(sql)
		t.domains[typ.Domain] = d
		t.types.add(schema, s.Domainname.Last(), &typ)
		for _, c := range s.Constraints {
			t.constrainDomain(d, c.Constraint)
		}
	case n.AlterDomainStmt != nil && n.AlterDomainStmt.Subtype != "T": // "T" sets a default
		s := n.AlterDomainStmt
		typ, ok := t.types.find(s.TypeName.Schema(), s.TypeName.Last(), t.path)
		if !ok || typ.Domain == "" || s.Def.Constraint == nil {
			t.unreadable("this change of a domain")
		}
		t.constrainDomain(t.domains[typ.Domain], s.Def.Constraint)
	}
}

func (t *translator) constrainDomain(d *domain, c *parse.Constraint) {
	if d.notNull = d.notNull || c.Contype == notNull; c.Contype == check {
		d.checks = append(d.checks, &rule{Constraint: c, statement: t.statement})
	}
}
