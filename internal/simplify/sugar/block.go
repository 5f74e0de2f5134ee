package sugar

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// block is the binders and tests of a comprehension or quantifier, while they are written.
type block struct {
	*Writer
	binders   []binder
	conjuncts []*term
	members   []membership // further tests
	head      *term        // true, for a quantifier
}

// membership is "item in set", where the item may be a record.
type membership struct{ item, set *term }

func (w *Writer) block(binders []binder, test, head *term) *block {
	b := &block{Writer: w, binders: slices.Clone(binders), conjuncts: slices.Clone(test.Conjuncts()), head: head}
	for i := len(b.binders) - 1; i >= 0; i-- {
		b.absorb(i)
	}
	for i := len(b.binders) - 1; i >= 0 && len(b.binders) > 1; i-- {
		b.confine(i)
	}
	b.order()
	return b
}

// confine turns a binder into one test on sets, such as "not a subset b", if it only
// says that an inner set has an element that is in some sets and not in others.
func (b *block) confine(i int) {
	x := b.binders[i]
	if root := x.Source.Root(); root == nil || root.Global || b.head.Mentions(x.Var) ||
		len(algebra.Dependents(b.binders, x.Var)) > 1 ||
		slices.ContainsFunc(b.members, func(m membership) bool {
			return m.item.Mentions(x.Var) || m.set.Mentions(x.Var)
		}) {
		return
	}
	isElement := func(m membership) bool { return m.item == b.Spelled(x.Var) && !m.set.Mentions(x.Var) }
	own := slices.DeleteFunc(slices.Clone(b.conjuncts), func(f *term) bool { return !f.Mentions(x.Var) })
	if slices.ContainsFunc(own, func(f *term) bool { return b.sets(isElement, f).expr == nil }) ||
		slices.ContainsFunc(own, joins) && !b.joinedWithout(x.Var, algebra.FreeIn(own...).Union(x.Source.Free)) {
		return
	}
	b.conjuncts = append(algebra.Without(b.conjuncts, own...), b.Exists([]binder{x}, b.And(own...)).Conjuncts()...)
	b.binders = slices.Delete(b.binders, i, i+1)
}

// absorb turns a binder into a test with in, if the equalities give each of its fields a value.
func (b *block) absorb(i int) {
	x := b.binders[i]
	if x.Var.Type.Kind != nrc.KindRecord || len(algebra.Dependents(b.binders, x.Var)) > 1 {
		return
	}
	row, values := b.Spelled(x.Var), map[*term]*term{}
	for _, leaf := range row.Leaves() {
		for _, f := range b.conjuncts {
			if other := f.OtherSide(leaf); other != nil && !other.Mentions(x.Var) {
				values[leaf] = other
				break
			}
		}
		if values[leaf] == nil {
			return
		}
	}
	r := b.Replacer(values)
	if !b.joinedWithout(x.Var, algebra.FreeIn(r.Apply(row), x.Source)) {
		return
	}
	b.members = append(b.members, membership{row, x.Source})
	for j, m := range b.members {
		b.members[j] = membership{r.Apply(m.item), r.Apply(m.set)}
	}
	b.conjuncts = slices.Clone(r.Apply(b.And(b.conjuncts...)).Conjuncts())
	b.binders, b.head = slices.Delete(b.binders, i, i+1), r.Apply(b.head)
}

// row returns a whole row that the block's equalities make equal to the record t, or else t.
func (b *block) row(t *term) *term {
	if t.Kind != algebra.Record || t.Whole() != t {
		return t
	}
	for _, x := range b.binders {
		if x.Var.Type.Equal(t.Type) && len(t.Args) > 0 &&
			slices.EqualFunc(b.Spelled(x.Var).Leaves(), t.Leaves(), b.equated) {
			return b.Spelled(x.Var)
		}
	}
	return t
}

func (b *block) equated(s, t *term) bool {
	return s == t || slices.ContainsFunc(b.conjuncts, func(f *term) bool { return f.OtherSide(s) == t })
}

