// Package sugar writes a term in normal form as a person would: with in, subset, minus,
// intersect, if, flatten, forall and whole rows where they are shorter, binders in an order
// in which each joins an earlier one, and variables named after their sets.
// It keeps the term's value on every instance.
package sugar
