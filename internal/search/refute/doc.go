// Package refute finds, shrinks and shows finite counterexamples.
//
// The search evaluates a problem's terms on symbolic data. A stored set is a
// few slots, each with a bit that says whether it is there; an atom is a few
// bits; a formula is a gate of a hash-consed circuit. A SAT solver looks for bits
// that satisfy the circuit, and the bounds on slots and atoms grow until it finds some.
//
// Nothing here is trusted. Only package confirm makes a valid Counterexample.
package refute
