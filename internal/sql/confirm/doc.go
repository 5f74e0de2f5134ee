// Package confirm checks counterexamples on real values, with the interpreter of package run. It is trusted:
// only it can make a Pair or a Difference, and whatever finds the databases need not be right.
//
// It demands more of sameness than of difference. Two results of a view are the same only if their values are
// identical, so not 1.0 and 1.00. Two results of a query differ only if SQL's own equality tells them apart,
// whichever way PostgreSQL breaks the ties and orders the arrays that the query leaves open.
package confirm
