package ddl

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// leansOnColumns reports whether a query depends on the whole list of columns of a relation for
// which that is uncertain.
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
			if depth+1 < maxLateViews {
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
		t.late = nil
		if query != nil {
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
	t.Query, t.RowType.Uncertain = nil, !complete
	if len(t.columns) == 0 {
		r.setColumns(t, slices.CompactFunc(fields, func(a, b types.Field) bool { return a.Name == b.Name }))
	}
	t.RowType.Uncertain = t.RowType.Uncertain || len(fields) != len(t.columns)
	t.unread, r.incomplete = why, true
	reads := plan.Reads{Relations: slices.Concat(earlier.Relations, relationsOf(found))}
	t.Query = unreadQuery(t.fields(), &plan.Unread{What: unfollowedView(t, why), Reads: reads})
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
			value.Indirection != nil && slices.ContainsFunc(value.Indirection.Indirection, func(n parse.Node) bool {
				return n.Star != nil
			})
		name = cmp.Or(target.ResTarget.Name, name)
		if isStar || name == "" || seen[name] {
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

func unfollowedView(t *relation, why string) string {
	return "the view " + t.shown() + " (" + why + ")"
}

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
	source := &plan.Unread{What: unfollowedView(t, why), Reads: direct.reads(),
		Volatility: max(direct.volatility, plan.Unknown)}
	t.Query, t.unread, t.calls = unreadQuery(t.fields(), source), why, direct.callees
}
