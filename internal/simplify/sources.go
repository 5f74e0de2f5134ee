package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// A proof reads the first views that serve it, which need not be the handiest. The moves here guess
// that fields of one name hold the same data, whichever view they are in.

// otherSources lists the moves that read a binder's fields from another row in scope, or from another view.
func (m mover) otherSources(p *place) (moves []move) {
	if len(p.binders) == 0 || len(p.binders) > maxSources || len(m.visible) > maxSources {
		return nil
	}
	c := comprehension{p.binders, p.args[0], m.head(p)}
	for _, x := range p.binders {
		gone := algebra.Dependents(p.binders, x.Var)
		for _, y := range append(slices.Clip(p.scope), p.binders...) {
			if c.head.Mentions(x.Var) && !gone.Has(y.Var) && y.Source != x.Source {
				moves = append(moves, func() *term {
					head := m.byName(x.Var, y.Var).Apply(c.head)
					if head == c.head {
						return nil
					}
					return m.without(comprehension{c.binders, c.test, head}, gone)
				})
			}
		}
	}
	for _, view := range m.visible {
		if !view.IsSet() || len(view.Type.Elem.Fields) == 0 {
			continue
		}
		for i, x := range p.binders {
			if x.Source != view {
				moves = append(moves, func() *term { return m.readFrom(p, view, p.binders[i:i+1]) })
			}
		}
		if len(p.binders) > 1 {
			moves = append(moves, func() *term { return m.readFrom(p, view, p.binders) })
		}
	}
	return moves
}

// readFrom puts one binder over view in the place of some binders at p.
// It returns nil if the view lacks a field of the head.
func (m mover) readFrom(p *place, view *term, old []binder) *term {
	row := m.Fresh(view.Type.Elem)
	c := comprehension{append([]binder{{Var: row, Source: view}}, p.binders...), p.args[0], m.head(p)}
	for _, x := range old {
		r := m.byName(x.Var, row)
		c = comprehension{r.Binders(c.binders), r.Apply(c.test), r.Apply(c.head)}
	}
	var gone algebra.Vars
	for _, x := range old {
		gone = gone.Union(algebra.Dependents(c.binders, x.Var))
	}
	if c.head.Free.Meets(gone) || !algebra.FreeIn(c.test, c.head).Has(row) {
		return nil
	}
	return m.like(p.term, m.without(c, gone))
}

// byName replaces each field of the row from by the field of to that has the same name and type.
func (m mover) byName(from, to *term) *algebra.Replacer {
	fields := map[*term]*term{}
	for i, f := range from.Type.Fields {
		if j, ok := to.Type.Index(f.Name); ok && to.Type.Fields[j].Type.Equal(f.Type) {
			fields[m.Field(from, i)] = m.Field(to, j)
		}
	}
	return m.Replacer(fields)
}
