package refute

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// column is a place in the schema: a table and a path of fields, numbered in the order written.
type column int

// edit is a change to stored values. Either part may be nil. It is applied in a fixed
// order, a row before its insides, so its functions may count or collect.
type edit struct {
	drop   func(column, nrc.Value) bool
	rename func(column, nrc.Atom) nrc.Atom
}

// layout is a type with its columns numbered.
type layout struct {
	kind    nrc.Kind
	column  column
	columns int      // how many, from that one on
	parts   []layout // a set's element, or a record's fields as written
	field   int      // its position in the record that holds it
}

func newLayout(t *nrc.Type, next *column) layout {
	l := layout{kind: t.Kind, column: *next}
	*next++
	if t.Kind == nrc.KindSet {
		l.parts = []layout{newLayout(t.Elem, next)}
	}
	for _, i := range t.Written() {
		part := newLayout(t.Fields[i].Type, next)
		part.field = i
		l.parts = append(l.parts, part)
	}
	l.columns = int(*next - l.column)
	return l
}

// apply returns the edited value, and whether anything changed.
func (e edit) apply(v nrc.Value, l *layout) (_ nrc.Value, changed bool) {
	items := v.Items()
	switch l.kind {
	case nrc.KindAtom:
		if e.rename != nil {
			if a := e.rename(l.column, v.Atom()); a != v.Atom() {
				return nrc.AtomValue(a), true
			}
		}
	case nrc.KindRecord:
		for i := range l.parts {
			part := &l.parts[i]
			if field, differs := e.apply(items[part.field], part); differs {
				if !changed {
					items, changed = slices.Clone(items), true
				}
				items[part.field] = field
			}
		}
		if changed {
			return nrc.RecordValue(items...), true
		}
	case nrc.KindSet:
		var kept []nrc.Value
		for i, row := range items {
			dropped, differs := e.drop != nil && e.drop(l.column, row), true
			if !dropped {
				row, differs = e.apply(row, &l.parts[0])
			}
			if differs && !changed {
				kept, changed = append(make([]nrc.Value, 0, len(items)), items[:i]...), true
			}
			if changed && !dropped {
				kept = append(kept, row)
			}
		}
		if changed {
			return nrc.SetValue(kept...), true
		}
	}
	return v, false
}
