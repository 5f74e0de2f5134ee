package ddl

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// pass returns when PostgreSQL runs a command of an ALTER TABLE, whatever the order written.
// It is negative for a command that changes nothing here.
func pass(c *parse.AlterCommand) int {
	switch strings.TrimPrefix(c.Subtype, "AT_") {
	case "DropColumn", "DropConstraint", "DropNotNull", "DropExpression", "DropIdentity":
		return 0
	case "AlterColumnType":
		return 1
	case "AddColumn":
		return 2
	case "AddConstraint", "SetNotNull", "AddIdentity", "SetExpression":
		return 3
	case "SetIdentity", "ValidateConstraint", "AlterConstraint", "AddInherit", "DropInherit", "AddOf", "DropOf",
		"AttachPartition", "DetachPartition", "EnableRowSecurity",
		"EnableAlwaysTrig", "EnableReplicaTrig", "EnableAlwaysRule", "EnableReplicaRule":
		return 4
	}
	return -1
}

// commandsOf returns the commands that matter, in the order in which they run.
func commandsOf(s *parse.AlterTable) (commands []*parse.AlterCommand) {
	for i := range s.Cmds {
		if c := &s.Cmds[i].AlterTableCmd; pass(c) >= 0 {
			commands = append(commands, c)
		}
	}
	slices.SortStableFunc(commands, func(a, b *parse.AlterCommand) int { return pass(a) - pass(b) })
	return commands
}

// altered returns the relation that an ALTER TABLE or an ALTER TYPE acts on, or nil if it does nothing here.
func (r *reader) altered(s *parse.AlterTable, commands []*parse.AlterCommand) *relation {
	onlyDrops := !slices.ContainsFunc(commands, func(c *parse.AlterCommand) bool {
		return c.Subtype != "AT_DropConstraint"
	})
	switch {
	case s.Objtype == "OBJECT_TYPE":
		return r.original(&s.Relation)
	case s.MissingOK || onlyDrops: // pg_dump --clean starts with these
		return r.exact().relation(nameIn(&s.Relation))
	}
	return r.needRelation(&s.Relation)
}

func (r *reader) alterTable(s *parse.AlterTable) {
	commands := commandsOf(s)
	if len(commands) == 0 {
		return
	}
	if s.Objtype == "OBJECT_INDEX" {
		if c := commands[0]; c.Subtype == "AT_AttachPartition" {
			r.attachIndex(&s.Relation, &c.Def.PartitionCmd.Name)
		}
		return
	}
	t := r.altered(s, commands)
	if t == nil {
		r.alterMissing(commands)
		return
	}
	if !t.isTable() && !t.composite {
		r.failf(s.Relation.Location, "%s is a %s, not a table", t.SQL, t.what)
	}
	recurse := s.Relation.Inh || t.composite
	// The constraints of new columns may mention other new columns, and keep their places among
	// those of ADD CONSTRAINT.
	written := map[*parse.AlterCommand][]writtenRule{}
	for _, c := range commands {
		if c.Subtype == "AT_AddColumn" {
			written[c] = r.addColumn(t, c.Def.ColumnDef, c.MissingOK)
		} else if pass(c) < 2 {
			r.alterColumn(t, c, recurse)
		}
	}
	for i := range s.Cmds {
		switch c := &s.Cmds[i].AlterTableCmd; {
		case c.Subtype == "AT_AddColumn":
			r.addRules(t, written[c], true)
		case c.Subtype == "AT_AddConstraint":
			r.addRules(t, []writtenRule{{Constraint: c.Def.Constraint}}, recurse)
		case pass(c) == 3:
			r.alterColumn(t, c, recurse)
		}
	}
	for _, c := range commands {
		if pass(c) == 4 {
			r.alterRest(t, c, s.Relation.Location)
		}
	}
}

// alterMissing follows what a change of a table outside the input does to those inside.
func (r *reader) alterMissing(commands []*parse.AlterCommand) {
	for _, c := range commands {
		var other *relation
		if c.Subtype == "AT_AttachPartition" {
			other = r.exact().relation(nameIn(&c.Def.PartitionCmd.Name))
		} else if c.Subtype == "AT_AddInherit" {
			other = r.exact().relation(nameIn(c.Def.RangeVar))
		}
		if other != nil {
			r.suspect("the link to a table that the input does not define", func() { r.doubtRules(other) })
		}
	}
}

func (r *reader) alterColumn(t *relation, c *parse.AlterCommand, recurse bool) {
	if c.Subtype == "AT_DropConstraint" {
		r.dropConstraint(t, c, recurse)
		return
	} else if c.Subtype == "AT_DropColumn" && c.MissingOK && t.column(c.Name) == nil {
		return
	}
	switch column := r.needColumn(t, c.Name, 0); c.Subtype {
	case "AT_DropColumn":
		r.dropObjects(r.inheritedColumns(column, recurse), c.Behavior == "DROP_CASCADE")
	case "AT_AlterColumnType":
		r.retypeColumn(column, r.columnType(c.Def.ColumnDef))
	case "AT_SetNotNull":
		r.setNotNull(column, "", false, recurse)
	case "AT_DropNotNull":
		for _, column := range r.namesakes(column, recurse) {
			column.notNull = notNull{}
		}
	case "AT_AddIdentity":
		r.makeIdentity(column, c.Def.Constraint.GeneratedWhen == "a")
	case "AT_DropIdentity":
		if column.hasIdentity {
			column.hasIdentity, column.Identity = false, false
			r.dropObjects(slices.DeleteFunc(column.liveUsers(),
				func(o *object) bool { return o.what != "sequence" }), true)
		}
	case "AT_DropExpression", "AT_SetExpression":
		for _, column := range r.namesakes(column, recurse) {
			r.dropFormula(column)
		}
		if c.Subtype == "AT_SetExpression" {
			own := r.generate(column, &c.Def, 0)
			r.installRule(own, "")
			r.passRuleDown(own)
		}
	}
}

