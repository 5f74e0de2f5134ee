// Package decide settles a question by racing the proof search against the search for a
// finite counterexample, and checks whichever answer comes.
//
// A proof and a counterexample never both exist, so a proof ends the race at once. But both
// searches can find counterexamples, and different ones. Counted steps say which one
// is taken, whichever goroutine finished first: the answer does not depend on
// scheduling, nor on the number of processors.
package decide
