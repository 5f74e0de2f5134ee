package refute

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

const (
	// shrinkBudget keeps a huge counterexample from taking all the time there is.
	shrinkBudget work.Steps = 100_000_000
	// mergeBudget is when merging stops. It takes time quadratic in the atoms, and matters less than dropping rows.
	mergeBudget work.Steps = 2_000_000
	// fewRows is where dropping rows in bulk stops paying.
	fewRows = 12
)

// shrink does the work of Shrink. If ctx or a budget ends first, it returns the best so far.
func (c screened) shrink(ctx context.Context) screened {
	s := &shrinker{best: c, meter: work.NewMeter(ctx, shrinkBudget), tables: c.judge.problem.Stored()}
	if work.Run(func() { c.judge.findConstants(s.meter) }) != nil {
		return c
	}
	var next column
	for _, d := range s.tables {
		s.layouts = append(s.layouts, newLayout(d.Var.Type, &next))
	}
	s.dropInBulk()
	s.shareAtoms()
	for progress := true; progress && s.err == nil; {
		s.dropRows()
		levelled := s.levelColumns()
		progress = s.mergeAtoms() || levelled
	}
	s.meter, s.err = work.NewMeter(ctx, work.Unlimited), nil
	s.renamePlainly()
	return s.best
}

type shrinker struct {
	best    screened
	tables  []*nrc.Decl
	layouts []layout
	meter   *work.Meter
	err     error // the meter's; once it is set, every attempt fails
}

// edited returns one side of the best counterexample after an edit, or the zero legal if it is not legal.
func (s *shrinker) edited(side int, e edit) (_ legal, changed bool) {
	stored := s.best.sides[side].values
	for i, d := range s.tables {
		if s.err == nil {
			s.err = s.meter.Note(work.Steps(4 * s.layouts[i].columns * (1 + len(stored[d.Var].Items()))))
		}
		if s.err != nil {
			return legal{}, true
		}
		if v, differs := e.apply(stored[d.Var], &s.layouts[i]); differs {
			if !changed {
				stored, changed = maps.Clone(stored), true
			}
			stored[d.Var] = v
		}
	}
	if !changed {
		return s.best.sides[side], false
	}
	result, err := s.best.judge.admit(s.meter, stored)
	if err == nil {
		err = s.meter.Spend(work.Steps(len(stored)))
	}
	if !errors.Is(err, errScreened) {
		s.err = err
	}
	return result, true
}

// adopt makes the sides the best counterexample, if they are one.
func (s *shrinker) adopt(sides [2]legal) bool {
	if !s.best.judge.separates(sides) {
		return false
	}
	s.best.sides = sides
	return true
}

// try edits every side alike, and reports whether that gave a new counterexample.
func (s *shrinker) try(e edit) bool {
	sides, changed := s.best.sides, false
	for side := range s.best.judge.sides() {
		result, differs := s.edited(side, e)
		if result.values == nil {
			return false
		}
		sides[side], changed = result, changed || differs
	}
	return changed && s.adopt(sides)
}

// survey applies to every side an edit that only looks.
func (s *shrinker) survey(e edit) {
	for side := range s.best.judge.sides() {
		s.edited(side, e)
	}
}

// placed is a row or an atom in a column, by its hash.
type placed struct {
	column column
	hash   uint64
}

// rows returns the distinct rows of all sides and depths.
func (s *shrinker) rows() (rows []placed) {
	seen := map[placed]bool{}
	s.survey(edit{drop: func(c column, v nrc.Value) bool {
		if row := (placed{c, v.Hash()}); !seen[row] {
			seen[row], rows = true, append(rows, row)
		}
		return false
	}})
	return rows
}

// bisect tries a change to all the items, and then to each half, down to groups of the least size.
func bisect[T comparable](s *shrinker, items []T, least int, change func(chosen map[T]bool) edit) bool {
	if len(items) < least || s.err != nil {
		return false
	}
	chosen := make(map[T]bool, len(items))
	for _, item := range items {
		chosen[item] = true
	}
	if done := s.try(change(chosen)); done || len(items) == 1 {
		return done
	}
	later := bisect(s, items[len(items)/2:], least, change)
	return bisect(s, items[:len(items)/2], least, change) || later
}

// dropInBulk drops, from all sides at once, the rows that hold some atoms, and runs of rows.
// Dropping by atom takes a row together with those that refer to it.
func (s *shrinker) dropInBulk() {
	for progress := true; progress && len(s.rows()) > fewRows; {
		progress = bisect(s, s.atoms(), 1, func(chosen map[nrc.Atom]bool) edit {
			return edit{drop: func(_ column, row nrc.Value) bool { return holdsAtom(row, chosen, 1) }}
		})
		progress = bisect(s, s.rows(), fewRows/2, func(chosen map[placed]bool) edit {
			return edit{drop: func(c column, row nrc.Value) bool { return chosen[placed{c, row.Hash()}] }}
		}) || progress
	}
}

// holdsAtom reports whether one of the atoms lies within the given depth of v.
func holdsAtom(v nrc.Value, atoms map[nrc.Atom]bool, depth int) bool {
	return atoms[v.Atom()] ||
		depth > 0 && slices.ContainsFunc(v.Items(), func(item nrc.Value) bool { return holdsAtom(item, atoms, depth-1) })
}

// dropRows drops one row from one side, or one from each, for as long as it can.
func (s *shrinker) dropRows() {
	for progress := true; progress && s.err == nil; {
		progress = false
		var smaller [2][]legal
		for side := range s.best.judge.sides() {
			for row := 0; s.err == nil; {
				countdown := row + 1
				result, exists := s.edited(side,
					edit{drop: func(column, nrc.Value) bool { countdown--; return countdown == 0 }})
				if !exists {
					break
				}
				sides := s.best.sides
				sides[side] = result
				if s.adopt(sides) {
					progress = true
					continue
				}
				row++
				if result.values != nil {
					smaller[side] = append(smaller[side], result)
				}
			}
		}
		progress = progress || slices.ContainsFunc(smaller[0], func(left legal) bool {
			s.err = s.meter.Spend(work.Steps(4 * len(smaller[1])))
			return s.err == nil && slices.ContainsFunc(smaller[1], func(right legal) bool { return s.adopt([2]legal{left, right}) })
		})
	}
}
