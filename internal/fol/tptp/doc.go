// Package tptp reads function-free first-order problems in TPTP's FOF, CNF and TFF
// syntax, and embeds them in NRC, and so in Δ0. It also writes formulas back.
//
// The domain is a non-empty set of atoms, and a predicate is a set of tuples over it.
// A constant is a variable in the domain, since two
// constants may be equal; only distinct objects and numbers are atoms of their own.
// Each sort of TFF is one more such set.
package tptp
