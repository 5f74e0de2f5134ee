package sugar

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// maxStarts is how many binders are tried as the first.
const maxStarts = 6

// order puts the binders so that as many as possible join an earlier one. Where it can,
// it starts with one that is tied to a variable from outside, or else that gives the head's first field.
func (b *block) order() {
	if len(b.binders) < 2 {
		return
	}
	own, pull := algebra.VarsOf(b.binders), map[*term]int{}
	for i, leaf := range slices.Backward(b.head.WrittenLeaves()) {
		pull[leaf.Root()] = 1<<20 - i
	}
	for _, f := range b.conjuncts {
		if joins(f) && slices.ContainsFunc(f.Free.Minus(own), func(v *term) bool { return !v.Global }) {
			for _, v := range f.Free {
				pull[v] |= 1 << 21
			}
		}
	}
	for _, x := range slices.Backward(b.binders) {
		for _, v := range x.Source.Free {
			pull[v] = max(pull[v], pull[x.Var])
		}
	}
	wanted := slices.Clone(b.binders)
	slices.SortStableFunc(wanted, func(x, y binder) int { return cmp.Compare(pull[y.Var], pull[x.Var]) })
	fewest := len(wanted) + 1
	for _, first := range wanted[:min(len(wanted), maxStarts)] {
		if ordered, products := b.orderFrom(first, wanted); products < fewest {
			b.binders, fewest = ordered, products
		}
		if fewest == 1 {
			return
		}
	}
}

func joins(f *term) bool { return f.Kind == algebra.Equal || f.Kind == algebra.In }

// tie is how closely a binder is tied to those before it.
type tie uint8

const (
	untied tie = iota
	tested
	joined
	nested // it ranges over a part of one
)

// orderFrom takes next the binder that is tied most closely, and counts those that are not joined, the first included.
func (b *block) orderFrom(first binder, wanted []binder) (ordered []binder, products int) {
	rest, waiting, ties := slices.Clone(wanted), algebra.VarsOf(wanted), map[*term]tie{first.Var: tested}
	for len(rest) > 0 {
		next := -1
		for i, x := range rest {
			if !x.Source.Free.Meets(waiting) && (next < 0 || ties[x.Var] > ties[rest[next].Var]) {
				next = i
			}
		}
		x := rest[next]
		if ties[x.Var] < joined {
			products++
		}
		ordered, rest, waiting = append(ordered, x), slices.Delete(rest, next, next+1), waiting.Minus(x.Var.Free)
		for _, y := range rest {
			if y.Source.Mentions(x.Var) {
				ties[y.Var] = nested
			}
		}
		for _, f := range b.conjuncts {
			if !f.Mentions(x.Var) {
				continue
			}
			strength := tested
			if joins(f) {
				strength = joined
			}
			for _, v := range f.Free {
				ties[v] = max(ties[v], strength)
			}
		}
	}
	return ordered, products
}

// joinedWithout reports whether the block's binders among vars are joined to each other by more than through v.
// If not, turning v into a test would leave their product.
func (b *block) joinedWithout(v *term, vars algebra.Vars) bool {
	own := algebra.VarsOf(b.binders).Minus(v.Free)
	vars = vars.Minus(vars.Minus(own))
	if len(vars) < 2 {
		return true
	}
	var links []algebra.Vars
	for _, x := range b.binders {
		links = append(links, x.Var.Free.Union(x.Source.Free))
	}
	for _, f := range b.conjuncts {
		if joins(f) {
			links = append(links, f.Free)
		}
	}
	return len(vars.Minus(b.reach(vars[:1], own, links))) == 0
}

// reach returns start, with the variables of own that a chain of links through own leads to.
func (w *Writer) reach(start, own algebra.Vars, links []algebra.Vars) algebra.Vars {
	w.Meter.Charge(work.Steps(len(own) + 2*len(links)))
	parent := make([]int, len(own)) // a forest over the positions in own
	for i := range parent {
		parent[i] = i
	}
	root := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	connect := func(link algebra.Vars) (first int) {
		first = -1
		for _, v := range link {
			if i, found := slices.BinarySearchFunc(own, v, algebra.Older); found && first < 0 {
				first = i
			} else if found {
				parent[root(i)] = root(first)
			}
		}
		return first
	}
	for _, link := range links {
		connect(link)
	}
	var reached algebra.Vars
	for i, first := 0, connect(start); first >= 0 && i < len(own); i++ {
		if root(i) == root(first) {
			reached = append(reached, own[i])
		}
	}
	return start.Union(reached)
}
