package saturate

import "github.com/nrcprove/nrcprove/internal/limit/work"

// These numbers change how fast an answer comes, and never which.

// Rounds.
const (
	// firstBudget is for the first round, which is enough for nearly all everyday problems.
	firstBudget work.Steps = 200_000
	// budgetGrowth makes some round long enough for any proof, and the earlier ones cheap beside it.
	budgetGrowth = 3
	// A lazy or explicit round gets one step for every minorShare of a guided round, which decides far more problems.
	minorShare = 6
	// otherWayAfter is how long a search runs before it tries its caller's other way.
	// Most proofs come sooner, and with no cut.
	otherWayAfter work.Steps = 150_000
	// fairShare is how many witnesses and choices the heuristics get for each fair step.
	fairShare = 128
)

// The order of work. A delay is counted in generations of witnesses.
const (
	// rowDelay is how long a witness in a set of the sequent waits. Inner sets are filled first: otherwise
	// a row is copied while it is still empty, and so is the copy, for ever. Splits go first too, since
	// each new row multiplies the joins that every arm must repeat.
	rowDelay rank = 2
	// duplicateDelay is how long a split at a duplicate element waits. It is seldom needed at all.
	duplicateDelay rank = 8
	// recentSplits is how many of the latest splits are surveyed again before a choice.
	// A merge or a new element can doom an arm, and no wait list tells of that.
	recentSplits = 8
	// offDemandDelay is how long an instance waits that leads to no row which the goal asks about.
	offDemandDelay rank = 8
	// manyMatches is how many instances of the query's join are made before any is put off. A small join is better
	// matched in full: the goal can then compare the row that it finds with the one that it wants, column by column.
	manyMatches = 200
	// manyRules is the number of ∀ over one set beyond which a new row goes to those of the query first.
	manyRules = 32
	// doubtsPerRestart is how many ∃ get a witness at each restart though they are true.
	doubtsPerRestart = 4
	// activityGrowth makes a conflict count twice as much as one about 23 conflicts earlier.
	activityGrowth = 1.03
	// A split of the goal counts goalWeight times in conflicts. Before any, it counts as 1/goalHandicap
	// of a conflict, which is enough to go before the splits that have been in none.
	goalWeight, goalHandicap = 10, 100
	// wideRow is the number of columns from which a row of the goal is compared column by column.
	wideRow = 3
	// manyElements is the size from which a search looks for novel rows. Below it, breadth is cheap.
	manyElements = 64
	// Of every narrowTurns rows, all but one may go to rows with a new narrow trait, of which there are few.
	narrowTurns = 4
)

// The SAT solver.
const (
	// firstPatience is how many conflicts pass before the solver is called. A proof that needs
	// fewer is found sooner than the clauses are written, and then has no cuts.
	firstPatience = 16
	// A guide starts with firstCredit. Each conflict adds one, and takes off missCost if the solver cannot be
	// told of it. A guide with no credit is dropped: the work is then in new elements, of which the solver's
	// models only make more.
	firstCredit = 8
	missCost    = 3
	// solverDiscount of the solver's steps count as one against a round's budget.
	// What it learns is lost when the round ends, and it gets far more done in a step.
	solverDiscount = 256
)

// Subgoals.
const (
	// subgoalStart is how long a search runs before it looks for subgoals, each of which compiles the claim again.
	subgoalStart work.Steps = 10_000
	// A search for a subgoal may take subgoalBudget steps, and as many more as the search that starts it has taken.
	subgoalBudget work.Steps = 50_000
	// A search spends at most one step in wastedShare on subgoals that it fails to prove, apart from the last.
	wastedShare = 4
)

// Sizes below which a plain scan is faster than an index or a memo.
const (
	fewMembers    = 8       // of a class
	fewWatches    = 16      // gathered by one evaluation
	fewParameters = 16      // of a shape
	memoCost      = 120     // the cost of a shape from which its values are worth remembering
	memoSize      = 1 << 14 // the most that are remembered; the table grows with that of the facts
)
