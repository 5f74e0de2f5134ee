// Package delta0 has the paper's Δ0 formulas (its section 3): equalities between
// atoms, closed under ∧, ∨ and quantifiers bounded by a set.
//
// Terms and formulas are hash-consed in a Store, so equal ids mean equal syntax
// up to the names of bound variables, which are de Bruijn indices. Formulas are
// in negation normal form, and the id of ¬φ is that of φ with its lowest bit
// flipped.
//
// Records and n-ary connectives abbreviate the paper's pairs and binary ones. A
// term is a constant, or a variable followed by fields, so it needs no ×β or ×η.
// The equivalence t ≡ u of two sets is one node, which Part unfolds on demand.
//
// Nothing is normalised behind the caller's back: t = u and u = t are different
// formulas, and substitution keeps a formula's shape.
package delta0
