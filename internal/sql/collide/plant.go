package collide

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// noMiss is the position of no goal.
const noMiss = -1

// plant adds drafts to a state, so that a pattern is likely to match.
// For a near miss, missed is the goal that is to fail.
func (w *world) plant(s state, p *pattern, missed int) state {
	sv := solver{world: w, ties: map[cell][]cell{}}
	rows := make([]*row, len(p.slots))
	for _, i := range w.random.Perm(len(p.slots)) {
		w.meter.Charge(steps(len(p.ties) + len(s)))
		rows[i] = w.fill(s, p, i, rows)
		if !slices.Contains(s, rows[i]) {
			s = s.with(rows[i])
			sv.addChecks(rows[i])
		}
	}
	for _, tie := range p.ties {
		cells := make([]cell, len(tie))
		for i, at := range tie {
			cells[i] = cell{rows[at.slot], at.column}
		}
		for _, c := range cells {
			sv.ties[c] = cells
		}
	}
	scope := make([]run.Binding, len(rows))
	for i, r := range rows {
		scope[i] = run.Binding{Range: p.slots[i].over, Row: r.cells}
	}
	for i, condition := range p.goals {
		if i == missed { // it goes first, so that the others give way to it
			sv.goals = slices.Insert(sv.goals, 0, goal{w.failing(condition), scope, rows})
		} else {
			sv.goals = append(sv.goals, goal{condition, scope, rows})
		}
	}
	sv.solve()
	return s
}

// failing returns the condition that another is not true.
func (w *world) failing(condition plan.Expr) plan.Expr {
	if w.negations[condition] == nil {
		w.negations[condition] = &plan.Is{Arg: condition, Test: plan.IsNotTrue}
	}
	return w.negations[condition]
}

// fill returns the row for slot i, given the rows of the slots that are filled.
// It is a row of the state or a new draft.
func (w *world) fill(s state, p *pattern, i int, rows []*row) *row {
	t := p.slots[i].table
	r := w.newRow(t)
	given := make([]bool, len(t.columns))
	for _, tie := range p.ties {
		filled := slices.IndexFunc(tie, func(at place) bool { return rows[at.slot] != nil })
		var first *column // of this slot's columns in the tie
		for _, at := range tie {
			if at.slot != i {
				continue
			}
			c := t.columns[at.column]
			v, ok := w.draw(c), true
			if filled >= 0 {
				from := rows[tie[filled].slot]
				v, ok = c.take(from.cells[tie[filled].column], from.table.columns[tie[filled].column])
			} else if first != nil {
				v, ok = c.take(r.cells[first.index], first)
			}
			if ok {
				r.pin(c.index, v)
			}
			given[c.index], first = filled >= 0, c
		}
	}
	return w.orExisting(s, r, given)
}

// orExisting returns a row of the state that has the same key as a draft, or else the draft, perhaps with a new key.
// The cells that are given must stay.
func (w *world) orExisting(s state, r *row, given []bool) *row {
	// repeated rows multiply in a join, so a table with no key should not fill up with them
	if len(r.table.unique) == 0 {
		at := slices.IndexFunc(s, func(other *row) bool {
			return other.table == r.table && slices.EqualFunc(r.cells, other.cells, same)
		})
		if at >= 0 && w.chance(w.style.reuse) {
			return s[at]
		}
	}
	for _, key := range r.table.unique {
		clashes := func(other *row) bool { return other.table == r.table && r.agrees(other, key) }
		at := slices.IndexFunc(s, clashes)
		if at < 0 {
			continue
		}
		open := slices.DeleteFunc(slices.Clone(key), func(i int) bool { return given[i] })
		fits := !slices.ContainsFunc(r.table.columns, func(c *column) bool {
			return given[c.index] && !same(r.cells[c.index], s[at].cells[c.index])
		})
		if len(open) == 0 || fits && w.chance(w.style.reuse) {
			return s[at]
		}
		for try := 0; slices.ContainsFunc(s, clashes) && try <= redraws; try++ {
			c := r.table.columns[pick(w, open)]
			r.cells[c.index] = w.draw(c)
			if try == redraws {
				r.cells[c.index] = w.unused(s, c)
			}
		}
	}
	return r
}

// newRow returns a draft with values from the palette. A column that may be NULL is, unless something reads it.
func (w *world) newRow(t *table) *row {
	r := &row{table: t, cells: make(value.Row, len(t.columns)), pinned: make([]bool, len(t.columns))}
	for i, c := range t.columns {
		nulls := 1.0
		switch {
		case c.generated:
		case c.required || t == w.params:
			nulls = 0
		case c.byTargets:
			nulls = w.style.targetNulls
		case c.byViews:
			nulls = w.style.viewNulls
		}
		if nulls < 1 && !w.chance(nulls) {
			r.cells[i] = w.draw(c)
		}
	}
	w.meter.Charge(4 + steps(len(t.columns)))
	return r
}

// unused returns a value that no row has in a column, if it can find one.
func (w *world) unused(s state, c *column) value.Value {
	rows := s.of(c.table)
	free := func(v value.Value) bool {
		w.meter.Charge(steps(1 + len(rows)/4))
		return v != nil && !slices.ContainsFunc(rows, func(r *row) bool { return same(r.cells[c.index], v) })
	}
	palette := w.palette(c)
	if i := slices.IndexFunc(palette, free); i >= 0 {
		return palette[i]
	}
	for n := range len(rows) + 1 {
		if v := nth(c.typ, len(rows)-n); free(v) {
			return v
		}
	}
	return w.anyValue(c)
}
