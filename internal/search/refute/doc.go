// Package refute finds, confirms, shrinks and shows finite counterexamples.
//
// The search evaluates a problem's terms on symbolic data. A stored set is a
// few slots, each with a bit that says whether it is there; an atom is a few
// bits; a formula is a gate of a hash-consed circuit. A SAT solver looks for bits
// that satisfy the circuit, and the bounds on slots and atoms grow until it finds some.
//
// The search and the shrinker are not trusted. Only confirm.go makes a valid
// Counterexample, from what the evaluator says of the problem as it was read.
package refute
