package fold

import (
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/proof/derive"
)

// A selection has some parts of the views' definitions.
type selection struct {
	halves calculus.Formulas
	wholes []delta0.Formula // the definitions that have been taken apart
}

// halvesFor returns what a proof of goal needs of the definitions, with their variables renamed. To find a row in
// a view takes the half that gives it rows, and to show something of all its rows takes the half that
// bounds it. With only one of the two, rows do not multiply.
func halvesFor(
	meter *work.Meter, d *spec.Determinacy, goal delta0.Formula, renaming map[delta0.Term]delta0.Term,
) (s selection) {
	store, ranges := d.Store, quantifiers{}
	ranges.collect(meter, store, goal, map[delta0.Formula]bool{})
	for _, fact := range d.Facts {
		if fact.View == nil || !store.Mentions(goal, d.Term(fact.View.Var)) {
			continue
		}
		view, whole := d.Term(fact.View.Var), store.Substitute(fact.Formula, renaming)
		some, all := ranges[quantifier{delta0.Exists, view}], ranges[quantifier{delta0.Forall, view}]
		if some == all || store.Kind(whole) != delta0.And {
			s.halves = s.halves.With(whole)
			continue
		}
		s.wholes = append(s.wholes, whole)
		for _, half := range store.Parts(whole) {
			if bounds := store.Kind(half) == delta0.Forall && store.Range(half) == view; bounds == all {
				s.halves = s.halves.With(half)
			}
		}
	}
	return s
}

// join returns a proof that assumes whole definitions where the given one assumes their halves.
func (s selection) join(build derive.Builder, proof *calculus.Step) *calculus.Step {
	for _, whole := range s.wholes {
		for _, half := range build.Store.Parts(whole) {
			proof = build.NotRight(half.Not(), proof)
		}
		proof = build.NotLeft(whole, build.Or(whole.Not(), proof))
	}
	return proof
}

type quantifier struct {
	kind delta0.Kind
	set  delta0.Term
}

type quantifiers map[quantifier]bool

func (q quantifiers) collect(meter *work.Meter, store *delta0.Store, f delta0.Formula, seen map[delta0.Formula]bool) {
	meter.Charge(2)
	kind := store.Kind(f)
	if seen[f] || kind.Relates() {
		return
	}
	seen[f] = true
	if kind.Quantifies() {
		q[quantifier{kind, store.Range(f)}] = true
		q.collect(meter, store, store.Body(f), seen)
		return
	}
	for _, part := range store.Parts(f) {
		q.collect(meter, store, part, seen)
	}
}
