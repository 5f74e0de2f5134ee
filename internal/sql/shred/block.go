package shred

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// block is the choices of some binders that pass some tests. No other block has its variables.
type block struct {
	binders []binder
	tests   []*term
}

// open returns a set as a block and a head.
func (w *writer) open(set *term) (block, *term) {
	binders, test, head := w.Comprehension(set)
	return block{binders, test.Conjuncts()}, head
}

// witnesses returns the block that has a row just if an Exists or an In is true.
func (w *writer) witnesses(f *term) block {
	if f.Kind == algebra.In {
		x := w.Fresh(f.Args[0].Type)
		return block{[]binder{{Var: x, Source: f.Args[1]}}, []*term{w.Equal(x, f.Args[0])}}
	}
	binders, args := w.Open(f, algebra.VarsOf(f.Binders))
	return block{binders, args[0].Conjuncts()}
}

func (b block) vars() algebra.Vars { return algebra.VarsOf(b.binders) }

func (b block) sources() []*term {
	return lists.Map(b.binders, func(x binder) *term { return x.Source })
}

// locals returns the free variables of a term that are not declared names.
func locals(t *term) algebra.Vars {
	return slices.DeleteFunc(slices.Clone(t.Free), func(v *term) bool { return v.Global })
}

// within reports whether a term has local variables, all of which are among vars.
func within(t *term, vars algebra.Vars) bool {
	own := locals(t)
	return len(own) > 0 && len(own.Minus(vars)) == 0
}

// outside reports whether a term has local variables, none of which is among vars.
func outside(t *term, vars algebra.Vars) bool { return len(locals(t)) > 0 && !t.Free.Meets(vars) }

func readsTables(t *term) bool {
	return slices.ContainsFunc(t.Free, func(v *term) bool { return v.Global && v.IsSet() })
}

// pathsIn returns the atoms and sets that some terms read from the variables.
func pathsIn(terms []*term, vars algebra.Vars) (paths []*term) {
	for _, t := range terms {
		algebra.Walk(t, func(part *term) bool {
			root := part.Root()
			if root != nil && vars.Has(root) && !slices.Contains(paths, part) {
				paths = append(paths, part)
			}
			return root == nil && part.Free.Meets(vars)
		})
	}
	return paths
}

func leavesOf(terms []*term) []*term { return slices.Concat(lists.Map(terms, (*term).Leaves)...) }

// unnested turns each test "item in path" that joins accepts into a binder and an equality, which an engine can hash.
func (w *writer) unnested(b block, joins func(item, set *term) bool) block {
	b = block{slices.Clone(b.binders), slices.Clone(b.tests)}
	for i, f := range b.tests {
		if f.Kind == algebra.In && b.vars().Has(f.Args[1].Root()) && joins(f.Args[0], f.Args[1]) {
			member := w.witnesses(f)
			b.binders, b.tests[i] = append(b.binders, member.binders...), member.tests[0]
		}
	}
	return b
}

// semijoined moves the binders that the columns do not need under a quantifier, where they cannot repeat rows.
// They stay if they are what joins the others.
func (w *writer) semijoined(b block, columns []*term) block {
	needed, rest := algebra.Needed(b.binders, algebra.FreeIn(columns...))
	if len(needed) == 0 || len(rest) == 0 {
		return b
	}
	moved := slices.DeleteFunc(slices.Clone(b.tests), func(f *term) bool { return !f.Free.Meets(algebra.VarsOf(rest)) })
	parts := w.Exists(rest, w.And(moved...)).Conjuncts()
	for _, f := range parts {
		if len(locals(f)) > 1 {
			return b
		}
		if f.Kind == algebra.Exists && readsTables(f) {
			if _, direct := w.byEqualities(w.witnesses(f), w.True); !direct {
				return b
			}
		}
	}
	return block{needed, append(algebra.Without(b.tests, moved...), parts...)}
}

// isKey reports whether no two rows of a block agree on some terms, given that no table holds a row twice.
func (w *writer) isKey(b block, terms []*term) bool {
	if slices.ContainsFunc(b.binders, func(x binder) bool { return !isTable(x.Source) }) {
		return false // a list may repeat an element
	}
	given := slices.DeleteFunc(leavesOf(terms), func(t *term) bool { return t.Root() == nil })
	if w.fixesAll(b, given) {
		return true
	}
	twins := map[*term]*term{}
	both := slices.Clone(b.binders)
	for _, x := range b.binders {
		twins[x.Var] = w.Fresh(x.Var.Type)
		both = append(both, binder{Var: twins[x.Var], Source: x.Source})
	}
	twin := w.Replacer(twins)
	agree := func(terms []*term) *term {
		return w.And(lists.Map(terms, func(t *term) *term { return w.Equal(t, twin.Apply(t)) })...)
	}
	test := w.And(slices.DeleteFunc(slices.Clone(b.tests), readsTables)...)
	return w.holds(w.Not(w.Exists(both, w.And(test, twin.Apply(test), agree(given), w.Not(agree(b.vars()))))))
}

// fixesAll reports whether the equalities of a block lead from some paths to a key of each table.
func (w *writer) fixesAll(b block, given []*term) bool {
	var fixed algebra.Vars
	isFixed := func(t *term) bool { return slices.Contains(given, t) || len(locals(t).Minus(fixed)) == 0 }
	for before := -1; before < len(given)+len(fixed); {
		before = len(given) + len(fixed)
		w.Meter.Charge(8)
		for _, f := range b.tests {
			if f.Kind == algebra.Equal && isFixed(f.Args[0]) != isFixed(f.Args[1]) {
				given = append(given, f.Args...)
			}
		}
		for _, x := range b.binders {
			key := w.Spelled(x.Var).Leaves()
			if n := w.tables[x.Source].keys; n > 0 {
				key = key[:n]
			}
			if !slices.ContainsFunc(key, func(t *term) bool { return !isFixed(t) }) {
				fixed = fixed.Union(x.Var.Free)
			}
		}
	}
	return len(fixed) == len(b.binders)
}

// holds reports whether a formula is known to be true.
func (w *writer) holds(f *term) bool {
	isForeign := func(v *term) bool { return !v.Global || w.tables[v].keys > 0 }
	return f == w.True || w.Proves != nil && !slices.ContainsFunc(f.Free, isForeign) && w.Proves(f.Expr())
}

// tuples returns the set of the values that some terms take on a block.
func (w *writer) tuples(b block, values []*term) *term {
	t := nrc.TupleType(lists.Map(values, func(v *term) *nrc.Type { return v.Type })...)
	return w.For(w.Record(t, func(i int) *term { return values[i] }), b.binders, w.And(b.tests...))
}
