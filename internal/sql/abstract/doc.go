// Package abstract makes the paper's pipeline a finder of rewritings for any SELECT. It is not trusted: what it
// finds is a candidate, which must be proved equal to the target, or confirmed on real values.
//
// It maps a question to one inside the fragment of package translate, in three passes.
//
//  1. Operators that the fragment lacks become calls of unknown functions, or hidden tables (lower.go).
//  2. Columns and expressions that may hold the same value are put in one class, and each function
//     or comparison that the fragment lacks is noted with the classes of its operands (survey.go).
//  3. A function becomes a lookup in a table that has its arguments as a key (symbol.go). A comparison with
//     a constant becomes membership in one of a chain of sets, each inside the next (scale.go).
//
// All those tables are hidden. What a rewriting may compute is given to it as further columns of the
// views instead: a view that shows x also shows lower(x) and x < 5, if the question has those (question.go).
// So a rewriting can use a function only forwards, and to raise it back to the user's own
// expressions is to put them in the place of those columns (raise.go).
//
// That leaves out a function of columns from two views, and an operator that sees duplicates or order. For
// those, the outer part of the target is kept as it is, and only what it reads is rewritten (split.go).
package abstract
