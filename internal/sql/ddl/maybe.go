package ddl

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// mayApply follows a statement that may or may not run. What it would create is created, and doubted.
// What it would remove or change stays as it is, and is doubted.
func (r *reader) mayApply() {
	r.meter.Charge(64)
	r.keepTrigger()
	r.access.mayFollow()
	switch n := &r.Node; {
	case n.DoStmt != nil:
		language := cmp.Or(lastName(words(option(n.DoStmt.Args, "language"))).Name, "plpgsql")
		r.mayRunCode(new(r.readCode(strings.ToLower(language), lastName(words(option(n.DoStmt.Args, "as"))).Name)))
	case n.SelectStmt != nil && n.SelectStmt.IntoClause == nil, n.CallStmt != nil, n.VariableSetStmt != nil,
		isDataChange(r.Statement):
		uses := r.Uses(r.meter)
		r.maySetPath(uses)
		r.mayCallNamed(uses)
		if n.CallStmt != nil && len(r.routines.all(nameOf(n.CallStmt.Funccall.Funcname))) == 0 ||
			r.Into(r.meter) != nil ||
			n.ExplainStmt != nil && n.ExplainStmt.Query.CreateTableAsStmt != nil {
			r.doubtEverything()
		}
	case n.AlterTableStmt != nil:
		r.mayAlterTable(n.AlterTableStmt)
		r.switchTriggers(n.AlterTableStmt, r.suspects(&n.AlterTableStmt.Relation)...)
		r.noteDefaults(n.AlterTableStmt, r.relations.all(nameIn(&n.AlterTableStmt.Relation)))
	case isHarmless(r.Statement), n.DiscardStmt != nil:
	case n.DropStmt != nil:
		r.mayDrop(n.DropStmt)
	case n.RenameStmt != nil:
		r.mayRename(n.RenameStmt)
	case n.AlterObjectSchemaStmt != nil:
		s := n.AlterObjectSchemaStmt
		r.mayMove(r.mayLookUp(s.ObjectType, &s.Object, s.Relation), "")
	case n.AlterEnumStmt != nil:
		r.mayAlterEnum(n.AlterEnumStmt)
	case n.AlterDomainStmt != nil:
		for _, t := range r.mayLookUpType(nameOf(n.AlterDomainStmt.TypeName)) {
			r.doubtAll([]*object{&t.object})
		}
	case n.RuleStmt != nil && n.RuleStmt.Event == "CMD_SELECT":
		r.mayReplaceView(r.suspects(&n.RuleStmt.Relation))
	case n.ViewStmt != nil:
		r.mayDefine(&n.ViewStmt.View, n.ViewStmt.Replace)
	case n.CreateTableAsStmt != nil:
		r.mayDefine(&n.CreateTableAsStmt.Into.Rel, false)
	default:
		r.mayCreate()
	}
}

func (d *database) schemaNames() []string { return slices.Sorted(maps.Keys(d.schemas)) }

// mayDefine follows a statement that may make a relation from a query.
func (r *reader) mayDefine(v *parse.RangeVar, replaces bool) {
	others := r.relations.all(r.relationHome(v))
	if r.unsure.anyPath || r.pathLost {
		others = r.relations.all(nameIn(v))
		for _, t := range others { // it now stands for one of its name in any schema
			t.tentative = true
		}
	}
	if len(others) == 0 {
		r.mayCreate()
		return
	}
	r.mayReplaceView(slices.DeleteFunc(others, func(t *relation) bool {
		return !replaces && !t.doubted && !t.tentative
	}))
}

func (r *reader) mayReplaceView(views []*relation) {
	for _, t := range views {
		r.doubtAll([]*object{&t.object})
		if t.Query != nil && t.late == nil {
			r.unreadUses[t.source()] = append(r.unreadUses[t.source()], r.Uses(r.meter))
		}
	}
}

