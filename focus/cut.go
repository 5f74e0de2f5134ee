package focus

import (
	"errors"
	"maps"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/saturate"
)

// A web is a Cut step with all those that it reaches through Cut steps alone. A SAT solver's proof is one web.
// Each other premise is focused once, on the branch below the web, and the cuts are made again over the results.
// So however often the web shares a step, its size stays the same.
type web struct {
	*focuser
	formulas map[delta0.Formula]delta0.Formula // those that it cuts on and their negations, as the branch has them
	needs    []delta0.Term                     // their variables
	focused  map[*calculus.Step]*calculus.Step
}

// reachCut is reach for a Cut step, which needs its variables to have been introduced.
func (f *focuser) reachCut(g goal) *calculus.Step {
	w := web{focuser: f, formulas: map[delta0.Formula]delta0.Formula{}, focused: map[*calculus.Step]*calculus.Step{}}
	w.survey(g.step, map[*calculus.Step]bool{})
	for _, v := range w.needs {
		if universal := f.opener(v); universal == 0 {
			f.cutOn[v] = true
		} else if !f.state(universal).present {
			return f.obtain(f.first(universal), g)
		}
	}
	return w.rebuild(g.step)
}

func (w *web) survey(s *calculus.Step, seen map[*calculus.Step]bool) {
	if s.Rule != calculus.Cut || seen[s] {
		return
	}
	seen[s] = true
	w.meter.Charge(work.Steps(2 * len(s.Premises)))
	for _, given := range s.Cuts {
		if w.formulas[given] == 0 {
			ours := w.rename(given)
			w.formulas[given], w.formulas[given.Not()] = ours, ours.Not()
			w.needs = append(w.needs, w.store.FreeVars(ours)...)
		}
	}
	for _, premise := range s.Premises {
		w.survey(premise, seen)
	}
}

func (w *web) rebuild(s *calculus.Step) *calculus.Step {
	if proof := w.focused[s]; proof != nil {
		return proof
	}
	if s.Rule != calculus.Cut {
		w.focused[s] = w.alone(s)
		return w.focused[s]
	}
	cuts, premises := make([]delta0.Formula, len(s.Cuts)), make([]*calculus.Step, len(s.Premises))
	for i, given := range s.Cuts {
		cuts[i] = w.formulas[given]
	}
	for i, premise := range s.Premises {
		w.meter.Charge(16)
		premises[i] = w.rebuild(premise)
	}
	w.focused[s] = w.build.Cut(cuts, premises...)
	return w.focused[s]
}

// alone focuses a premise on a branch that gains only the cut formulas which that premise uses.
func (w *web) alone(s *calculus.Step) *calculus.Step {
	start, before := len(w.trail), len(w.derived)
	var gained, opened []delta0.Formula
	for given := range s.OneSided().Right.All() {
		if ours := w.formulas[given]; ours != 0 && !w.has(ours) {
			gained = append(gained, ours)
		}
	}
	for _, formula := range gained {
		opened = w.arrive(formula, opened)
	}
	proof := w.conclude(opened, w.derive(before, w.replay(s)))
	w.undo(start)
	return proof
}

// replayRenaming replays a Rename step as its premise, with the branch's variables. So it makes a copy each time.
func (f *focuser) replayRenaming(s *calculus.Step) *calculus.Step {
	// The subproofs of other copies are about other variables, so it is not worth looking through them.
	outer, proved := f.renamed, f.proved
	f.renamed, f.proved = maps.Clone(outer), map[goal][]*calculus.Step{}
	for _, r := range s.Renamings {
		f.renamed[r.From] = f.store.SubstituteTerm(r.To, outer)
	}
	proof := f.replay(s.Premises[0])
	f.renamed, f.proved = outer, proved
	return proof
}

// withoutCuts proves the same again with no cut, from only what proof uses.
// The search is complete, so it finds such a proof.
func withoutCuts(meter *work.Meter, proof calculus.Checked) (calculus.Checked, error) {
	claim, unused := proof.Claim(), proof.Claim()
	for formula := range proof.Conclusion().OneSided().Right.All() {
		unused.Left, unused.Right = unused.Left.Without(formula.Not()), unused.Right.Without(formula)
	}
	used := calculus.Sequent{
		Members: proof.Conclusion().Members, Left: claim.Left.Minus(unused.Left),
		Right: claim.Right.Minus(unused.Right),
	}
	found, err := saturate.SearchWith(meter, proof.Store(), used, saturate.Options{NoCuts: true})
	if err != nil {
		return calculus.Checked{}, err
	}
	if found.Proof == nil {
		return calculus.Checked{}, errors.New("focus: the search refutes a sequent that has a proof")
	}
	return calculus.Check(meter.Context(), proof.Store(), calculus.HigherLevel, claim, found.Proof)
}
