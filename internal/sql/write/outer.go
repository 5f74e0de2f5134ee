package write

import (
	"maps"
	"slices"

	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// outerJoined returns one block with left joins that equals a union, if it finds one. It guesses that
// the widest arm is the one in which everything matches, and that the others pad it. A proof decides.
func (w *writer) outerJoined(whole *term, blocks []block) (block, bool) {
	widest := slices.MaxFunc(blocks, func(a, b block) int { return len(a.binders) - len(b.binders) })
	var padded algebra.Vars
	leaves := widest.head.Leaves()
	for _, b := range blocks {
		for i, leaf := range b.head.Leaves() {
			if root := leaves[i].Root(); root != nil && !root.Global && leaf == w.null {
				padded = padded.Union(root.Free)
			}
		}
	}
	if len(blocks) < 2 || len(padded) == 0 {
		return block{}, false
	}
	guesses := []algebra.Vars{padded}
	if unseen := algebra.VarsOf(widest.binders).Minus(widest.head.Free); len(unseen) > 0 {
		guesses = append(guesses, padded.Union(unseen))
	}
	for _, optional := range guesses {
		if b, ok := withOptional(widest, optional); ok && w.holds(w.Equal(whole, w.meaning(b))) {
			return b, true
		}
	}
	return block{}, false
}

// withOptional moves some binders to the end as left joins, each with the tests that can first be made there.
func withOptional(b block, optional algebra.Vars) (joined block, ok bool) {
	for _, x := range b.binders {
		if x.Source.Free.Meets(optional) {
			optional = optional.Union(x.Var.Free)
		}
	}
	joined = block{head: b.head, on: map[*term][]*term{}}
	pending, tests := slices.Clone(b.binders), slices.Clone(b.tests)
	take := func() (ready []*term) {
		waiting := algebra.VarsOf(pending)
		ready = slices.DeleteFunc(slices.Clone(tests), func(f *term) bool { return f.Free.Meets(waiting) })
		tests = algebra.Without(tests, ready...)
		return ready
	}
	joined.binders = slices.DeleteFunc(slices.Clone(pending), func(x binder) bool { return optional.Has(x.Var) })
	pending = slices.DeleteFunc(pending, func(x binder) bool { return !optional.Has(x.Var) })
	for joined.tests = take(); len(pending) > 0; {
		known := algebra.VarsOf(joined.binders)
		next := slices.IndexFunc(pending, func(x binder) bool {
			linked := slices.ContainsFunc(tests, func(f *term) bool { return f.Mentions(x.Var) && f.Free.Meets(known) })
			return !x.Source.Free.Meets(algebra.VarsOf(pending)) && (linked || x.Source.Free.Meets(known))
		})
		if next < 0 {
			return joined, false
		}
		x := pending[next]
		pending = slices.Delete(pending, next, next+1)
		joined.binders, joined.on[x.Var] = append(joined.binders, x), take()
	}
	return joined, true
}

// withoutLookups turns each get from one table into a left join, if a proof shows that this changes nothing.
func (w *writer) withoutLookups(b block) block {
	joined := block{binders: slices.Clone(b.binders), tests: b.tests, head: b.head, on: map[*term][]*term{}}
	maps.Copy(joined.on, b.on)
	rows := map[*term]*term{} // for the matching rows of each new join, its variable
	for get := nextLookup(joined); get != nil; get = nextLookup(joined) {
		set := get.Args[0]
		x, matches := w.Fresh(set.Binders[0].Var.Type), w.For(set.Binders[0].Var, set.Binders, set.Args[0])
		if rows[matches] == nil {
			rows[matches], joined.on[x] = x, w.Replace(set.Args[0], set.Binders[0].Var, x).Conjuncts()
			joined.binders = append(joined.binders, binder{Var: x, Source: set.Binders[0].Source})
		}
		joined.head = w.Replace(joined.head, get, w.Replace(set.Args[1], set.Binders[0].Var, rows[matches]))
	}
	if len(rows) == 0 || !w.holds(w.Equal(w.meaning(b), w.meaning(joined))) {
		return b
	}
	return joined
}

// nextLookup returns a get in the head that ranges over one table, and depends on the block's own rows.
func nextLookup(b block) (get *term) {
	own := algebra.VarsOf(b.binders)
	algebra.Walk(b.head, func(t *term) bool {
		if t.Kind != algebra.Get || !t.Free.Meets(own) {
			return len(t.Binders) == 0
		}
		if set := t.Args[0]; set.Kind == algebra.For && len(set.Binders) == 1 && set.Binders[0].Source.Global {
			get = t
		}
		return false
	})
	return get
}

// meaning returns the set of a block with left joins.
func (w *writer) meaning(b block) *term {
	binders := slices.Clone(b.binders)
	for i, x := range binders {
		if on, optional := b.on[x.Var]; optional {
			matches := w.For(x.Var, []binder{x}, w.And(on...))
			binders[i].Source = w.Union(matches.Type, matches,
				w.For(w.Default(x.Var.Type), nil, w.Not(w.Inhabited(matches))))
		}
	}
	return w.For(b.head, binders, w.And(b.tests...))
}

// leftJoin writes the ON of an optional binder, whose columns may be NULL from then on.
func (w *writer) leftJoin(item string, x binder, b block) string {
	defer w.leave(w.mark())
	on := slices.DeleteFunc(w.conjunction(b.on[x.Var], b), func(sql string) bool { return sql == "" })
	if len(on) == 0 {
		on = []string{"true"}
	}
	padded := w.bound[x.Var]
	padded.hollow = true
	w.bound[x.Var] = padded
	return "LEFT JOIN " + item + " ON " + list(on, "AND", "  ")
}
