package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// selection is a view that shows some fields of some rows of one table, or a union of such views that are alike.
type selection struct {
	set      *nrc.Expr
	fields   []int // for each field of the table, that of the view which shows it, or one of the two values below
	whole    bool  // its rows are the table's
	filtered bool
	used     bool // by the proof of determinacy
}

const (
	notShown  = -1
	asElement = -2 // the view is a set of that field's values
)

// selectionOf reads a view as a selection. The table is nil if it is none.
func selectionOf(view *nrc.Decl) (table *nrc.Var, s selection) {
	body := view.Body
	s = selection{set: nrc.Ref(view.Var), whole: true}
	if body.Op == nrc.OpFor && len(body.Binders) == 1 {
		test := body.Args[1]
		table, s.whole = body.Binders[0].Source.Var, body.Args[0].Var == body.Binders[0].Var
		s.filtered = test.Op != nrc.OpAnd || len(test.Args) > 0
	} else if body.Type.Kind == nrc.KindSet {
		table = body.Var
	}
	if table == nil {
		return nil, s
	}
	s.fields = slices.Repeat([]int{notShown}, len(table.Type.Elem.Fields))
	if s.whole {
		for i := range s.fields {
			s.fields[i] = i
		}
		return table, s
	}
	note := func(e *nrc.Expr, place int) {
		if e.Op == nrc.OpField && e.Args[0].Var == body.Binders[0].Var {
			s.fields[e.Index] = place
		}
	}
	head := body.Args[0]
	note(head, asElement)
	if head.Op == nrc.OpRecord {
		for i, field := range head.Args {
			note(field, i)
		}
	}
	return table, s
}

// need is what a term reads of a row.
type need struct {
	whole  bool
	fields []int
}

func (s selection) meets(n need) bool {
	if n.whole {
		return s.whole || len(s.fields) > 0 && !slices.Contains(s.fields, notShown)
	}
	return !slices.ContainsFunc(n.fields, func(i int) bool { return s.fields[i] == notShown })
}

// standIn ranges over views where a binder ranged over a table.
type standIn struct {
	binders []nrc.Binder
	joins   []*nrc.Expr
	fields  []*nrc.Expr // of the table's row; nil for those that no view shows
	row     *nrc.Expr   // or nil, if it must be made of the fields
}

// add joins one more selection, on all the fields that it shares with those before.
func (in *standIn) add(s selection) {
	row := &nrc.Var{Name: "x", Type: s.set.Type.Elem}
	in.binders = append(in.binders, nrc.Binder{Var: row, Source: s.set})
	if s.whole {
		in.row = nrc.Ref(row)
	}
	for i, place := range s.fields {
		field := nrc.Ref(row)
		if place == notShown {
			continue
		} else if place != asElement {
			field = nrc.Project(field, place)
		}
		if in.fields[i] == nil {
			in.fields[i] = field
		} else {
			in.joins = append(in.joins, nrc.Equal(in.fields[i], field))
		}
	}
}

// chooseStandIn guesses how to range over the rows of a table: by one view of them all, or else by the union of the
// views of some of them that the proof used, or else by a join. It returns nil if a field is in no view.
func chooseStandIn(meter *work.Meter, row *nrc.Type, views []selection, n need) *standIn {
	meter.Charge(work.Steps(len(views) * (1 + len(row.Fields)/8)))
	in := &standIn{fields: make([]*nrc.Expr, len(row.Fields))}
	var parts []selection
	for _, s := range views {
		switch {
		case !s.meets(n):
		case !s.filtered:
			in.add(s)
			return in
		case s.used && (parts == nil || s.set.Type.Equal(parts[0].set.Type) && slices.Equal(s.fields, parts[0].fields)):
			parts = append(parts, s)
		}
	}
	if parts != nil {
		union, sets := parts[0], make([]*nrc.Expr, len(parts))
		for i, s := range parts {
			sets[i], union.whole = s.set, union.whole && s.whole
		}
		union.set = algebra.UnionOf(union.set.Type, sets)
		in.add(union)
		return in
	}
	for i := range row.Fields {
		if in.fields[i] != nil || !n.whole && !slices.Contains(n.fields, i) {
			continue
		}
		at := slices.IndexFunc(views, func(s selection) bool { return s.used && s.fields[i] != notShown })
		if at < 0 {
			return nil
		}
		in.add(views[at])
	}
	if in.binders == nil {
		return nil
	}
	return in
}

// element returns the table's row, of type t.
func (in *standIn) element(t *nrc.Type) *nrc.Expr {
	if in.row != nil {
		return in.row
	}
	return nrc.Record(t, in.fields...)
}
