// Package interpolate gives the paper's interpolation and parameter collection theorems on their own.
//
// Both start from assumptions that are divided into Left and Right. The one search proves the theorem's
// hypothesis, packages focus and extract read a term off that proof, and the term is made smaller for
// as long as the search can still prove the theorem's conclusion of it. None of that is trusted: a result
// is certified by proving the conclusion of the text that is printed.
package interpolate
