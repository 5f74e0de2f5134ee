package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// relation is anything with columns: a table, a view, a sequence or a composite type.
type relation struct {
	object
	*plan.Relation
	site      site // of the statement that first defined it
	created   int  // the index of the statement that first defined it
	written   bool // with its schema
	sequence  bool
	composite bool
	foreign   bool
	fromQuery bool // it was filled by a query, whose outer joins put NULL in a column of any domain
	rowType   *userType
	columns   []*column
	rules     []*rule

	parents, children []*relation // the children of a composite type are the tables that are OF it
	key               *partitionKey
	bound             *partitionBound
	late              *lateView // set until a view that could not be bound in its place is settled
	triggers          []*routine
	triggersOff       bool       // by DISABLE TRIGGER ALL
	unchecked         *bool      // see showsForeignRows
	calls             []*routine // by a view whose plan was forgotten
	unread            string     // why a view's definition is not followed
}

func (t *relation) isTable() bool { return t.Kind == plan.Table && !t.sequence && !t.composite }

func (t *relation) fields() []types.Field {
	fields := make([]types.Field, len(t.columns))
	for i, c := range t.columns {
		fields[i] = types.Field{Name: c.Name, Type: c.Type}
	}
	return fields
}

// relationHome returns the full name of a relation that is being created.
func (r *reader) relationHome(v *parse.RangeVar) plan.Name {
	if v.Relpersistence == "t" {
		return plan.Name{Schema: temporary, Name: v.Relname}
	}
	return r.home(nameIn(v))
}

// classNamed returns what has a name among the relations, which for PostgreSQL include indexes and composite types.
func (r *reader) classNamed(name plan.Name) *object {
	if t := r.relations.get(name); t != nil {
		return &t.object
	} else if index := r.indexes.get(name); index != nil {
		return &index.object
	} else if t := r.types.get(name); t != nil && t.rows != nil {
		return &t.rows.object
	}
	return nil
}

// newRelation adds a relation with no columns.
func (r *reader) newRelation(what string, name plan.Name, written *parse.RangeVar) *relation {
	t := &relation{
		object: object{what: what, name: name}, site: r.site, created: r.index, sequence: what == "sequence",
		composite: what == "type",
		Relation:  &plan.Relation{Place: r.place(0), Row: &plan.Range{}},
		written:   written.Schemaname != "" && name.Schema != temporary,
	}
	t.RowType = &types.Def{Kind: types.Composite, Qualified: written.Schemaname != ""}
	t.rowType = &userType{object: object{what: "type"}, Def: t.RowType, rows: t}
	t.enter = func() {
		t.Schema, t.Name, t.Row.Alias = t.name.Schema, t.name.Name, t.name.Name
		t.SQL = t.shown()
		t.rowType.name, t.RowType.Schema, t.RowType.Name = t.name, t.Schema, t.Name
		if !t.composite {
			r.relations.put(t.name, t)
		}
		if !t.sequence {
			r.types.put(t.name, t.rowType)
		}
	}
	t.leave = func() {
		r.relations.remove(t.name)
		if !t.sequence {
			r.types.remove(t.name)
		}
	}
	t.occupant = func(name plan.Name) *object {
		if other := r.types.get(name); other != nil && other.rows == nil && !t.sequence {
			return &other.object
		}
		return r.classNamed(name)
	}
	t.remove = func() { r.leaveParents(t) }
	t.plans = t.boundParts
	t.forget = func(why string) { r.forgetRelation(t, why) }
	t.doubt = func() { r.doubtRelation(t) }
	r.install(&t.object, written.Location)
	t.rowType.need(&t.object, automatic)
	r.tables, r.relationOf[t.Relation], r.typeOf[t.RowType] = append(r.tables, t), t, t.rowType
	return t
}

func (t *relation) boundParts() (parts []plan.Node) {
	if t.Query != nil {
		parts = append(parts, t.Query)
	}
	if t.key != nil {
		for _, e := range t.key.parts {
			parts = append(parts, e)
		}
	}
	if t.bound != nil {
		for _, e := range slices.Concat(t.bound.values, t.bound.lower, t.bound.upper) {
			parts = append(parts, e)
		}
	}
	return parts
}

// needRelation returns the relation that a statement acts on. It returns nil for one that may exist outside the input.
func (r *reader) needRelation(v *parse.RangeVar) *relation {
	s, name := r.scope(), nameIn(v)
	t := s.relation(name)
	if t == nil && !s.mayLackRelation(name) {
		r.failMissing(v)
	}
	return t
}

func (r *reader) failMissing(v *parse.RangeVar) {
	r.failf(v.Location, "no table or view is named %s%s", qualified(nameIn(v)),
		source.Suggest(v.Relname, r.scope().RelationNames()))
}

// isLeftAlone reports whether IF NOT EXISTS makes a statement do nothing.
func (r *reader) isLeftAlone(name plan.Name, ifNotExists bool) bool {
	return ifNotExists && r.classNamed(name) != nil
}

