// Package bind turns the syntax tree of a SELECT into a plan. It resolves names, has package typing choose the
// overloads and conversions, and rejects what PostgreSQL rejects, in PostgreSQL's words. It is trusted.
//
// Each SELECT is a level, which knows the FROM items that can be named, and the clause that is being read.
// The clauses are read in PostgreSQL's order, and at first all their expressions speak of the FROM items. An
// aggregate is noted at the level that it belongs to, and a stand-in takes its place. When the whole SELECT has been
// read, what follows the grouping is rewritten to speak of the groups, and then the set-returning calls are lifted out.
//
// Special syntax becomes a call of a plan.Form, whose name is its SQL: ($1)[$2] for a subscript, ($1)[$2:$3] for
// a slice, CURRENT_DATE, XMLCONCAT($1, $2), and so on. A FROM item whose meaning is not followed is a plan.Unread.
//
// An error ends the work at once, by work.Stop. The exported functions catch it.
package bind
