package collide

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// shrinker makes one or two states simpler, by steps that each keep what they show.
type shrinker struct {
	*world
	sides    []state
	shows    func([]state) bool
	improved bool
}

// smallest returns states that pass the test, as the given ones do, with fewer rows, more NULLs, plainer
// values and fewer differences. It stops while a quarter of the budget for shrinking is left.
func (w *world) smallest(sides []state, shows func([]state) bool) []state {
	sh := shrinker{world: w, sides: sides, shows: shows, improved: true}
	for sh.improved && !sh.tired() {
		sh.improved = false
		sh.dropRows()
		sh.clearColumns()
		sh.dropRows()
		sh.matchRows()
		if !sh.improved {
			sh.simplifyValues()
		}
	}
	return sh.sides
}

func (sh *shrinker) tired() bool { return sh.meter.Spent() > shrinkSteps*3/4 }

// attempt applies a change to each side, and keeps the result if it passes the test.
func (sh *shrinker) attempt(change func(side int, s state) state) bool {
	if sh.tired() {
		return false
	}
	sides, changed := make([]state, len(sh.sides)), false
	for i, before := range sh.sides {
		sides[i] = change(i, before)
		for _, r := range sides[i] {
			if r.settled() {
				continue
			}
			if sh.generate(r) != nil {
				return false
			}
			sh.settle(r)
		}
		changed = changed || sides[i].digest() != before.digest()
	}
	if !changed || !sh.shows(sides) {
		return false
	}
	sh.sides, sh.improved = sides, true
	return true
}

// lone returns the rows of a side that the other side lacks.
func (sh *shrinker) lone(side int) state {
	rows := slices.Clone(sh.sides[side])
	for _, other := range sh.sides[len(sh.sides)-1-side] {
		if i := slices.IndexFunc(rows, other.like); i >= 0 {
			rows = slices.Delete(rows, i, i+1)
		}
	}
	return rows
}

// drop tries to take one row, or one like it, from each side, with the rows that refer to it. A nil row takes none.
func (sh *shrinker) drop(rows ...*row) bool {
	return sh.attempt(func(side int, s state) state {
		if rows[side] == nil || rows[side].table == sh.params {
			return s
		}
		if i := slices.IndexFunc(s, rows[side].like); i >= 0 {
			return sh.withoutOrphans(s.without(i))
		}
		return s
	})
}

func (sh *shrinker) dropRows() {
	for _, r := range slices.Backward(slices.Concat(sh.sides...)) {
		sh.drop(r, r)
	}
	if len(sh.sides) == 1 {
		return
	}
	for _, r := range slices.Concat(sh.sides...) {
		_ = sh.drop(r, nil) || sh.drop(nil, r)
	}
	for _, a := range sh.lone(0) {
		for _, b := range sh.lone(1).of(a.table) {
			dropped := sh.drop(a, b)
			if dropped {
				break
			}
		}
	}
}

// columns returns the stored columns of the tables that have rows.
func (sh *shrinker) columns() (columns []*column) {
	for _, r := range slices.Concat(sh.sides...) {
		if len(r.table.columns) > 0 && !slices.Contains(columns, r.table.columns[0]) {
			columns = append(columns, r.table.columns...)
		}
	}
	return slices.DeleteFunc(columns, func(c *column) bool { return c.generated })
}

// values returns the different values that the sides have in a column, without NULL.
func (sh *shrinker) values(c *column) (values []value.Value) {
	for _, r := range slices.Concat(sh.sides...).of(c.table) {
		v := r.cells[c.index]
		if v != nil && !slices.ContainsFunc(values, func(other value.Value) bool { return same(v, other) }) {
			values = append(values, v)
		}
	}
	return values
}

// replace tries to change one value of a column to another, wherever it is.
func (sh *shrinker) replace(c *column, old, replacement value.Value) bool {
	return sh.attempt(func(_ int, s state) state {
		for i := range s {
			if s[i].table == c.table && same(s[i].cells[c.index], old) {
				s, _ = s.redrafted(i)
				s[i].cells[c.index] = replacement
			}
		}
		return s
	})
}

func (sh *shrinker) clearColumns() {
	for _, c := range sh.columns() {
		for _, v := range sh.values(c) {
			if !c.required && c.table != sh.params {
				sh.replace(c, v, nil)
			}
		}
	}
}

// matchRows tries to give a row of the second side the cells of a row of the first, one at a time.
// It takes the rows that are most alike first, and each once.
func (sh *shrinker) matchRows() {
	if len(sh.sides) == 1 {
		return
	}
	before, rest := sh.improved, sh.lone(1)
	for _, a := range sh.lone(0) {
		partners := rest.of(a.table)
		if len(partners) == 0 {
			continue
		}
		b := slices.MinFunc(partners, func(x, y *row) int { return len(a.differences(x)) - len(a.differences(y)) })
		rest = rest.without(slices.Index(rest, b))
		at := slices.Index(sh.sides[1], b)
		for _, i := range a.differences(b) {
			sh.attempt(func(side int, s state) state {
				if side == 1 {
					s, _ = s.redrafted(at)
					s[at].cells[i] = a.cells[i]
				}
				return s
			})
		}
	}
	sh.improved = before // this undoes clearColumns at times, so it must not start another round
}

// differences returns the columns in which two settled rows of a table differ.
func (r *row) differences(other *row) (columns []int) {
	for i := range r.hashes {
		if r.hashes[i] != other.hashes[i] {
			columns = append(columns, i)
		}
	}
	return columns
}

// simplifyValues tries to change each value to a plainer one: throughout its class, or else in its column.
func (sh *shrinker) simplifyValues() {
	const plainest = 3
	for _, c := range sh.columns() {
		pool := sh.poolOf(c)
		for _, v := range sh.values(c) {
			for i := 0; len(pool) > 0 && i < min(plainest, len(pool[0])) && !same(pool[0][i], v); i++ {
				throughout := func(_ int, s state) state { return sh.renamed(s, c, v, pool[0][i]) }
				kept := sh.attempt(throughout) || sh.replace(c, v, pool[0][i])
				if kept {
					break
				}
			}
		}
	}
}
