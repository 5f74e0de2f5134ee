package algebra

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// block is a comprehension or an existential quantifier on its way to normal form.
type block struct {
	*Store
	binders    []Binder
	test, head *Term // an existential's head is true
}

// For returns { head for binders where test }. Here and in Exists, the binders have distinct
// variables, and no source mentions the variable of its own binder or of a later one.
func (s *Store) For(head *Term, binders []Binder, test *Term) *Term {
	b, t := s.block(binders, test, s.Spelled(head)), nrc.SetType(head.Type)
	switch {
	case b.test == s.False:
		return s.Union(t)
	case b.test == s.True && len(b.binders) == 1 && b.head == s.Spelled(b.binders[0].Var):
		return b.binders[0].Source
	}
	return s.intern(Term{Kind: For, Type: t, Binders: b.binders, Args: []*Term{b.test, b.head}})
}

// Exists returns exists binders: body. Binders that no conjunct connects get separate quantifiers.
func (s *Store) Exists(binders []Binder, body *Term) *Term {
	if len(binders) == 0 {
		return body
	}
	b := s.block(binders, body, s.True)
	if b.test == s.False {
		return s.False
	}
	group := b.groups()
	binding, testing := make([][]Binder, len(b.binders)), make([][]*Term, len(b.binders))
	for _, x := range b.binders {
		binding[group[x.Var]] = append(binding[group[x.Var]], x)
	}
	var parts []*Term
	for _, f := range b.test.Conjuncts() {
		if i := slices.IndexFunc(f.Free, func(v *Term) bool { _, bound := group[v]; return bound }); i < 0 {
			parts = append(parts, f)
		} else {
			testing[group[f.Free[i]]] = append(testing[group[f.Free[i]]], f)
		}
	}
	for i, own := range binding {
		if len(own) == len(b.binders) && len(parts) == 0 && own != nil {
			parts = append(parts, s.quantify(own, b.test))
		} else if own != nil {
			parts = append(parts, s.Exists(own, s.And(testing[i]...)))
		}
	}
	return s.And(parts...)
}

// quantify is Exists for a connected block in normal form.
func (s *Store) quantify(binders []Binder, body *Term) *Term {
	if last := binders[len(binders)-1]; last.Source.Kind == Union && len(binders) == 1 && body == s.True {
		arms := make([]*Term, len(last.Source.Args))
		for i, arm := range last.Source.Args {
			arms[i] = s.Inhabited(arm)
		}
		return s.Or(arms...)
	}
	return s.intern(Term{Kind: Exists, Type: nrc.BoolType, Binders: binders, Args: []*Term{body}})
}

// groups gives each variable the position of the first binder that sources and conjuncts connect it to.
func (b *block) groups() map[*Term]int {
	group := make(map[*Term]int, len(b.binders))
	parent := make([]int, len(b.binders))
	for i, x := range b.binders {
		group[x.Var], parent[i] = i, i
	}
	find := func(i int) int {
		for parent[i] != i {
			i = parent[i]
		}
		return i
	}
	connect := func(first int, vars Vars) {
		for _, v := range vars {
			if i, bound := group[v]; bound && first < 0 {
				first = i
			} else if bound {
				x, y := find(first), find(i)
				parent[max(x, y)] = min(x, y)
			}
		}
	}
	for i, x := range b.binders {
		connect(i, x.Source.Free)
	}
	for _, f := range b.test.Conjuncts() {
		connect(-1, f.Free)
	}
	for i, x := range b.binders {
		group[x.Var] = find(i)
	}
	return group
}

func (s *Store) block(binders []Binder, test, head *Term) *block {
	b := &block{s, slices.Clone(binders), test, head}
	for b.test != s.False && (b.fuse() || b.lift() || b.onePoint() || b.dropIdle() || b.distribute()) {
		s.Meter.Charge(work.Steps(4 + len(b.binders)))
	}
	return b
}

// taken returns the variables that a new binder of the block must not have.
func (b *block) taken() Vars { return freeOutside(b.binders, b.test, b.head).Union(VarsOf(b.binders)) }

func (b *block) substitute(v, value *Term) {
	r := b.Replacer(map[*Term]*Term{v: value})
	for i, x := range b.binders {
		b.binders[i].Source = r.Apply(x.Source)
	}
	b.test, b.head = r.Apply(b.test), r.Apply(b.head)
}

// fuse replaces a binder over a comprehension by that comprehension's binders.
func (b *block) fuse() bool {
	for i, x := range b.binders {
		if x.Source.IsEmpty() {
			b.test = b.False
			return true
		}
		if x.Source.Kind == For {
			inner, args := b.Open(x.Source, b.taken())
			b.binders = slices.Replace(b.binders, i, i+1, inner...)
			b.substitute(x.Var, args[1])
			b.test = b.And(b.test, args[0])
			return true
		}
	}
	return false
}

