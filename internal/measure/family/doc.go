// Package family writes problems that grow with one number, each with its right
// verdict and, if it is determined, a rewriting. They show how a prover's cost grows
// with join length, width, depth of nesting, the number of views and the number of cases.
package family
