package sugar

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

func (w *Writer) formula(f *term) *nrc.Expr {
	switch f.Kind {
	case algebra.Equal:
		return nrc.Equal(w.Write(f.Args[0]), w.Write(f.Args[1]))
	case algebra.In:
		return nrc.In(w.Write(f.Args[0]), w.Write(f.Args[1]))
	case algebra.Iff:
		return w.equivalence(f, false)
	case algebra.Exists:
		return w.exists(f)
	case algebra.Not:
		return w.negation(f.Args[0])
	}
	var parts []*nrc.Expr
	for _, part := range w.listed(f.Args, f.Kind == algebra.And) {
		parts = append(parts, part.written)
	}
	if f.Kind == algebra.And {
		return connect(nrc.And, parts)
	}
	return connect(nrc.Or, parts)
}

// chained returns the operands of a chain of <->, in the order in which their names were declared.
func chained(f *term) []*term {
	operands := []*term{f}
	for i := 0; i < len(operands); {
		if operands[i].Kind == algebra.Iff {
			operands = slices.Replace(operands, i, i+1, operands[i].Args...)
		} else {
			i++
		}
	}
	slices.SortFunc(operands, byReading)
	return operands
}

// equivalence writes a chain of <->, or its negation.
func (w *Writer) equivalence(f *term, negate bool) *nrc.Expr {
	operands := chained(f)
	last := len(operands) - 1
	operands[last] = w.negatedIf(negate, operands[last])
	chain := w.Write(operands[0])
	for _, next := range operands[1:] {
		chain = nrc.Iff(chain, w.Write(next))
	}
	return chain
}

// part is an operand of a connective.
type part struct {
	term    *term
	written *nrc.Expr
}

// listed writes the operands of a conjunction or disjunction, simplest first. Those that compare
// one term with several others become one test with in, and those that compare two rows one with =.
func (w *Writer) listed(operands []*term, conjunction bool) []part {
	rest := slices.SortedFunc(slices.Values(operands), func(f, g *term) int {
		return cmp.Or(cmp.Compare(weight(f), weight(g)), cmp.Compare(fieldRank(f), fieldRank(g)), byReading(f, g))
	})
	var parts []part
	for len(rest) > 0 {
		group, written := w.alternatives(rest, conjunction)
		if len(group) < 2 {
			group, written = w.sameRow(rest, conjunction)
		}
		if len(group) < 2 {
			group, written = rest[:1], w.Write(rest[0])
		}
		whole := w.Or
		if conjunction {
			whole = w.And
		}
		parts, rest = append(parts, part{whole(group...), written}), algebra.Without(rest, group...)
	}
	return parts
}

// weight puts equalities first, then other comparisons, then compound formulas.
func weight(f *term) int {
	switch {
	case f.Kind == algebra.Equal:
		return 0
	case f.Kind == algebra.In || f.Kind == algebra.Not && f.Args[0].Kind != algebra.Exists:
		return 1
	case f.Kind == algebra.Not:
		return f.Args[0].Size
	}
	return f.Size
}

// fieldRank orders equalities as their fields were declared.
func fieldRank(f *term) int {
	if f.Kind != algebra.Equal {
		return 0
	}
	return f.Args[0].Rank() + f.Args[1].Rank()
}

// negatedIf returns not f if negate is set, and otherwise f.
func (w *Writer) negatedIf(negate bool, f *term) *term {
	if negate {
		return w.Not(f)
	}
	return f
}

// alternatives finds the operands that offer other values, or other sets, for a term of the first.
func (w *Writer) alternatives(operands []*term, conjunction bool) (group []*term, written *nrc.Expr) {
	first := w.negatedIf(conjunction, operands[0])
	if first.Kind != algebra.Equal && first.Kind != algebra.In {
		return nil, nil
	}
	for _, item := range first.Args {
		var sets []*term
		group = nil
		for _, operand := range operands {
			f := w.negatedIf(conjunction, operand)
			if other := f.OtherSide(item); other != nil && other.Kind == algebra.Const {
				group, sets = append(group, operand), append(sets, w.Singleton(other))
			} else if f.Kind == algebra.In && f.Args[0] == item {
				group, sets = append(group, operand), append(sets, f.Args[1])
			}
		}
		if len(group) > 1 && group[0] == operands[0] {
			written = nrc.In(w.Write(item), w.Write(w.Union(sets[0].Type, sets...)))
			if conjunction {
				written = nrc.Not(written)
			}
			return group, written
		}
	}
	return nil, nil
}

