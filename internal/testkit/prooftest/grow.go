package prooftest

import (
	"context"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/proof/derive"
)

// Grow builds proofs from the leaves down, by random steps over the proofs that it has, and returns those that
// the checker accepts. It heeds no side condition, damages some steps on purpose, and has so few variables that they
// often clash. So it tries every rule, rightly and wrongly, and only the checker tells which is which.
func (w *World) Grow(ctx context.Context, in calculus.Calculus, attempts int) []calculus.Checked {
	g := &grower{World: w, build: derive.Builder{Store: w.Store}, focused: in != calculus.HigherLevel}
	g.variables = slices.Clone(w.Vars)
	for _, set := range w.Vars[3:5] {
		g.variables = append(g.variables, w.Store.NewVar("y", w.Store.Type(set).Elem))
	}
	g.terms = []delta0.Term{w.Store.Const(w.Random.Atoms[0]), w.Store.Const(w.Random.Atoms[1])}
	for _, v := range g.variables {
		g.terms = w.Store.Leaves(g.terms, v)
	}
	var accepted []calculus.Checked
	for range attempts {
		s := g.step()
		if slices.Contains(g.proved, s) {
			continue
		}
		if w.oneIn(3) {
			g.damage(s)
		}
		if proof, err := calculus.Check(ctx, w.Store, in, s.Sequent, s); err == nil {
			g.proved, accepted = append(g.proved, s), append(accepted, proof)
		}
	}
	return accepted
}

type grower struct {
	*World
	build            derive.Builder
	focused          bool
	variables, terms []delta0.Term
	proved           []*calculus.Step
}

// step returns a new step over proved ones, or one of those if the step would be of no use.
func (g *grower) step() *calculus.Step {
	if len(g.proved) == 0 || g.oneIn(8) {
		return g.leaf()
	}
	store, p := g.Store, pick(g.World, g.proved)
	switch f := g.from(p.Right); g.Random.IntN(9) {
	case 0:
		other := pick(g.World, g.proved)
		return g.build.And(store.And(f, g.from(other.Right)), p, other)
	case 1:
		return g.build.Or(store.Or(f, g.from(p.Right)), p)
	case 2:
		y, set := g.membership(p)
		return g.build.Forall(store.Forall(y, set, f), y, p)
	case 3:
		y, set := g.membership(p)
		return g.build.Exists(store.Exists(y, set, f), []delta0.Term{y}, p)
	case 4:
		return g.cut(f, p)
	case 5:
		return g.rename(p)
	case 6:
		if g.focused || g.oneIn(2) {
			return g.replace(p)
		}
		return g.build.Refl(g.from(p.Left), p)
	case 7:
		return g.build.NotLeft(f.Not(), p)
	}
	return g.build.NotRight(g.from(p.Left).Not(), p)
}

func (g *grower) leaf() *calculus.Step {
	atom := pick(g.World, g.like(g.terms[0], g.terms))
	switch g.Random.IntN(8) {
	case 0:
		return g.build.And(delta0.True)
	case 1:
		return &calculus.Step{Rule: calculus.FalseLeft, Principal: delta0.False, Sequent: onLeft(delta0.False)}
	case 2, 3:
		f := g.Store.Same(pick(g.World, g.terms[:3]), pick(g.World, g.terms[:3]))
		if g.focused {
			f = f.Not()
		}
		return g.build.Distinct(f)
	case 4:
		return g.build.Equal(g.equality())
	}
	switch {
	case g.focused:
		return g.eitherWay(g.equality())
	case g.oneIn(4):
		return g.build.Ax(g.Store.Same(atom, atom))
	}
	return g.build.Ax(g.Formula(g.variables, g.Random.IntN(2)))
}

// eitherWay proves ⊢ t = u, t ≠ u in the focused calculus, given one of the two.
func (g *grower) eitherWay(f delta0.Formula) *calculus.Step {
	t, u := g.Store.Sides(f)
	equal, trivial := g.Store.Same(t, u), g.Store.Same(t, t)
	return g.build.NotEqual(equal.Not(), equal, trivial, g.build.Equal(trivial))
}

