package nrctest

import "github.com/nrcprove/nrcprove/internal/nrc"

// Literal returns the expression that spells a value of type t.
func Literal(v nrc.Value, t *nrc.Type) *nrc.Expr {
	if t.Kind == nrc.KindAtom {
		return nrc.Const(v.Atom())
	}
	parts := make([]*nrc.Expr, len(v.Items()))
	for i, item := range v.Items() {
		if t.Kind == nrc.KindSet {
			parts[i] = Literal(item, t.Elem)
		} else {
			parts[i] = Literal(item, t.Fields[i].Type)
		}
	}
	if t.Kind == nrc.KindSet {
		return nrc.Set(t.Elem, parts...)
	}
	return nrc.Record(t, parts...)
}
