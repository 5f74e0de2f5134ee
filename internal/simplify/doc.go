// Package simplify turns the term that extraction gives into one that a person would have
// written, and proves that it equals the target.
//
// Since that second proof is what makes the answer right, any step before it may guess.
// A start is a first term to shrink. One is made from the interpolant κ alone, by giving its variables
// ranges (package ranges). If that is large, the query with views in the place of its tables goes first.
// Moves then shrink a start: drop a test, an arm or a binder, merge two binders, join two arms. A move
// is kept if the term still has the target's value on a pool of legal instances. When no move
// is left the prover is asked, once. A countermodel joins the pool, and shrinking resumes from
// the last term that survives it. Other starts, and expansions, which lengthen a term so that it
// may shrink further, compete with the first certified term for a bounded number of steps.
//
// What is proved is the term as it is written (package sugar), so nothing here, nor in
// focusing or extraction, is trusted for a certified answer.
package simplify
