// Package parse reads SQL scripts with PostgreSQL's own grammar. It is the only package
// that needs cgo; without it, Parse says so.
//
// A script is first cut into statements, as psql would cut it. That pass follows psql's own
// commands and variables, drops the data of COPY, and bounds the size and depth of each statement, so that
// the C parser neither overflows its stack nor runs long without a look at the context.
//
// The tree has the node and field names of PostgreSQL's parsenodes.h, cut down to those that
// bear on a problem. A node of any other kind is a Node with no field set.
package parse
