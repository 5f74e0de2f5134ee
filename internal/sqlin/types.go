package sqlin

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/pgparse"
	"github.com/nrcprove/nrcprove/internal/sqltype"
)

// domain is a type with constraints. They add to those of its base, if that is a domain too.
type domain struct {
	base    *domain
	notNull bool
	checks  []*rule
}

func (t *translator) forbidsNull(typ *sqltype.Type) bool {
	for d := t.domains[typ.Domain]; d != nil; d = d.base {
		if d.notNull {
			return true
		}
	}
	return false
}

// maxTypeSize bounds the parts of a type, which can double with each composite.
const maxTypeSize = 10_000

// typeNamed resolves a type's name. Its values may be NULL.
func (t *translator) typeNamed(name *pgparse.TypeName, collate *pgparse.Collate) *sqltype.Type {
	var modifiers []int
	for _, m := range name.Typmods {
		if m.Const != nil && m.Const.Ival != nil {
			modifiers = append(modifiers, m.Const.Ival.Ival)
		}
	}
	schema, last := name.Names.Schema(), name.Names.Last()
	typ := sqltype.Builtin(last, modifiers...)
	if schema != "pg_catalog" && (schema != "" || !typ.Family.Comparable() && !sqltype.InCatalog(last)) {
		if own, ok := t.types.find(schema, last, t.statement.path); ok {
			typ = own
		} else if r, ok := t.named.find(schema, last, t.statement.path); ok && r.view == nil {
			if typ = rowTypeOf(r); t.decls == nil { // the catalog is still being built
				r.followed = true
			}
		} else if schema != "" {
			typ = sqltype.Opaque(qualified(schema, last))
		}
	}
	if collate != nil && t.collations[collate.Collname.Last()] && typ.Kind == sqltype.Scalar {
		loose := *typ
		loose.Family = sqltype.Opaque("text").Family
		typ = &loose
	}
	switch {
	case len(name.ArrayBounds) > 1, len(name.ArrayBounds) == 1 && typ.Kind == sqltype.Array:
		typ = sqltype.Opaque(typ.String() + "[]")
	case len(name.ArrayBounds) == 1:
		typ = sqltype.ArrayOf(typ).WithNotNull(false)
	}
	t.boundType(typ, name.Location)
	return typ
}

func (t *translator) boundType(typ *sqltype.Type, at int) {
	size := 0
	if typ.Any(func(*sqltype.Type) bool { size++; return size > maxTypeSize }) {
		t.failf(at, "this type has more than the limit of %d parts", maxTypeSize)
	}
}

func rowTypeOf(table *relation) *sqltype.Type {
	fields := make([]sqltype.Field, len(table.columns))
	for i, c := range table.columns {
		fields[i] = sqltype.Field{Name: c.name, Type: c.typ}
	}
	return sqltype.RowOf(typeName(table.SQL), fields).WithNotNull(false)
}

// applyToTypes follows a statement that creates or changes a type.
func (t *translator) applyToTypes(n *pgparse.Node) {
	switch {
	case n.CompositeTypeStmt != nil:
		var fields []sqltype.Field
		for _, def := range n.CompositeTypeStmt.Coldeflist {
			fields = append(fields, sqltype.Field{Name: def.ColumnDef.Colname, Type: t.typeNamed(def.ColumnDef.TypeName, def.ColumnDef.CollClause)})
		}
		name := n.CompositeTypeStmt.Typevar
		schema, sql := t.home(name.Schemaname, name.Relname)
		t.types.add(schema, name.Relname, sqltype.RowOf(typeName(sql), fields).WithNotNull(false))
	case n.CreateEnumStmt != nil:
		name := n.CreateEnumStmt.TypeName
		schema, sql := t.home(name.Schema(), name.Last())
		t.types.add(schema, name.Last(), &sqltype.Type{Name: typeName(sql), Family: sqltype.Family("enum " + sql), Enum: &sqltype.Enum{Labels: n.CreateEnumStmt.Vals.Parts()}})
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

func (t *translator) constrainDomain(d *domain, c *pgparse.Constraint) {
	if d.notNull = d.notNull || c.Contype == notNull; c.Contype == check {
		d.checks = append(d.checks, &rule{Constraint: c, statement: t.statement})
	}
}
