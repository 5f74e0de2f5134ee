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
// Every closed formula is well typed, since no other can be made. Same compares only
// terms of one type. Only Nest and Part add a quantifier, and they take only closed
// formulas and variables that fit their sets. Instantiate, Substitute and Replace put in
// only closed terms of the right type. Each panics if it is asked for anything else.
//
// Nothing is normalised behind the caller's back: t = u and u = t are different
// formulas, and substitution keeps a formula's shape.
package delta0