func (r *reader) dropFormula(c *column) {
	if old := c.formula(); old != nil {
		r.discard([]*object{&old.object})
		c.needs = nil
		c.need(&c.of.object, automatic)
		r.needType(&c.object, c.Type)
	}
}

func (r *reader) alterRest(t *relation, c *parse.AlterCommand, location int) {
	switch c.Subtype {
	case "AT_SetIdentity":
		for _, o := range c.Def.List.Items {
			if o.DefElem != nil && o.DefElem.Defname == "generated" && o.DefElem.Arg.Integer != nil {
				r.needColumn(t, c.Name, location).Identity = o.DefElem.Arg.Integer.Ival == 'a'
			}
		}
	case "AT_ValidateConstraint":
		r.validate(t, c.Name)
	case "AT_AlterConstraint":
		if own := t.constraint(c.Def.Constraint.Conname); own != nil && c.Def.Constraint.Newer.Enforcement {
			for _, own := range r.withCopies(own) {
				own.notEnforced = false
				own.makeDoubtful("it may not be enforced")
			}
		}
	case "AT_AddInherit":
		r.inherit(t, r.needRelation(c.Def.RangeVar), nil)
	case "AT_DropInherit":
		r.disinherit(t, r.needRelation(c.Def.RangeVar))
	case "AT_AddOf":
		r.inherit(t, r.ofType(c.Def.TypeName), nil)
	case "AT_DropOf":
		if len(t.parents) == 1 && t.parents[0].composite {
			r.disinherit(t, t.parents[0])
		}
	case "AT_AttachPartition":
		if child := r.needRelation(&c.Def.PartitionCmd.Name); child != nil {
			r.inherit(child, t, c.Def.PartitionCmd.Bound)
		} else {
			r.distrust(t, "a partition that the input does not define")
		}
	case "AT_DetachPartition":
		r.disinherit(r.needRelation(&c.Def.PartitionCmd.Name), t)
	case "AT_EnableRowSecurity":
		r.catalog.HasRowSecurity = true
		if r.access == nil {
			r.warnf(r.place(location), t, "row security on %s is ignored: queries and views are taken to see every row",
				t.shown())
		}
	default:
		if t.Triggered {
			r.distrust(t, "a trigger or a rule that a script cannot switch off")
		}
	}
}

// shown returns a relation's name as messages give it.
func (t *relation) shown() string {
	if t.written || t.Schema != public && t.Schema != temporary {
		return qualified(t.name)
	}
	return quoted(t.Name)
}

func (r *reader) validate(t *relation, name string) {
	if own := t.constraint(name); own != nil {
		for _, own := range r.withCopies(own) {
			own.notValid = false
		}
	}
	for _, c := range t.columns {
		if c.notNull.name == name && c.notNull.notValid && !t.doubted {
			r.setNotNull(c, name, false, true)
		}
	}
}

// constraintsNamed returns the constraints of a table that have a name.
// If there is none, it doubts those that might have it.
func (r *reader) constraintsNamed(t *relation, name string, exists bool) (found []*rule) {
	var guesses []*object
	for _, own := range t.rules {
		r.meter.Charge(1)
		if own.isConstraint() && own.name.Name == name {
			found = append(found, own)
		} else if own.isConstraint() && own.mayBeNamed(name, exists) {
			guesses = append(guesses, &own.object)
		}
	}
	if len(found) > 0 {
		return found
	}
	// Only PostgreSQL 18 keeps the name of a NOT NULL, so the statement may or may not do anything.
	columns := slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool {
		return stem(c.notNull.name) != stem(name)
	})
	if len(columns) == 0 && len(guesses) == 0 && exists && !r.incomplete {
		for _, own := range t.rules {
			if own.isConstraint() && !own.named {
				guesses = append(guesses, &own.object)
			}
		}
	}
	if len(columns) == 0 && strings.HasSuffix(stem(name), "_not_null") && exists {
		columns = t.columns
	}
	r.suspect("the change of the constraint "+quoted(name), func() {
		r.doubtWithUsers(guesses...)
		for _, c := range columns {
			r.doubtNotNull(c)
		}
	})
	return nil
}

func (r *reader) dropConstraint(t *relation, c *parse.AlterCommand, recurse bool) {
	var doomed []*object
	for _, own := range r.constraintsNamed(t, c.Name, !c.MissingOK) {
		doomed = append(doomed, r.goingWith(own, recurse || own.Kind != plan.Check)...)
	}
	r.dropObjects(doomed, c.Behavior == "DROP_CASCADE")
}
