package syntax

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// reference returns a use of v. If the checker is retyping, each hole in the type of v is a new one at each use.
func (c *checker) reference(v *nrc.Var, start int) *nrc.Expr {
	if !c.retyping {
		return nrc.Ref(v)
	}
	return c.retyped(nrc.Ref(v), start)
}

// retyped returns a copy of the value of e, at a type with new holes.
//
// Only get can make a value whose type is a hole, and that value is the default. So whatever
// fills the hole, the copy is what the definition of e would give if it were written out here.
func (c *checker) retyped(e *nrc.Expr, start int) *nrc.Expr {
	c.steps = 0
	if !c.hasHole(e.Type, start) {
		return e
	}
	t := resolve(e.Type)
	switch t.Kind {
	case kindHole:
		return c.unknown()
	case nrc.KindSet:
		item := &nrc.Var{Name: "x", Type: t.Elem}
		set := nrc.For(c.retyped(nrc.Ref(item), start), []nrc.Binder{{Var: item, Source: e}}, nrc.And())
		c.bounded(set.Type, start)
		return set
	}
	record := nrc.Record(&nrc.Type{Kind: nrc.KindRecord, Fields: slices.Clone(t.Fields)})
	for i, f := range t.Fields {
		field := c.retyped(&nrc.Expr{Op: nrc.OpField, Type: f.Type, Args: []*nrc.Expr{e}, Index: i}, start)
		record.Args, record.Type.Fields[i].Type = append(record.Args, field), field.Type
	}
	c.bounded(record.Type, start)
	return record
}

// unknown returns the default of a type that is not known yet.
func (c *checker) unknown() *nrc.Expr { return nrc.Get(nrc.Set(c.hole())) }

func (in *inference) hasHole(t *nrc.Type, start int) bool {
	in.step(start)
	t = resolve(t)
	if t.Kind == nrc.KindSet {
		return in.hasHole(t.Elem, start)
	}
	return t.Kind == kindHole ||
		slices.ContainsFunc(t.Fields, func(f nrc.Field) bool { return in.hasHole(f.Type, start) })
}
