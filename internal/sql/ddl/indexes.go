package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

func (r *reader) readKey(t *relation, c *parse.Constraint, columns []*column, recurse bool) *rule {
	f := unique
	if c.Contype == "CONSTR_PRIMARY" {
		f = primaryKey
	}
	own := r.newRule(t, f, plan.Unique, c.Location)
	own.Primary, own.NullsEqual, own.keyNames = f == primaryKey, c.NullsNotDistinct, columnNames(columns)
	for _, column := range columns {
		own.Keys = append(own.Keys, column.ref())
		if own.Primary {
			r.setNotNull(column, "", false, recurse)
		}
	}
	return own
}

func (r *reader) readExclusion(t *relation, c *parse.Constraint) *rule {
	own := r.newRule(t, exclusion, plan.Exclude, c.Location)
	var elements []*parse.IndexElement
	for _, pair := range c.Exclusions {
		elements = append(elements, pair.List.Items[0].IndexElem)
		own.operators = append(own.operators, lastName(words(&pair.List.Items[1])))
	}
	r.readElements(own, elements, c.Where)
	return own
}

// readElements gives an index its keys and its WHERE.
func (r *reader) readElements(own *rule, elements []*parse.IndexElement, where *parse.Node) {
	for _, e := range elements {
		name, _ := expressionName(e.Expr)
		own.keyNames = append(own.keyNames, cmp.Or(e.Name, name, "expr"))
	}
	r.bindRule(own, func() {
		for _, e := range elements {
			own.Keys = append(own.Keys, r.element(own.on, e))
		}
		own.Condition = r.condition(where, own.on.Row)
		if c, ok := own.Condition.(*plan.Const); ok && c.Text == "true" {
			own.Condition = nil
		}
	})
	if own.Kind == plan.Unique && slices.ContainsFunc(elements, hasOwnEquality) {
		for _, root := range own.plans() {
			r.needPlan(&own.object, root, own.on)
		}
		own.forget("it has an equality of its own")
	}
}

func hasOwnEquality(e *parse.IndexElement) bool {
	class := e.Opclass.Builtin()
	return class != "" && !slices.Contains([]string{
		"text_pattern_ops", "varchar_pattern_ops", "bpchar_pattern_ops", "int4_ops", "int8_ops", "uuid_ops", "text_ops",
	}, class)
}

// element returns a key of an index, or of a partitioned table.
func (r *reader) element(t *relation, e *parse.IndexElement) (key plan.Expr) {
	if e.Expr != nil {
		key = must(r.binder().Expr(e.Expr, t.Row))
	} else {
		key = r.needColumn(t, e.Name, 0).ref()
	}
	if typ := key.Type(); len(e.Collation) > 0 {
		typ.Collation = r.scope().Collation(nameOf(e.Collation))
		if typ.Collation != key.Type().Collation {
			return &plan.Cast{Arg: key, Result: typ}
		}
	}
	return key
}

// includeColumns follows INCLUDE.
func (r *reader) includeColumns(own *rule, names []string) {
	for _, name := range names {
		own.keyNames = append(own.keyNames, name)
		own.need(&r.needColumn(own.on, name, 0).object, automatic)
	}
}

// computes reports whether an index evaluates an expression on each row.
func (own *rule) computes() bool {
	return own.Condition != nil || slices.ContainsFunc(own.Keys, func(key plan.Expr) bool {
		_, isColumn := key.(*plan.ColumnRef)
		return !isColumn
	})
}

// createIndex follows CREATE INDEX. One that is not unique matters for its name, and for the errors that it can raise.
func (r *reader) createIndex(s *parse.Index) {
	if !s.Unique && r.scope().relation(nameIn(&s.Relation)) == nil {
		return
	}
	t := r.needRelation(&s.Relation)
	if t == nil || r.isLeftAlone(plan.Name{Schema: t.Schema, Name: s.Idxname}, s.IfNotExists) {
		return
	}
	own := r.newRule(t, plainIndex, plan.Computable, 0)
	if s.Unique {
		own.form, own.Kind, own.NullsEqual = uniqueIndex, plan.Unique, s.NullsNotDistinct
	}
	var elements []*parse.IndexElement
	for i := range s.IndexParams {
		elements = append(elements, &s.IndexParams[i].IndexElem)
	}
	if t.late != nil { // its columns are not known yet
		r.installRule(own, s.Idxname)
		r.postpone(func() { r.readElements(own, elements, s.WhereClause) })
		return
	}
	r.readElements(own, elements, s.WhereClause)
	for _, e := range s.IndexIncludingParams {
		r.includeColumns(own, []string{e.IndexElem.Name})
	}
	r.installRule(own, s.Idxname)
	if s.Relation.Inh {
		r.passRuleDown(own)
	}
}

// adoptIndex follows a constraint that is added USING INDEX.
func (r *reader) adoptIndex(t *relation, c *parse.Constraint) {
	own := r.indexes.get(plan.Name{Schema: t.Schema, Name: c.Indexname})
	if own == nil || own.on != t || own.form != uniqueIndex || own.computes() {
		r.failf(c.Location, "%s has no unique index on plain columns that is named %s", t.SQL, quoted(c.Indexname))
	}
	own.leave()
	own.form, own.what, own.Place, own.deferrable = unique, "constraint", r.place(c.Location), c.Deferrable
	own.name.Name, own.named = cmp.Or(c.Conname, c.Indexname), true
	for _, key := range own.Keys {
		own.columns = append(own.columns, t.columns[key.(*plan.ColumnRef).Index])
	}
	if c.Contype == "CONSTR_PRIMARY" {
		own.form, own.Primary = primaryKey, true
		for _, column := range own.columns {
			r.setNotNull(column, "", false, true)
		}
	}
	own.enter()
	r.offerKey(own)
}

// offerKey shows a primary key to the binder, which needs it for GROUP BY.
func (r *reader) offerKey(own *rule) {
	if own.form == primaryKey && own.Kind == plan.Unique && !own.deferrable && !own.Doubtful {
		own.Columns = columnIndexes(own.columns)
		own.on.Constraints = append(own.on.Constraints, &own.Constraint)
	}
}

// index returns the index that has a name, or nil.
func (s *scope) index(name plan.Name) *rule { return find(s, s.indexes[name.Name], name, nil) }

// attachIndex follows ALTER INDEX … ATTACH PARTITION.
func (r *reader) attachIndex(parent, child *parse.RangeVar) {
	whole, part := r.scope().index(nameIn(parent)), r.scope().index(nameIn(child))
	if whole != nil && part != nil && slices.Contains(part.on.parents, whole.on) {
		part.carryOut(whole, false)
	}
}

// lostIndexes returns the indexes that a name which was not found may mean.
func (r *reader) lostIndexes(name plan.Name, exists bool) (indexes []*object) {
	if !strings.HasSuffix(stem(name.Name), "_idx") && !strings.HasSuffix(stem(name.Name), "key") {
		return nil
	}
	schemas := []string{name.Schema}
	if name.Schema == "" {
		schemas = r.exact().schemasInOrder()
	}
	for _, t := range r.tables {
		r.meter.Charge(1)
		// A chosen name starts with that of the table, which is never cut to less than this.
		if t.gone || !strings.HasPrefix(name.Name, clipped(t.Name, maxNameBytes/3)) ||
			!slices.Contains(schemas, t.Schema) {
			continue
		}
		for _, own := range t.rules {
			if own.hasIndex() && own.mayBeNamed(name.Name, exists) {
				indexes = append(indexes, &own.object)
			}
		}
	}
	return indexes
}
