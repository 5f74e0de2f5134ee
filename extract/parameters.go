package extract

import (
	"errors"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Collection is the paper's NRC Parameter Collection theorem. The proof is a focused one of φL, φR ⊢ goal, where
// φL is the formulas in assumed, and the goal is spelled exactly as
//
//	∃y₁∈r … ∃yₙ∈…. ∀z∈c. (¬λ ∨ ρ) ∧ (λ ∨ ¬ρ)
//
// The result E is such that φL and φR imply { z ∈ c | λ } ∈ E. Its free variables are those that common gives
// names, which must be c and all that φL or λ shares with φR, ρ or r. E has the shape of a rewriting's
// Cand({T}), and may also hold the empty set. It stops with the meter's error.
func Collection(
	meter *work.Meter, proof calculus.Checked, assumed calculus.Formulas, goal delta0.Formula, common map[delta0.Term]*nrc.Var,
) (*nrc.Expr, error) {
	r, err := newReader(meter, proof)
	if err != nil {
		return nil, err
	}
	store, universal := r.store, goal
	for store.Kind(universal) == delta0.Exists {
		universal = store.Body(universal)
	}
	if !isBiconditional(store, universal) || common[store.Root(store.Range(universal))] == nil ||
		!proof.Conclusion().Members.Empty() {
		return nil, errors.New("extract: the proof is not one of the hypothesis of parameter collection")
	}
	for formula := range proof.Conclusion().Right.All() {
		r.assign(formula, sideOf(assumed.Has(formula.Not())))
		if formula == goal {
			r.assign(formula, outermost)
		}
	}
	var sets *nrc.Expr
	err = work.Run(func() {
		c := store.Range(universal)
		for v := range proof.Conclusion().Variables(store).All() {
			if common[v] != nil {
				r.paths[v] = r.closed(nrc.Ref(common[v]))
			}
		}
		sets = nrc.Set(store.Type(c))
		if e := r.run(biconditional{c, map[delta0.Formula]delta0.Term{}}).sets; e != noSets {
			sets = r.expr(e)
		}
	})
	return sets, err
}

func isBiconditional(store *delta0.Store, universal delta0.Formula) bool {
	pair := func(f delta0.Formula, kind delta0.Kind) bool { return store.Kind(f) == kind && store.Len(f) == 2 }
	if store.Kind(universal) != delta0.Forall || !pair(store.Body(universal), delta0.And) {
		return false
	}
	there, back := store.Part(store.Body(universal), 0), store.Part(store.Body(universal), 1)
	return pair(there, delta0.Or) && back == store.Or(store.Part(there, 0).Not(), store.Part(there, 1).Not())
}

// biconditional is the goal of stand-alone parameter collection. All its parts down to λ and ρ have the role outermost.
type biconditional struct {
	c      delta0.Term
	points map[delta0.Formula]delta0.Term // for each instance of λ ↔ ρ on the branch, its z
}

func (biconditional) shows(term) bool { return false }

func (g biconditional) step(p *pass, s *calculus.Step, at role) result {
	switch s.Rule {
	case calculus.Exists:
		return p.instance(s, right, at)
	case calculus.Or:
		lambda := p.store.Part(s.Principal, 0)
		before := p.assign(lambda, left)
		r := p.premise(s.Premises[0], p.store.Part(s.Principal, 1), right)
		p.roles[lambda] = before
		return r
	case calculus.And:
		z := g.points[s.Principal]
		return g.forget(p, z, p.collect(p.path(z), p.path(g.c), p.part(s, 0, at), p.part(s, 1, at)))
	}
	z := s.Terms[0]
	instance := p.store.Instantiate(s.Principal, z)
	before := g.points[instance]
	g.points[instance] = z
	r := p.premise(s.Premises[0], instance, at)
	g.points[instance] = before
	if forgotten := g.forget(p, z, r); p.occurs(z, r) || forgotten.uses.Len() < r.uses.Len() {
		// Some branch needs only that c has an element. Where it has none, the wanted set is empty.
		r = p.bind(left, p.path(z), p.path(g.c), forgotten)
		r.sets = p.union(r.sets, p.singleton(p.closed(nrc.Set(p.store.Type(z)))))
	}
	return r
}

// forget drops the uses of z ∈ c.
func (g biconditional) forget(p *pass, z delta0.Term, r result) result {
	m := p.store.Member(z, g.c)
	r.uses = r.uses.Without(useOf(m, left), useOf(m, right))
	return r
}
