package calculus

import (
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
	names := [...]string{
		"no rule", "∧", "∨", "∀", "∃", "Distinct", "Ax", "⊥-L", "¬-L", "¬-R", "Refl", "Repl", "=", "≠", "Cut", "Rename",
	}
	if int(r) >= len(names) {
		return names[0]
	}
	return names[r]
}

// Step is a node of a proof: a sequent and the rule that concludes it.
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
