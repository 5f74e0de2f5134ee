package spec

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// A join says that some values of its binders satisfy all its conjuncts. It is
// built from the inside out, so both lists are in reverse order.
type join struct {
	binders   []binder
	conjuncts []delta0.Formula
}

type binder struct{ v, set delta0.Term }

func (t *translator) where(f delta0.Formula) join { return t.also(f, join{}) }

func (t *translator) also(f delta0.Formula, j join) join {
	if t.store.Kind(f) != delta0.And {
		j.conjuncts = append(j.conjuncts, f)
		return j
	}
	for i := t.store.Len(f) - 1; i >= 0; i-- {
		j = t.also(t.store.Part(f, i), j)
	}
	return j
}

// either is the disjunction of the arms. A conjunct that they all have is taken out of them.
func (t *translator) either(arms ...join) join {
	arms = slices.DeleteFunc(arms, func(j join) bool { return slices.Contains(j.conjuncts, delta0.False) })
	switch len(arms) {
	case 0:
		return t.where(delta0.False)
	case 1:
		return arms[0]
	}
	// Each arm has its own variables, so a shared conjunct mentions none of them.
	shared := slices.DeleteFunc(slices.Clone(arms[0].conjuncts), func(f delta0.Formula) bool {
		t.meter.Heed(work.Steps(len(arms[1].conjuncts) / 16))
		return slices.ContainsFunc(arms[1:], func(j join) bool { return !slices.Contains(j.conjuncts, f) })
	})
	closed := make([]delta0.Formula, len(arms))
	for i, j := range arms {
		j.conjuncts = slices.DeleteFunc(j.conjuncts, func(f delta0.Formula) bool { return slices.Contains(shared, f) })
		closed[i] = t.close(j)
	}
	j := t.where(t.store.Any(closed...))
	j.conjuncts = append(j.conjuncts, shared...)
	return j
}

// A site is a binder of a join, on its way to a place in a tree of quantifiers.
type site struct {
	binder
	owner     *site   // the binder that set is a part of
	links     []*link // the conjuncts that mention it
	rank      int     // from 1, in the order chosen; 0 until then
	connected bool    // an equality or its owner ties it to binders that have a rank

	conjuncts []delta0.Formula
	children  []*site
	needs     []*site // the binders that it and all below it mention
}

type link struct {
	formula delta0.Formula
	sites   []*site
	open    int // how many of its sites have no rank
}

// close returns the formula of a join.
func (t *translator) close(j join) delta0.Formula {
	t.spend(work.Steps(8 * (len(j.binders) + len(j.conjuncts))))
	slices.Reverse(j.binders)
	slices.Reverse(j.conjuncts)
	if len(j.binders) == 0 || slices.Contains(j.conjuncts, delta0.False) {
		return t.store.All(j.conjuncts...)
	}
	sites, links := t.sites(j)
	top := &site{}
	// A conjunct or a binder goes under the last of the binders that it needs.
	under := func(needs []*site) *site {
		last := top
		for _, s := range needs {
			if s.rank > last.rank {
				last = s
			}
		}
		for _, s := range needs {
			t.meter.Heed(work.Steps(1 + len(last.needs)/16))
			if s != last && !slices.Contains(last.needs, s) {
				last.needs = append(last.needs, s)
			}
		}
		return last
	}
	order := t.order(sites, links)
	for _, l := range links {
		s := under(l.sites)
		s.conjuncts = append(s.conjuncts, l.formula)
	}
	for _, s := range slices.Backward(order) {
		if s.owner != nil {
			s.needs = append(s.needs, s.owner)
		}
		parent := under(s.needs)
		parent.children = append(parent.children, s)
	}
	for _, s := range slices.Backward(top.children) {
		top.conjuncts = append(top.conjuncts, t.nest(s))
	}
	return t.store.All(top.conjuncts...)
}

func (t *translator) sites(j join) ([]site, []link) {
	sites, links := make([]site, len(j.binders)), make([]link, len(j.conjuncts))
	// The binders were made in order, so their variables increase.
	find := func(v delta0.Term) *site {
		i, found := slices.BinarySearchFunc(j.binders, v, func(b binder, v delta0.Term) int { return int(b.v - v) })
		if !found {
			return nil
		}
		return &sites[i]
	}
	for i, b := range j.binders {
		sites[i] = site{binder: b, owner: find(t.store.Root(b.set))}
	}
	for i, f := range j.conjuncts {
		l := &links[i]
		l.formula = f
		for _, v := range t.store.FreeVars(f) {
			if s := find(v); s != nil {
				l.sites, s.links = append(l.sites, s), append(s.links, l)
			}
		}
		l.open = len(l.sites)
	}
	return sites, links
}

// order ranks the binders: next is always the first that is connected, or else the first.
func (t *translator) order(sites []site, links []link) []*site {
	connect := func(l *link) {
		if kind := t.store.Kind(l.formula); l.open == 1 && (kind == delta0.Equal || kind == delta0.Equiv) {
			for _, s := range l.sites {
				s.connected = true
			}
		}
	}
	for i := range links {
		connect(&links[i])
	}
	order := make([]*site, 0, len(sites))
	for len(sites) > 0 {
		next := &sites[0]
		for i := range sites {
			s := &sites[i]
			if s.rank == 0 && (s.owner == nil && s.connected || s.owner != nil && s.owner.rank > 0) {
				next = s
				break
			}
			t.spend(1)
		}
		order = append(order, next)
		next.rank = len(order)
		for _, l := range next.links {
			l.open--
			connect(l)
		}
		for len(sites) > 0 && sites[0].rank > 0 {
			sites = sites[1:]
		}
	}
	return order
}

// nest returns the formula of the tree at s. Under each quantifier the tests of two terms come first.
func (t *translator) nest(s *site) delta0.Formula {
	var layers []delta0.Layer
	for {
		var tests, others []delta0.Formula
		for _, f := range s.conjuncts {
			if t.store.Kind(f).Relates() {
				tests = append(tests, f)
			} else {
				others = append(others, f)
			}
		}
		for i := len(s.children) - 1; i > 0; i-- {
			others = append(others, t.nest(s.children[i]))
		}
		layers = append(layers, delta0.Layer{Var: s.v, Set: s.set, Conjuncts: append(tests, others...)})
		if len(s.children) == 0 {
			return t.store.Nest(layers...)
		}
		s = s.children[0]
	}
}
