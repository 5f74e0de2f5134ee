package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// definition is the query of a view, as it was written.
type definition struct {
	query *parse.Select
	names []string
	uses  parse.Uses
}

// lateView is a view that could not be bound in its place.
type lateView struct {
	definition
	site     site
	reshaped int
	unsure   *suspicion
	replaces bool
	started  bool
}

func (r *reader) definitionOf(query *parse.Select, names []string) definition {
	if query == nil {
		r.failf(0, "only a SELECT is supported here; %s", dumpInstead)
	}
	return definition{query, names, r.Uses(r.meter)}
}

// named returns the relations that a definition names, and the first name that means nothing yet.
func (r *reader) named(d definition, hidden *relation) (found []*relation, lacking *parse.RangeVar) {
	s := r.scope()
	s.hidden = hidden
	for i := range d.uses.Relations {
		v := &d.uses.Relations[i]
		isLocal := v.Schemaname == "" && slices.Contains(d.uses.Local, v.Relname)
		if t := s.relation(nameIn(v)); t != nil {
			found = append(found, t)
		} else if lacking == nil && !isLocal && builtin.Relation(nameIn(v)) == nil {
			lacking = v
		}
	}
	return found, lacking
}

// bindNow returns a definition's plan, or nil if that must wait.
func (r *reader) bindNow(d definition) (query *plan.Query) {
	found, lacking := r.named(d, nil)
	if lacking == nil && !slices.ContainsFunc(found, func(t *relation) bool { return t.late != nil }) {
		attempt(func() { query = must(r.binder().Select(d.query)) }) // it will be tried again
	}
	return query
}

// viewHome returns the name of a view. One that reads a temporary relation is temporary.
func (r *reader) viewHome(v *parse.RangeVar, d definition) plan.Name {
	found, _ := r.named(d, nil)
	if v.Schemaname == "" && slices.ContainsFunc(found, func(t *relation) bool {
		return t.Schema == temporary && !slices.Contains(d.uses.Local, t.Name)
	}) {
		return plan.Name{Schema: temporary, Name: v.Relname}
	}
	return r.relationHome(v)
}

func (r *reader) createView(s *parse.View) {
	d := r.definitionOf(s.Query.SelectStmt, s.Aliases.Parts())
	name, query := r.viewHome(&s.View, d), r.bindNow(d)
	t := r.relations.get(name)
	if t == nil || !s.Replace {
		t = r.newRelation("view", name, &s.View)
		t.Kind = plan.View
	} else if t.Kind != plan.View {
		r.failf(s.View.Location, "%s is a %s, not a view", t.SQL, t.what)
	}
	r.define(t, d, query)
}

// createReturnRule follows the rule by which an old dump turns a table into a view.
func (r *reader) createReturnRule(s *parse.Rule) {
	t := r.needRelation(&s.Relation)
	if t == nil {
		return
	} else if len(s.Actions) != 1 || t.sequence || len(t.parents)+len(t.children) > 0 {
		r.failf(0, "this rule ON SELECT is not supported; %s", dumpInstead)
	}
	if t.Kind == plan.Table {
		t.Kind, t.what = plan.View, "view"
		for _, own := range slices.Clone(t.rules) {
			r.dropObjects([]*object{&own.object}, true)
		}
	}
	d := r.definitionOf(s.Actions[0].SelectStmt, columnNames(t.columns))
	r.define(t, d, r.bindNow(d))
}

// createFromQuery follows CREATE TABLE AS, SELECT INTO and CREATE MATERIALIZED VIEW.
func (r *reader) createFromQuery(s *parse.CreateTableAs) {
	name := r.relationHome(&s.Into.Rel)
	if r.isLeftAlone(name, s.IfNotExists) {
		return
	}
	d := r.definitionOf(s.Query.SelectStmt, s.Into.ColNames.Parts())
	query := r.bindNow(d)
	if s.Objtype == "OBJECT_MATVIEW" {
		t := r.newRelation("materialized view", name, &s.Into.Rel)
		t.Kind = plan.Materialized
		r.define(t, d, query)
		return
	}
	found, _ := r.named(d, nil)
	fields, complete := guessColumns(d.query)
	if query == nil && !slices.ContainsFunc(found, func(t *relation) bool { return t.late != nil }) {
		query, _ = r.bindLate(d, nil)
	}
	if query != nil {
		fields, complete = query.Columns(),
			!slices.ContainsFunc(found, func(t *relation) bool { return t.RowType.Uncertain })
	}
	t := r.newRelation("table", name, &s.Into.Rel)
	t.fromQuery = true
	for _, f := range r.renamed(fields, d.names, complete) {
		r.localColumn(t, f.Name, f.Type, 0)
	}
	r.noteOnCommit(t, s.Into.OnCommit)
	if !complete {
		r.lacksColumns(t)
	}
	r.suspect("the code that this statement runs", func() {
		trusting := r.unsure.trusting
		r.unsure.trusting = true
		r.mayCallNamed(d.uses)
		r.unsure.trusting = trusting
	})
}

