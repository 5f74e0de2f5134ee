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
package saturate
