// Package builtin describes PostgreSQL's own types, functions, operators, casts and system relations, and those of
// the extensions that come with it. It is trusted.
//
// The facts are in the folder table, which the command in the folder generate writes from the catalog of a
// PostgreSQL 15. Only table/newer.tsv, the functions that versions 16 to 18 added, is kept by hand.
// Each file is sorted lines of tab-separated fields, and is searched where it lies: nothing is loaded at start-up,
// and each answer is made anew.
//
// In the files a type is its name in pg_type, with + before it if it is an extension's and [] after it for an array.
package builtin

//go:generate go run ./generate
