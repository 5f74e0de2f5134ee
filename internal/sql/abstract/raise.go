package abstract

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// forms returns a rewriting over the windows as queries over the user's own relations.
// They are equal as sets, and differ in duplicates.
func (a *abstraction) forms(read *plan.Query) (forms []*plan.Query) {
	add := func(q *plan.Query) {
		if !slices.ContainsFunc(forms, func(other *plan.Query) bool { return plan.Equal(other, q) }) {
			forms = append(forms, q)
		}
	}
	raised := a.raise(read)
	bold := raised
	if len(a.symbols) > 0 {
		bold = a.withPlainEqualities(raised)
	}
	for _, q := range []*plan.Query{withDifferences(bold), bold, raised} {
		q = shortened(q)
		add(stacked(q))
		add(q)
		if setOperation(q) == nil &&
			!slices.ContainsFunc(outputs(q), func(e plan.Expr) bool { return !a.typer.CanEqual(e.Type()) }) {
			distinct := *q
			distinct.Distinct = true
			add(&distinct)
		}
	}
	return forms
}

func (a *abstraction) windowOf(r *plan.Range) *window {
	for _, w := range a.windows {
		if r.Source == w.view {
			return w
		}
	}
	return nil
}

// raise puts the user's relations in the place of the windows, and their expressions in the place of the columns.
func (a *abstraction) raise(q *plan.Query) *plan.Query {
	m := &plan.Mapper{}
	raised := func(r *plan.Range) *plan.Range {
		if copied := m.Renamed(r); copied.Source != a.windowOf(r).original {
			w := a.windowOf(r)
			first, _ := utf8.DecodeRuneInString(strings.ToLower(w.original.Name))
			copied.Alias, copied.Columns, copied.Source = string(first),
				slices.Clone(w.original.Row.Columns), w.original
		}
		return m.Renamed(r)
	}
	m.Replace = func(e plan.Expr) plan.Expr {
		a.meter.Charge(8)
		switch e := e.(type) {
		case *plan.ColumnRef:
			if w := a.windowOf(e.Range); w != nil {
				own := plan.Mapper{}
				own.Rename(w.row, raised(e.Range))
				return own.Expr(w.shown[e.Index])
			}
		case *plan.Logic:
			if e.Op == plan.Not {
				return a.opposite(m.Expr(e.Args[0]))
			}
		}
		return nil
	}
	result := m.Query(q)
	plan.Inspect(q, func(n plan.Node) bool { // there may be ranges of which no column is read
		if r, ok := n.(*plan.Range); ok && a.windowOf(r) != nil {
			raised(r)
		}
		return true
	})
	return result
}

// opposite negates a condition, by its operator's negator if it has one.
func (a *abstraction) opposite(e plan.Expr) plan.Expr {
	if c, ok := e.(*plan.Call); ok && c.Func.Negator != "" && len(c.Args) == 2 {
		if negated, err := a.typer.Operator(plan.Name{Name: c.Func.Negator}, c.Args[0], c.Args[1]); err == nil {
			return negated
		}
	}
	return negation(e)
}

// setOperation returns the set operation that a query is, or nil.
func setOperation(q *plan.Query) *plan.SetOp {
	if len(q.From) != 1 {
		return nil
	}
	r, ok := q.From[0].(*plan.Range)
	if !ok || r.Alias != "" {
		return nil
	}
	s, _ := r.Source.(*plan.SetOp)
	return s
}

func combined(s *plan.SetOp) *plan.Query {
	r := &plan.Range{Columns: s.Left.Columns(), Source: s}
	q := &plan.Query{From: []plan.From{r}}
	for i, column := range columnsOf(r) {
		q.Outputs = append(q.Outputs, plan.Output{Name: r.Columns[i].Name, Value: column})
	}
	return q
}

// stacked returns a query with UNION ALL for its outermost UNIONs.
func stacked(q *plan.Query) *plan.Query {
	s := setOperation(q)
	if s == nil || s.Kind != plan.Union {
		return q
	}
	return combined(&plan.SetOp{Kind: plan.Union, All: true, Left: stacked(s.Left), Right: stacked(s.Right)})
}
