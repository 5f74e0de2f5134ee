package sugar

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/simplify/ranges"
)

type (
	term   = algebra.Term
	binder = algebra.Binder
)

// Writer writes the terms of one store. Like the store, it must be used under work.Run.
type Writer struct {
	*algebra.Store
	done map[*term]*nrc.Expr
}

// NewWriter returns a writer for the terms of s.
func NewWriter(s *algebra.Store) *Writer { return &Writer{s, map[*term]*nrc.Expr{}} }

// Write returns t with its sugar. Subterms may be shared, and variables have no names yet: see Name.
func (w *Writer) Write(t *term) *nrc.Expr {
	t = t.Whole()
	if t.Kind == algebra.Const || t.Root() != nil {
		return t.Expr()
	}
	e, ok := w.done[t]
	if !ok {
		w.Meter.Charge(8)
		e = w.write(t)
		w.done[t] = e
	}
	return e
}

func (w *Writer) each(terms []*term) []*nrc.Expr {
	written := make([]*nrc.Expr, len(terms))
	for i, t := range terms {
		written[i] = w.Write(t)
	}
	return written
}

func (w *Writer) write(t *term) *nrc.Expr {
	switch t.Kind {
	case algebra.Field:
		return nrc.Project(w.Write(t.Args[0]), t.Index)
	case algebra.Record:
		return nrc.Record(t.Type, w.each(t.Args)...)
	case algebra.Get:
		return nrc.Get(w.Write(t.Args[0]))
	case algebra.If:
		return w.conditional(t.Args[0], t.Args[1], t.Args[2])
	case algebra.Union:
		return w.union(t)
	case algebra.For:
		return w.comprehension(t)
	}
	return w.formula(t)
}

// conditional writes an if so that a further one follows its else, or failing that so that its test is no negation.
func (w *Writer) conditional(test, yes, no *term) *nrc.Expr {
	if no.Kind != algebra.If && (yes.Kind == algebra.If || w.Write(test).Op == nrc.OpNot) {
		test, yes, no = w.Not(test), no, yes
	}
	return nrc.If(w.Write(test), w.Write(yes), w.Write(no))
}

// shorter returns the smaller expression, the first on a tie. The second may be nil.
func shorter(a, b *nrc.Expr) *nrc.Expr {
	if b != nil && print.Size(b) < print.Size(a) {
		return b
	}
	return a
}

// byReading orders terms by the declared names that they read, with those that read none last.
func byReading(a, b *term) int {
	if len(a.Free) == 0 || len(b.Free) == 0 {
		return cmp.Or(cmp.Compare(len(b.Free), len(a.Free)), algebra.Older(a, b))
	}
	return cmp.Or(slices.CompareFunc(a.Free, b.Free, algebra.Older), algebra.Older(a, b))
}

// byValue orders constants, so that a long list can be read.
func byValue(a, b *nrc.Expr) int {
	if a.Atom.Kind == nrc.AtomInt && b.Atom.Kind == nrc.AtomInt {
		return nrc.CompareFields(a.Atom.Text, b.Atom.Text) // the shorter first
	}
	return cmp.Or(cmp.Compare(a.Atom.Kind, b.Atom.Kind), cmp.Compare(a.Atom.Text, b.Atom.Text))
}

func (w *Writer) union(t *term) *nrc.Expr {
	var sets, items []*nrc.Expr
	for _, arm := range slices.SortedFunc(slices.Values(t.Args), byReading) {
		if arm.IsSingleton() {
			items = append(items, w.Write(arm.Args[1]))
		} else {
			sets = append(sets, w.Write(arm))
		}
	}
	if !slices.ContainsFunc(items, func(e *nrc.Expr) bool { return e.Op != nrc.OpConst }) {
		slices.SortFunc(items, byValue)
	}
	if len(items) > 0 {
		sets = append(sets, nrc.Set(t.Type.Elem, items...))
	}
	return shorter(algebra.UnionOf(t.Type, sets), w.choice(t))
}

