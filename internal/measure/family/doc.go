// Package family writes problems that grow with one number, each with its right
// verdict and, if it is determined, a rewriting. They show how a prover's cost grows
// with join length, width, depth of nesting and the number of views.
package family
