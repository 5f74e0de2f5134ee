package refute

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// value is a hash-consed symbolic value: its kind, and then an atom's bits, a record's
// fields, or a set's members. Two values with the same number are certainly equal.
type value int32

// member is a row that is in a set if its guard is true. Two members may turn out to be equal.
type member struct {
	guard signal
	row   value
}

// members is a set's rows in increasing order, each after its guard.
type members []value

func (m members) len() int        { return len(m) / 2 }
func (m members) at(i int) member { return member{signal(m[2*i]), m[2*i+1]} }

// algebra has the operations of NRC on symbolic values.
type algebra struct {
	circuit
	values     interner[value]
	ground     []bool // of each value: it depends on no input, so it equals no other ground value
	equalities memo[signal]
	building   []value  // parts being gathered, innermost call last
	gathered   []member // likewise
}

func (a *algebra) forget() {
	a.values.reset()
	a.equalities.reset()
	a.ground, a.building, a.gathered = a.ground[:0], a.building[:0], a.gathered[:0]
}

func (a *algebra) kind(v value) nrc.Kind { return nrc.Kind(a.values.at(int32(v))[0]) }
func (a *algebra) parts(v value) []value { return a.values.at(int32(v))[1:] }
func (a *algebra) rows(v value) members  { return a.parts(v) }

// build returns the value of the given kind whose parts are part(0), …, part(n-1).
func (a *algebra) build(kind nrc.Kind, n int, part func(int) value) value {
	base, ground := len(a.building), true
	a.building = append(a.building, value(kind))
	for i := range n {
		p := part(i)
		if kind == nrc.KindAtom || kind == nrc.KindSet && i%2 == 0 {
			ground = ground && signal(p).gate() == 0
		} else {
			ground = ground && a.ground[p]
		}
		a.building = append(a.building, p)
	}
	a.spend(1 + n/4)
	number, isNew := a.values.intern(a.meter, a.building[base:])
	a.building = a.building[:base]
	if isNew {
		a.ground = append(a.ground, ground)
	}
	return value(number)
}

// code returns the atom of the given width whose bits spell n.
func (a *algebra) code(n, width int) value {
	return a.build(nrc.KindAtom, width, func(bit int) value { return value(no ^ signal(n>>bit&1)) })
}

func (a *algebra) gather(guard signal, row value) {
	if guard != no {
		a.gathered = append(a.gathered, member{guard, row})
	}
}

// gatherAll gathers the members of a set, under a further guard.
func (a *algebra) gatherAll(guard signal, set value) {
	rows := a.rows(set)
	for i := range rows.len() {
		a.gather(a.and(guard, rows.at(i).guard), rows.at(i).row)
	}
}

// set returns the set of the members gathered since base, with one member for each distinct row.
func (a *algebra) set(base int) value {
	rest := a.gathered[base:]
	a.gathered = a.gathered[:base]
	a.spend(len(rest))
	slices.SortFunc(rest, func(m, n member) int { return cmp.Compare(m.row, n.row) })
	merged := rest[:0]
	for len(rest) > 0 {
		run := 1
		for run < len(rest) && rest[run].row == rest[0].row {
			run++
		}
		merged = append(merged, member{a.some(run, func(i int) signal { return rest[i].guard }), rest[0].row})
		rest = rest[run:]
	}
	return a.build(nrc.KindSet, 2*len(merged), func(i int) value {
		if i%2 == 0 {
			return value(merged[i/2].guard)
		}
		return merged[i/2].row
	})
}

func (a *algebra) equal(v, w value) signal {
	if v == w {
		return yes
	}
	if a.ground[v] && a.ground[w] {
		return no
	}
	a.spend(1)
	kind, left, right := a.kind(v), a.parts(v), a.parts(w)
	if kind == nrc.KindAtom && len(left) == 1 {
		return a.iff(signal(left[0]), signal(right[0]))
	}
	at, isNew := a.equalities.find(a.meter, min(v, w), max(v, w))
	if isNew {
		var result signal
		switch kind {
		case nrc.KindAtom:
			result = a.all(len(left), func(i int) signal { return a.iff(signal(left[i]), signal(right[i])) })
		case nrc.KindRecord:
			result = a.all(len(left), func(i int) signal { return a.equal(left[i], right[i]) })
		default:
			result = a.and(a.subset(v, w), a.subset(w, v))
		}
		a.equalities.results[at] = result
	}
	return a.equalities.results[at]
}

// containsIf says that the set holds the row, if the guard is true.
func (a *algebra) containsIf(guard signal, set, row value) signal {
	rows := a.rows(set)
	a.spend(1 + rows.len()/8)
	return a.some(1+rows.len(), func(i int) signal {
		if i == 0 {
			return guard.not()
		}
		return a.and(rows.at(i-1).guard, a.equal(rows.at(i-1).row, row))
	})
}

func (a *algebra) subset(v, w value) signal {
	rows := a.rows(v)
	return a.all(rows.len(), func(i int) signal { return a.containsIf(rows.at(i).guard, w, rows.at(i).row) })
}

// filter returns the rows of v that are in w, or those that are not.
func (a *algebra) filter(v, w value, inside bool) value {
	base, rows := len(a.gathered), a.rows(v)
	for i := range rows.len() {
		keep := a.containsIf(yes, w, rows.at(i).row)
		if !inside {
			keep = keep.not()
		}
		a.gather(a.and(rows.at(i).guard, keep), rows.at(i).row)
	}
	return a.set(base)
}

func (a *algebra) conditional(test signal, then, otherwise value) value {
	switch {
	case test == yes || then == otherwise:
		return then
	case test == no:
		return otherwise
	}
	kind, left, right := a.kind(then), a.parts(then), a.parts(otherwise)
	switch kind {
	case nrc.KindAtom:
		return a.build(kind, len(left), func(i int) value {
			return value(a.choose(test, signal(left[i]), signal(right[i])))
		})
	case nrc.KindRecord:
		return a.build(kind, len(left), func(i int) value { return a.conditional(test, left[i], right[i]) })
	}
	base := len(a.gathered)
	a.gatherAll(test, then)
	a.gatherAll(test.not(), otherwise)
	return a.set(base)
}

// only returns the row of a set that has exactly one, and otherwise the fallback.
func (a *algebra) only(set, fallback value) value {
	rows, last := a.rows(set), fallback
	for i := range rows.len() {
		last = a.conditional(rows.at(i).guard, rows.at(i).row, last)
	}
	alike := a.all(rows.len(), func(i int) signal {
		return a.or(rows.at(i).guard.not(), a.equal(rows.at(i).row, last))
	})
	return a.conditional(alike, last, fallback)
}
