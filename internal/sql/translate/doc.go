// Package translate translates a PostgreSQL schema and its queries to problems of the nested
// relational calculus. It is trusted: a proof is about its translation.
//
// Reading has two passes. The first applies the statements to a catalog. The second translates
// constraints, views and queries, knowing by then which columns are never NULL. Package layout
// gives the encoding of values. A condition becomes two formulas, for when it is true and when
// it is false; with no NULL in play, the second is the negation of the first.
//
// The invariant: on any database, the translation of a query gives the set of its rows, with
// each array read as a set. Whatever could tell two such databases apart (counting, order, array
// equality) is outside the fragment, so duplicates in a table never matter.
//
// What is outside the fragment in a view or a constraint is left out. That only weakens what a
// proof may assume. A counterexample must also respect what was left out, so each omission comes
// with a caution: a condition inside the fragment under which it cannot matter. Overflow depends on
// the values that atoms are given, so it is ruled out afterwards, by bounds on those values.
package translate
