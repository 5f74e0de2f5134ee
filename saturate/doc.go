// Package saturate searches for a proof of a Δ0 sequent, or for a countermodel.
// It is not trusted: its proofs are checked and its models confirmed by others.
//
// The search reads a sequent as a branch of facts assumed true, and grows the
// branch from the root. An ∃ gets a fresh element, fixed once for that fact; a ∀
// is instantiated with the elements made for its set; an ∨ is split.
//
// The branch is also a finite structure, whose atoms differ unless they are
// equated. Only what is false in it is expanded, and if nothing is, it is a
// countermodel. Four rules keep it small. Cheap and inner work goes first
// (agenda.go). Equivalent sets are one set (class.go), and an element is carried
// from one to the other only when an instance needs it there. An element that
// an older one can stand for is left out (duplicate.go). And a fact that the
// branch assumes, up to its equations, counts as true (evaluate.go).
// Three more keep it on course: rows of a new kind get ahead of older ones
// (novelty.go), a large join of the query looks only for the row in question
// (demand.go), and inner sets are compared once for each kind of place (subgoal.go).
//
// When the branch closes, the conflict is walked down the trail as in a CDCL
// solver, but only through rules of the calculus. So each lemma learnt is a
// sequent with a proof (lemma.go), reusing a lemma shares a subproof, and the last
// lemma is the proof of the claim (proof.go). Once conflicts are many, a SAT solver
// takes over the choices (guide.go), and its proofs become cuts (resolution.go).
//
// A share of the work goes to the oldest missing step, false or not (fair.go),
// which makes the search complete. docs/search.md gives the argument.
// The numbers that tune all this are in tuning.go.
//
// # Words
//
//	shape     a formula with numbered parameters in the place of its terms
//	slot      a term that is an atom or a set
//	fact      a shape applied to slots; the trail lists those that the branch assumes
//	witness   the one element that is made for an ∃ fact
//	leaf      an atom or a set among the fields of an element
//	class     the slots that the branch has equated
//	duty      a fact of the branch that the structure must still be made, or kept, true to
//	watch     a note on a class, to look at a duty again when the class changes
//	split     a disjunction; its parts are its arms, and an arm on trial is a choice
//	level     a choice and all that follows it, up to the next
//	lemma     some facts that cannot all hold, with a proof of that
//	landmark  an atom of the claim, or of the first witness of some shape
//	trait     what a new row would be like, said with no atom but landmarks
//	stem      the first part of the branch, which the SAT solver takes as given
package saturate
