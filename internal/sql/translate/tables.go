package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// The kinds of rule.
const (
	notNull     = "CONSTR_NOTNULL"
	identity    = "CONSTR_IDENTITY"
	generated   = "CONSTR_GENERATED"
	check       = "CONSTR_CHECK"
	primaryKey  = "CONSTR_PRIMARY"
	unique      = "CONSTR_UNIQUE"
	exclusion   = "CONSTR_EXCLUSION"
	foreignKey  = "CONSTR_FOREIGN"
	uniqueIndex = "unique index"
	plainIndex  = "index"
)

// createTable returns nil if the table was there already.
func (t *translator) createTable(s *parse.CreateTable) *relation {
	r, isNew := t.create(&s.Relation, s.IfNotExists)
	if !isNew {
		return nil
	}
	if s.OfTypename != nil {
		for _, f := range t.typeNamed(s.OfTypename, nil).Fields {
			r.columns = append(r.columns, &column{name: f.Name, typ: f.Type, since: t.statement})
		}
	}
	for _, parent := range s.InhRelations {
		t.copyColumns(r, parent.RangeVar)
		t.inherit(r, t.relation(parent.RangeVar), s.Partbound != nil)
	}
	if s.Oncommit == "ONCOMMIT_DELETE_ROWS" || s.Oncommit == "ONCOMMIT_DROP" {
		t.distrust(r, 0, "it loses them at each COMMIT")
	}
	if s.Partspec != nil {
		t.distrust(r, 0, "it is partitioned")
	}
	for _, element := range s.TableElts {
		if like := element.TableLikeClause; like != nil {
			// Even a plain LIKE copies NOT NULL, which a child may have gained from its parent.
			if t.copyColumns(r, &like.Relation); like.Options != 0 || len(t.relation(&like.Relation).parents) > 0 {
				t.distrust(r, like.Relation.Location, "it copies constraints with LIKE")
			}
		} else if def := element.ColumnDef; def != nil {
			t.addColumn(r, def, len(s.InhRelations) > 0 || s.OfTypename != nil)
		}
	}
	for _, element := range s.TableElts {
		if element.Constraint != nil {
			t.addRule(r, element.Constraint, nil)
		}
	}
	return r
}

func (t *translator) copyColumns(r *relation, from *parse.RangeVar) {
	original := t.relation(from)
	if original.view != nil {
		t.unreadable("a table LIKE a view")
	}
	for _, c := range original.columns {
		if t.meter.Charge(work.Steps(1 + len(r.columns))); r.column(c.name) < 0 {
			r.columns = append(r.columns, &column{name: c.name, typ: c.typ, notNull: c.notNull, since: t.statement})
		}
	}
}

// inherit leaves two tables unrelated, which is safe for proofs once a parent claims nothing of its children's rows.
func (t *translator) inherit(child, parent *relation, partition bool) {
	if parent.followed, child.parents = true, append(child.parents, parent); !partition || child.inherited {
		parent.unenforce()
	}
	if partition {
		parent.partitions++
	}
	t.distrust(parent, 0, "other tables inherit from it")
	child.uncertain = true
}

// unenforce notes that a table, and so each one above it, may show rows that break its constraints.
func (r *relation) unenforce() {
	if !r.inherited {
		r.inherited = true
		for _, parent := range r.parents {
			parent.unenforce()
		}
	}
}

func (t *translator) addColumn(r *relation, def *parse.ColumnDef, mayExist bool) {
	t.meter.Charge(work.Steps(16 + len(r.columns)))
	if r.column(def.Colname) < 0 && def.TypeName != nil {
		typ := t.typeNamed(def.TypeName, def.CollClause)
		serial := strings.Contains(def.TypeName.Names.Last(), "serial") && typ.Family == layout.Number && typ.Domain == ""
		r.columns = append(r.columns, &column{name: def.Colname, typ: typ, notNull: serial, since: t.statement, at: def.Location})
	} else if !mayExist {
		t.failf(def.Location, "%s has two columns named %s", r.SQL, qualified("", def.Colname))
	}
	t.limitColumns(len(r.columns), maxStoredColumns, def.Location)
	for _, c := range def.Constraints {
		t.addRule(r, c.Constraint, []string{def.Colname})
	}
}

func (t *translator) columnOf(r *relation, name string, at int) int {
	t.meter.Charge(work.Steps(1 + len(r.columns)))
	i := r.column(name)
	if i < 0 {
		var names []string
		for _, c := range r.columns {
			names = append(names, c.name)
		}
		t.failf(at, "%s has no column %s%s", r.SQL, qualified("", name), source.Suggest(name, names))
	}
	return i
}