// mayCreate follows a statement that only adds to the schema.
func (r *reader) mayCreate() {
	s := r.unsure
	r.hasUnknownCode = true
	s.made, s.clashed = nil, nil
	if r.CreateFunctionStmt != nil || r.AlterFunctionStmt != nil || r.IndexStmt != nil || r.CreateTrigStmt != nil ||
		r.RuleStmt != nil {
		r.eachPath(func() { attempt(func() { r.apply(&r.Node) }) })
	} else if attempt(func() { r.apply(&r.Node) }) != nil && s.clashed == nil {
		r.doubtAll(s.made) // they may be half made
		r.blind, r.incomplete = true, true
	}
	// Two definitions of one name: which is in force is not known.
	if s.clashed != nil && (s.clashed.tentative || s.anyPath) {
		s.clashed.tentative = true
		r.doubtAll([]*object{s.clashed})
	}
	for _, o := range s.made {
		// What uses a type would fail without it, so the type is as good as certain, unless the name may mean another.
		o.tentative = true
		if o.what != "sequence" && (o.what != "type" || len(r.types[o.name.Name]) > 1) {
			r.doubtAll([]*object{o})
		}
		if o.what == "table" || o.what == "view" || o.what == "materialized view" {
			r.doubtNamesakes(o.name.Name)
		}
	}
}

// doubtNamesakes doubts the relations that a name, which one more may now have, may be taken to mean.
func (r *reader) doubtNamesakes(name string) {
	for _, t := range r.relations.all(plan.Name{Name: name}) {
		r.doubtAll([]*object{&t.object})
	}
}

func (r *reader) mayDrop(d *parse.Drop) {
	least := automatic
	if d.Behavior == "DROP_CASCADE" {
		least = guessed
	}
	for i := range d.Objects {
		found := r.mayLookUp(d.RemoveType, &d.Objects[i], nil)
		r.doubtAll(reach(found, least))
		if len(found) == 0 {
			r.mayDropUnlisted(d, lastName(words(&d.Objects[i])))
		}
		for _, o := range found {
			if o.what == "index" {
				r.doubtWithUsers(o) // its copies in partitions
			}
		}
	}
}

// mayMove doubts objects that may have other names, and those that the names may be taken to mean.
func (r *reader) mayMove(objects []*object, name string) {
	for _, o := range objects {
		r.doubtWithUsers(o)
		r.doubtNamesakes(cmp.Or(name, o.name.Name))
		r.blind, r.strayNames[cmp.Or(name, o.name.Name)] = true, true
	}
}

func (r *reader) mayRename(s *parse.Rename) {
	switch kindOf(s.RenameType) {
	case "COLUMN", "ATTRIBUTE":
		for _, t := range r.suspectsOrTypes(s.Relation) {
			r.mayChangeColumn(t, s.Subname)
		}
	case "TABCONSTRAINT": // a later DROP may name it so
		for _, t := range r.suspects(s.Relation) {
			r.mayDropConstraint(t, s.Subname)
		}
	case "DOMCONSTRAINT":
		r.doubtAll(r.mayLookUp("TYPE", &s.Object, nil))
	case "SCHEMA":
		if schema := r.schemas[s.Subname]; schema != nil {
			r.mayMove([]*object{schema}, "")
		}
	default:
		r.mayMove(r.mayLookUp(s.RenameType, &s.Object, s.Relation), s.Newname)
	}
}

func (r *reader) suspectsOrTypes(v *parse.RangeVar) []*relation {
	found := r.suspects(v)
	for _, t := range r.mayLookUpType(nameIn(v)) {
		if t.rows != nil && t.rows.composite {
			found = append(found, t.rows)
		}
	}
	return found
}

func (r *reader) mayAlterEnum(s *parse.AlterEnum) {
	for _, t := range r.mayLookUpType(nameOf(s.TypeName)) {
		if r.isLabelRename(s) {
			r.doubtWithUsers(&t.object)
		} else if !slices.Contains(t.Labels, s.NewVal) {
			t.Uncertain = true
			for _, o := range reach([]*object{&t.object}, guessed) {
				if o.what == "column" {
					r.unsure.touch(o.owner)
				}
			}
			r.unsure.touch(nil)
		}
	}
}

func (r *reader) mayChangeColumn(t *relation, name string) {
	r.doubtShape(t)
	if c := t.column(name); c != nil {
		for _, c := range r.namesakes(c, true) {
			r.doubtWithUsers(&c.object)
		}
	}
}

