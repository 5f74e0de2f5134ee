package abstract

import "github.com/nrcprove/nrcprove/internal/limit/work"

type steps = work.Steps

const (
	// stageSteps bounds each stage of one attempt. The problems that the pipeline solves at all take a tenth of it.
	stageSteps steps = 3_000_000
	// plainerSteps bounds each proof that makes the SQL plainer.
	plainerSteps steps = 200_000
	// maxViews is how many of the views nearest to the target are used. Each adds to every round of the search.
	maxViews = 24
	// maxComputed bounds the further columns of one view.
	maxComputed = 24
	// maxParts bounds the tables of a target that are rewritten one by one.
	maxParts = 6
)
