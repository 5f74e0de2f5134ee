// Package bag translates plans to the multisets of package logic. It is trusted.
//
// The invariant: on a legal database on which a plan raises no error, its translation has the plan's rows, as often.
// A function that is not understood is opaque, and so is an operator such as a window or a recursion: it is some
// function of its input, the same one wherever it is used.
//
// Two values may be equal and yet differ, as 1.0 and 1.00 do. So a value is two atoms: its class, which equal values
// share, and its form, which tells them apart. The form of a number is its scale. Comparisons see classes only, and
// an opaque function sees both.
//
// Where PostgreSQL has a choice, as between rows that tie, the result depends on a constant that stands for
// that choice. Each plan numbers its own choices. So if two translations are equal, then whatever one plan
// returns, the other could return.
package bag