func (r *reader) mayDropConstraint(t *relation, name string) {
	for _, own := range r.constraintsNamed(t, name, false) {
		r.doubtWithUsers(&own.object)
	}
}

func (r *reader) mayAlterTable(s *parse.AlterTable) {
	if s.Objtype == "OBJECT_INDEX" {
		return
	}
	found := slices.DeleteFunc(r.suspectsOrTypes(&s.Relation), func(t *relation) bool {
		return !t.isTable() && !t.composite
	})
	if len(found) == 0 {
		r.alterMissing(commandsOf(s))
	}
	for _, t := range found {
		for _, c := range commandsOf(s) {
			if attempt(func() { r.mayAlter(t, c, &s.Relation) }) != nil {
				r.addDoubt(t, r.unsure.Doubt)
				r.unsure.touch(t)
			}
		}
	}
}

func (r *reader) mayAlter(t *relation, c *parse.AlterCommand, written *parse.RangeVar) {
	switch strings.TrimPrefix(c.Subtype, "AT_") {
	case "AddColumn":
		if old := t.column(c.Def.ColumnDef.Colname); old == nil {
			r.doubtShape(t)
			r.addRules(t, r.addColumn(t, c.Def.ColumnDef, false), true)
			t.column(c.Def.ColumnDef.Colname).doubted = true
		} else if old.doubted && !old.Type.Identical(r.columnType(c.Def.ColumnDef)) {
			r.mayRetype(t, old.Name)
		}
	case "DropColumn":
		if t.column(c.Name) != nil {
			r.mayChangeColumn(t, c.Name)
		}
	case "AlterColumnType":
		r.mayRetype(t, c.Name)
	case "AddConstraint":
		r.mayAddConstraint(t, c.Def.Constraint, written.Inh)
	case "DropConstraint":
		r.mayDropConstraint(t, c.Name)
	case "AlterConstraint":
		if c.Def.Constraint.Newer.Enforcement {
			r.alterRest(t, c, 0)
		}
	case "SetNotNull":
		r.setNotNull(r.needColumn(t, c.Name, 0), "", false, written.Inh)
	case "DropNotNull":
		r.doubtNotNull(r.needColumn(t, c.Name, 0))
	case "DropExpression", "SetExpression":
		r.mayChangeColumn(t, c.Name)
	case "AddIdentity", "SetIdentity": // a script can override it, whether or not it is there
		r.needColumn(t, c.Name, 0).Identity = true
	case "AddInherit", "DropInherit":
		r.mayRelink(t, c.Def.RangeVar)
	case "AttachPartition", "DetachPartition":
		r.mayRelink(t, &c.Def.PartitionCmd.Name)
	case "EnableRowSecurity", "EnableAlwaysTrig", "EnableReplicaTrig", "EnableAlwaysRule", "EnableReplicaRule":
		r.alterRest(t, c, 0)
	}
}

func (r *reader) mayAddConstraint(t *relation, c *parse.Constraint, recurse bool) {
	if old := t.constraint(c.Conname); old != nil && !old.doubted {
		return // it would fail
	}
	if c.Indexname == "" {
		r.addRules(t, []writtenRule{{Constraint: c}}, recurse)
	} else if index := r.indexes.get(plan.Name{Schema: t.Schema, Name: c.Indexname}); index != nil {
		r.doubtWithUsers(&index.object)
		r.addDoubt(t, r.unsure.Doubt)
	}
}

// mayRetype makes the type of a column unknown.
func (r *reader) mayRetype(t *relation, name string) {
	r.mayChangeColumn(t, name)
	for _, c := range r.namesakes(r.needColumn(t, name, 0), true) {
		for _, user := range c.liveUsers() {
			if user.forget != nil {
				user.forget("the type of a column that it uses is not known")
			}
		}
		c.Type = unknownType()
		r.patchChanged(c)
	}
}

// mayRelink doubts two tables of which one may or may not be the child of the other.
func (r *reader) mayRelink(t *relation, other *parse.RangeVar) {
	for _, t := range append(r.suspects(other), t) {
		r.doubtAll([]*object{&t.object})
	}
}
