// Package ddl runs a script as PostgreSQL would, and gives the catalog that results. It is trusted.
//
// Statements apply in order. A view, a constraint or an index is bound when it is created, so it refers to
// tables, columns and types by address, and a later RENAME leaves it right. Whatever can be dropped is an
// object, which knows the objects that use it. DROP follows those links, and so does a change of columns,
// which patches the plans of the users in place.
//
// A statement that may or may not run, such as one in a DO block, is not applied. What it may alter is doubted
// instead: a constraint becomes Doubtful, a view loses its definition, and a table gets a Doubt.
//
// Some things are settled only at the end: what each function may read, which constraints hold of all the
// children of a table, and the constraints that domains and the bounds of partitions put on tables.
//
// Where PostgreSQL would run a statement, names resolve as they do there. Where it would fail for want of
// a name, the reader tries harder, because people append to dumps and write files out of order: it looks
// in public, in the one schema that has the name, and further down the file.
package ddl
