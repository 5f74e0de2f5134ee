package simplify

import (
	"maps"
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A nested table is often stored as flat views, each of which unnests it down to some set and shows the keys on the
// way. The table is then guessed to be those views grouped again, each by what it shares with the rows around it.

// A route names a part of a table, by the fields and the sets that lead to it.
type route string

const wholeRoute route = "table"

func (r route) field(i int) route { return r + route("."+strconv.Itoa(i)) }
func (r route) element() route    { return r + "[]" }

// unnesting is a view with a row for each element of one nested set.
type unnesting struct {
	view  *nrc.Var
	shows []route // for each field of the view, or for its element if that is no record; "" if it is computed
}

// unnestingOf returns the table that a view unnests, and the route to the elements that it reaches.
// The table is nil if there is none.
func unnestingOf(view *nrc.Decl) (table *nrc.Var, reached route, u unnesting) {
	body := view.Body
	if body.Op != nrc.OpFor || len(body.Binders) == 0 {
		return nil, "", u
	}
	table = body.Binders[0].Source.Var
	routes := map[*nrc.Var]route{table: wholeRoute}
	var routeOf func(e *nrc.Expr) route
	routeOf = func(e *nrc.Expr) route {
		if e.Op == nrc.OpVar {
			return routes[e.Var]
		}
		if e.Op == nrc.OpField {
			if whole := routeOf(e.Args[0]); whole != "" {
				return whole.field(e.Index)
			}
		}
		return ""
	}
	for _, b := range body.Binders {
		set := routeOf(b.Source)
		if set == "" {
			return nil, "", u
		}
		reached = set.element()
		routes[b.Var] = reached
	}
	u.view = view.Var
	columns := body.Args[:1]
	if columns[0].Op == nrc.OpRecord {
		columns = columns[0].Args
	} else if columns[0].Type.Kind == nrc.KindRecord {
		return nil, "", u
	}
	for _, column := range columns {
		u.shows = append(u.shows, routeOf(column))
	}
	return table, reached, u
}

// unnestings are the views of one table, by the elements that they reach.
type unnestings map[route][]unnesting

// regrouped guesses the part of the table at a route, of type t, from the parts that the rows in scope
// show. It may return nil.
func (r *replacer) regrouped(views unnestings, at route, t *nrc.Type, known map[route]*nrc.Expr) *nrc.Expr {
	r.meter.Charge(8)
	if known[at] != nil {
		return known[at]
	}
	if t.Kind == nrc.KindRecord {
		fields := make([]*nrc.Expr, len(t.Fields))
		for i, f := range t.Fields {
			fields[i] = r.regrouped(views, at.field(i), f.Type, known)
		}
		if slices.Contains(fields, nil) {
			return nil
		}
		return nrc.Record(t, fields...)
	}
	for _, u := range views[at.element()] {
		row, inner := &nrc.Var{Name: "x", Type: u.view.Type.Elem}, maps.Clone(known)
		var joins []*nrc.Expr
		for i, shown := range u.shows {
			column := nrc.Ref(row)
			if row.Type.Kind == nrc.KindRecord {
				column = nrc.Project(column, i)
			}
			if known[shown] != nil {
				joins = append(joins, nrc.Equal(column, known[shown]))
			} else if shown != "" {
				inner[shown] = column
			}
		}
		if head := r.regrouped(views, at.element(), t.Elem, inner); head != nil {
			return nrc.For(head, []nrc.Binder{{Var: row, Source: nrc.Ref(u.view)}}, conjoin(joins, nrc.And()))
		}
	}
	return nil
}