func (r *reader) createTable(s *parse.CreateTable, foreign bool) {
	name := r.relationHome(&s.Relation)
	if r.isLeftAlone(name, s.IfNotExists) {
		return
	}
	// These are resolved first, or the new table might hide them.
	var parents []*relation
	for _, parent := range s.InhRelations {
		parents = append(parents, r.needRelation(parent.RangeVar))
	}
	originals, columnTypes := make([]*relation, len(s.TableElts)), make([]types.Type, len(s.TableElts))
	for i, element := range s.TableElts {
		if like := element.TableLikeClause; like != nil {
			originals[i] = r.original(&like.Relation)
		} else if def := element.ColumnDef; def != nil && def.TypeName != nil {
			columnTypes[i] = r.columnType(def)
		}
	}
	if s.OfTypename != nil {
		parents = append(parents, r.ofType(s.OfTypename))
	}
	t := r.newRelation("table", name, &s.Relation)
	t.foreign = foreign
	if foreign {
		r.distrust(t, "the foreign table")
	}
	r.noteOnCommit(t, s.Oncommit)
	for _, parent := range parents {
		r.inheritColumns(t, parent)
	}
	var written []writtenRule
	for i, element := range s.TableElts {
		if like := element.TableLikeClause; like != nil {
			r.copyColumns(t, originals[i], like.Options)
		} else if def := element.ColumnDef; def != nil {
			written = append(written, r.defineColumn(t, def, columnTypes[i])...)
		}
	}
	if s.Partspec != nil {
		r.partitionBy(t, s.Partspec)
	}
	for _, parent := range parents {
		r.inherit(t, parent, s.Partbound)
	}
	for _, element := range s.TableElts {
		if element.Constraint != nil {
			written = append(written, writtenRule{Constraint: element.Constraint})
		}
	}
	r.addRules(t, written, true)
	for i, element := range s.TableElts {
		if originals[i] != nil {
			r.copyRules(t, originals[i], element.TableLikeClause.Options)
		}
	}
}

func (r *reader) noteOnCommit(t *relation, action string) {
	if action == "ONCOMMIT_DELETE_ROWS" || action == "ONCOMMIT_DROP" {
		r.distrust(t, "the ON COMMIT clause")
		t.tentative = action == "ONCOMMIT_DROP"
	}
}

// distrust notes that rows put into a table may not be stored as they are.
func (r *reader) distrust(t *relation, what string) {
	t.Doubts = append(t.Doubts, plan.Doubt{What: what, Place: r.place(0)})
	r.warnf(r.place(0), t, "how %s stores rows is not followed, because of %s", quoted(t.Name), what)
}

// original returns the relation or the composite type whose columns a table copies, or nil if the input lacks it.
func (r *reader) original(v *parse.RangeVar) *relation {
	if t := r.scope().userType(nameIn(v)); t != nil && t.rows != nil {
		return t.rows
	}
	return r.needRelation(v)
}

func (r *reader) ofType(name *parse.TypeName) *relation {
	return r.original(&parse.RangeVar{Place: name.Place, Schemaname: name.Names.Schema(), Relname: name.Names.Last()})
}

// lacksColumns notes that a table has columns from something that the input does not define.
func (r *reader) lacksColumns(t *relation) {
	t.RowType.Uncertain, r.murky, r.incomplete = true, true, true
	r.distrust(t, "the columns that it takes from elsewhere")
}

// The options of LIKE, with the grammar's values.
const (
	likeConstraints = 1 << 2
	likeGenerated   = 1 << 4
	likeIdentity    = 1 << 5
	likeIndexes     = 1 << 6
)

func (r *reader) copyColumns(t, original *relation, options int) {
	if original == nil || original.RowType.Uncertain {
		r.lacksColumns(t)
	}
	if original == nil {
		return
	}
	for _, from := range original.columns {
		c := r.localColumn(t, from.Name, from.Type, 0)
		c.notNull.take(from.notNull)
		c.hasDefault = c.hasDefault || from.hasDefault && options != 0
		if from.hasIdentity && options&likeIdentity != 0 {
			r.makeIdentity(c, from.Identity)
		}
	}
}

func (r *reader) copyRules(t, original *relation, options int) {
	for _, from := range slices.Clone(original.rules) {
		switch {
		case from.form == check && options&likeConstraints != 0,
			from.form == generated && options&likeGenerated != 0,
			from.hasIndex() && from.name.Name != "" && options&likeIndexes != 0:
			r.copyRule(t, from).local = true
		}
	}
}

func (r *reader) createSequence(s *parse.Sequence) {
	// only its name matters, so a second one is no fault
	if name := r.relationHome(&s.Sequence); r.classNamed(name) == nil {
		r.ownSequence(r.newSequence(name), s.Options)
	}
}

func (r *reader) newSequence(name plan.Name) *relation {
	t := r.newRelation("sequence", name, &parse.RangeVar{})
	r.newColumn(t, "last_value", types.Builtin("int8"), 0)
	r.newColumn(t, "log_cnt", types.Builtin("int8"), 0)
	r.newColumn(t, "is_called", types.Builtin("bool"), 0)
	return t
}

// ownSequence follows OWNED BY.
func (r *reader) ownSequence(sequence *relation, options []parse.Option) {
	owner := words(option(options, "owned_by"))
	if sequence == nil || owner == nil {
		return
	}
	sequence.needs = nil
	sequence.need(r.schema(sequence.Schema), normal)
	if t := r.exact().relation(lastName(owner[:len(owner)-1])); t != nil && t.column(owner[len(owner)-1]) != nil {
		sequence.need(&t.column(owner[len(owner)-1]).object, automatic)
	}
}
