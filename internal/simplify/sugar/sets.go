package sugar

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// maxAlgebra is the largest test that is tried as set algebra, which is written as a tree.
const maxAlgebra = 20_000

// extent is the set of the elements that pass a test, or of those that fail it. A nil expr is no answer.
type extent struct {
	expr     *nrc.Expr
	ofFailed bool
}

// elementTest tells which memberships are about the element in question. Nil stands for the element ().
type elementTest func(membership) bool

// asMembership reads a formula as "item in set".
func (w *Writer) asMembership(f *term) (membership, bool) {
	switch {
	case f.Kind == algebra.In:
		return membership{f.Args[0], f.Args[1]}, true
	case f.Kind != algebra.Exists || len(f.Binders) != 1:
		return membership{}, false
	}
	b := w.block(f.Binders, f.Args[0], w.True)
	if len(b.members) != 1 || len(b.conjuncts) > 0 {
		return membership{}, false
	}
	return b.members[0], true
}

// sets writes a combination of memberships of one element with union, intersect and minus.
func (w *Writer) sets(isElement elementTest, f *term) extent {
	if m, ok := w.asMembership(f); ok && (isElement == nil && m.item.Type.Equal(nrc.UnitType) || isElement != nil &&
		isElement(m)) {
		return extent{expr: w.Write(m.set)}
	}
	switch {
	case f.Size > maxAlgebra:
	case f.Kind == algebra.Not || f.Kind == algebra.Or && len(f.Args) > 0:
		failed := w.sets(isElement, w.Not(f))
		return extent{failed.expr, !failed.ofFailed}
	case f.Kind == algebra.And && len(f.Args) > 0:
		return w.meet(extent{}, isElement, f.Args)
	case f.Kind == algebra.Iff && (isElement != nil || f.Size <= maxUnitDifference):
		if sum := w.symmetricDifference(isElement, chained(f)); sum.expr != nil {
			return sum
		}
	}
	if isElement == nil {
		return extent{expr: nrc.For(nrc.Record(nrc.UnitType), nil, w.Write(f))}
	}
	return extent{}
}

// A symmetric difference mentions each operand twice. Share names the repeats, in time that grows as the cube of
// their number, which maxDifferences bounds. maxUnitDifference bounds the formula that is written so when it
// could stay a formula.
const (
	maxDifferences    = 128
	maxUnitDifference = 12
)

// symmetricDifference writes a chain of <->.
func (w *Writer) symmetricDifference(isElement elementTest, operands []*term) extent {
	if len(operands) > maxDifferences {
		return extent{}
	}
	sum := w.sets(isElement, operands[0])
	for _, f := range operands[1:] {
		next := w.sets(isElement, f)
		if sum.expr == nil || next.expr == nil {
			return extent{}
		}
		sum = extent{nrc.Union(nrc.Minus(sum.expr, next.expr), nrc.Minus(next.expr, sum.expr)),
			sum.ofFailed == next.ofFailed}
	}
	return sum
}

// meet narrows start, if there is one, by the conjuncts.
func (w *Writer) meet(start extent, isElement elementTest, conjuncts []*term) extent {
	var excluded []*nrc.Expr
	for _, f := range slices.SortedFunc(slices.Values(conjuncts), byReading) {
		switch next := w.sets(isElement, f); {
		case next.expr == nil:
			return extent{}
		case next.ofFailed:
			excluded = append(excluded, next.expr)
		case start.expr == nil:
			start = next
		default:
			start.expr = nrc.Intersect(start.expr, next.expr)
		}
	}
	if start.expr == nil {
		return extent{algebra.UnionOf(excluded[0].Type, excluded), true}
	}
	for _, set := range excluded {
		start.expr = nrc.Minus(start.expr, set)
	}
	return start
}

// within writes the elements of source that pass a test which sets can write. A nil source is {()}.
func (w *Writer) within(source *term, isElement elementTest, f *term) *nrc.Expr {
	if f == w.True {
		return w.Write(source)
	}
	alone := w.sets(isElement, f)
	switch {
	case !alone.ofFailed && (source == nil || w.confines(f, source, isElement)):
		return alone.expr
	case source == nil:
		return nrc.Minus(nrc.Set(nrc.UnitType, nrc.Record(nrc.UnitType)), alone.expr)
	}
	return w.meet(extent{expr: w.Write(source)}, isElement, f.Conjuncts()).expr
}

// confines reports whether f is false of every element outside source.
func (w *Writer) confines(f, source *term, isElement elementTest) bool {
	var outside func(f *term) *term
	outside = func(f *term) *term {
		if m, ok := w.asMembership(f); ok {
			if isElement(m) && slices.Contains(source.Arms(), m.set) {
				return w.False
			}
			return f
		}
		return w.Map(f, nil, outside)
	}
	return outside(f) == w.False
}
