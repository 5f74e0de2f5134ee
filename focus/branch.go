package focus

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// A branch has every formula that the replay has met since the root, on the right of a one-sided sequent.
type branch struct {
	store   *delta0.Store
	meter   *work.Meter
	states  []state // by formula
	trail   []change
	unsplit int              // how many conjunctions are present and not yet split
	derived []delta0.Formula // the equalities that were derived at once, whose steps are still to be built
	witnesses
}

// A state is what the branch knows of a formula.
type state struct {
	recipe  *recipe     // how to get it, if it was promised
	witness delta0.Term // of a ∀: its variable
	arm     int32       // of a conjunction that has been split: 1 + the part taken
	present bool        // the focused proof has it here; of a ∨ or a ∀, so has it their parts
	spread  bool        // of a ∨: its existential-leading parts are present
}

type change struct {
	formula delta0.Formula
	before  state
	unsplit int
}

func (b *branch) state(formula delta0.Formula) state {
	if int(formula) < len(b.states) {
		return b.states[formula]
	}
	return state{}
}

// edit returns the state of formula, to be changed until the next undo.
func (b *branch) edit(formula delta0.Formula) *state {
	b.meter.Charge(1)
	if int(formula) >= len(b.states) {
		b.states = slices.Grow(b.states, int(formula)+64-len(b.states))
		b.states = b.states[:cap(b.states)]
	}
	b.trail = append(b.trail, change{formula, b.states[formula], b.unsplit})
	return &b.states[formula]
}

// undo takes the branch back to when its trail had the given length.
func (b *branch) undo(length int) {
	for _, c := range slices.Backward(b.trail[length:]) {
		b.states[c.formula], b.unsplit = c.before, c.unsplit
	}
	b.trail = b.trail[:length]
}

// arrive makes formula present, with all that ∨ and ∀ give of it. It appends the formulas that those steps open.
func (b *branch) arrive(formula delta0.Formula, opened []delta0.Formula) []delta0.Formula {
	if b.state(formula).present {
		return opened
	}
	b.edit(formula).present = true
	switch kind := b.store.Kind(formula); {
	case kind.Conjunctive():
		b.unsplit++
	case kind == delta0.Forall:
		opened = b.arrive(b.body(formula), append(opened, formula))
	case kind.Disjunctive():
		opened = append(opened, formula)
		for i := range b.store.Len(formula) {
			opened = b.arrive(b.store.Part(formula, i), opened)
		}
	}
	return opened
}

// spread is arrive for just the parts that cannot break the focus, and that ∨ alone gives.
func (b *branch) spread(formula delta0.Formula, opened []delta0.Formula) []delta0.Formula {
	switch kind, s := b.store.Kind(formula), b.state(formula); {
	case s.present || s.spread:
	case kind.Atomic() || kind == delta0.Exists:
		b.edit(formula).present = true
	case kind.Disjunctive():
		b.edit(formula).spread = true
		opened = append(opened, formula)
		for i := range b.store.Len(formula) {
			opened = b.spread(b.store.Part(formula, i), opened)
		}
	}
	return opened
}
