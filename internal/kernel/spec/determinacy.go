package spec

import (
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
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
	d := &Determinacy{Spec: s, Target: target, First: s.sigma, Primed: map[delta0.Term]delta0.Term{}}
	if err := s.translator.run(meter, d.state); err != nil {
		return nil, err
	}
	return d, nil
}

func (d *Determinacy) state() {
	store, t := d.Store, d.translator
	for _, decl := range d.Problem.Stored() {
		t.meter.Heed(16)
		if !decl.Role.Visible() {
			d.Primed[d.terms[decl.Var]] = store.NewVar(decl.Var.Name+"′", decl.Var.Type)
		}
	}
	within, covers := d.defineOutput()
	d.mirrored = make([]delta0.Formula, len(d.Facts))
	for i, f := range d.Facts {
		t.spend(32)
		d.mirrored[i] = store.Substitute(f.Formula, d.Primed)
		d.Second = d.Second.With(d.mirrored[i])
	}
	d.Mirror = d.Primed[d.Output]
	d.Goal = store.Same(d.Output, d.Mirror)
	if d.Target.Var.Type.Kind == nrc.KindSet {
		d.Goal = store.Subset(d.Output, d.Mirror)
	}
	primedWithin, primedCovers := store.Substitute(within, d.Primed), store.Substitute(covers, d.Primed)
	d.Needed = calculus.Sequent{Left: d.First.Union(d.Second).With(within, primedCovers), Right: idset.Of(d.Goal)}
	d.First, d.Second = d.First.With(within, covers).Without(delta0.True),
		d.Second.With(primedWithin, primedCovers).Without(delta0.True)
	d.Needed.Left = d.Needed.Left.Without(delta0.True)
	d.Sequent = calculus.Sequent{Left: d.First.Union(d.Second), Right: d.Needed.Right}
}

// defineOutput sets Output, and returns the two halves of its definition. A hidden variable is its own, and needs none.
func (d *Determinacy) defineOutput() (within, covers delta0.Formula) {
	t, target := d.translator, d.Target.Var
	value := t.globals[target]
	d.Output = value.term
	if d.Primed[d.Output] != 0 {
		return delta0.True, delta0.True
	}
	d.Output = d.Store.NewVar(target.Name, target.Type)
	d.Primed[d.Output] = d.Store.NewVar(target.Name+"′", target.Type)
	o := t.named(d.Output)
	if o.typ.Kind == nrc.KindSet {
		return t.subset(o, value), t.subset(value, o)
	}
	same := t.same(o, value)
	return same, same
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
