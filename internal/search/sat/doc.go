// Package sat is a compact incremental CDCL solver.
//
// It has two watched literals with blockers, first-UIP learning with clause
// minimisation, an activity heap, phase saving, Luby restarts, deletion of
// learnt clauses by glue, and assumptions with a core. Its methods are in the
// shape of the gini solver's. A tracing solver also gives a resolution proof.
//
// It is built for many small problems: a new solver allocates nothing, and
// clauses and watches live in arenas without pointers. Variables that no
// conflict has touched are decided oldest first, and false first. The same calls
// give the same answers, models and step counts.
//
// It is not trusted: what is built from its answers is checked elsewhere.
package sat