// addRule adds a constraint of a table, or of the given column.
func (t *translator) addRule(r *relation, c *parse.Constraint, columns []string) {
	if columns == nil {
		columns = append(c.Keys.Parts(), c.From.Parts()...)
	}
	if c.Indexname != "" {
		t.unreadable("a constraint USING INDEX")
	}
	for _, name := range columns {
		column := r.columns[t.columnOf(r, name, c.Location)]
		column.notNull = column.notNull || c.Contype == notNull || c.Contype == primaryKey || c.Contype == identity
		column.identity = column.identity || c.Contype == identity && c.GeneratedWhen == "a"
		column.generated = column.generated || c.Contype == generated
	}
	added := &rule{Constraint: c, statement: t.statement, columns: columns}
	switch c.Contype {
	case primaryKey:
		t.addIndex(r, added, []string{"pkey"})
	case unique:
		t.addIndex(r, added, append(slices.Clip(columns), "key"))
	case exclusion:
		t.addIndex(r, added, []string{"excl"})
	case generated, check, foreignKey:
	default:
		return
	}
	r.rules = append(r.rules, added)
}

func (t *translator) alterTable(s *parse.AlterTable) {
	var drops, others []parse.AlterCommand // PostgreSQL drops first, whatever the order written
	for _, command := range s.Cmds {
		if c := command.AlterTableCmd; strings.HasPrefix(c.Subtype, "AT_Drop") {
			drops = append(drops, c)
		} else {
			others = append(others, c)
		}
	}
	for _, c := range append(drops, others...) {
		kind := strings.TrimPrefix(c.Subtype, "AT_")
		if s.Objtype == "OBJECT_INDEX" && kind == "AttachPartition" {
			t.attachIndex(&s.Relation, &c.Def.PartitionCmd.Name)
		}
		if !slices.Contains([]string{
			"AddColumn", "AddConstraint", "SetNotNull", "DropNotNull", "AddIdentity", "SetIdentity", "ValidateConstraint", "DropConstraint",
			"AddInherit", "AttachPartition", "EnableRowSecurity", "DropColumn", "AlterColumnType", "SetExpression", "DropExpression",
		}, kind) || s.Objtype == "OBJECT_INDEX" {
			continue
		}
		if s.Objtype == "OBJECT_TYPE" {
			t.unreadable("changing a composite type")
		}
		if t.findRelation(&s.Relation, t.statement) != nil || !s.MissingOK && kind != "DropConstraint" {
			t.alter(t.relation(&s.Relation), kind, &c, &s.Relation)
		}
	}
}

func (t *translator) alter(r *relation, kind string, c *parse.AlterCommand, written *parse.RangeVar) {
	t.meter.Charge(work.Steps(16 + len(r.rules)))
	at := written.Location
	named := slices.IndexFunc(r.rules, func(rule *rule) bool { return rule.Conname == c.Name })
	if r.view != nil {
		t.failf(at, "%s is a view, not a table", r.SQL)
	}
	switch kind {
	case "AddColumn":
		if r.followed {
			t.unreadable("adding a column to a table that has children, or that serves as a type,")
		}
		if !c.MissingOK || r.column(c.Def.ColumnDef.Colname) < 0 {
			t.addColumn(r, c.Def.ColumnDef, false)
		}
	case "AddConstraint":
		before := len(r.rules)
		if t.addRule(r, c.Def.Constraint, nil); len(r.rules) > before && !written.Inh {
			r.rules[before].awaited = r.partitions
		}
	case "AddIdentity":
		t.addRule(r, c.Def.Constraint, []string{c.Name})
	case "SetIdentity":
		r.columns[t.columnOf(r, c.Name, at)].identity = true
	case "SetNotNull", "DropNotNull":
		if kind == "DropNotNull" && r.uncertain {
			t.unreadable("DROP NOT NULL on a table that may have partitions")
		}
		r.columns[t.columnOf(r, c.Name, at)].notNull = kind == "SetNotNull"
	case "ValidateConstraint":
		if named >= 0 {
			r.rules[named].NotValid = false
		}
	case "DropConstraint":
		if r.partitions > 0 {
			t.unreadable("dropping a constraint of a table that has partitions")
		}
		// An unnamed constraint has a name that PostgreSQL chose, and a key takes its foreign keys with it.
		if named >= 0 && (r.rules[named].Contype == check || r.rules[named].Contype == foreignKey) {
			r.rules = slices.Delete(r.rules, named, named+1)
		} else if len(r.rules) > 0 || r.uncertain { // it may have keys that it copied
			t.unreadable("dropping a key, or a constraint that was not named,")
		}
	case "AddInherit":
		t.inherit(r, t.relation(c.Def.RangeVar), false)
	case "AttachPartition":
		t.inherit(t.relation(&c.Def.PartitionCmd.Name), r, true)
	case "EnableRowSecurity":
		t.warn(t.statement.Errorf(at, ""), "row security on "+r.SQL+" is ignored: queries and views are taken to see every row")
	default:
		t.unreadable("dropping or changing a column")
	}
}

// declareTables fixes the type of each table.
func (t *translator) declareTables() {
	for _, r := range t.relations {
		if r.view != nil {
			continue
		}
		t.meter.Charge(work.Steps(16 + 16*len(r.columns)))
		fields := make([]layout.Field, len(r.columns))
		for i, c := range r.columns {
			fields[i] = layout.Field{Name: c.name, Type: c.typ.WithNotNull((c.notNull || t.forbidsNull(c.typ)) && !r.inherited)}
		}
		role := nrc.RoleTable
		if r.allowed {
			role = nrc.RoleInput
		}
		t.declare(r, layout.RowOf(typeName(r.SQL), fields), role, nil)
	}
}
