// Package results holds the measurements of a benchmark run: their saved form,
// the figures that follow from them, and the reports that show them.
//
// Only measurements are saved. Every summary is computed from them when it is
// shown, so merged shards give the same report as one run would.
package results