// sameRow finds the operands that, with the first, compare two rows field by field.
func (w *Writer) sameRow(operands []*term, conjunction bool) (group []*term, written *nrc.Expr) {
	first := w.negatedIf(!conjunction, operands[0])
	if first.Kind != algebra.Equal || first.Args[0].Kind != algebra.Field || first.Args[1].Kind != algebra.Field {
		return nil, nil
	}
	a, b := first.Args[0].Args[0], first.Args[1].Args[0]
	if !a.Type.Equal(b.Type) || first.Args[0].Index != first.Args[1].Index {
		return nil, nil
	}
	for _, f := range w.Equal(a, b).Conjuncts() {
		group = append(group, w.negatedIf(!conjunction, f))
		if !slices.Contains(operands, group[len(group)-1]) {
			return nil, nil
		}
	}
	written = nrc.Equal(w.Write(a), w.Write(b))
	if !conjunction {
		written = nrc.Not(written)
	}
	return group, written
}

func (w *Writer) exists(f *term) *nrc.Expr {
	if x := f.Binders[0]; len(f.Binders) == 1 && f.Args[0] == w.True {
		return nrc.Not(nrc.Equal(w.Write(x.Source), nrc.Set(x.Var.Type)))
	}
	if others := w.otherThan(f); others != nil {
		return nrc.Not(nrc.Equal(others, nrc.Set(others.Type.Elem)))
	}
	b := w.block(f.Binders, f.Args[0], w.True)
	if binders, tests := b.parts(true); len(binders) == 1 && len(tests) == 0 {
		return nrc.Not(nrc.Equal(binders[0].Source, nrc.Set(binders[0].Var.Type)))
	}
	binders, tests := b.parts(false)
	if len(binders) == 0 {
		return conjunction(tests)
	}
	return nrc.Exists(binders, conjunction(tests))
}

// otherThan returns "S minus {a, b}" if f says that S has an element that is neither a nor b, and otherwise nil.
func (w *Writer) otherThan(f *term) *nrc.Expr {
	if len(f.Binders) > 1 {
		return nil
	}
	x := f.Binders[0]
	var items []*term
	for _, test := range f.Args[0].Conjuncts() {
		item := w.Not(test).OtherSide(x.Var)
		if item == nil || item.Mentions(x.Var) {
			return nil
		}
		items = append(items, item)
	}
	slices.SortFunc(items, byReading)
	return nrc.Minus(w.Write(x.Source), nrc.Set(x.Var.Type, w.each(items)...))
}

// negation writes not f.
func (w *Writer) negation(f *term) *nrc.Expr {
	if f.Kind == algebra.Iff {
		return w.equivalence(f, true)
	}
	positive := w.Write(f)
	switch {
	case positive.Op == nrc.OpNot && positive.Args[0].Args[0].Op == nrc.OpMinus:
		difference := positive.Args[0].Args[0]
		return nrc.Subset(difference.Args[0], difference.Args[1])
	case positive.Op == nrc.OpNot:
		return positive.Args[0]
	case positive.Op != nrc.OpExists:
		return nrc.Not(positive)
	}
	// What the quantifier's body denies is the conclusion of a forall.
	// Inequalities and inclusions serve only if nothing else does.
	b := w.block(f.Binders, f.Args[0], w.True)
	binders, tests := b.parts(false)
	concludes := func(t test) bool {
		return t.negated != nil && t.negated.Kind != algebra.Equal && t.written.Op != nrc.OpSubset
	}
	if !slices.ContainsFunc(tests, concludes) {
		concludes = func(t test) bool { return t.negated != nil }
	}
	var conclusions []*term
	for _, t := range tests {
		if concludes(t) {
			conclusions = append(conclusions, t.negated)
		}
	}
	if len(conclusions) == 0 {
		return nrc.Not(positive)
	}
	// With the equalities among the premises, the conclusion may be that two whole rows are equal.
	conclusion := w.Or(conclusions...)
	equalities := slices.DeleteFunc(slices.Clone(b.conjuncts), func(g *term) bool { return g.Kind != algebra.Equal })
	body := w.Write(conclusion)
	if conclusion.Kind == algebra.Equal || conclusion.Kind == algebra.And {
		body = shorter(body, w.Write(w.And(append(equalities, conclusion)...)))
	}
	if premises := slices.DeleteFunc(tests, concludes); len(premises) > 0 {
		body = nrc.Implies(conjunction(premises), body)
	}
	return nrc.Forall(binders, body)
}
