package extract

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// The constructors of formulas fold constants and repeats. They also fold back what
// a focused proof must spell out: in, subset, and = between sets or records.

func (ts *terms) equal(a, b term) term {
	if a == b {
		return truth
	}
	return ts.intern(shape{op: opEqual, a: min(a, b), b: max(a, b)})
}

func (ts *terms) in(element, set term) term { return ts.intern(shape{op: opIn, a: element, b: set}) }

func (ts *terms) and(parts ...term) term {
	flat := ts.flatten(opAnd, parts)
	for i, p := range flat {
		if p == falsity || i > 0 && flat[i-1] == p.not() {
			return falsity
		}
	}
	if len(flat) == 0 {
		return truth
	}
	for i, p := range flat {
		if n := ts.node(p); p&1 == 0 && n.op == opSubset {
			converse := ts.shapes[shape{op: opSubset, a: n.b, b: n.a}]
			if j, found := slices.BinarySearch(flat, converse); found && j != i {
				flat[i], flat[j] = ts.equal(n.a, n.b), truth
				return ts.and(flat...)
			}
		}
	}
	return ts.list(opAnd, flat)
}

func (ts *terms) exists(variable, set, body term) term {
	if body == falsity {
		return falsity
	}
	if element, ok := ts.equated(variable, body); ok {
		return ts.in(element, set)
	}
	if n := ts.node(body); body&1 == 1 && n.op == opIn && n.a == variable && !ts.mentions(n.b, variable) {
		return ts.intern(shape{op: opSubset, a: set, b: n.b}).not()
	}
	if !ts.mentions(body, variable) {
		return ts.and(ts.inhabited(variable, set), body)
	}
	return ts.intern(shape{opExists, variable, set, body})
}

// inhabited says that set has an element. It is one formula, whichever variable is offered.
func (ts *terms) inhabited(variable, set term) term {
	key := shape{op: opExists, b: set}
	if _, ok := ts.shapes[key]; !ok {
		ts.shapes[key] = ts.intern(shape{opExists, variable, set, truth})
	}
	return ts.shapes[key]
}

// equated returns t if body says just that variable = t, whole or field by field, for a path t of something else.
func (ts *terms) equated(variable, body term) (term, bool) {
	parts := []term{body}
	if body&1 == 0 && ts.node(body).op == opAnd {
		parts = ts.node(body).parts
	}
	other, covered := noSets, 0
	for _, p := range parts {
		n := ts.node(p)
		if p&1 == 1 || n.op != opEqual {
			return 0, false
		}
		mine, theirs := n.a, n.b
		if !ts.mentions(mine, variable) {
			mine, theirs = theirs, mine
		}
		if ts.node(mine).typ.Kind == nrc.KindRecord {
			return 0, false
		}
		for m, t := ts.node(mine), ts.node(theirs); m.op == opField &&
			t.op == opField && m.b == t.b; m, t = ts.node(mine), ts.node(theirs) {
			mine, theirs = m.a, t.a
		}
		if mine != variable || ts.mentions(theirs, variable) || other != noSets && other != theirs {
			return 0, false
		}
		other, covered = theirs, covered+1
	}
	typ := ts.node(variable).typ
	return other, covered > 0 && covered == leafCount(typ) && typ.Equal(ts.node(other).typ)
}

// leafCount returns how many atoms and sets make up a value of type t.
func leafCount(t *nrc.Type) int {
	if t.Kind != nrc.KindRecord {
		return 1
	}
	count := 0
	for _, f := range t.Fields {
		count += leafCount(f.Type)
	}
	return count
}
