package spec

import (
	"github.com/nrcprove/nrcprove/internal/calculus"
	"github.com/nrcprove/nrcprove/internal/delta0"
	"github.com/nrcprove/nrcprove/internal/idset"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/work"
)

// Determinacy is the paper's (⋆) for one target: Σ(visible, hidden, o), Σ(visible, hidden′, o′) ⊢ o ≡ o′.
type Determinacy struct {
	*Spec
	Target *nrc.Decl
	// Sequent has First and Second on the left, and Goal on the right.
	Sequent calculus.Sequent
	// Needed is the part of Sequent that a proof can use. Where a set o is defined as Q,
	// it has only o ⊆ Q and Q′ ⊆ o′. Its countermodels still give two instances that differ on Q.
	Needed calculus.Sequent
	// First and Second are the two copies of Σ, each with the target's definition
	// if it needs one. A formula over visible names alone is in both.
	First, Second calculus.Formulas
	// Output and Mirror are the variables o and o′. Neither is visible.
	Output, Mirror delta0.Term
	// Goal is o ≡ o′. For a set it is only o ⊆ o′: the other inclusion is its mirror image.
	Goal delta0.Formula
	// Primed takes each hidden variable of First to its copy in Second.
	Primed map[delta0.Term]delta0.Term

	mirrored []delta0.Formula // of each fact
}

// Determinacy states that the views and inputs determine target. The error is the meter's.
func (s *Spec) Determinacy(meter *work.Meter, target *nrc.Decl) (*Determinacy, error) {
	store, t := s.Store, s.translator
	d := &Determinacy{Spec: s, Target: target, First: s.sigma, Primed: map[delta0.Term]delta0.Term{}}
	for _, decl := range s.Problem.Stored() {
		if !decl.Role.Visible() {
			d.Primed[s.terms[decl.Var]] = store.NewVar(decl.Var.Name+"′", decl.Var.Type)
		}
	}
	within, covers := delta0.True, delta0.True // the two halves of the target's definition
	err := t.run(meter, func() {
		value := t.globals[target.Var]
		if d.Output = value.term; d.Primed[d.Output] == 0 {
			d.Output = store.NewVar(target.Var.Name, target.Var.Type)
			d.Primed[d.Output] = store.NewVar(target.Var.Name+"′", target.Var.Type)
			if o := t.named(d.Output); o.typ.Kind == nrc.KindSet {
				within, covers = t.subset(o, value), t.subset(value, o)
			} else {
				within = t.same(o, value)
				covers = within
			}
		}
		d.mirrored = make([]delta0.Formula, len(s.Facts))
		for i, f := range s.Facts {
			t.spend(32)
			d.mirrored[i] = store.Substitute(f.Formula, d.Primed)
			d.Second = d.Second.With(d.mirrored[i])
		}
	})
	if err != nil {
		return nil, err
	}
	d.Mirror = d.Primed[d.Output]
	if d.Goal = store.Same(d.Output, d.Mirror); target.Var.Type.Kind == nrc.KindSet {
		d.Goal = store.Subset(d.Output, d.Mirror)
	}
	primedWithin, primedCovers := store.Substitute(within, d.Primed), store.Substitute(covers, d.Primed)
	d.Needed = calculus.Sequent{Left: d.First.Union(d.Second).With(within, primedCovers), Right: idset.Of(d.Goal)}
	d.First, d.Second = d.First.With(within, covers).Without(delta0.True), d.Second.With(primedWithin, primedCovers).Without(delta0.True)
	d.Needed.Left = d.Needed.Left.Without(delta0.True)
	d.Sequent = calculus.Sequent{Left: d.First.Union(d.Second), Right: d.Needed.Right}
	return d, nil
}

// Used returns the facts of which proofs of (⋆) use either copy.
func (d *Determinacy) Used(proofs ...calculus.Checked) []Fact {
	var used []Fact
	formulas := oneSided(proofs)
	for i, f := range d.Facts {
		if formulas.Has(f.Formula.Not()) || formulas.Has(d.mirrored[i].Not()) {
			used = append(used, f)
		}
	}
	return used
}

// Instances reads the two instances off a countermodel of (⋆).
func (d *Determinacy) Instances(model map[delta0.Term]nrc.Value) (left, right nrc.Instance) {
	return d.instance(model, nil), d.instance(model, d.Primed)
}
