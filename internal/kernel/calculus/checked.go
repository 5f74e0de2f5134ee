package calculus

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

// Checked is a proof that Check accepted. The zero Checked is not one.
//
// Nothing outside this package can change it. It keeps its own copy of the steps and hands out only further
// copies, a Sequent is made of immutable sets, and a store only ever gains formulas.
type Checked struct {
	store    *delta0.Store
	calculus Calculus
	claim    Sequent
	steps    []kept // premises first, so the root is last
}

// kept is a step that shares no memory with any that a caller has.
type kept struct {
	step     Step    // without Premises
	premises []int32 // their positions in Checked.steps
}

// alone returns a copy of s without its premises.
func (s *Step) alone() Step {
	copied := *s
	copied.Terms, copied.Cuts = slices.Clone(s.Terms), slices.Clone(s.Cuts)
	copied.Renamings, copied.Premises = slices.Clone(s.Renamings), nil
	return copied
}

// keep copies the steps, which stand at the given positions.
func keep(steps []*Step, position map[*Step]int32) []kept {
	copies := make([]kept, len(steps))
	for i, s := range steps {
		copies[i] = kept{s.alone(), make([]int32, len(s.Premises))}
		for j, premise := range s.Premises {
			copies[i].premises[j] = position[premise]
		}
	}
	return copies
}

// Valid reports whether Check made c.
func (c Checked) Valid() bool { return c.store != nil }

// Store returns the store of the proof's formulas.
func (c Checked) Store() *delta0.Store { return c.store }

// Calculus returns the calculus that the proof is in.
func (c Checked) Calculus() Calculus { return c.calculus }

// Claim returns the sequent that was proved.
func (c Checked) Claim() Sequent { return c.claim }

// Conclusion returns the sequent of the root: the part of the claim that the proof uses.
func (c Checked) Conclusion() Sequent { return c.steps[len(c.steps)-1].step.Sequent }

// Steps returns a new copy of the proof: each step once, after its premises, so the root is last.
func (c Checked) Steps() []*Step {
	copies, steps := make([]Step, len(c.steps)), make([]*Step, len(c.steps))
	for i := range c.steps {
		k := &c.steps[i]
		copies[i], steps[i] = k.step.alone(), &copies[i]
		copies[i].Premises = make([]*Step, len(k.premises))
		for j, position := range k.premises {
			copies[i].Premises[j] = steps[position]
		}
	}
	return steps
}

// Root returns the root of a new copy of the proof. It shares no step with the result of another call, or of Steps.
func (c Checked) Root() *Step { return c.Steps()[len(c.steps)-1] }

// Uses reports whether some step has the given rule.
func (c Checked) Uses(rule Rule) bool {
	return slices.ContainsFunc(c.steps, func(k kept) bool { return k.step.Rule == rule })
}

// Size returns the number of steps, counting a shared one once.
func (c Checked) Size() int { return len(c.steps) }
