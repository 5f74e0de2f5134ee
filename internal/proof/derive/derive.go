// Package derive builds proof steps from the leaves down, and works out each
// step's sequent: what its premises use, less what its rule gives them, plus what
// the rule needs. A step whose premise uses nothing that it gives is left out.
//
// Nothing here is trusted: package calculus checks the result.
package derive

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
)

// Builder makes steps over the formulas of a store. Its methods are named after the rules of package calculus.
type Builder struct{ Store *delta0.Store }

// Ax closes f ⊢ f.
func (Builder) Ax(f delta0.Formula) *calculus.Step {
	both := idset.Of(f)
	return &calculus.Step{Rule: calculus.Ax, Principal: f, Sequent: calculus.Sequent{Left: both, Right: both}}
}

// Equal closes ⊢ t = t.
func (Builder) Equal(f delta0.Formula) *calculus.Step {
	return &calculus.Step{Rule: calculus.Equal, Principal: f, Sequent: calculus.Sequent{Right: idset.Of(f)}}
}

// Distinct closes c = d ⊢, or ⊢ c ≠ d in the focused calculus.
func (b Builder) Distinct(f delta0.Formula) *calculus.Step {
	s := &calculus.Step{Rule: calculus.Distinct, Principal: f}
	if b.Store.Kind(f) == delta0.Equal {
		s.Left = idset.Of(f)
	} else {
		s.Right = idset.Of(f)
	}
	return s
}

// And concludes the conjunctive f from one premise for each part.
func (b Builder) And(f delta0.Formula, premises ...*calculus.Step) *calculus.Step {
	s := &calculus.Step{Rule: calculus.And, Principal: f, Premises: premises}
	for i, p := range premises {
		part, rest := b.Store.Part(f, i), p.Sequent
		if !p.Right.Has(part) {
			return p
		}
		rest.Right = rest.Right.Without(part)
		s.Sequent = s.Union(rest)
	}
	s.Right = s.Right.With(f)
	return s
}

// Or concludes the disjunctive f.
func (b Builder) Or(f delta0.Formula, premise *calculus.Step) *calculus.Step {
	parts := b.Store.Parts(f)
	if !slices.ContainsFunc(parts, premise.Right.Has) {
		return premise
	}
	s := after(calculus.Or, f, premise)
	s.Right = s.Right.Without(parts...).With(f)
	return s
}

// Forall concludes the universal f from a premise that knows its element as y.
func (b Builder) Forall(f delta0.Formula, y delta0.Term, premise *calculus.Step) *calculus.Step {
	body, member := b.Store.Instantiate(f, y), b.Store.Member(y, b.Store.Range(f))
	if !premise.Right.Has(body) && !premise.Members.Has(member) {
		return premise
	}
	s := after(calculus.Forall, f, premise)
	s.Terms, s.Members, s.Right = []delta0.Term{y}, s.Members.Without(member), s.Right.Without(body).With(f)
	return s
}

// Exists concludes the existential f from a premise that has its instance at terms.
func (b Builder) Exists(f delta0.Formula, terms []delta0.Term, premise *calculus.Step) *calculus.Step {
	body, members := f, premise.Members
	for _, t := range terms {
		members = members.With(b.Store.Member(t, b.Store.Range(body)))
		body = b.Store.Instantiate(body, t)
	}
	if !premise.Right.Has(body) {
		return premise
	}
	s := after(calculus.Exists, f, premise)
	s.Terms, s.Members, s.Right = terms, members, s.Right.Without(body).With(f)
	return s
}

// NotLeft concludes with f on the left from a premise with ¬f on the right.
func (Builder) NotLeft(f delta0.Formula, premise *calculus.Step) *calculus.Step {
	if !premise.Right.Has(f.Not()) {
		return premise
	}
	s := after(calculus.NotLeft, f, premise)
	s.Left, s.Right = s.Left.With(f), s.Right.Without(f.Not())
	return s
}

// NotRight concludes with f on the right from a premise with ¬f on the left.
func (Builder) NotRight(f delta0.Formula, premise *calculus.Step) *calculus.Step {
	if !premise.Left.Has(f.Not()) {
		return premise
	}
	s := after(calculus.NotRight, f, premise)
	s.Left, s.Right = s.Left.Without(f.Not()), s.Right.With(f)
	return s
}

// Refl discharges f, which is t = t, from the left of the premise.
func (Builder) Refl(f delta0.Formula, premise *calculus.Step) *calculus.Step {
	if !premise.Left.Has(f) {
		return premise
	}
	s := after(calculus.Refl, f, premise)
	s.Left = s.Left.Without(f)
	return s
}

// Repl discharges result, which is f rewritten by the equality, from the left of the premise.
func (Builder) Repl(equality, f, result delta0.Formula, premise *calculus.Step) *calculus.Step {
	if !premise.Left.Has(result) || result == f || result == equality {
		return premise
	}
	s := after(calculus.Repl, f, premise)
	s.Equality, s.Result, s.Left = equality, result, s.Left.Without(result).With(equality, f)
	return s
}

// NotEqual is Repl in the focused calculus: all three formulas are on the right, and the first is t ≠ u.
func (Builder) NotEqual(disequality, f, result delta0.Formula, premise *calculus.Step) *calculus.Step {
	if !premise.Right.Has(result) || result == f || result == disequality {
		return premise
	}
	s := after(calculus.NotEqual, f, premise)
	s.Equality, s.Result, s.Right = disequality, result, s.Right.Without(result).With(disequality, f)
	return s
}

// Cut concludes from a premise for each of the formulas and a last one.
// It leaves out those that the last does not need.
func (Builder) Cut(formulas []delta0.Formula, premises ...*calculus.Step) *calculus.Step {
	last := premises[len(formulas)]
	s := &calculus.Step{Sequent: last.Sequent, Rule: calculus.Cut, Premises: []*calculus.Step{last}}
	for i, f := range slices.Backward(formulas) {
		if !s.Right.Has(f.Not()) {
			continue
		}
		rest := premises[i].Sequent
		if !rest.Right.Has(f) {
			s.Sequent, s.Cuts, s.Premises = rest, nil, []*calculus.Step{premises[i]}
			continue
		}
		s.Right, rest.Right = s.Right.Without(f.Not()), rest.Right.Without(f)
		s.Sequent, s.Cuts, s.Premises = s.Union(rest), append(s.Cuts, f), append(s.Premises, premises[i])
	}
	if len(s.Cuts) == 0 {
		return s.Premises[0]
	}
	slices.Reverse(s.Cuts)
	slices.Reverse(s.Premises)
	return s
}

// Rename concludes what premise does, with other variables.
func (b Builder) Rename(renamings []calculus.Renaming, premise *calculus.Step) *calculus.Step {
	s := after(calculus.Rename, 0, premise)
	s.Renamings, s.Sequent = renamings, premise.Renamed(b.Store, renamings)
	return s
}

// after returns a step that so far has the sequent of its one premise.
func after(rule calculus.Rule, f delta0.Formula, premise *calculus.Step) *calculus.Step {
	return &calculus.Step{Sequent: premise.Sequent, Rule: rule, Principal: f, Premises: []*calculus.Step{premise}}
}