// lift makes the binders of existential conjuncts the block's own.
func (b *block) lift() bool {
	conjuncts := b.test.Conjuncts()
	if !slices.ContainsFunc(conjuncts, func(f *Term) bool { return f.Kind == Exists }) {
		return false
	}
	conjuncts = slices.Clone(conjuncts)
	taken := b.taken()
	for i, f := range conjuncts {
		if f.Kind == Exists {
			inner, args := b.Open(f, taken)
			b.binders, conjuncts[i], taken = append(b.binders, inner...), args[0], taken.Union(VarsOf(inner))
		}
	}
	b.test = b.And(conjuncts...)
	return true
}

// onePoint turns "x in S where x = t" into the test "t in S".
func (b *block) onePoint() bool {
	for i, x := range slices.Backward(b.binders) {
		if x.Var.Type.Kind == nrc.KindRecord {
			continue
		}
		for _, f := range b.test.Conjuncts() {
			value := f.OtherSide(x.Var)
			if value == nil || value.Free.Meets(Dependents(b.binders, x.Var)) {
				continue
			}
			b.binders = slices.Delete(b.binders, i, i+1)
			b.substitute(x.Var, value)
			b.binders, b.test = Ordered(b.binders), b.And(b.test, b.In(value, x.Source))
			return true
		}
	}
	return false
}

// OtherSide returns u if f is t = u or u = t, and otherwise nil.
func (f *Term) OtherSide(t *Term) *Term {
	if f.Kind == Equal {
		if i := slices.Index(f.Args, t); i >= 0 {
			return f.Args[1-i]
		}
	}
	return nil
}

// Dependents returns v, with the variables of the binders whose sources need it, directly or not.
func Dependents(binders []Binder, v *Term) Vars {
	found := v.Free
	for _, x := range binders {
		if x.Source.Free.Meets(found) {
			found = found.Union(x.Var.Free)
		}
	}
	return found
}

// Needed splits binders into those that the variables need, directly or through sources, and the rest.
func Needed(binders []Binder, vars Vars) (needed, rest []Binder) {
	for _, x := range slices.Backward(binders) {
		if vars.Has(x.Var) {
			needed, vars = append(needed, x), vars.Union(x.Source.Free)
		} else {
			rest = append(rest, x)
		}
	}
	slices.Reverse(needed)
	slices.Reverse(rest)
	return needed, rest
}

// Ordered moves each binder after those that its source mentions. It returns nil if there is a cycle.
func Ordered(binders []Binder) []Binder {
	waiting, rest := VarsOf(binders), slices.Clone(binders)
	ordered := make([]Binder, 0, len(binders))
	for len(rest) > 0 {
		i := slices.IndexFunc(rest, func(x Binder) bool { return !x.Source.Free.Meets(waiting) })
		if i < 0 {
			return nil
		}
		ordered = append(ordered, rest[i])
		waiting = slices.DeleteFunc(waiting, func(v *Term) bool { return v == rest[i].Var })
		rest = slices.Delete(rest, i, i+1)
	}
	return ordered
}

func (b *block) inSources(v *Term) bool {
	return slices.ContainsFunc(b.binders, func(x Binder) bool { return x.Source.Mentions(v) })
}

// dropIdle removes an unused binder over a set that is known to have an element.
func (b *block) dropIdle() bool {
	for i, x := range b.binders {
		if b.test.Mentions(x.Var) || b.head.Mentions(x.Var) || b.inSources(x.Var) {
			continue
		}
		if slices.ContainsFunc(b.binders, func(y Binder) bool { return y != x && y.Source == x.Source }) ||
			slices.ContainsFunc(b.test.Conjuncts(), func(f *Term) bool {
				return f.Kind == In && f.Args[1] == x.Source
			}) ||
			slices.ContainsFunc(x.Source.Arms(), (*Term).IsSingleton) {
			b.binders = slices.Delete(b.binders, i, i+1)
			return true
		}
	}
	return false
}

// distribute moves a binder that only one disjunction mentions into its arms, if an arm
// can then do without it.
func (b *block) distribute() bool {
	conjuncts := b.test.Conjuncts()
	for _, f := range conjuncts {
		if f.Kind != Or {
			continue
		}
		for i, x := range b.binders {
			loses := func(arm *Term) bool {
				return !arm.Mentions(x.Var) || slices.ContainsFunc(arm.Conjuncts(),
					func(g *Term) bool { return g.OtherSide(x.Var) != nil })
			}
			elsewhere := func(g *Term) bool { return g != f && g.Mentions(x.Var) }
			if !f.Mentions(x.Var) || b.head.Mentions(x.Var) || b.inSources(x.Var) ||
				slices.ContainsFunc(conjuncts, elsewhere) || !slices.ContainsFunc(f.Args, loses) {
				continue
			}
			arms := make([]*Term, len(f.Args))
			for j, arm := range f.Args {
				arms[j] = b.Exists([]Binder{x}, arm)
			}
			b.binders, b.test = slices.Delete(b.binders, i, i+1), b.And(append(Without(conjuncts, f), b.Or(arms...))...)
			return true
		}
	}
	return false
}
