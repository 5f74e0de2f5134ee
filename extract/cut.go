package extract

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// ErrMixedCut says that a proof cuts on a formula which neither side could state by itself.
var ErrMixedCut = errors.New("extract: a cut mixes the two copies of the problem")

// cut treats a cut on φ as a split of φ ∨ ¬φ, which belongs to a side that knows the variables of φ.
func (p *pass) cut(s *calculus.Step) result {
	sides, before := make([]role, len(s.Cuts)), make([]role, len(s.Cuts))
	arms := make([]result, len(s.Cuts))
	for i, formula := range s.Cuts {
		sides[i] = p.sideFor(formula)
		arms[i] = p.premise(s.Premises[i], formula, sides[i])
		before[i] = p.assign(formula.Not(), sides[i])
	}
	all := p.visit(s.Premises[len(s.Cuts)])
	for i, arm := range slices.Backward(arms) {
		p.roles[s.Cuts[i].Not()] = before[i]
		dual := sides[i].other()
		theta := dual.orient(p.and(dual.orient(arm.theta), dual.orient(all.theta)))
		all = result{theta, p.union(arm.sets, all.sets), arm.uses.Union(all.uses)}
	}
	return all
}

// freeVariables returns the variables of the root, and those of the cuts, which may have more.
func (r *reader) freeVariables() idset.Set[delta0.Term] {
	all := r.proof.Conclusion()
	for s := range r.steps {
		r.meter.Heed(work.Steps(1 + len(s.Cuts)))
		all.Right = all.Right.With(s.Cuts...)
	}
	return all.Variables(r.store)
}

func (p *pass) sideFor(formula delta0.Formula) role {
	variables := p.store.FreeVars(formula)
	p.meter.Charge(work.Steps(2 * len(variables)))
	for _, side := range []role{left, right} {
		if !slices.ContainsFunc(variables, func(v delta0.Term) bool { return !p.knows(side, v) }) {
			return side
		}
	}
	work.Stop(ErrMixedCut)
	return left
}

// knows reports whether a side may speak of a variable, on every branch that has it.
func (p *pass) knows(side role, v delta0.Term) bool {
	if p.common(v) {
		return true
	}
	if p.opened[v] == nil {
		return p.private[side].Has(v)
	}
	return !slices.ContainsFunc(p.opened[v], func(universal delta0.Formula) bool {
		return !p.knows(side, p.store.Root(p.store.Range(universal)))
	})
}
