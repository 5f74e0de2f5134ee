package write

import (
	"maps"
	"slices"

	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// grouped returns a block with GROUP BY that equals b, if it finds one. That takes a head whose
// sets all collect the rows of one inner block that have the outer row's keys, and a proof that
// the outer rows and the inner ones have the same keys. The outer block is then not needed.
func (w *writer) grouped(b block) (block, bool) {
	outer := algebra.VarsOf(b.binders)
	sets := slices.DeleteFunc(b.head.Leaves(), func(t *term) bool { return !t.IsSet() || !t.Free.Meets(outer) })
	if len(sets) == 0 {
		return b, false
	}
	defer w.leave(w.mark())
	w.aliases = map[string]bool{}
	w.from(b)

	var g block
	var outerKeys []*term
	inHead := map[*term]*term{}
	for i, set := range sets {
		inner, keys, ok := w.correlated(set, outer)
		if i == 0 {
			g, outerKeys = inner, keys
			g.groups = map[*term]*term{}
		} else if ok = ok && slices.Equal(keys, outerKeys); ok {
			inner, ok = w.aligned(inner, g)
		}
		if !ok {
			return b, false
		}
		inHead[set] = w.Fresh(set.Type)
		g.groups[inHead[set]] = inner.head
	}
	byKeys := map[*term]*term{}
	for i, key := range outerKeys {
		byKeys[key] = g.keys[i]
	}
	maps.Copy(inHead, byKeys)
	g.head = w.Replacer(inHead).Apply(b.head)
	if slices.ContainsFunc(g.head.Leaves(), func(t *term) bool {
		return t.Kind != algebra.Const && g.groups[t] == nil && !slices.Contains(g.keys, t)
	}) {
		return b, false
	}
	toInner := w.Replacer(byKeys)
	for _, f := range b.tests {
		// A test on the keys alone keeps or drops whole groups.
		if moved := toInner.Apply(f); !moved.Free.Meets(outer) && !slices.Contains(g.tests, moved) {
			g.tests = append(g.tests, moved)
		}
	}
	if !w.canGroup(g, outerKeys) || !w.canShowKeys(g) ||
		!w.holds(w.Equal(w.tuples(outerKeys, b.binders, b.tests), w.tuples(g.keys, g.binders, g.tests))) {
		return b, false
	}
	return g, true
}

// correlated returns a set as a block that does not mention the outer variables, whose keys must equal
// the given outer paths.
func (w *writer) correlated(set *term, outer algebra.Vars) (inner block, outerKeys []*term, ok bool) {
	blocks := w.blocks(set)
	if len(blocks) != 1 {
		return inner, nil, false
	}
	inner = block{binders: slices.Clone(blocks[0].binders)}
	own, byKeys := algebra.VarsOf(inner.binders), map[*term]*term{}
	isKey := func(a, b *term) bool {
		return !a.IsSet() && outer.Has(a.Root()) && own.Has(b.Root()) && byKeys[a] == nil
	}
	for _, f := range blocks[0].tests {
		var key, innerKey *term
		switch {
		case len(f.Args) != 2 || f.Args[0].Root() == nil || f.Args[1].Root() == nil:
		case f.Kind == algebra.Equal && isKey(f.Args[0], f.Args[1]):
			key, innerKey = f.Args[0], f.Args[1]
		case f.Kind == algebra.Equal && isKey(f.Args[1], f.Args[0]):
			key, innerKey = f.Args[1], f.Args[0]
		case f.Kind == algebra.In && isKey(f.Args[0], f.Args[1]):
			key, innerKey = f.Args[0], w.Fresh(f.Args[0].Type)
			inner.binders = append(inner.binders, binder{Var: innerKey, Source: f.Args[1]})
		}
		if key == nil {
			inner.tests = append(inner.tests, f)
		} else {
			byKeys[key], outerKeys, inner.keys = innerKey, append(outerKeys, key), append(inner.keys, innerKey)
		}
	}
	r := w.Replacer(byKeys)
	test := r.Apply(w.And(inner.tests...))
	inner.tests, inner.head = test.Conjuncts(), r.Apply(blocks[0].head)
	free := algebra.FreeIn(test, inner.head)
	for _, x := range inner.binders {
		free = free.Union(x.Source.Free)
	}
	return inner, outerKeys, len(outerKeys) > 0 && !free.Meets(outer)
}

// aligned returns b with the variables of model, if they then differ in their heads alone.
func (w *writer) aligned(b, model block) (block, bool) {
	if len(b.binders) != len(model.binders) {
		return b, false
	}
	names := map[*term]*term{}
	for i, x := range b.binders {
		names[x.Var] = model.binders[i].Var
		if !x.Var.Type.Equal(model.binders[i].Var.Type) {
			return b, false
		}
	}
	r := w.Replacer(names)
	b.head = r.Apply(b.head)
	return b, slices.EqualFunc(b.binders, model.binders, func(x, y binder) bool {
		return r.Apply(x.Source) == y.Source
	}) &&
		slices.EqualFunc(b.keys, model.keys, func(x, y *term) bool { return r.Apply(x) == y }) &&
		r.Apply(w.And(b.tests...)) == w.And(model.tests...)
}

// canGroup reports whether SQL groups by the keys as the calculus does.
func (w *writer) canGroup(g block, outerKeys []*term) bool {
	defer w.visit(g)()
	for i, key := range g.keys {
		inner, outer := w.path(key), w.path(outerKeys[i])
		if !inner.typ.Deduplicable() || inner.typ.Family != outer.typ.Family {
			return false
		}
	}
	return true
}

// canShowKeys reports whether a select list could read the keys. Where they make up a whole
// composite value or document, or say whether it is NULL, it would read that, which is not a key.
func (w *writer) canShowKeys(g block) bool {
	defer w.visit(g)()
	return !slices.ContainsFunc(g.keys, func(key *term) bool {
		if key.Kind != algebra.Field {
			return false
		}
		whole := key.Args[0]
		complete := len(algebra.Without(w.Spelled(whole).Leaves(), g.keys...)) == 0
		return w.path(key).flagOf != nil || complete && !w.path(whole).row
	})
}

// visit brings a block's variables into scope without using up aliases, until leave is called.
func (w *writer) visit(b block) (leave func()) {
	m, aliases := w.mark(), maps.Clone(w.aliases)
	w.from(b)
	return func() {
		w.leave(m)
		w.aliases = aliases
	}
}

func (b block) showsKeys() bool {
	return !slices.ContainsFunc(b.keys, func(key *term) bool { return !slices.Contains(b.head.Leaves(), key) })
}
