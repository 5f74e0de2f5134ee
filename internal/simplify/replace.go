package simplify

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// overViews guesses the query with views in the place of its hidden tables.
// It returns nil if a table has none that serve.
func (s *search) overViews(query *nrc.Expr) *nrc.Expr {
	r := replacer{meter: s.Meter, views: map[*nrc.Var][]selection{}, hidden: map[*nrc.Var]bool{},
		flat: map[*nrc.Var]unnestings{}, rows: map[*nrc.Var]*standIn{}, done: map[*nrc.Expr]*nrc.Expr{}}
	used := map[*nrc.Decl]bool{}
	for _, f := range s.used {
		used[f.View] = true
	}
	for _, d := range s.spec.Problem.Decls {
		r.hidden[d.Var] = !d.Role.Visible()
		if d.Role == nrc.RoleView {
			table, view := selectionOf(d)
			view.used = used[d]
			r.views[table] = append(r.views[table], view)
		}
		if used[d] {
			table, reached, view := unnestingOf(d)
			if r.flat[table] == nil {
				r.flat[table] = unnestings{}
			}
			r.flat[table][reached] = append(r.flat[table][reached], view)
		}
	}
	r.chooseRows(query)
	if r.failed {
		return nil
	}
	query = r.replace(query)
	if r.failed {
		return nil
	}
	return query
}

type replacer struct {
	meter  *work.Meter
	views  map[*nrc.Var][]selection // of each table
	flat   map[*nrc.Var]unnestings
	hidden map[*nrc.Var]bool
	rows   map[*nrc.Var]*standIn // for each variable that ranges over a hidden table, if selections serve
	done   map[*nrc.Expr]*nrc.Expr
	failed bool
}

// chooseRows finds a stand-in for each binder over a hidden table, by what the query reads of its variable.
func (r *replacer) chooseRows(query *nrc.Expr) {
	needs := map[*nrc.Var]need{}
	read := func(parent, e *nrc.Expr) {
		n := needs[e.Var]
		if parent.Op != nrc.OpField {
			n.whole = true
		} else if !slices.Contains(n.fields, parent.Index) {
			n.fields = append(n.fields, parent.Index)
		}
		needs[e.Var] = n
	}
	var rows []*nrc.Var
	tables := map[*nrc.Var]*nrc.Var{} // that each variable ranges over, or nil
	nrc.Walk(func(e *nrc.Expr) {
		r.meter.Charge(4)
		for _, arg := range e.Args {
			if arg.Op == nrc.OpVar {
				read(e, arg)
			}
		}
		for _, b := range e.Binders {
			var table *nrc.Var
			if e.Op != nrc.OpLet && r.hidden[b.Source.Var] {
				table = b.Source.Var
			} else if b.Source.Op == nrc.OpVar {
				read(e, b.Source)
			}
			earlier, again := tables[b.Var]
			r.failed = r.failed || again && earlier != table
			if table != nil && !again {
				rows = append(rows, b.Var)
			}
			tables[b.Var] = table
		}
	}, query)
	for _, row := range rows {
		r.rows[row] = chooseStandIn(r.meter, row.Type, r.views[tables[row]], needs[row])
	}
}

func (r *replacer) replace(e *nrc.Expr) *nrc.Expr {
	if r.done[e] == nil {
		r.meter.Charge(8)
		r.done[e] = r.replaceAnew(e)
	}
	return r.done[e]
}

func (r *replacer) replaceAnew(e *nrc.Expr) *nrc.Expr {
	switch {
	case r.rows[e.Var] != nil:
		return r.rows[e.Var].element(e.Type)
	case e.Op == nrc.OpField && r.rows[e.Args[0].Var] != nil:
		return r.rows[e.Args[0].Var].fields[e.Index]
	case r.hidden[e.Var]:
		return r.wholeTable(e)
	case len(e.Binders) == 0:
		return mapParts(e, r.replace)
	}
	made := *e
	made.Binders = nil
	made = *mapParts(&made, r.replace)
	var joins []*nrc.Expr
	for _, b := range e.Binders {
		if in := r.rows[b.Var]; in != nil {
			made.Binders, joins = append(made.Binders, in.binders...), append(joins, in.joins...)
		} else {
			made.Binders = append(made.Binders, nrc.Binder{Var: b.Var, Source: r.replace(b.Source)})
		}
	}
	switch test := &made.Args[len(made.Args)-1]; {
	case joins == nil:
	case e.Op == nrc.OpForall:
		*test = nrc.Implies(conjoin(joins, nrc.And()), *test)
	default:
		*test = conjoin(joins, *test)
	}
	return &made
}

// wholeTable replaces a table that is read as a set, or whose rows no selection shows.
func (r *replacer) wholeTable(table *nrc.Expr) *nrc.Expr {
	var in *standIn
	if table.Type.Kind == nrc.KindSet {
		in = chooseStandIn(r.meter, table.Type.Elem, r.views[table.Var], need{whole: true})
	}
	switch {
	case in == nil:
		regrouped := r.regrouped(r.flat[table.Var], wholeRoute, table.Type, map[route]*nrc.Expr{})
		r.failed = r.failed || regrouped == nil
		return cmp.Or(regrouped, table)
	case in.row != nil && len(in.binders) == 1:
		return in.binders[0].Source
	}
	return nrc.For(in.element(table.Type.Elem), in.binders, conjoin(in.joins, nrc.And()))
}

// conjoin returns the tests followed by f, as one flat conjunction.
func conjoin(tests []*nrc.Expr, f *nrc.Expr) *nrc.Expr {
	last := []*nrc.Expr{f}
	if f.Op == nrc.OpAnd {
		last = f.Args
	}
	all := slices.Concat(tests, last)
	if len(all) == 1 {
		return all[0]
	}
	return nrc.And(all...)
}
