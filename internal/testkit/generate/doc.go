// Package generate writes seeded random problems, for testing the whole pipeline.
//
// A problem looks like one that a person might bring: a few tables, up to three
// levels deep, with keys, foreign keys and other constraints; views that split,
// flatten, join, filter and regroup them; and one query. Every column has a
// domain, and only columns of one domain are compared, so joins mean something.
//
// The query of an even seed reads only the views, by name or written out, so it is
// determined by construction. That of an odd seed reads the tables, and may go either way.
package generate
