package refute

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// atoms returns the atoms that are not constants, in order of appearance.
func (s *shrinker) atoms() (atoms []nrc.Atom) {
	seen := map[nrc.Atom]bool{}
	s.survey(edit{rename: func(_ column, a nrc.Atom) nrc.Atom {
		if !seen[a] && !s.best.judge.isConstant(a) {
			seen[a], atoms = true, append(atoms, a)
		}
		return a
	}})
	return atoms
}

// shareAtoms merges in one step the atoms that never meet in a column, which nearly always works.
func (s *shrinker) shareAtoms() {
	columnsOf := map[nrc.Atom][]column{}
	s.survey(edit{rename: func(c column, a nrc.Atom) nrc.Atom {
		if !slices.Contains(columnsOf[a], c) {
			columnsOf[a] = append(columnsOf[a], c)
		}
		return a
	}})
	names, used := map[nrc.Atom]nrc.Atom{}, map[column]int{}
	for _, a := range s.atoms() {
		next := 0
		for _, c := range columnsOf[a] {
			next = max(next, used[c])
		}
		for _, c := range columnsOf[a] {
			used[c] = next + 1
		}
		names[a] = s.best.judge.plainAtom(next)
	}
	s.try(renaming(names))
}

// mergeAtoms replaces each atom by the first earlier one that serves as well.
func (s *shrinker) mergeAtoms() (progress bool) {
	var kept []nrc.Atom
	for _, from := range s.atoms() {
		merges := func(to nrc.Atom) bool {
			return s.meter.Spent() < mergeBudget && s.try(renaming(map[nrc.Atom]nrc.Atom{from: to}))
		}
		if slices.ContainsFunc(kept, merges) {
			progress = true
		} else {
			kept = append(kept, from)
		}
	}
	return progress
}

// levelColumns gives one value to each column whose variety does not matter, so that the eye falls on
// those where it does.
func (s *shrinker) levelColumns() bool {
	first, varies := map[column]nrc.Atom{}, map[column]bool{}
	var varied []column
	s.survey(edit{rename: func(c column, a nrc.Atom) nrc.Atom {
		if known, seen := first[c]; !seen {
			first[c] = a
		} else if known != a && !varies[c] {
			varies[c], varied = true, append(varied, c)
		}
		return a
	}})
	return bisect(s, varied, 1, func(chosen map[column]bool) edit {
		return edit{rename: func(c column, a nrc.Atom) nrc.Atom {
			if chosen[c] {
				return first[c]
			}
			return a
		}}
	})
}

func (s *shrinker) renamePlainly() {
	names := map[nrc.Atom]nrc.Atom{}
	for i, a := range s.atoms() {
		names[a] = s.best.judge.plainAtom(i)
	}
	s.try(renaming(names))
}

func renaming(names map[nrc.Atom]nrc.Atom) edit {
	return edit{rename: func(_ column, a nrc.Atom) nrc.Atom {
		if name, renamed := names[a]; renamed {
			return name
		}
		return a
	}}
}
