// Package nrc is the nested relational calculus: its types, typed terms,
// problems and values, with the printer and the evaluator. The evaluator is
// trusted: it confirms every counterexample.
//
// Terms are immutable and may share subterms, so a walk over a term that was not
// read from a file should memoise. A variable is its *Var: names are for people
// only, and the printer keeps apart two variables that have the same name.
package nrc
