// Package layout says what SQL's types and values are in the nested relational calculus.
//
// A scalar is an atom, and its NULL is the constant null. An array is a set and a row is a
// record. Where one of those may be NULL it is wrapped, as (present: 'true', value: v) or
// (present: null, value: the default of the type).
//
// Scalar types that compare with each other form a family. A constant is an atom that shows its
// family and its canonical spelling, so two constants are the same atom exactly when SQL calls
// them equal. Queries compare only within a family. So an instance may use one atom in two
// families: each family gives it a value of its own.
//
// This package and write hold all that is particular to PostgreSQL's way of writing things.
package layout
