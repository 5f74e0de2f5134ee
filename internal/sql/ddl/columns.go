package ddl

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

type column struct {
	object
	*plan.Column
	of          *relation
	index       int
	added       int  // the index of the statement that made it
	local       bool // it is declared in its table, and not only inherited
	hasIdentity bool
	hasDefault  bool // it may have one
	notNull     notNull
}

// notNull is a column's NOT NULL.
type notNull struct {
	certainty certainty
	name      string // as PostgreSQL 18 has it; earlier versions forget it
	notValid  bool
}

type certainty uint8

const (
	absent certainty = iota
	doubtful
	certain
)

func (n *notNull) take(from notNull) {
	if from.certainty > n.certainty {
		*n = from
	}
}

func (t *relation) column(name string) *column {
	for _, c := range t.columns {
		if c.Name == name {
			return c
		}
	}
	return nil
}

func (c *column) ref() *plan.ColumnRef { return &plan.ColumnRef{Range: c.of.Row, Index: c.index} }

func (c *column) field() types.Field { return types.Field{Name: c.Name, Type: c.Type} }

func (r *reader) needColumn(t *relation, name string, location int) *column {
	r.meter.Charge(work.Steps(1 + len(t.columns)/8))
	c := t.column(name)
	if c == nil {
		var names []string
		for _, c := range t.columns {
			names = append(names, c.Name)
		}
		r.failf(location, "%s has no column %s%s", t.SQL, quoted(name), source.Suggest(name, names))
	}
	return c
}

// newColumn appends a column, and makes room for it in the plans that read its relation.
func (r *reader) newColumn(t *relation, name string, typ types.Type, location int) *column {
	r.meter.Charge(work.Steps(16 + len(t.columns)/8))
	if len(t.columns) == maxStoredColumns {
		r.failf(location, "this has more columns than PostgreSQL's limit of %d", maxStoredColumns)
	}
	if t.column(name) != nil {
		r.failf(location, "%s has two columns named %s", t.SQL, quoted(name))
	}
	r.checkType(typ, t.RowType, location)
	c := &column{
		object: object{what: "column", name: plan.Name{Name: name}, owner: t},
		of:     t, index: len(t.columns), added: r.index,
		Column: &plan.Column{Name: name, Type: typ, Place: r.place(location)},
	}
	c.remove = func() { r.removeColumn(c) }
	c.doubt = func() { r.doubtColumn(c) }
	c.need(&t.object, automatic)
	r.needType(&c.object, typ)
	t.columns, t.Columns = append(t.columns, c), append(t.Columns, c.Column)
	t.Row.Columns, t.RowType.Fields = append(t.Row.Columns, c.field()), append(t.RowType.Fields, c.field())
	if t.created != r.index || r.ended {
		r.patchAdded(c)
	}
	return c
}

// localColumn declares a column in a table, which may have inherited it too.
func (r *reader) localColumn(t *relation, name string, typ types.Type, location int) *column {
	c := t.column(name)
	if c == nil || c.local || t.created != r.index {
		c = r.newColumn(t, name, typ, location)
	}
	c.local = true
	return c
}

// serialTypes returns the type that a name such as bigserial stands for, or "".
func serialTypes(name plan.Name) string {
	switch name.Name {
	case "smallserial", "serial2":
		return "int2"
	case "serial", "serial4":
		return "int4"
	case "bigserial", "serial8":
		return "int8"
	}
	return ""
}

func isSerial(def *parse.ColumnDef) bool {
	return def.TypeName != nil && len(def.TypeName.Names) == 1 && serialTypes(nameOf(def.TypeName.Names)) != ""
}

func (r *reader) columnType(def *parse.ColumnDef) types.Type {
	if isSerial(def) {
		return types.Builtin(serialTypes(nameOf(def.TypeName.Names)))
	}
	return r.typeNamed(def.TypeName, def.CollClause)
}

// defineColumn adds a column as it is written, and returns its constraints.
func (r *reader) defineColumn(t *relation, def *parse.ColumnDef, typ types.Type) (written []writtenRule) {
	var c *column
	if def.TypeName == nil { // it only adds constraints to an inherited one
		c = r.needColumn(t, def.Colname, def.Location)
	} else {
		c = r.localColumn(t, def.Colname, typ, def.Location)
	}
	if isSerial(def) {
		r.addSequence(c)
	}
	for _, n := range def.Constraints {
		if n.Constraint.Contype == "CONSTR_ATTR_DEFERRABLE" || n.Constraint.Contype == "CONSTR_ATTR_DEFERRED" {
			if len(written) > 0 {
				written[len(written)-1].Deferrable = true
			}
			continue
		}
		written = append(written, writtenRule{n.Constraint, c})
	}
	return written
}

func (r *reader) addSequence(c *column) {
	name := r.freeName(c.of.name, []string{c.Name}, "seq", func(name plan.Name) bool {
		return r.classNamed(name) != nil
	})
	r.newSequence(name).need(&c.object, automatic)
	r.setNotNull(c, "", false, true)
	r.noteDefault(c)
}

func (r *reader) noteDefault(c *column) {
	for _, c := range r.namesakes(c, true) {
		c.hasDefault = true
	}
}

