// Package equal proves that whatever one query returns, another could return.
//
// Both become sums of blocks, by package bag. Two blocks are the same multiset if a matching pairs their rows one to
// one and keeps their values. A matching is a guess: it gives each variable of one block as a term over those of the
// other. What it must meet are obligations, formulas without multisets, for each of which the kernel checks a proof.
// Two aggregates, windows or recursions in an obligation are equal if their inputs are, which is shown in the same way.
//
// The guesses, in guess.go, are not trusted. The rest is.
package equal