// like returns those of the terms that have the type of t.
func (g *grower) like(t delta0.Term, terms []delta0.Term) []delta0.Term {
	return slices.DeleteFunc(slices.Clone(terms), func(u delta0.Term) bool {
		return g.Store.Type(u) != g.Store.Type(t)
	})
}

func (g *grower) equality() delta0.Formula {
	atoms := g.like(g.terms[0], g.terms)
	return g.Store.Same(pick(g.World, atoms), pick(g.World, atoms))
}

// from picks a formula of a side, if it has one.
func (g *grower) from(side calculus.Formulas) delta0.Formula {
	if side.Empty() {
		return g.equality()
	}
	return pick(g.World, slices.Collect(side.All()))
}

// membership picks a variable and a set that it fits, often from those of p.
func (g *grower) membership(p *calculus.Step) (y, set delta0.Term) {
	for m := range p.Members.All() {
		y, set = g.Store.Membership(m)
		if g.oneIn(2) {
			return y, set
		}
	}
	for {
		y, set = pick(g.World, g.variables), pick(g.World, g.terms)
		if g.Store.Fits(y, set) {
			return y, set
		}
	}
}

// cut cuts on f, which p has on the right, and sometimes on a second formula.
func (g *grower) cut(f delta0.Formula, p *calculus.Step) *calculus.Step {
	having := func(f delta0.Formula) *calculus.Step {
		fit := slices.DeleteFunc(slices.Clone(g.proved), func(s *calculus.Step) bool { return !s.Right.Has(f) })
		switch {
		case len(fit) > 0:
			return pick(g.World, fit)
		case !g.focused:
			return g.build.Ax(f)
		case g.Store.Kind(f).Atomic():
			return g.eitherWay(f)
		}
		return p
	}
	last := having(f.Not())
	if g.oneIn(2) {
		return g.build.Cut([]delta0.Formula{f}, p, last)
	}
	second := g.from(last.Right).Not()
	return g.build.Cut([]delta0.Formula{f, second}, p, having(second), last)
}

func (g *grower) rename(p *calculus.Step) *calculus.Step {
	renamings := make([]calculus.Renaming, 1+g.Random.IntN(4))
	for i := range renamings {
		from := pick(g.World, g.variables)
		renamings[i] = calculus.Renaming{From: from, To: pick(g.World, g.like(from, g.variables))}
	}
	return g.build.Rename(renamings, p)
}

// replace discharges a formula of p by an equality that rewrites another into it.
func (g *grower) replace(p *calculus.Step) *calculus.Step {
	equality, result := g.equality(), g.from(p.Left)
	if g.focused {
		result = g.from(p.Right)
	}
	t, u := g.Store.Sides(equality)
	if g.oneIn(5) {
		u, _ = g.Store.Sides(g.equality())
	}
	source := g.Store.Replace(result, t, u)
	if g.Store.Kind(result).Atomic() && g.oneIn(2) {
		if first, second := g.Store.Sides(result); first == t {
			source = g.Store.Same(u, second) ^ result&1
		}
	}
	if g.focused {
		return g.build.NotEqual(equality.Not(), source, result, p)
	}
	return g.build.Repl(equality, source, result, p)
}

// damage changes one thing about a step.
func (g *grower) damage(s *calculus.Step) {
	left, right := g.from(s.Left), g.from(s.Right)
	switch g.Random.IntN(7) {
	case 0:
		s.Left = s.Left.Without(left)
	case 1:
		s.Right = s.Right.Without(right)
	case 2:
		s.Left, s.Right = s.Left.With(right), s.Right.Without(right)
	case 3:
		s.Right = s.Right.Without(right).With(right.Not())
	case 4:
		s.Members = idset.Set[delta0.Member]{}
	case 5:
		s.Rule = calculus.Rule(g.Random.IntN(int(calculus.Rename) + 2))
	case 6:
		s.Premises = s.Premises[:g.Random.IntN(len(s.Premises)+1)]
		slices.Reverse(s.Premises)
	}
}
