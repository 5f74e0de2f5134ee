// Package file reads and writes proofs as text (docs/proofs.md), and prints them as outlines and as LaTeX.
//
// A file states a proof's root sequent, and then each step's rule and formula, root first. The reader works out
// the other sequents from the leaves down, as the least that each subproof uses, and hands the result to
// package calculus. So a proof that it returns is a checked proof of the sequent that was stated. Whether
// that is the right sequent for a problem is for package witness to say.
//
// Terms are read straight into their normal form, so ×η only names the fields of a variable, and ×β does nothing.
package file
