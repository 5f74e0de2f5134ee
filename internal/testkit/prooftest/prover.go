package prooftest

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
)

// Prove takes random steps of the higher-level calculus, and returns a proof of q if they close
// every branch soon enough. The proof is as untidy as the calculus allows: it has steps that it does not
// need or has already made, shares subproofs, and introduces a variable again once it is weakened away.
func (w *World) Prove(q calculus.Sequent) *calculus.Step {
	p := &prover{World: w, budget: 400}
	return p.prove(q, 60)
}

type prover struct {
	*World
	budget    int
	variables []delta0.Term
	proved    []*calculus.Step
}

// A move is a step without its premises, and what it gives each of them.
type move struct {
	step  calculus.Step
	gives []calculus.Sequent
}

func onLeft(fs ...delta0.Formula) calculus.Sequent  { return calculus.Sequent{Left: idset.Of(fs...)} }
func onRight(fs ...delta0.Formula) calculus.Sequent { return calculus.Sequent{Right: idset.Of(fs...)} }

func (p *prover) prove(q calculus.Sequent, depth int) *calculus.Step {
	if i := slices.IndexFunc(p.proved, func(s *calculus.Step) bool { return s.Within(q) }); i >= 0 {
		return p.proved[i]
	}
	p.budget--
	if p.budget < 0 || depth == 0 {
		return nil
	}
	if len(p.variables) > 0 && p.oneIn(25) {
		q = p.without(q, pick(p.World, p.variables))
	}
	m, ok := p.choose(q)
	if !ok {
		return nil
	}
	s := &m.step
	for _, given := range m.gives {
		premise := p.prove(q.Union(given), depth-1)
		if premise == nil {
			return nil
		}
		s.Premises = append(s.Premises, premise)
		s.Sequent = s.Union(calculus.Sequent{
			Members: premise.Members.Minus(given.Members),
			Left:    premise.Left.Minus(given.Left), Right: premise.Right.Minus(given.Right),
		})
	}
	if p.oneIn(40) {
		s.Sequent = q
	}
	p.proved = append(p.proved, s)
	return s
}

// without returns q weakened until it does not mention v.
func (p *prover) without(q calculus.Sequent, v delta0.Term) calculus.Sequent {
	for f := range q.Left.Union(q.Right).All() {
		if p.Store.Mentions(f, v) {
			q.Left, q.Right = q.Left.Without(f), q.Right.Without(f)
		}
	}
	for m := range q.Members.All() {
		if element, set := p.Store.Membership(m); element == v || p.Store.Root(set) == v {
			q.Members = q.Members.Without(m)
		}
	}
	return q
}

// choose mostly takes a move that closes the branch, or else one that gives something new.
func (p *prover) choose(q calculus.Sequent) (move, bool) {
	moves := p.moves(q)
	closing := slices.DeleteFunc(slices.Clone(moves), func(m move) bool { return len(m.gives) > 0 })
	useful := slices.DeleteFunc(slices.Clone(moves), func(m move) bool {
		return slices.ContainsFunc(m.gives, func(given calculus.Sequent) bool { return given.Within(q) })
	})
	switch {
	case len(closing) > 0 && !p.oneIn(5):
		return pick(p.World, closing), true
	case len(useful) == 0:
		return move{}, false
	case p.oneIn(10):
		return pick(p.World, moves), true
	}
	return pick(p.World, useful), true
}

// moves returns the moves at q, but only a few of those by ∀ again, ¬-R and Repl.
// The sequent of each step has what its rule needs.
func (p *prover) moves(q calculus.Sequent) []move {
	var moves []move
	store := p.Store
	add := func(rule calculus.Rule, f delta0.Formula, needs calculus.Sequent, gives ...calculus.Sequent) *calculus.Step {
		moves = append(moves, move{calculus.Step{Sequent: needs, Rule: rule, Principal: f}, gives})
		return &moves[len(moves)-1].step
	}
	for f := range q.Right.All() {
		if q.Left.Has(f) {
			add(calculus.Ax, f, onLeft(f).Union(onRight(f)))
		}
		kind := store.Kind(f)
		if kind == delta0.NotEqual || q.Right.Has(f.Not()) || p.oneIn(10) {
			add(calculus.NotRight, f, onRight(f), onLeft(f.Not()))
		}
		switch {
		case kind.Conjunctive():
			var arms []calculus.Sequent
			for _, part := range store.Parts(f) {
				arms = append(arms, onRight(part))
			}
			add(calculus.And, f, onRight(f), arms...)
		case kind.Disjunctive():
			add(calculus.Or, f, onRight(f), onRight(store.Parts(f)...))
		case kind == delta0.Forall && (!p.opened(q, f) || p.oneIn(30)):
			y := p.fresh(q, store.Range(f))
			given := onRight(store.Instantiate(f, y))
			given.Members = idset.Of(store.Member(y, store.Range(f)))
			add(calculus.Forall, f, onRight(f), given).Terms = []delta0.Term{y}
		case kind == delta0.Exists:
			for m := range q.Members.All() {
				if t, set := store.Membership(m); set == store.Range(f) {
					needs := calculus.Sequent{Members: idset.Of(m), Right: idset.Of(f)}
					add(calculus.Exists, f, needs, onRight(store.Instantiate(f, t))).Terms = []delta0.Term{t}
				}
			}
		case kind == delta0.Equal:
			t, _ := store.Sides(f)
			add(calculus.Refl, store.Same(t, t), calculus.Sequent{}, onLeft(store.Same(t, t)))
		}
	}
	assumed := slices.Collect(q.Left.All())
	for _, f := range assumed {
		add(calculus.NotLeft, f, onLeft(f), onRight(f.Not()))
		if f == delta0.False {
			add(calculus.FalseLeft, f, onLeft(f))
		}
		if store.Kind(f) != delta0.Equal {
			continue
		}
		t, u := store.Sides(f)
		if t != u && store.TermKind(t) == delta0.Constant && store.TermKind(u) == delta0.Constant {
			add(calculus.Distinct, f, onLeft(f))
		}
		for _, from := range assumed {
			if result := p.rewrite(from, t, u); q.Right.Has(result) || p.oneIn(3) {
				s := add(calculus.Repl, from, onLeft(f, from), onLeft(result))
				s.Equality, s.Result = f, result
			}
		}
	}
	return moves
}

// rewrite puts one of t and u for the other in f: everywhere, or on one side of an equality.
func (p *prover) rewrite(f delta0.Formula, t, u delta0.Term) delta0.Formula {
	if p.oneIn(3) {
		t, u = u, t
	}
	if p.Store.Kind(f) == delta0.Equal && p.oneIn(2) {
		if first, second := p.Store.Sides(f); second == t {
			return p.Store.Same(first, u)
		}
	}
	return p.Store.Replace(f, t, u)
}

func (p *prover) opened(q calculus.Sequent, universal delta0.Formula) bool {
	for m := range q.Members.All() {
		if y, set := p.Store.Membership(m); set == p.Store.Range(universal) &&
			q.Right.Has(p.Store.Instantiate(universal, y)) {
			return true
		}
	}
	return false
}

// fresh returns the first variable for an element of set that q does not mention.
func (p *prover) fresh(q calculus.Sequent, set delta0.Term) delta0.Term {
	for _, y := range p.variables {
		if p.Store.Fits(y, set) && q.Within(p.without(q, y)) {
			return y
		}
	}
	p.variables = append(p.variables, p.Store.NewVar("y", p.Store.Type(set).Elem))
	return p.variables[len(p.variables)-1]
}