// noteDefaults follows SET DEFAULT on each table that a statement may mean.
func (r *reader) noteDefaults(s *parse.AlterTable, tables []*relation) {
	for _, command := range s.Cmds {
		if command.AlterTableCmd.Subtype != "AT_ColumnDefault" {
			continue
		}
		for _, t := range tables {
			r.meter.Charge(work.Steps(len(t.columns)))
			for _, c := range t.columns {
				if name := command.AlterTableCmd.Name; name == c.Name || strings.Contains(name, hole) {
					r.noteDefault(c)
				}
			}
		}
	}
}

func (r *reader) makeIdentity(c *column, always bool) {
	c.hasIdentity, c.Identity = true, always
	r.addSequence(c)
}

// namesakes returns a column, and those of its name in the tables below its own.
func (r *reader) namesakes(c *column, recurse bool) []*column {
	columns := []*column{c}
	for _, t := range r.family(c.of, recurse)[1:] {
		if other := t.column(c.Name); other != nil {
			columns = append(columns, other)
		}
	}
	return columns
}

func (r *reader) setNotNull(c *column, name string, notValid, recurse bool) {
	added := notNull{certain, name, notValid}
	if notValid || r.unsure != nil {
		added.certainty = doubtful
	}
	if name == "" {
		added.name = objectName(c.of.Name, c.Name, "not_null")
	}
	isNew := c.added == r.index
	for _, c := range r.namesakes(c, recurse) {
		own := added
		if isNew && c.added != r.index { // whether it reaches a column that a child had already depends on the version
			own.certainty = doubtful
		}
		c.notNull.take(own)
		if name != "" {
			c.notNull.name = name
		}
	}
}

// addColumn follows ADD COLUMN, and returns the column's constraints.
func (r *reader) addColumn(t *relation, def *parse.ColumnDef, ifNotExists bool) []writtenRule {
	if ifNotExists && t.column(def.Colname) != nil {
		return nil
	}
	written := r.defineColumn(t, def, r.columnType(def))
	r.passColumnDown(t.columns[len(t.columns)-1])
	return written
}

func (r *reader) passColumnDown(c *column) {
	for _, child := range c.of.children {
		if child.column(c.Name) == nil {
			added := r.newColumn(child, c.Name, c.Type, 0)
			added.notNull, added.hasDefault = c.notNull, c.hasDefault
			r.passColumnDown(added)
		}
	}
}

// inheritedColumns returns the columns of the children that go when a column does.
func (r *reader) inheritedColumns(c *column, recurse bool) []*object {
	doomed := []*column{c}
	for i := 0; i < len(doomed); i++ {
		for _, child := range doomed[i].of.children {
			r.meter.Charge(work.Steps(16 + len(doomed)))
			below := child.column(c.Name)
			if below == nil || below.local || slices.Contains(doomed, below) {
				continue
			}
			stays := slices.ContainsFunc(child.parents, func(parent *relation) bool {
				return parent.column(c.Name) != nil && !slices.Contains(doomed, parent.column(c.Name))
			})
			below.local = !recurse
			if recurse && !stays {
				doomed = append(doomed, below)
			}
		}
	}
	objects := make([]*object, len(doomed))
	for i, c := range doomed {
		objects[i] = &c.object
	}
	return objects
}

func (r *reader) removeColumn(c *column) {
	t := c.of
	if t.gone {
		return
	}
	r.patchDropped(c)
	t.columns, t.Columns = slices.Delete(t.columns, c.index, c.index+1), slices.Delete(t.Columns, c.index, c.index+1)
	for i, other := range t.columns {
		other.index = i
	}
	t.Row.Columns, t.RowType.Fields = t.fields(), t.fields()
	if key := t.primaryKey(); key != nil {
		key.Columns = columnIndexes(key.columns)
	}
}

func (r *reader) renameColumn(c *column, name string) {
	for _, c := range r.namesakes(c, true) {
		if c.of.column(name) != nil {
			r.failf(0, "%s has two columns named %s", c.of.SQL, quoted(name))
		}
		c.Name, c.name.Name = name, name
		if c.of.Query != nil {
			c.of.Query.Outputs[c.index].Name = name
		}
		r.patchChanged(c)
	}
}

// retypeColumn follows ALTER COLUMN TYPE. PostgreSQL then reads the column's constraints and indexes anew.
func (r *reader) retypeColumn(c *column, typ types.Type) {
	for _, c := range r.namesakes(c, true) {
		r.checkType(typ, c.of.RowType, 0)
		var rules []*rule
		for _, user := range c.liveUsers() {
			i := slices.IndexFunc(c.of.rules, func(own *rule) bool { return &own.object == user })
			if i >= 0 {
				rules = append(rules, c.of.rules[i])
			} else if user.plans != nil && user.needs[&c.object] == normal && len(user.plans()) > 0 {
				if !user.doubted && r.unsure == nil && user.what != "constraint" {
					r.failf(0, "cannot change the type of %s: the %s uses it", quoted(c.Name), user)
				}
				user.forget("a column that it uses has another type now")
			}
		}
		c.Type, c.needs = typ, nil
		c.need(&c.of.object, automatic)
		r.needType(&c.object, typ)
		r.patchChanged(c)
		for _, own := range rules {
			r.retypeRule(own, c)
		}
	}
}
