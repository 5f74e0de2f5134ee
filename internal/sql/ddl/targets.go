package ddl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// bindTargets binds the SELECTs of the files, or else those that are asked.
func (r *reader) bindTargets(asked *parse.Script) {
	if asked != nil {
		r.selects = nil
		for _, s := range asked.Statements {
			r.selects = append(r.selects, site{Statement: s, index: r.index, path: r.path, lost: r.pathLost})
		}
	}
	for i, s := range r.selects {
		target := &catalog.Target{Name: "query", Place: s.place(0),
			Text: strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(s.Text), ";"))}
		if len(r.selects) > 1 {
			target.Name += strconv.Itoa(i + 1)
		}
		r.at(s, func() {
			if fault := attempt(func() { r.bindTarget(target) }); fault != nil {
				target.Err = fault
			}
		})
		r.catalog.Targets = append(r.catalog.Targets, target)
	}
}

func (r *reader) bindTarget(target *catalog.Target) {
	if r.SelectStmt == nil {
		target.NotQuery = true
		r.failf(0, "got a statement that is not a SELECT")
	} else if r.Unset != nil {
		work.Stop(r.Unset)
	}
	if r.lost {
		for _, name := range r.Unqualified(r.meter) {
			if len(r.relations[name]) > 1 {
				r.failf(0, "write %s with its schema: unknown code may have changed the search path", quoted(name))
			}
		}
	}
	b := &bind.Binder{Meter: r.meter, Scope: r.queryScope(r.site), Statement: r.Statement}
	target.Query = must(b.Select(r.SelectStmt))
	target.Params = b.Params()
	if !r.murky && !r.incomplete {
		return
	}
	uses, d := r.Uses(r.meter), plan.DependenceOf(target.Query)
	var named []*relation
	for _, t := range d.Relations {
		if slices.ContainsFunc(uses.Relations, func(v parse.RangeVar) bool { return v.Relname == t.Name }) {
			named = append(named, r.relationOf[t])
		}
	}
	if leansOnColumns(uses, named, target.Query) {
		t := named[slices.IndexFunc(named, func(t *relation) bool { return t.RowType.Uncertain })]
		what := "the list of the columns of " + t.SQL + ", which is not certain"
		reads := plan.Reads{Relations: d.Relations, Anything: d.Anything}
		target.Query = unreadQuery(target.Query.Columns(),
			&plan.Unread{What: what, Reads: reads, Volatility: max(d.Volatility, plan.Unknown)})
		r.warnf(target.Place, t, "%s takes all the columns of %s, which are not certain; name those that it needs",
			target.Name, t.SQL)
	}
}

// allow makes the tables visible that the options and the "-- allow:" lines name, and looks for the line "-- exact".
func (r *reader) allow(file string, lists []string, notes []note) {
	allowed := map[*plan.Relation]bool{}
	mark := func(list string, fail func(message string) *source.Error) {
		for _, name := range splitNames(list) {
			r.meter.Charge(work.Steps(16 * len(r.catalog.Relations)))
			found := r.spelled(name)
			if len(found) == 0 {
				found = r.spelled(strings.ToLower(name))
			}
			switch len(found) {
			case 0:
				work.Stop(fail("cannot allow " + name + ": no table has that name" +
					source.Suggest(name, r.scope().RelationNames())))
			case 1:
				allowed[found[0]] = true
			default:
				work.Stop(fail("cannot allow " + name + ": several schemas have a table of that name"))
			}
		}
	}
	for _, list := range lists {
		mark(list, func(message string) *source.Error { return &source.Error{File: file, Message: message} })
	}
	for _, n := range notes {
		r.catalog.Exact = r.catalog.Exact || strings.EqualFold(strings.TrimFunc(n.Text, source.IsSpace), "exact")
		if keyword, list := source.Note(n.Text); keyword == "allow" {
			mark(list, func(message string) *source.Error { return n.file.Errorf(n.Offset, "%s", message) })
		}
	}
	for _, t := range r.catalog.Relations {
		if allowed[t] && t.Kind == plan.Table {
			r.catalog.Allowed = append(r.catalog.Allowed, t)
		}
	}
}

// spelled returns the relations that a name may be, with or without its schema and its quotes.
func (r *reader) spelled(name string) (found []*plan.Relation) {
	spellings := func(word string) []string { return []string{word, quoted(word), `"` + word + `"`} }
	for _, t := range r.catalog.Relations {
		if !strings.HasSuffix(name, t.Name) && !strings.HasSuffix(name, `"`) {
			continue
		}
		tails := spellings(t.Name)
		if slices.Contains(tails, name) || slices.ContainsFunc(spellings(t.Schema), func(schema string) bool {
			rest, ok := strings.CutPrefix(name, schema+".")
			return ok && slices.Contains(tails, rest)
		}) {
			found = append(found, t)
		}
	}
	return found
}
