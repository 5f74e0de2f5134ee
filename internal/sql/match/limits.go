package match

// These bound the guessing. Each is far above what the test problems need, and only cuts off searches that would grow
// exponentially.
const (
	// maxMappings is how many ways of mapping one view's atoms to a block's are examined.
	maxMappings = 48
	// maxCovers is how many covers with several uses are assembled for one block.
	maxCovers = 150
	// maxResults is how many of those are kept.
	maxResults = 6
	// maxJoinsBack is how many uses are added to a cover only for the columns that it lacks.
	maxJoinsBack = 12
	// maxRelated is how many columns are tried when a law looks for one that tells the value of an expression.
	maxRelated = 24
	// maxTries is how many views or conditions are tried as the one that splits a block.
	maxTries = 6
	// maxArms is how many views may be stacked.
	maxArms = 400
)

// These rank the guesses, in the units of size: about one for each token.
const (
	sizeOfRange = 3
	// sizeOfCorrelation is added for a subquery that PostgreSQL runs once for each row.
	sizeOfCorrelation = 18
	// sizeOfReshaping is added for leaving the form in which the query was written.
	sizeOfReshaping = 6
	// sizeOfLostOrder is added for leaving out an ORDER BY.
	sizeOfLostOrder = 1000
)

// stepsPerTry is charged for each step of a search that does little else.
const stepsPerTry = 20

const (
	// maxPasses is how many times the target is rewritten, each time with the next best rewriting of each subquery.
	maxPasses = 3
	// sampleCount is how many databases a guess is tried on.
	sampleCount = 16
	// sampleSteps is the budget for making them, and screenSteps that for trying one guess. A guess that overruns it
	// is kept.
	sampleSteps = 2_000_000
	screenSteps = 1_000_000
)
