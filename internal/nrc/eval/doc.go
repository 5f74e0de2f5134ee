// Package eval evaluates terms of the nested relational calculus quickly, and finds the constraints that an instance
// breaks. No verdict rests on it: counterexamples are confirmed by package naive, with which its tests compare it.
package eval
