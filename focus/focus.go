package focus

import (
	"errors"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/proof/derive"
)

// Focus returns a checked proof of what proof proves, in the paper's focused calculus. It
// can take time exponential in the size of proof, and stops with the meter's error.
func Focus(meter *work.Meter, proof calculus.Checked) (calculus.Checked, error) {
	if proof.Uses(calculus.Cut) {
		var err error
		proof, err = withoutCuts(meter, proof)
		if err != nil {
			return calculus.Checked{}, err
		}
	}
	return KeepingCuts(meter, proof)
}

// KeepingCuts is Focus, except that the cuts of proof stay.
// Extraction needs no more, and the result can be exponentially smaller.
func KeepingCuts(meter *work.Meter, proof calculus.Checked) (calculus.Checked, error) {
	if !proof.Valid() {
		return calculus.Checked{}, errors.New("focus: the proof has not been checked")
	}
	if proof.Calculus() != calculus.HigherLevel {
		return proof, nil
	}
	target := calculus.Focused
	if proof.Uses(calculus.Cut) {
		target = calculus.FocusedWithCut
	}
	store, steps := proof.Store(), proof.Steps()
	f := &focuser{
		branch:  &branch{store: store, meter: meter, witnesses: newWitnesses(proof, steps)},
		members: proof.Conclusion().Members,
		build:   derive.Builder{Store: store},
		renamed: map[delta0.Term]delta0.Term{},
		proved:  map[goal][]*calculus.Step{},
	}
	var root *calculus.Step
	err := work.Run(func() {
		defer store.Heed(meter)()
		var opened []delta0.Formula
		for formula := range proof.Conclusion().OneSided().Right.All() {
			opened = f.arrive(formula, opened)
		}
		root = f.conclude(opened, f.derive(0, f.replay(steps[len(steps)-1])))
	})
	if err != nil {
		return calculus.Checked{}, err
	}
	focused, err := calculus.Check(meter.Context(), store, target, proof.Claim(), root)
	if _, wrong := errors.AsType[*calculus.StepError](err); wrong {
		err = fmt.Errorf("focus: the focused proof is wrong: %w", err)
	}
	return focused, err
}

type focuser struct {
	*branch
	build   derive.Builder
	members calculus.Members // of the root
	// renamed takes a variable of the given proof to the branch's, where they differ.
	renamed map[delta0.Term]delta0.Term
	// proved has the proofs found for each goal, the last used at the end.
	proved map[goal][]*calculus.Step
}

// A goal is a point of the replay that needs a formula to be present: a split or a leaf.
// Without a step, a conjunction is to be closed against its negation. Without a formula, the step is a Cut.
type goal struct {
	formula delta0.Formula
	step    *calculus.Step
}

// replay returns a focused proof, from formulas that are present, in the place of s.
// What it promises on the way stays on the branch, for the caller to undo.
func (f *focuser) replay(s *calculus.Step) *calculus.Step {
	for ; ; s = s.Premises[0] {
		f.meter.Charge(2)
		switch s.Rule {
		case calculus.And:
			return f.reach(goal{f.rename(s.Principal), s})
		case calculus.Cut:
			return f.reach(goal{step: s})
		case calculus.Rename:
			return f.replayRenaming(s)
		case calculus.Distinct, calculus.FalseLeft:
			return f.reach(goal{formula: s.Principal.Not()})
		case calculus.Ax:
			return f.axiom(f.rename(s.Principal))
		case calculus.Or:
			f.promiseParts(f.rename(s.Principal))
		case calculus.Exists:
			f.promiseInstance(f.rename(s.Principal), f.store.SubstituteTerm(s.Terms[0], f.renamed))
		case calculus.Repl:
			f.promiseReplacement(f.rename(s.Equality).Not(), f.rename(s.Principal).Not(), f.rename(s.Result).Not())
		case calculus.Forall:
			given, ours := s.Terms[0], f.promiseWitness(f.rename(s.Principal))
			if _, stale := f.renamed[given]; stale || given != ours {
				return f.replayRenamed(s.Premises[0], given, ours)
			}
		}
	}
}

func (f *focuser) replayRenamed(s *calculus.Step, given, ours delta0.Term) *calculus.Step {
	before, had := f.renamed[given]
	f.renamed[given] = ours
	proof := f.replay(s)
	f.renamed[given] = before
	if !had {
		delete(f.renamed, given)
	}
	return proof
}

func (f *focuser) rename(formula delta0.Formula) delta0.Formula {
	if len(f.renamed) == 0 {
		return formula
	}
	f.meter.Charge(16)
	return f.store.Substitute(formula, f.renamed)
}

// axiom closes a branch that has formula and its negation.
func (f *focuser) axiom(formula delta0.Formula) *calculus.Step {
	switch f.store.Kind(formula) {
	case delta0.Forall:
		y := f.promiseWitness(formula)
		return f.axiom(f.promiseInstance(formula.Not(), y))
	case delta0.And, delta0.Equiv:
		f.promiseParts(formula.Not())
		return f.reach(goal{formula: formula})
	case delta0.Equal:
		t, _ := f.store.Sides(formula)
		trivial := f.store.Same(t, t)
		f.promiseRewritten(formula.Not(), formula, trivial)
		return f.reach(goal{formula: trivial})
	}
	return f.axiom(formula.Not())
}
