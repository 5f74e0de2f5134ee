// Package eval evaluates terms of the nested relational calculus, and finds the constraints that an instance
// breaks. It is trusted: it confirms every counterexample. Its tests compare it with plain nested loops.
package eval
