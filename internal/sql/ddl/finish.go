package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// finish settles what depends on the whole script, and lists the relations.
func (r *reader) finish() {
	r.fireEventTriggers()
	r.lastShape, r.ended = r.reshaped, true
	for _, t := range r.tables {
		if !t.gone {
			r.settle(t, 0)
		}
	}
	for _, do := range r.postponed {
		do()
	}
	r.tables = slices.DeleteFunc(r.tables, func(t *relation) bool { return t.gone })
	for _, t := range r.tables {
		r.spell(t)
	}
	r.forgetLooseGroupings()
	r.breakCycles()
	r.settleRoutines()
	r.settleDomains()
	for _, t := range r.tables {
		for _, own := range t.rules {
			r.settleRule(own, t.SQL)
		}
	}
	for _, t := range r.tables {
		r.at(t.site, func() { r.listConstraints(t) })
		if t.isTable() {
			r.catalog.Relations = append(r.catalog.Relations, t.Relation)
		}
		if t.unread != "" && len(t.Doubts) == 0 {
			r.warnf(t.Place, t, "the definition of the view %s is not followed: %s", t.SQL, t.unread)
		}
	}
	r.listViews()
	r.catalog.Scope = r.queryScope(r.site)
	r.tidyWarnings()
}

func (r *reader) queryScope(s site) *scope {
	return &scope{database: r.database, path: s.path, search: forQuery, seen: s.index}
}

// spell gives a relation the name by which a query at the end finds it.
func (r *reader) spell(t *relation) {
	isHidden := r.queryScope(r.site).relation(plan.Name{Name: t.Name}) != t || r.access.mayHide(t)
	if !t.composite && isHidden && t.SQL != qualified(t.name) {
		r.patchRenamed(t)
		t.SQL = qualified(t.name)
	}
}

// forgetLooseGroupings forgets the views that group by a key which children, added later, may repeat.
func (r *reader) forgetLooseGroupings() {
	for _, t := range r.tables {
		if key := t.primaryKey(); key != nil && len(t.children) > 0 && !t.Partitioned {
			for _, user := range key.liveUsers() {
				if user.what != "constraint" && user.forget != nil {
					user.forget("it groups by a key of " + t.SQL + ", whose children may repeat it")
				}
			}
		}
	}
}

// readViews returns the views that the query of a view mentions.
func (r *reader) readViews(t *relation) (views []*relation) {
	var direct effects
	r.ofPlan(&direct, t.Query)
	return slices.DeleteFunc(direct.relations, func(other *relation) bool { return other.Query == nil || other.gone })
}

// eachView visits each view after those that it reads. It calls cyclic on one that reads itself, through others or not.
func (r *reader) eachView(visit, cyclic func(*relation)) {
	type step struct {
		view *relation
		next []*relation
	}
	started, finished := map[*relation]bool{}, map[*relation]bool{}
	for _, first := range r.tables {
		if first.Query == nil || started[first] {
			continue
		}
		started[first] = true
		for stack := []step{{first, r.readViews(first)}}; len(stack) > 0; {
			top := &stack[len(stack)-1]
			if len(top.next) == 0 {
				visit(top.view)
				finished[top.view], stack = true, stack[:len(stack)-1]
				continue
			}
			next := top.next[0]
			top.next = top.next[1:]
			if !started[next] {
				started[next], stack = true, append(stack, step{next, r.readViews(next)})
			} else if !finished[next] {
				cyclic(top.view)
			}
		}
	}
}

// breakCycles forgets the definitions of views that CREATE OR REPLACE has made read themselves, and of
// those that read what is gone.
func (r *reader) breakCycles() {
	r.eachView(func(t *relation) {
		var direct effects
		r.ofPlan(&direct, t.Query)
		if slices.ContainsFunc(direct.relations, func(other *relation) bool { return other.gone }) {
			t.forget("it reads a relation that was dropped")
		}
	}, func(t *relation) {
		if t.unread == "" {
			t.forget("it is defined by itself")
		}
	})
}

func (r *reader) listViews() {
	r.eachView(func(t *relation) { r.catalog.Relations = append(r.catalog.Relations, t.Relation) }, func(*relation) {})
}

// tidyWarnings drops those that are only about relations which are gone.
func (r *reader) tidyWarnings() {
	var kept []catalog.Warning
	for _, w := range r.catalog.Warnings {
		wasAbout := len(w.About) > 0
		w.About = slices.DeleteFunc(w.About, func(t *plan.Relation) bool { return r.relationOf[t].gone })
		if len(w.About) > 0 || !wasAbout {
			kept = append(kept, w)
		}
	}
	r.catalog.Warnings = kept
}
