package match

import (
	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// opened returns the use that stands for an atom by rewriting the atom's own source, or nil.
func (g *goal) opened(atom *plan.Range) *use {
	home := g.homes[atom]
	u := &use{
		body: &flat.Block{Root: &flat.Zone{Atoms: []*plan.Range{atom}}}, home: home, covers: []*plan.Range{atom},
		opens: atom,
	}
	columns := make([]int, flat.Width(atom))
	for i := range columns {
		columns[i] = i
	}
	source := g.wholeSource(atom)
	if source == nil {
		if !g.Origin(atom).Whole {
			columns = g.needed[atom]
		}
		outputs := flat.Map(columns, func(i int) plan.Output {
			return plan.Output{Name: atom.Columns[i].Name, Value: flat.Column(atom, i)}
		})
		only := func(c plan.Expr) bool {
			return !g.Mentions(c, func(r *plan.Range) bool { return r != atom }) && !flat.HasQuery(c)
		}
		q := g.subquery(atom, outputs, nil)
		if conds := flat.Keep(home.Conds, only); q == nil && len(conds) > 0 {
			q, u.body.Root.Conds = g.subquery(atom, outputs, conds), conds
		}
		if q == nil {
			return nil
		}
		u.body.Outputs = outputs
		u.reading = g.reading(q, atom)
		return u
	}
	r := g.NewRange(atom.Alias, atom.Columns[:flat.Width(atom)], source, g.Origin(atom))
	u.body.Outputs = flat.Select(atom).Outputs
	u.reading = reading{ranges: []*plan.Range{r}, columns: flat.AllColumns(r)}
	return u
}

// reading returns how to read the rows of a query that stands for an atom. A plain SELECT from one item is merged.
func (g *goal) reading(q *plan.Query, atom *plan.Range) reading {
	values := flat.Map(q.Outputs, func(o plan.Output) plan.Expr { return o.Value })
	home := g.homes[atom]
	if r, ok := selectsFrom(q); ok && !g.Origin(atom).Whole && len(g.FreeColumns(q)) == 0 {
		strict := func(e plan.Expr) bool { return flat.Strict(e, func(padded *plan.Range) bool { return padded == r }) }
		if home == g.block.Root || flat.Every(values, strict) {
			return reading{ranges: []*plan.Range{r}, filters: flat.Conjuncts(q.Where), columns: values}
		}
	}
	var source plan.Source = q
	if op := flat.SetOpOf(q); op != nil {
		source = op
	}
	if with, ok := atom.Source.(*plan.With); ok && len(g.FreeColumns(q)) == 0 {
		source = g.shared(with, q)
	}
	r := flat.Over(atom.Alias, q.Columns(), source)
	return reading{ranges: []*plan.Range{r}, columns: flat.AllColumns(r)}
}

// shared returns a WITH for a rewritten query, the same one for all the places that need the same query.
func (m *matcher) shared(original *plan.With, q *plan.Query) *plan.With {
	for _, with := range m.withs[original] {
		if plan.Equal(with.Query, q) {
			return with
		}
	}
	with := &plan.With{Name: original.Name, Query: q, Inline: original.Inline}
	m.withs[original] = append(m.withs[original], with)
	return with
}

// selectsFrom returns the range of a query that only filters and projects one range.
func selectsFrom(q *plan.Query) (*plan.Range, bool) {
	if len(q.From) != 1 {
		return nil, false
	}
	r, ok := q.From[0].(*plan.Range)
	return r, ok && plan.Equal(q, &plan.Query{From: q.From, Where: q.Where, Outputs: q.Outputs})
}

// wholeSource returns a source to read in place of an atom's, if there is one that has all its columns.
func (g *goal) wholeSource(atom *plan.Range) plan.Source {
	if view := g.Origin(atom).View; g.visible[view] {
		return view
	}
	switch source := atom.Source.(type) {
	case *plan.Calls, *plan.Values:
		return source
	case *plan.Unread:
		if !source.Reads.Any() && source.Template != "" {
			return source
		}
	case *plan.Previous:
		if of := g.recursions[source.Of]; of != nil {
			return &plan.Previous{Of: of}
		}
	case *plan.Recursion:
		if r := g.recursion(source); r != nil {
			return r
		}
	}
	return nil
}

func (m *matcher) recursion(original *plan.Recursion) *plan.Recursion {
	r, done := m.recursions[original]
	if done {
		return r
	}
	r = &plan.Recursion{Name: original.Name, Columns: original.Columns, All: original.All}
	m.recursions[original] = r
	in := setting{outer: m.logic.Nothing(), asSet: !original.All}
	r.Start, r.Step = m.best(original.Start, in), m.best(original.Step, in)
	if r.Start == nil || r.Step == nil {
		r = nil
	}
	m.recursions[original] = r
	return r
}

// subquery rewrites some outputs of an atom's subquery or set operation, for the rows that meet some conditions.
func (g *goal) subquery(atom *plan.Range, outputs []plan.Output, conds []plan.Expr) *plan.Query {
	in := setting{outer: g.outer, asSet: g.ignoresRepeats(), inFrom: true}
	if op, ok := atom.Source.(*plan.SetOp); ok {
		if op.Kind == plan.Union && op.All {
			return g.setOp(op, atom, outputs, conds, in)
		}
		return g.pick(g.setOp(op, atom, flat.Select(atom).Outputs, conds, in), outputs)
	}
	q := flat.QueryOf(atom.Source)
	if table, ok := atom.Source.(*plan.Relation); ok {
		q = flat.Select(rangeOver(table))
	}
	switch {
	case q == nil:
		return nil
	case conds != nil && (q.Windows != nil || q.DistinctOn != nil || q.Limit != nil || q.Offset != nil || q.Distinct &&
		q.Grouping != nil):
		return nil
	case conds != nil:
		return g.best(g.narrowed(q, atom, outputs, conds), in)
	}
	fewer := *q
	if q.Distinct {
		return g.pick(g.best(q, in), outputs)
	}
	fewer.Outputs = flat.Map(outputs, func(o plan.Output) plan.Output {
		return plan.Output{Name: o.Name, Value: q.Outputs[o.Value.(*plan.ColumnRef).Index].Value}
	})
	return g.best(&fewer, in)
}

// pick selects some columns of a query, which may be nil. They are given as columns of another range.
func (m *matcher) pick(q *plan.Query, outputs []plan.Output) *plan.Query {
	if q == nil {
		return nil
	}
	values := flat.Map(q.Outputs, func(o plan.Output) plan.Expr { return o.Value })
	picked := *q
	if q.Distinct && len(outputs) < len(q.Outputs) {
		r := flat.Over("t", q.Columns(), q)
		picked, values = plan.Query{From: []plan.From{r}}, flat.AllColumns(r)
	}
	picked.Outputs = flat.Map(outputs, func(o plan.Output) plan.Output {
		return plan.Output{Name: o.Name, Value: values[o.Value.(*plan.ColumnRef).Index]}
	})
	return &picked
}

// narrowed returns a query with outputs and conditions that are written over an atom, and that reads q in its place.
func (m *matcher) narrowed(q *plan.Query, atom *plan.Range, outputs []plan.Output, conds []plan.Expr) *plan.Query {
	r := flat.Over(atom.Alias, atom.Columns, q)
	var copier plan.Mapper
	copier.Rename(atom, r)
	narrow := &plan.Query{From: []plan.From{r}, Where: copier.Expr(flat.Clause(conds))}
	narrow.Outputs = flat.Map(outputs, func(o plan.Output) plan.Output {
		return plan.Output{Name: o.Name, Value: copier.Expr(o.Value)}
	})
	return narrow
}
