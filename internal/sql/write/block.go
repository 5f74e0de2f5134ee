package write

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// block is a comprehension in which each binder ranges over a path: a table, or an array in a row.
// Its variables differ from those in scope.
type block struct {
	binders []binder
	tests   []*term
	head    *term
	keys    []*term           // of GROUP BY
	groups  map[*term]*term   // a variable of the head that stands for an aggregate, and what that collects
	on      map[*term][]*term // the tests of each binder that is left-joined; those binders come last
	// uncorrelated says that its SELECT runs once, and not for each row of another.
	uncorrelated bool
	semijoin     bool // it stands under EXISTS
}

// blocks returns a set as a union.
func (w *writer) blocks(set *term) (blocks []block) {
	w.Meter.Charge(32)
	switch {
	case set.Kind == algebra.Union:
		for _, arm := range set.Args {
			blocks = append(blocks, w.blocks(arm)...)
		}
		return blocks
	case set.Kind == algebra.For:
		binders, args := w.Open(set, w.taken(set))
		return w.split(binders, args[0], args[1])
	case set.Root() == nil:
		return w.blocks(w.withoutGet(set))
	}
	x := w.Fresh(set.Type.Elem)
	return []block{{binders: []binder{{Var: x, Source: set}}, head: w.Spelled(x)}}
}

func (w *writer) taken(t *term) algebra.Vars { return algebra.VarsOf(w.scope).Union(t.Free) }

// split multiplies out the binders that range over unions.
func (w *writer) split(binders []binder, test, head *term) (blocks []block) {
	i := slices.IndexFunc(binders, func(x binder) bool { return x.Source.Root() == nil })
	if i < 0 {
		return []block{{binders: binders, tests: test.Conjuncts(), head: head}}
	}
	source := binders[i].Source
	if source.Kind != algebra.Union && source.Kind != algebra.For {
		source = w.withoutGet(source)
	}
	for _, arm := range source.Arms() {
		changed := slices.Clone(binders)
		changed[i].Source = arm
		blocks = append(blocks, w.blocks(w.For(head, changed, test))...)
	}
	return blocks
}

// withoutGet returns a set that is a get, or a field of one, as a comprehension.
func (w *writer) withoutGet(set *term) *term {
	binders, test, value := w.gotten(set)
	return w.Flatten(value, binders, test)
}

// gotten describes a get, or a field of one: it is the value for each choice that passes the test, or else a default.
func (w *writer) gotten(t *term) (binders []binder, test, value *term) {
	if t.Kind == algebra.Field {
		binders, test, value = w.gotten(t.Args[0])
		return binders, test, w.Field(value, t.Index)
	}
	set := t.Args[0]
	x, y := w.Fresh(t.Type), w.Fresh(t.Type)
	binders, test = []binder{{Var: x, Source: set}},
		w.Not(w.Exists([]binder{{Var: y, Source: set}}, w.Not(w.Equal(x, y))))
	if w.always(w.Not(w.Exists(binders, w.Not(test)))) {
		test = w.True
	}
	return binders, test, x
}

// always reports whether a formula is known to be true for all the rows in scope.
func (w *writer) always(f *term) bool {
	around, _ := algebra.Needed(w.scope, f.Free)
	// such a row is not in its table
	padded := slices.ContainsFunc(around, func(x binder) bool { return w.bound[x.Var].hollow })
	return f == w.True || !padded && w.holds(w.Not(w.Exists(around, w.Not(f))))
}

// holds reports whether a formula is known to be true.
func (w *writer) holds(f *term) bool {
	closed := !slices.ContainsFunc(f.Free, func(v *term) bool { return !v.Global })
	return f == w.True || closed && w.Proves != nil && w.Proves(f.Expr())
}

// semijoined moves the binders that the head does not need into an EXISTS, where they cannot repeat its rows.
// They stay if they are what joins the others, which would else be a product.
func (w *writer) semijoined(b block) block {
	needed, rest := algebra.Needed(b.binders, b.head.Free)
	if len(rest) == 0 || b.factors(needed, algebra.VarsOf(rest)) > b.factors(needed, nil) {
		return b
	}
	var outer, inner []*term
	for _, f := range b.tests {
		if f.Free.Meets(algebra.VarsOf(rest)) {
			inner = append(inner, f)
		} else {
			outer = append(outer, f)
		}
	}
	return block{binders: needed, tests: append(outer, w.Exists(rest, w.And(inner...)).Conjuncts()...), head: b.head}
}

// factors counts the groups of some binders that nothing joins to each other, but for what mentions
// the hidden variables.
func (b block) factors(binders []binder, hidden algebra.Vars) (count int) {
	var links []algebra.Vars
	for _, f := range b.tests {
		links = append(links, f.Free)
	}
	for _, x := range b.binders {
		links = append(links, x.Source.Free.Union(x.Var.Free))
	}
	own := algebra.VarsOf(b.binders)
	links = slices.DeleteFunc(links, hidden.Meets)
	var reached algebra.Vars
	for _, x := range binders {
		if reached.Has(x.Var) {
			continue
		}
		count++
		reached = reached.Union(x.Var.Free)
		for before := -1; before != len(reached); {
			before = len(reached)
			for _, link := range links {
				if link.Meets(reached) {
					reached = reached.Union(link.Minus(link.Minus(own)))
				}
			}
		}
	}
	return count
}

// tuples returns the set of the tuples of some values.
func (w *writer) tuples(values []*term, binders []binder, tests []*term) *term {
	types := make([]*nrc.Type, len(values))
	for i, v := range values {
		types[i] = v.Type
	}
	return w.For(w.Record(nrc.TupleType(types...), func(i int) *term { return values[i] }), binders, w.And(tests...))
}

// canHash reports whether PostgreSQL could use an equality, whose later variable is given, for a hash join.
func (b block) canHash(equality, later *term) bool {
	own := algebra.VarsOf(b.binders)
	overTable := slices.ContainsFunc(b.binders, func(x binder) bool { return x.Var == later && x.Source.Global })
	return overTable && (b.semijoin || own.Has(equality.Args[0].Root()) && own.Has(equality.Args[1].Root()))
}
