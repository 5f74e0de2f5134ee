package ddl

import (
	"cmp"
	"slices"
	"strconv"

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
	if v.Schemaname == "" && slices.ContainsFunc(found, func(t *relation) bool { return t.Schema == temporary && !slices.Contains(d.uses.Local, t.Name) }) {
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
		fields, complete = query.Columns(), !leansOnColumns(d.uses, found, query)
	}
	t := r.newRelation("table", name, &s.Into.Rel)
	for _, f := range r.renamed(fields, d.names, complete) {
		r.localColumn(t, f.Name, f.Type, 0)
	}
	if r.noteOnCommit(t, s.Into.OnCommit); !complete {
		r.lacksColumns(t)
	}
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
	t.late = &lateView{definition: d, site: r.site, reshaped: r.reshaped, unsure: r.unsure, replaces: t.created != r.index}
	found, _ := r.named(d, nil)
	incomplete := r.incomplete
	r.needNamed(&t.object, d.uses)
	r.incomplete = incomplete
	t.Query = unreadQuery(t.fields(), &plan.Unread{Reads: plan.Reads{Relations: relationsOf(found), Anything: true}, Volatility: plan.Unknown})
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
		if i < len(t.columns) && !t.columns[i].Type.Same(f.Type) && f.Type.Kind == types.Foreign { // it must have the old type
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
	for kept < min(len(fields), len(t.columns)) && t.columns[kept].Name == fields[kept].Name && t.columns[kept].Type.Same(fields[kept].Type) {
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

// leansOnColumns reports whether a query depends on the whole list of columns of a relation for which that is uncertain.
func leansOnColumns(uses parse.Uses, named []*relation, query *plan.Query) bool {
	if !slices.ContainsFunc(named, func(t *relation) bool { return t.RowType.Uncertain }) {
		return false
	}
	leans := uses.Star || uses.Natural
	plan.Inspect(query, func(n plan.Node) bool {
		row, ok := n.(*plan.Row)
		leans = leans || ok && row.Result.Uncertain
		return !leans
	})
	return leans
}

// bindLate binds a definition for the last time. It returns why that fails, unless the fault is the input's.
func (r *reader) bindLate(d definition, hidden *relation) (query *plan.Query, why string) {
	b, s := r.binder(), r.scope()
	s.hidden, b.Scope = hidden, s
	if _, lacking := r.named(d, hidden); lacking != nil {
		if !s.mayLackRelation(nameIn(lacking)) && r.unsure == nil {
			r.failMissing(lacking)
		}
		r.incomplete = true
	}
	why = r.tolerate(func() { query = must(b.Select(d.query)) })
	return query, why
}

// settle binds a view that could not be bound in its place, after those that it reads.
func (r *reader) settle(t *relation, depth int) {
	late := t.late
	if late == nil || late.started {
		return
	}
	late.started = true
	hidden := t
	if late.replaces {
		hidden = nil
	}
	r.at(late.site, func() {
		found, _ := r.named(late.definition, hidden)
		for _, other := range found {
			if depth < maxLateViews {
				r.settle(other, depth+1)
			}
		}
		var query *plan.Query
		var why string
		switch {
		case slices.ContainsFunc(found, func(other *relation) bool { return other.late != nil }):
			why = "it is defined by itself, or by a chain of more than " + strconv.Itoa(maxLateViews) + " later views"
		case r.incomplete && late.reshaped != r.lastShape:
			why = "it uses something that the input does not define"
		default:
			r.unsure = late.unsure
			query, why = r.bindLate(late.definition, hidden)
			r.unsure = nil
		}
		earlier := t.source().Reads
		if t.late = nil; query != nil {
			r.setQuery(t, late.definition, query)
		} else {
			r.leaveUnread(t, late, earlier, found, why)
		}
		if len(t.Doubts) > 0 {
			t.forget("its definition is in doubt because of " + t.Doubts[0].What)
			t.source().Reads.Anything = true
		}
	})
}

// leaveUnread gives a view that cannot be bound the columns that its text shows, and all that it may read.
func (r *reader) leaveUnread(t *relation, late *lateView, earlier plan.Reads, found []*relation, why string) {
	fields, complete := guessColumns(late.query)
	fields = r.renamed(fields, late.names, false)
	if t.Query, t.RowType.Uncertain = nil, !complete; len(t.columns) == 0 {
		r.setColumns(t, slices.CompactFunc(fields, func(a, b types.Field) bool { return a.Name == b.Name }))
	}
	t.unread, r.incomplete = why, true
	reads := plan.Reads{Relations: slices.Concat(earlier.Relations, relationsOf(found))}
	t.Query = unreadQuery(t.fields(), &plan.Unread{What: "the view " + t.shown(), Reads: reads})
	r.unreadUses[t.source()] = []parse.Uses{late.uses}
}

// guessColumns returns the columns that the text of a query shows, up to its first star.
func guessColumns(s *parse.Select) (fields []types.Field, complete bool) {
	for s.Larg != nil {
		s = s.Larg
	}
	seen := map[string]bool{}
	for _, target := range s.TargetList {
		value := &target.ResTarget.Val
		name, _ := expressionName(value)
		isStar := value.ColumnRef != nil && name == "" ||
			value.Indirection != nil && slices.ContainsFunc(value.Indirection.Indirection, func(n parse.Node) bool { return n.Star != nil })
		if name = cmp.Or(target.ResTarget.Name, name); isStar || name == "" || seen[name] {
			return fields, false
		}
		seen[name], fields = true, append(fields, types.Field{Name: name, Type: unknownType()})
	}
	return fields, len(s.ValuesLists) == 0
}

// unreadQuery returns a query that selects all the columns of a source.
func unreadQuery(fields []types.Field, source *plan.Unread) *plan.Query {
	over := &plan.Range{Columns: fields, Source: source}
	query := &plan.Query{From: []plan.From{over}}
	for i, f := range fields {
		query.Outputs = append(query.Outputs, plan.Output{Name: f.Name, Value: &plan.ColumnRef{Range: over, Index: i}})
	}
	return query
}

// source returns what a view that is not followed selects from.
func (t *relation) source() *plan.Unread { return t.Query.From[0].(*plan.Range).Source.(*plan.Unread) }

// forgetRelation stops relying on the definition of a view, or on the partitions of a table.
func (r *reader) forgetRelation(t *relation, why string) {
	if t.key != nil {
		t.key.parts, t.key.why = nil, why
	}
	if t.bound != nil {
		t.bound.why = why
	}
	if t.Query == nil || t.late != nil || t.unread != "" {
		return
	}
	var direct effects
	r.ofPlan(&direct, t.Query)
	source := &plan.Unread{What: "the view " + t.shown(), Reads: direct.reads(), Volatility: max(direct.volatility, plan.Unknown)}
	t.Query, t.unread, t.calls = unreadQuery(t.fields(), source), why, direct.callees
}
