package focus

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

// reach returns a focused proof for g, from formulas that are present. It leaves the branch as it was.
func (f *focuser) reach(g goal) *calculus.Step {
	f.meter.Charge(16)
	proof, absent := f.recall(g)
	if proof != nil && absent == 0 {
		return proof
	}
	start := len(f.trail)
	switch {
	case absent != 0:
		proof = f.obtain(f.first(absent), g)
	case g.formula == 0:
		proof = f.reachCut(g)
	default:
		proof = f.reachFormula(g)
	}
	f.undo(start)
	if known := f.proved[g]; len(known) == 0 || known[len(known)-1] != proof {
		f.proved[g] = append(known, proof)
	}
	return proof
}

func (f *focuser) reachFormula(g goal) *calculus.Step {
	source := f.source(g.formula)
	arm := func(i int) *calculus.Step {
		before := len(f.derived)
		part := f.followPart(g.formula, source, i)
		if g.step == nil {
			return f.derive(before, f.axiom(part))
		}
		return f.derive(before, f.replay(g.step.Premises[i]))
	}
	switch s, kind := f.state(source), f.store.Kind(source); {
	case s.arm != 0:
		return arm(int(s.arm - 1))
	case !s.present:
		return f.obtain(f.first(source), g)
	case kind == delta0.Equal:
		return f.build.Equal(source)
	case kind == delta0.NotEqual:
		return f.build.Distinct(source)
	}
	return f.split(source, arm)
}

// mostRecalled is how many of a goal's proofs are tried again. Where focusing blows up, a goal has
// exponentially many, and trying them all would square the time.
const mostRecalled = 1024

// recall returns an earlier proof for g that fits the branch, with a formula that must still be
// obtained for it, if any.
func (f *focuser) recall(g goal) (*calculus.Step, delta0.Formula) {
	known := f.proved[g]
	known = known[max(len(known)-mostRecalled, 0):]
	for i, proof := range slices.Backward(known) {
		if absent, ok := f.fits(proof); ok {
			copy(known[i:], known[i+1:])
			known[len(known)-1] = proof
			return proof, absent
		}
	}
	return nil, 0
}

// fits reports whether all that proof uses is present, or else can be obtained without breaking the focus.
func (f *focuser) fits(proof *calculus.Step) (absent delta0.Formula, ok bool) {
	splits := false
	usable := func(formula delta0.Formula) bool {
		f.meter.Charge(1)
		s := f.state(formula)
		if !s.present {
			absent = formula
		}
		splits = splits || f.store.Kind(formula).Conjunctive()
		return s.arm == 0 && (s.present || f.obtainable(formula)) && (!splits || absent == 0)
	}
	for formula := range proof.Right.All() {
		if !usable(formula) {
			return 0, false
		}
	}
	for m := range proof.Members.Minus(f.members).All() {
		y, set := f.store.Membership(m)
		if universal := f.opener(y); universal == 0 || f.store.Range(universal) != set || !usable(universal) {
			return 0, false
		}
	}
	return absent, true
}

// split concludes a conjunction that is present, from a proof for each arm.
// It stops at an arm that does not use its part.
func (f *focuser) split(conjunction delta0.Formula, arm func(i int) *calculus.Step) *calculus.Step {
	premises := make([]*calculus.Step, f.store.Len(conjunction))
	for i := range premises {
		start, part := len(f.trail), f.store.Part(conjunction, i)
		f.edit(conjunction).arm = int32(i + 1)
		f.unsplit--
		opened := f.arrive(part, nil)
		premises[i] = f.conclude(opened, arm(i))
		f.undo(start)
		if !premises[i].Right.Has(part) {
			return premises[i]
		}
	}
	return f.build.And(conjunction, premises...)
}

// obtain makes the one ∃ or ≠ step that gives wanted, and goes on to g. If the proof above
// the step splits a conjunction from below it, obtain starts again with that split.
func (f *focuser) obtain(wanted delta0.Formula, g goal) *calculus.Step {
	start := len(f.trail)
	var around []delta0.Formula // the disjunctions that wanted is in, innermost first
	result, r := wanted, f.state(wanted).recipe
	for r.rule == calculus.Or {
		around = append(around, r.from)
		result, r = r.from, f.state(r.from).recipe
	}
	opened := f.spread(result, nil)
	for _, disjunction := range slices.Backward(around) {
		if !slices.Contains(opened, disjunction) {
			opened = append(opened, disjunction)
		}
	}
	opened = f.arrive(wanted, opened)
	premise := f.conclude(opened, f.reach(g))
	f.undo(start)
	if !premise.Right.Has(result) {
		return premise
	}
	if waiting := f.waiting(premise, result); waiting != 0 {
		return f.split(waiting, func(int) *calculus.Step { return f.reach(g) })
	}
	if r.rule == calculus.Exists {
		return f.build.Exists(r.from, r.terms, premise)
	}
	return f.build.NotEqual(r.equality, r.from, result, premise)
}

// waiting returns a conjunction of the sequent of proof, other than given: one that proof splits early.
func (f *focuser) waiting(proof *calculus.Step, given delta0.Formula) delta0.Formula {
	for formula := range proof.Right.All() {
		if formula == given || !f.store.Kind(formula).Conjunctive() {
			continue
		}
		s := proof
		for s.Rule != calculus.And || s.Principal == given || !proof.Right.Has(s.Principal) {
			f.meter.Charge(1)
			s = s.Premises[slices.IndexFunc(s.Premises, func(p *calculus.Step) bool { return p.Right.Has(formula) })]
		}
		return s.Principal
	}
	return 0
}

// derive puts under proof the ≠ steps for the equalities that were derived at once, but for the first few.
func (f *focuser) derive(but int, proof *calculus.Step) *calculus.Step {
	for _, formula := range slices.Backward(f.derived[but:]) {
		r := f.state(formula).recipe
		proof = f.build.NotEqual(r.equality, r.from, formula, proof)
	}
	f.derived = f.derived[:but]
	return proof
}

// conclude puts under proof the ∨ and ∀ steps that opened the given formulas, in that order from the root.
func (f *focuser) conclude(opened []delta0.Formula, proof *calculus.Step) *calculus.Step {
	for _, formula := range slices.Backward(opened) {
		f.meter.Charge(8)
		if f.store.Kind(formula) == delta0.Forall {
			proof = f.build.Forall(formula, f.state(formula).witness, proof)
		} else {
			proof = f.build.Or(formula, proof)
		}
	}
	return proof
}
