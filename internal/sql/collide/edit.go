package collide

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// edited returns a repaired copy of a state with one edit, or now and then with several.
// It reports false if that fails.
func (w *world) edited(s state) (state, bool) {
	s = w.edit(s)
	for w.chance(0.25) {
		s = w.edit(s)
	}
	return w.repaired(s)
}

// edit returns a state with one random change. The rows that it touches are drafts.
func (w *world) edit(s state) state {
	w.meter.Charge(steps(10 + len(s)))
	i, c := w.someCell(s)
	if c == nil {
		return w.grown(s)
	}
	switch n := w.random.IntN(100); {
	case n < 30:
		return w.changeCell(s, i, c)
	case n < 40:
		return w.dropRow(s)
	case n < 50:
		return w.grown(s)
	case n < 58:
		return w.repeatRow(s, i, c)
	case n < 68:
		return w.swapCells(s, i, c)
	case n < 96:
		return w.moveUnit(s, i, c)
	}
	return w.renamed(s, c, s[i].cells[c.index], w.variation(cell{s[i], c.index}))
}

// someCell picks a row and one of its columns, most often one that a target reads. The column is nil if it finds none.
// It seldom picks a row's identifier, since to change that mostly cuts the row off from its children.
func (w *world) someCell(s state) (int, *column) {
	forTargets, keys := w.chance(0.7), w.chance(0.2)
	seen, at := 0, 0
	var chosen *column
	for i, r := range s {
		for _, c := range r.table.columns {
			if (c.byTargets || c.byViews && !forTargets) && (keys || !c.identifies || len(r.cells) == 1) {
				seen++
				if w.random.IntN(seen) == 0 {
					at, chosen = i, c
				}
			}
		}
	}
	w.meter.Charge(steps(seen / 2))
	if chosen != nil && chosen.generated {
		sources := w.generators(chosen.table)
		if len(sources) > 0 {
			chosen = chosen.table.columns[pick(w, sources)]
		}
	}
	return at, chosen
}

func (w *world) changeCell(s state, i int, c *column) state {
	s, r := s.redrafted(i)
	old := r.cells[c.index]
	for try := 0; try < 4 && same(r.cells[c.index], old); try++ {
		r.pin(c.index, w.replacement(s, cell{r, c.index}))
	}
	return s
}

// replacement returns another value for a cell.
func (w *world) replacement(s state, at cell) value.Value {
	c := at.column()
	switch n := w.random.IntN(100); {
	case n < 12 && !c.required:
		return nil
	case n < 40:
		return w.draw(c)
	case n < 55:
		_, other := w.partner(s, func(_ *row, other *column) bool { return other.class.root() == c.class.root() })
		if v, ok := c.take(other.value(), other.column()); ok {
			return v
		}
	}
	return w.variation(at)
}

// partner picks one of the cells that pass a test, with the position of its row, which is -1 if there is none.
func (w *world) partner(s state, suits func(*row, *column) bool) (at int, chosen cell) {
	seen := 0
	at = -1
	for i, r := range s {
		w.meter.Charge(steps(1 + len(r.cells)/4))
		for _, c := range r.table.columns {
			if suits(r, c) {
				seen++
				if w.random.IntN(seen) == 0 {
					at, chosen = i, cell{r, c.index}
				}
			}
		}
	}
	return at, chosen
}

func (w *world) dropRow(s state) state {
	i := w.random.IntN(len(s))
	if s[i].table == w.params {
		return s
	}
	return w.withoutOrphans(s.without(i))
}

// repeatRow adds a copy of a row, perhaps with another value in one column. Repair gives it a key of its own.
func (w *world) repeatRow(s state, i int, c *column) state {
	if s[i].table == w.params {
		return s
	}
	s = s.with(s[i].draft())
	if w.chance(0.5) {
		return w.changeCell(s, len(s)-1, c)
	}
	return s
}

// sibling picks a cell that can trade with another: in the same column, or else in the same row and of the same type.
func (w *world) sibling(s state, i int, c *column) (int, cell) {
	inRow := w.chance(0.25)
	return w.partner(s, func(r *row, other *column) bool {
		if inRow {
			return r == s[i] && other != c && other.typ.Identical(c.typ) && (other.byTargets || other.byViews)
		}
		return other == c && r != s[i]
	})
}

// trade gives new values to a cell and to a sibling, if there is one. Otherwise it changes the cell alone.
func (w *world) trade(s state, i int, c *column, values func(a, b value.Value) (x, y value.Value)) state {
	j, other := w.sibling(s, i, c)
	if j < 0 {
		return w.changeCell(s, i, c)
	}
	x, y := values(s[i].cells[c.index], other.value())
	s, first := s.redrafted(i)
	s, second := s.redrafted(j)
	first.pin(c.index, x)
	second.pin(other.index, y)
	return s
}

func (w *world) swapCells(s state, i int, c *column) state {
	return w.trade(s, i, c, func(a, b value.Value) (value.Value, value.Value) { return b, a })
}

// moveUnit adds one to a number and takes one from another, which keeps their sum. Other values are swapped.
func (w *world) moveUnit(s state, i int, c *column) state {
	return w.trade(s, i, c, func(a, b value.Value) (value.Value, value.Value) {
		m, okM := numberOf(a)
		n, okN := numberOf(b)
		more, fitsMore := c.convert(m.Add(unit()))
		less, fitsLess := c.convert(n.Sub(unit()))
		if okM && okN && fitsMore && fitsLess {
			return more, less
		}
		return b, a
	})
}

// renamed replaces a value in every column of one column's class, which keeps the joins on it.
func (w *world) renamed(s state, of *column, old, replacement value.Value) state {
	for i := range s {
		w.meter.Charge(steps(1 + len(s[i].cells)/4))
		for _, c := range s[i].table.columns {
			if old == nil || c.class.root() != of.class.root() || !same(s[i].cells[c.index], old) {
				continue
			}
			if v, ok := c.take(replacement, of); ok {
				s, _ = s.redrafted(i)
				s[i].pin(c.index, v)
			}
		}
	}
	return s
}

// crowded repeats a row until its table has about as many as a count or a LIMIT speaks of.
// Some columns vary among the copies.
func (w *world) crowded(s state) state {
	i, c := w.someCell(s)
	if c == nil || c.table == w.params {
		return s
	}
	varied := slices.DeleteFunc(slices.Clone(c.table.columns), func(c *column) bool {
		return !c.byTargets && !c.byViews || w.chance(0.6)
	})
	size := pick(w, w.crowds) + w.random.IntN(3) - 1
	for n := len(s.of(c.table)); n < size; n++ {
		r := s[i].draft()
		for _, c := range varied {
			r.cells[c.index] = w.unused(s, c)
		}
		s = s.with(r)
	}
	return s
}
