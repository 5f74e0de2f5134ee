package calculus

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
)

// Formulas is a set of closed formulas.
type Formulas = idset.Set[delta0.Formula]

// Members is an ∈-context, the paper's Θ.
type Members = idset.Set[delta0.Member]

// Sequent is Θ; Γ ⊢ Δ: where the memberships and all of Left hold, one of Right does.
type Sequent struct {
	Members     Members
	Left, Right Formulas
}

// OneSided returns the sequent Θ ⊢ ¬Γ, Δ, which is how the focused calculus states q.
func (q Sequent) OneSided() Sequent {
	for f := range q.Left.All() {
		q.Right = q.Right.With(f.Not())
	}
	return Sequent{Members: q.Members, Right: q.Right}
}

// Union returns the sequent with everything in q or r.
func (q Sequent) Union(r Sequent) Sequent {
	return Sequent{q.Members.Union(r.Members), q.Left.Union(r.Left), q.Right.Union(r.Right)}
}

// Within reports whether r is a weakening of q.
func (q Sequent) Within(r Sequent) bool {
	return q.Members.Minus(r.Members).Empty() && q.Left.Minus(r.Left).Empty() && q.Right.Minus(r.Right).Empty()
}

// Calculus names a calculus.
type Calculus uint8

// The calculi.
const (
	HigherLevel    Calculus = iota + 1 // Figure 2, with Cut and Rename
	Focused                            // Figure 3; nothing is on the left but memberships
	FocusedWithCut                     // Figure 3, with Cut
)

// Rule is an inference rule. Below, φ is the step's Principal.
type Rule uint8

// The rules of both calculi.
const (
	// And splits a conjunctive φ on the right: one premise for each part.
	And Rule = iota + 1
	// Or gives the parts of a disjunctive φ on the right.
	Or
	// Forall opens φ = ∀x∈b. ψ on the right with the fresh variable Terms[0].
	Forall
	// Exists instantiates φ on the right with Terms, which the memberships allow:
	// one term in the higher-level calculus, a maximal block in the focused one.
	Exists
	// Distinct closes on two different constants: c = d on the left, or if focused, c ≠ d on the right.
	Distinct

	// The rules of the higher-level calculus only.

	// Ax closes on φ on both sides.
	Ax
	// FalseLeft closes on φ = ⊥ on the left.
	FalseLeft
	// NotLeft gives ¬φ on the right for φ on the left.
	NotLeft
	// NotRight gives ¬φ on the left for φ on the right.
	NotRight
	// Refl gives φ, which is t = t, on the left.
	Refl
	// Repl gives Result on the left: φ, on the left, rewritten by Equality, t = u on the left.
	Repl

	// The rules of the focused calculus only.

	// Equal closes on φ, which is t = t, on the right.
	Equal
	// NotEqual gives Result on the right: the atomic φ, on the right, rewritten by Equality, t ≠ u on the right.
	NotEqual

	// The rules that are in neither figure.

	// Cut has a premise for each of Cuts, which gains that formula on the right, and the
	// negations of those before it. A last premise gains the negations of them all.
	Cut
	// Rename concludes its premise with other variables. Only the higher-level calculus has it.
	Rename
)

// Renaming puts the variable To in the place of From.
type Renaming struct{ From, To delta0.Term }

func (r Rule) String() string {
	names := [...]string{"no rule", "∧", "∨", "∀", "∃", "Distinct", "Ax", "⊥-L", "¬-L", "¬-R", "Refl", "Repl", "=", "≠", "Cut", "Rename"}
	if int(r) >= len(names) {
		return names[0]
	}
	return names[r]
}

// Step is a node of a proof: a sequent and the rule that concludes it. It is not changed once it is built.
type Step struct {
	Sequent
	Rule      Rule
	Principal delta0.Formula
	Equality  delta0.Formula
	Result    delta0.Formula
	Terms     []delta0.Term
	Cuts      []delta0.Formula
	Renamings []Renaming
	Premises  []*Step
}

// Checked is a proof that Check accepted. The zero Checked is not one.
type Checked struct {
	store    *delta0.Store
	calculus Calculus
	claim    Sequent
	steps    []*Step
}

// Valid reports whether Check made c.
func (c Checked) Valid() bool { return c.store != nil }

// Store returns the store of the proof's formulas.
func (c Checked) Store() *delta0.Store { return c.store }

// Calculus returns the calculus that the proof is in.
func (c Checked) Calculus() Calculus { return c.calculus }

// Claim returns the sequent that was proved. The root's own sequent is the part of it that the proof uses.
func (c Checked) Claim() Sequent { return c.claim }

// Root returns the last step.
func (c Checked) Root() *Step { return c.steps[len(c.steps)-1] }

// Steps returns each step once, after its premises. The caller must not change them.
func (c Checked) Steps() []*Step { return c.steps }

// Uses reports whether some step has the given rule.
func (c Checked) Uses(rule Rule) bool {
	return slices.ContainsFunc(c.steps, func(s *Step) bool { return s.Rule == rule })
}

// Size returns the number of steps, counting a shared one once.
func (c Checked) Size() int { return len(c.steps) }