// test is a written conjunct.
type test struct {
	written *nrc.Expr
	negated *term // f, if the conjunct is "not f" or a disjunction
	after   int   // the last binder that it needs; more if it is compound, so that joins are read first
}

// parts writes the binders and the tests. If algebraic, a test on a whole element goes into its source where it can.
func (b *block) parts(algebraic bool) ([]nrc.Binder, []test) {
	binders := make([]nrc.Binder, len(b.binders))
	conjuncts, members := b.conjuncts, b.members
	for i, x := range b.binders {
		source := b.Write(x.Source)
		if algebraic {
			source, conjuncts, members = b.narrow(i, conjuncts, members)
		}
		binders[i] = nrc.Binder{Var: x.Var.Name, Source: source}
	}
	after := func(free algebra.Vars) int {
		for i, x := range slices.Backward(b.binders) {
			if free.Has(x.Var) {
				return i
			}
		}
		return -1
	}
	var tests []test
	for _, f := range b.listed(conjuncts, true) {
		t := test{written: f.written, after: after(f.term.Free)}
		if weight(f.term) > 1 {
			t.after += len(b.binders)
		}
		if !joins(f.term) {
			t.negated = b.Not(f.term)
		}
		tests = append(tests, t)
	}
	for _, m := range members {
		tests = append(tests, test{written: nrc.In(b.Write(b.row(m.item)), b.Write(m.set)),
			after: after(algebra.FreeIn(m.item, m.set))})
	}
	slices.SortStableFunc(tests, func(s, t test) int { return cmp.Compare(s.after, t.after) })
	return binders, tests
}

// narrow writes the source of binder i with the tests that are set algebra on its element, and returns the others.
func (b *block) narrow(i int, conjuncts []*term, members []membership) (*nrc.Expr, []*term, []membership) {
	x, later := b.binders[i], algebra.VarsOf(b.binders[i:])
	isElement := func(m membership) bool { return b.row(m.item) == b.Spelled(x.Var) && !m.set.Free.Meets(later) }
	var taken []*term
	for _, f := range conjuncts {
		if f.Free.Meets(later) && b.sets(isElement, f).expr != nil {
			taken = append(taken, f)
		}
	}
	source := b.within(x.Source, isElement, b.And(taken...))
	for _, m := range members {
		if isElement(m) {
			source = nrc.Intersect(source, b.Write(m.set))
		}
	}
	return source, algebra.Without(conjuncts, taken...), slices.DeleteFunc(slices.Clone(members), isElement)
}

func conjunction(tests []test, more ...*nrc.Expr) *nrc.Expr {
	var parts []*nrc.Expr
	for _, t := range tests {
		parts = append(parts, t.written)
	}
	return connect(nrc.And, append(parts, more...))
}

// connect applies nrc.And or nrc.Or, with no nesting of the same connective and none over one part.
func connect(connective func(...*nrc.Expr) *nrc.Expr, parts []*nrc.Expr) *nrc.Expr {
	flat := connective()
	for _, part := range parts {
		if part != nil && part.Op == flat.Op {
			flat.Args = append(flat.Args, part.Args...)
		} else if part != nil {
			flat.Args = append(flat.Args, part)
		}
	}
	if len(flat.Args) == 1 {
		return flat.Args[0]
	}
	return flat
}

// set writes the block as a comprehension, with one more test if guard is not nil.
func (b *block) set(guard *nrc.Expr) *nrc.Expr {
	binders, tests := b.parts(true)
	head := b.Write(b.row(b.head))
	if last := len(binders) - 1; len(tests) == 0 && guard == nil {
		switch {
		case last < 0:
			return nrc.Set(head.Type, head)
		case head.Var != binders[last].Var:
		case last == 0:
			return binders[0].Source
		case last == 1 && binders[1].Source.Var == binders[0].Var:
			return nrc.Flatten(binders[0].Source)
		}
	}
	return nrc.For(head, binders, conjunction(tests, guard))
}
