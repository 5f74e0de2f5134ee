// Package export states determinacy in first-order logic, for other provers.
//
// The axioms describe two instances that agree on their views and inputs, and the
// conjecture is that the target is the same in both. For a set one inclusion is
// enough, by symmetry. Queries, abbreviations and views that nothing reads are inlined.
//
// Each outermost set is a predicate over the columns of its elements, so a flat table
// is a plain relation. A column that holds a set holds an identifier, and one predicate
// for each such type gives an identifier's elements in the same way. Where a prover may
// assume that two inner sets are equal, it gets the equality of their identifiers. Where
// it has to show that, the two inclusions are enough. There is no extensionality axiom.
//
// This is exact. Nested instances give a structure in which each set is its own
// identifier, and there both readings of equality agree. Conversely a model denotes
// nested instances, and they satisfy what it assumed, since equal identifiers denote
// equal sets. So the conjecture follows exactly when the paper's (⋆) holds.
// No answer of the prover depends on this package.
package export
