// Package focus turns a proof in the higher-level calculus into a focused one.
// It is the paper's last appendix, carried over to Δ0 and to proofs that are DAGs.
//
// The appendix permutes one pair of steps at a time. Here the given proof is
// instead replayed once, from the root, on a branch that is never weakened.
// Sequents are read one-sided, so ¬-L and ¬-R do nothing.
//
// An ∃ or Repl step is not made where it stands. It only leaves a recipe for what
// it gives, which is then promised. The step is made when a split or a leaf needs
// a promised formula, and in that branch alone. So a conjunction that an instance
// gives never waits in a sequent. (Equalities are the exception: while no conjunction
// is waiting they are derived at once, which keeps more subproofs shared.) A formula
// that is present is taken apart by ∨ and ∀ as soon as it arrives, which leaves only
// conjunctions to break the focus.
//
// If the proof above an ∃ or ≠ step turns out to split a conjunction that was present
// below it, that split is made first, and the proof is replayed in each arm. This is
// the appendix's one permutation that copies, and the only source of its exponential
// bound. It cannot be avoided: the calculus forbids the step until the split is made.
//
// The other rules go the same way. An instance that is again an ∃ is never made, so
// blocks are maximal. A compound formula given by Repl is never made: a step on it
// is a step on its source, whose parts are rewritten in turn, down to atoms. Ax on a
// compound formula is replayed as its expansion. Refl is not needed, since t ≠ u
// rewrites itself to whatever t ≠ t could give.
//
// A Rename step is replayed as a copy of its premise. Cuts are either kept where they
// stand, which is all that extraction needs, or removed by a search that uses none.
//
// Every focused subproof is kept with the step that it replays, and is used again
// on any branch that has what it uses. Nothing here is trusted: the result is checked.
package focus