// define gives a view its query. If that is nil, the view is settled at the end.
func (r *reader) define(t *relation, d definition, query *plan.Query) {
	t.Place, t.needs, t.late, t.unread, t.calls = r.place(0), nil, nil, "", nil
	t.need(r.schema(t.Schema), normal)
	if t.created != r.index {
		r.reshaped++
		t.Doubts, t.doubted = nil, false
	}
	if query != nil {
		r.setQuery(t, d, query)
		return
	}
	t.late = &lateView{
		definition: d, site: r.site, reshaped: r.reshaped, unsure: r.unsure, replaces: t.created != r.index,
	}
	t.RowType.Uncertain = true
	found, _ := r.named(d, nil)
	incomplete := r.incomplete
	r.needNamed(&t.object, d.uses)
	r.incomplete = incomplete
	t.Query = unreadQuery(t.fields(), &plan.Unread{Reads: plan.Reads{Relations: relationsOf(found), Anything: true},
		Volatility: plan.Unknown})
}

func relationsOf(list []*relation) (all []*plan.Relation) {
	for _, t := range list {
		if !t.sequence && !slices.Contains(all, t.Relation) {
			all = append(all, t.Relation)
		}
	}
	return all
}

func (r *reader) renamed(fields []types.Field, names []string, complete bool) []types.Field {
	if len(names) > len(fields) && complete {
		r.failf(0, "%d names are given, but the query has %d columns", len(names), len(fields))
	}
	for i, name := range names {
		if i == len(fields) {
			fields = append(fields, types.Field{Type: unknownType()})
		}
		fields[i].Name = name
	}
	return fields
}

// setQuery gives a view a plan, and columns to match.
func (r *reader) setQuery(t *relation, d definition, query *plan.Query) {
	fields := r.renamed(query.Columns(), d.names, true)
	t.Query = nil
	for i, f := range fields {
		query.Outputs[i].Name = f.Name
		if i < len(t.columns) && !t.columns[i].Type.Same(f.Type) &&
			f.Type.Kind == types.Foreign { // it must have the old type
			fields[i].Type = t.columns[i].Type
			query.Outputs[i].Value = &plan.Cast{Arg: query.Outputs[i].Value, Result: fields[i].Type, Implicit: true}
		}
	}
	r.setColumns(t, fields)
	t.Query = query
	r.needPlan(&t.object, query, nil)
	found, lacking := r.named(d, nil)
	if lacking != nil {
		t.need(r.absent(lacking.Relname), guessed)
	}
	t.RowType.Uncertain = leansOnColumns(d.uses, found, query)
	if t.RowType.Uncertain {
		t.forget("it takes all the columns of a relation whose columns are not known")
	}
}

// setColumns gives a view its columns. PostgreSQL lets a new definition only add to them.
func (r *reader) setColumns(t *relation, fields []types.Field) {
	kept := 0
	for kept < min(len(fields), len(t.columns)) && t.columns[kept].Name == fields[kept].Name &&
		t.columns[kept].Type.Same(fields[kept].Type) {
		if c := t.columns[kept]; !c.Type.Identical(fields[kept].Type) {
			c.Type = fields[kept].Type
			r.patchChanged(c)
		}
		kept++
	}
	for _, c := range slices.Backward(slices.Clone(t.columns[kept:])) {
		r.discard([]*object{&c.object})
	}
	for _, f := range fields[kept:] {
		if t.column(f.Name) != nil {
			r.failf(0, "the view %s has two columns named %s", t.SQL, quoted(f.Name))
		}
		r.newColumn(t, f.Name, f.Type, 0)
	}
	for _, c := range t.columns { // a view goes whole if a type of one of its columns does
		c.notNull, c.needs = notNull{}, nil
		c.need(&t.object, automatic)
		r.needType(&t.object, c.Type)
	}
}
