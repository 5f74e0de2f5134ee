package simplify

import (
	"cmp"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// Sizes of terms, in tokens.
const (
	// From largeSize on, a countermodel refutes too few moves at a time, so a term is certified before it is shrunk.
	largeSize = 150
	// From largeRaw on, shrinking the raw term takes longer than certifying a term of the query's own shape.
	largeRaw = 600
	// maxRaw is the largest raw term that still counts as a rewriting when the deadline leaves no time to simplify it.
	maxRaw = 2000
	// Above maxWritten a term is treated as a DAG only: writing it out with sugar takes more than linear time.
	maxWritten = 20_000
	// maxCopied bounds a term of the query's own shape, which gets no sugar, once its definitions are written out.
	maxCopied = 200_000
	// A quantified test below minReplaced is hardly longer than a comparison, and one below minTied hides no join.
	minReplaced = 16
	minTied     = 20
)

// Bounds on the moves at one place. Each move costs an evaluation on the pool, and some lists grow as a square.
const (
	maxPaths       = 8  // views and fields that may replace a set
	maxJoined      = 12 // arms or disjuncts among which every pair is tried
	maxSpread      = 4  // arms that an expansion makes
	maxComparisons = 48 // that may replace a quantified test
	maxSources     = 12 // binders, and views, among which a field is looked for by its name
	lookBack       = 4  // last terms that are written out, in case an earlier one reads shorter
)

// When a start is worth making.
const (
	// minCases unions and disjunctions in a large start suggest a case split for each field.
	minCases = 4
	// maxKey bounds the fields of a key that is looked for. Each try is a claim.
	maxKey = 3
	// With fewer than minCombined views of the target's type, the proof gives as good a Boolean combination.
	minCombined = 4
	// maxIdleViews that the proof did not use may stay in play. They can give a shorter term, but slow every claim.
	maxIdleViews = 16
	// maxChain bounds the tables that are rewritten one from another. Each takes a run of the whole pipeline.
	maxChain = 100
)

// When to stop shrinking all the way between two claims.
const (
	// After maxRefutations countermodels the pool is plainly too weak.
	maxRefutations = 10
	// wideJoin is the fewest binders for which the pool gets random instances at once. On one row a join
	// looks like its product, and a wide product is slow to refute.
	wideJoin = 5
	// maxUndecided claims of one attempt may end without a verdict. Each spends its whole budget.
	maxUndecided = 3
)

// Steps for evaluation. A start may take startSteps on one instance, and the result of a move moveSteps. Either
// gets stepsPerToken more for each token, and moveFactor times the most that any term has needed there.
// A term that needs more is rejected: it is a product that nobody would want to run.
const (
	startSteps    work.Steps = 100_000
	moveSteps     work.Steps = 200
	stepsPerToken work.Steps = 4
	moveFactor               = 6
)

// sampleSteps bounds the check of a made-up instance. Those only save claims, and so must cost less than one.
const sampleSteps work.Steps = 40_000

// Bounds on making one up.
const (
	sampleRepairs = 12   // rows that are deleted to make it legal
	maxNumbered   = 2000 // parts of a numbered one, which double with each level of nesting
)

// What a claim costs besides its search: to translate it, and to confirm a countermodel.
// That is also enough to make a meter look at its context.
const (
	claimSteps work.Steps = 4096
	factSteps  work.Steps = 200 // for each view and constraint
)

// retryFactor is how many times more steps a claim gets when it is the best hope of any certificate.
const retryFactor = 10

// budgets are in steps. A certificate proves much what the proof of determinacy did, so they grow with that.
type budgets struct {
	extract   work.Steps // for the first try at the raw term
	claim     work.Steps // for one claim
	undecided work.Steps // what is left for claims that end without a verdict
	first     work.Steps // for one attempt, while nothing is certified
	further   work.Steps // for one attempt after that, counted from the last improvement
	limit     work.Steps // caps the last three, for the parts of the target too
}

func newBudgets(task Task) budgets {
	proof, limit := task.Steps, cmp.Or(task.Limit, work.Unlimited)
	return budgets{
		extract:   2_000_000 + proof/2,
		claim:     400_000 + 6*proof,
		undecided: min(limit, 30_000_000+6*proof),
		first:     min(limit, 50_000_000+50*proof),
		further:   min(limit, 1_000_000+2*proof),
		limit:     limit,
	}
}
