// Package shred writes terms as SQL for engines that have lists and structs of their own, with no correlated subquery.
//
// A term is put in the normal form of package algebra. A set or a quantifier that reads only the current row becomes
// a function on lists. One that reads tables is shredded: it becomes a table of its own in the WITH clause, with a row
// for each value of its keys, and the rows that need it are joined to that table.
//
// The keys are the inner sides of the equalities that tie it to the outer row. If it depends on that row in any other
// way, the keys are all that it reads there, and it starts from a table of their distinct values. Where the outer rows
// are just the keys of such a table, that table takes their place, so regrouping is a GROUP BY for each level.
//
// A list may hold a set's elements in any order, and more than once. So a set is sorted and rid of repeats, at every
// depth, wherever it is compared. No condition is ever NULL.
package shred
