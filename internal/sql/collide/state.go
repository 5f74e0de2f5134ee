package collide

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// state is a database. States share their rows.
type state []*row

// row is a draft until it is settled. From then on it does not change, and meets its table's checks.
type row struct {
	table  *table
	cells  value.Row
	pinned []bool   // of a draft: the cells that a repair should leave alone if it can
	hashes []digest // of each cell, once the row is settled
}

func (r *row) settled() bool { return r.hashes != nil }

// draft returns a copy that may be changed.
func (r *row) draft() *row {
	return &row{table: r.table, cells: slices.Clone(r.cells), pinned: make([]bool, len(r.cells))}
}

// pin sets a cell of a draft, and asks repairs to keep it.
func (r *row) pin(i int, v value.Value) { r.cells[i], r.pinned[i] = v, true }

// like reports whether two settled rows have the same table and cells.
func (r *row) like(other *row) bool {
	return r.table == other.table && slices.Equal(r.hashes, other.hashes)
}

// agrees reports whether two rows of a table have the same values, none NULL, in some columns.
func (r *row) agrees(other *row, columns []int) bool {
	return !slices.ContainsFunc(columns, func(i int) bool {
		return r.cells[i] == nil || !same(r.cells[i], other.cells[i])
	})
}

func (r *row) hasNull(columns []int) bool {
	return slices.ContainsFunc(columns, func(i int) bool { return r.cells[i] == nil })
}

// settle ends the changes to a draft.
func (w *world) settle(r *row) {
	r.pinned, r.hashes = nil, make([]digest, len(r.cells))
	for i, v := range r.cells {
		w.scratch = value.AppendText(w.scratch[:0], v)
		r.hashes[i] = digestOf(w.scratch)
	}
	w.meter.Charge(4 + steps(len(r.cells)))
}

// generate fills in the generated cells of a draft, and returns the fault if it cannot.
func (w *world) generate(r *row) error {
	if !slices.ContainsFunc(r.table.columns, func(c *column) bool { return c.generated }) {
		return nil
	}
	cells, err := w.interpreter.Complete(r.table.relation, r.cells)
	copy(r.cells, cells)
	return fault(err)
}

func (s state) of(t *table) (rows []*row) {
	for _, r := range s {
		if r.table == t {
			rows = append(rows, r)
		}
	}
	return rows
}

// with returns a state that has one more row, and leaves s as it is.
func (s state) with(r *row) state { return append(slices.Clip(s), r) }

func (s state) without(i int) state { return slices.Concat(s[:i], s[i+1:]) }

// redrafted returns a state in which row i is a draft, and that draft.
func (s state) redrafted(i int) (state, *row) {
	s = slices.Clone(s)
	if s[i].settled() {
		s[i] = s[i].draft()
	}
	return s, s[i]
}

// digest is the same for two settled states that have the same rows, in any order.
func (s state) digest() (sum digest) {
	for _, r := range s {
		d := digest(r.table.number)
		for _, cell := range r.hashes {
			d = d.mix(cell)
		}
		sum += d.mix(0)
	}
	return sum
}

func (w *world) database(s state) value.Database {
	db := value.Database{Tables: map[*plan.Relation][]value.Row{}}
	for _, r := range s {
		if r.table == w.params {
			db.Params = r.cells
		} else {
			db.Tables[r.table.relation] = append(db.Tables[r.table.relation], r.cells)
		}
	}
	w.meter.Charge(4 + 2*steps(len(s)))
	return db
}

// drafts returns a database as a state of drafts. A cell that its column cannot hold becomes NULL, for repair to fill.
func (w *world) drafts(db value.Database) (s state) {
	add := func(t *table, cells value.Row) {
		r := &row{table: t, cells: make(value.Row, len(t.columns)), pinned: make([]bool, len(t.columns))}
		for i, v := range cells[:min(len(cells), len(t.columns))] {
			if v, ok := t.columns[i].convert(v); ok {
				r.cells[i] = v
			}
		}
		s = append(s, r)
	}
	if len(w.params.columns) > 0 {
		add(w.params, db.Params)
	}
	for _, r := range w.catalog.Relations {
		for _, cells := range db.Tables[r] {
			if r.Kind == plan.Table && !r.Partitioned {
				add(w.table(r), cells)
			}
		}
	}
	return s
}
