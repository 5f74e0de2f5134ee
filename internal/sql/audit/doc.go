// Package audit tells, for each column of each table, how much of it can be learned from what is visible.
//
// One part is trusted: links.go, which finds the columns that nothing visible depends on. It errs towards dependence.
// The other columns are searched, within small counted budgets. That a column is exposed is proved by package certify,
// on a text like any rewriting. That a legal row meets a condition, and that a view changes with a column, are shown by
// databases that package confirm has checked. So the guesses at conditions and at databases need not be right.
package audit
