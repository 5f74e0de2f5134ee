package nrctest

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Alike reports whether two terms are the same, up to the names of bound
// variables and the order of fields. It takes time in proportion to their Size.
func Alike(a, b *nrc.Expr) bool {
	return (&likeness{left: map[*nrc.Var]int{}, right: map[*nrc.Var]int{}}).alike(a, b)
}

// likeness numbers the binders in scope, from 1, on each side.
type likeness struct {
	left, right map[*nrc.Var]int
	binders     int
}

func (l *likeness) alike(a, b *nrc.Expr) bool {
	switch {
	case a.Op != b.Op || a.Atom != b.Atom || len(a.Binders) != len(b.Binders):
		return false
	case a.Op == nrc.OpVar:
		return l.left[a.Var] == l.right[b.Var] && (l.left[a.Var] > 0 || a.Var == b.Var)
	case a.Op == nrc.OpField && a.Args[0].Type.Fields[a.Index].Name != b.Args[0].Type.Fields[b.Index].Name:
		return false
	case a.Op == nrc.OpRecord &&
		!slices.EqualFunc(a.Type.Fields, b.Type.Fields, func(f, g nrc.Field) bool { return f.Name == g.Name }):
		return false
	}
	return l.under(a, b, 0)
}

// under compares the binders from the i-th on, and then the operands.
func (l *likeness) under(a, b *nrc.Expr, i int) bool {
	if i == len(a.Binders) {
		return slices.EqualFunc(a.Args, b.Args, l.alike)
	}
	x, y := a.Binders[i], b.Binders[i]
	if !l.alike(x.Source, y.Source) {
		return false
	}
	outerX, outerY := l.left[x.Var], l.right[y.Var]
	l.binders++
	l.left[x.Var], l.right[y.Var] = l.binders, l.binders
	same := l.under(a, b, i+1)
	l.left[x.Var], l.right[y.Var] = outerX, outerY
	return same
}
