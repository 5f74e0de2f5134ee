package algebra

import (
	"cmp"
	"slices"
)

// maxTidy is the largest term that Tidy enters: it walks a DAG as a tree.
const maxTidy = 50_000

// Tidy simplifies each subterm by the tests that hold around it. Of terms known to be equal
// it uses one throughout: a constant, or else the one whose variable is bound outermost,
// and within one block the one from the oldest declared name.
func (s *Store) Tidy(t *Term) *Term {
	for range 4 {
		if t.Size > maxTidy {
			break
		}
		c := context{Store: s, known: map[*Term]*Term{}, depth: map[*Term]int{}, scope: t.Free}
		next := c.term(t)
		if next.Size >= t.Size {
			return next
		}
		t = next
	}
	return t
}

// context is what holds at a place in a term.
type context struct {
	*Store
	known map[*Term]*Term // a formula's truth value, or a better term equal to a path
	trail []*Term         // the keys of known, in order
	depth map[*Term]int   // of each variable's binder, from 1
	scope Vars
}

func (c *context) learn(t, value *Term) {
	if c.known[t] == nil {
		c.known[t], c.trail = value, append(c.trail, t)
	}
}

func (c *context) assume(f *Term) {
	if f != c.True && f != c.False {
		c.learn(f, c.True)
		c.learn(c.Not(f), c.False)
	}
}

func (c *context) forget(mark int) {
	for _, t := range c.trail[mark:] {
		delete(c.known, t)
	}
	c.trail = c.trail[:mark]
}

func (c *context) best(t *Term) *Term {
	for c.known[t] != nil {
		t = c.known[t]
	}
	return t
}

func (c *context) term(t *Term) *Term {
	c.Meter.Charge(2)
	t = c.best(t)
	if len(t.Args) == 0 || t.Root() != nil {
		return t
	}
	mark := len(c.trail)
	switch t.Kind {
	case And:
		t = c.conjunction(t)
	case Or:
		t = c.Not(c.conjunction(c.Not(t)))
	case For, Exists:
		t = c.block(t)
	case If:
		test := c.term(t.Args[0])
		t = c.If(test, c.given(test, t.Args[1]), c.given(c.Not(test), t.Args[2]))
	default:
		t = c.Map(t, nil, c.term)
	}
	c.forget(mark)
	return c.best(t)
}

// given simplifies t where the test holds.
func (c *context) given(test, t *Term) *Term {
	defer c.forget(len(c.trail))
	for _, f := range test.Conjuncts() {
		c.assume(f)
	}
	return c.term(t)
}

func (c *context) block(t *Term) *Term {
	outer := c.scope
	binders, args := c.Open(t, outer)
	binders, args = slices.Clone(binders), slices.Clone(args)
	c.scope = outer.Union(VarsOf(binders))
	for i, b := range binders {
		source := c.term(b.Source)
		if c.known[c.Inhabited(source)] == c.False {
			source = c.Union(source.Type)
		}
		binders[i].Source = source
	}
	for i, b := range byOrigin(binders) {
		c.depth[b.Var] = len(outer) + i + 1
	}
	for _, b := range binders {
		if b.Source.Root() != nil {
			c.assume(c.Inhabited(b.Source))
			if len(b.Var.Type.Fields) == 0 {
				c.assume(c.In(b.Var, b.Source))
			}
		}
	}
	args[0] = c.conjunction(args[0])
	if t.Kind == For {
		args[1] = c.term(args[1])
	}
	c.scope = outer
	return c.Rebuild(t, binders, args)
}

// byOrigin sorts a copy of the binders by the declared name that each draws on, directly or through the others.
// Those that draw on a variable from outside come first.
func byOrigin(binders []Binder) []Binder {
	if len(binders) < 2 {
		return binders
	}
	origin := make(map[*Term]int, len(binders))
	for _, b := range binders {
		if len(b.Source.Free) == 0 {
			continue
		}
		origin[b.Var] = origin[b.Source.Free[0]]
		if origin[b.Var] == 0 && b.Source.Free[0].Global {
			origin[b.Var] = b.Source.Free[0].id
		}
	}
	sorted := slices.Clone(binders)
	slices.SortStableFunc(sorted, func(a, b Binder) int { return cmp.Compare(origin[a.Var], origin[b.Var]) })
	return sorted
}

// conjunction simplifies each conjunct by the equalities and the smaller conjuncts, and leaves them all assumed.
func (c *context) conjunction(f *Term) *Term {
	var replaced, others, parts []*Term
	for _, g := range f.Conjuncts() {
		if g.Kind != Equal || !g.Args[0].isSimple() || !g.Args[1].isSimple() {
			others = append(others, g)
			continue
		}
		a, b := c.best(g.Args[0]), c.best(g.Args[1])
		if c.best(c.Equal(a, b)) == c.False {
			return c.False
		}
		if c.compare(a, b) > 0 {
			a, b = b, a
		}
		if a != b {
			c.learn(b, a)
			replaced = append(replaced, b)
		}
	}
	for _, t := range replaced {
		parts = append(parts, c.Equal(t, c.best(t)))
	}
	slices.SortStableFunc(others, func(a, b *Term) int { return cmp.Compare(a.Size, b.Size) })
	for _, g := range others {
		g = c.term(g)
		if g == c.False {
			return g
		}
		for _, part := range g.Conjuncts() {
			c.assume(part)
			if part.Kind == In {
				c.assume(c.Inhabited(part.Args[1]))
			}
		}
		parts = append(parts, g)
	}
	return c.And(parts...)
}

func (t *Term) isSimple() bool { return t.Kind == Const || t.Root() != nil }

// compare orders equal simple terms, the one to keep first.
func (c *context) compare(a, b *Term) int {
	depth := func(t *Term) int {
		if t.Kind == Const {
			return -1
		}
		return c.depth[t.Root()]
	}
	return cmp.Or(cmp.Compare(depth(a), depth(b)), cmp.Compare(a.Size, b.Size),
		cmp.Compare(a.Rank(), b.Rank()), Older(a, b))
}