// choice returns an if for a union whose arms hold under a condition or under its negation, or nil.
func (w *Writer) choice(t *term) *nrc.Expr {
	if len(t.Args) < 2 {
		return nil
	}
	guards, bodies := make([]*term, len(t.Args)), make([]*term, len(t.Args))
	for i, arm := range t.Args {
		guards[i], bodies[i] = w.Guarded(arm)
	}
	for _, test := range append([]*term{guards[0]}, guards[0].Conjuncts()...) {
		if w.Write(test).Op == nrc.OpNot {
			test = w.Not(test)
		}
		var branches [2][]*term
		for i, guard := range guards {
			for side, f := range []*term{test, w.Not(test)} {
				if rest := algebra.Without(guard.Conjuncts(),
					f.Conjuncts()...); len(rest)+len(f.Conjuncts()) == len(guard.Conjuncts()) {
					branches[side] = append(branches[side], w.Flatten(bodies[i], nil, w.And(rest...)))
				}
			}
		}
		if len(branches[0]) > 0 && len(branches[1]) > 0 && len(branches[0])+len(branches[1]) == len(guards) {
			return nrc.If(w.Write(test), w.Write(w.Union(t.Type, branches[0]...)),
				w.Write(w.Union(t.Type, branches[1]...)))
		}
	}
	return nil
}

// Guarded splits a set into a condition that has nothing to do with its elements, and the set when that holds.
func (w *Writer) Guarded(set *term) (guard, body *term) {
	if set.Kind != algebra.For {
		return w.True, set
	}
	head, conjuncts := set.Args[1], set.Args[0].Conjuncts()
	var links []algebra.Vars
	for _, b := range set.Binders {
		links = append(links, b.Var.Free.Union(b.Source.Free))
	}
	for _, f := range conjuncts {
		links = append(links, f.Free)
	}
	inner, outer := algebra.Needed(set.Binders, w.reach(head.Free, algebra.VarsOf(set.Binders), links))
	vars := algebra.VarsOf(inner)
	tests := slices.DeleteFunc(slices.Clone(conjuncts), func(f *term) bool { return !f.Free.Meets(vars) })
	if len(outer) == 0 && len(tests) == len(conjuncts) {
		return w.True, set
	}
	return w.Exists(outer, w.And(algebra.Without(conjuncts, tests...)...)), w.For(head, inner, w.And(tests...))
}

func (w *Writer) comprehension(t *term) *nrc.Expr {
	guard, body := w.Guarded(t)
	if guard == w.True {
		return shorter(w.block(t.Binders, t.Args[0], t.Args[1]).set(nil), w.difference(t))
	}
	if body.IsSingleton() {
		head := w.Write(body.Args[1])
		plain := shorter(nrc.For(head, nil, w.Write(guard)), w.block(t.Binders, t.Args[0], t.Args[1]).set(nil))
		if head.Type.Equal(nrc.UnitType) {
			return shorter(plain, w.within(nil, nil, guard))
		}
		return plain
	}
	choice := nrc.If(w.Write(guard), w.Write(body), nrc.Set(t.Type.Elem))
	if body.Kind != algebra.For {
		return choice
	}
	binders, args := w.Open(body, guard.Free)
	return shorter(w.block(binders, args[0], args[1]).set(w.Write(guard)), choice)
}

// difference returns "a minus b" for a comprehension with a test that only excludes values of the head, or nil.
func (w *Writer) difference(t *term) *nrc.Expr {
	head, own := t.Args[1], algebra.VarsOf(t.Binders)
	for _, f := range t.Args[0].Conjuncts() {
		if f.Kind != algebra.Not || !f.Free.Meets(head.Free) {
			continue
		}
		pattern, abstract := w.Pattern(head.Type), map[*term]*term{}
		for i, unknown := range pattern.Leaves() {
			if leaf := head.Leaves()[i]; leaf.Root() != nil && own.Has(leaf.Root()) {
				abstract[leaf] = unknown
			}
		}
		test := w.Replacer(abstract).Apply(f.Args[0])
		if test.Free.Meets(own) || len(pattern.Free.Minus(test.Free)) > 0 {
			continue
		}
		if excluded := ranges.Direct(w.Store, ranges.All(pattern, test)); excluded != nil {
			rest := w.For(head, t.Binders, w.And(algebra.Without(t.Args[0].Conjuncts(), f)...))
			return nrc.Minus(w.Write(rest), w.Write(excluded))
		}
	}
	return nil
}
