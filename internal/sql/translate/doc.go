// Package translate translates plans to problems of the nested relational calculus. It is trusted: a proof
// that is saved for an SQL problem is about this translation, so its formulas must stay as they are.
//
// Package layout gives the encoding of values. A condition becomes two formulas, for when it is true and when
// it is false; with no NULL in play, the second is the negation of the first.
//
// The invariant: on any database, the translation of a query gives the set of its rows, with each array read as
// a set. Whatever could tell two such databases apart (counting, order, array equality) is outside the fragment,
// and so is any function but a few on arrays and documents. Duplicates in a table therefore never matter.
//
// A view or a constraint that is outside the fragment, or in doubt, is left out. That can only hide a proof, never
// make one. A model of the translation is no more than a candidate, which package confirm must judge.
package translate
