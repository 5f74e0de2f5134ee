package collide

import "github.com/nrcprove/nrcprove/internal/limit/work"

// How long a search goes on for a better pair than one that it has.
const (
	// patienceForExact is long, since a pair whose views agree only as sets is a weaker answer.
	patienceForExact work.Steps = 3_000_000
	// patienceForEvaluated is short, since large schemas often have a view that no row can avoid.
	patienceForEvaluated work.Steps = 100_000
	// shrinkSteps is given to shrinking on top of the caller's budget, so that a late find is shown as well as any.
	shrinkSteps work.Steps = 4_000_000
)

// Bounds on what is built. Passing one only loses a candidate.
const (
	maxRows    = 400 // in a database; a crowd and its parents fit
	maxCrowd   = 130 // copies of a row, for a count or a LIMIT; more would be no example to read
	maxSlots   = 80  // tables in one pattern, since views on views can double them at each level
	maxHints   = 512 // for one class of columns
	maxOrigins = 24  // columns that one expression is traced to
	maxLength  = 300 // of a text that is made to have a certain length
	maxPlants  = 8   // in one episode; the counterexamples that people meet need no more
	// maxRemembered bounds the hashed databases and results, and so the memory. Past it they are forgotten.
	maxRemembered = 1 << 16
)

// The shape of the search.
const (
	variants         = 24 // patterns for each query, which differ in the arms and outer joins that they fill
	solveRounds      = 6  // passes over the goals, of which a later one may undo an earlier one
	redraws          = 4  // from the palette, for a key that is taken, before it gets a value from outside
	cellsPerTry      = 3  // that are tried to meet one condition
	valuesPerTry     = 24 // that are tried in one cell to meet one condition
	editsPerRow      = 12 // in an episode, for each row that it starts with
	minEdits         = 8
	stepsForResult   = 20_000 // of one query, in one of the first episodes
	stepsForEdits    = 40_000 // in one of the first episodes
	episodesPerRaise = 25     // after so many, episodes may spend that much more, and have one more row
	plantUpTo        = 20     // rows, in one of the first episodes
	maxEdits         = 120
	seedEdits        = 200 // around a seed, which is likely to be close to a counterexample
	obviousUpTo      = 6   // the first episodes also change each column that no view reads
	triesPerSample   = 6
)
