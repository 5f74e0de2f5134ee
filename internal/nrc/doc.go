// Package nrc is the nested relational calculus: its types, typed terms,
// problems and values. The packages below it read, print and evaluate them.
//
// Terms are immutable and may share subterms, so a walk over a term that was not
// read from a file should memoise. A variable is its *Var: names are for people
// only, and the printer keeps apart two variables that have the same name.
package nrc
