package bench

import (
	"fmt"

	"github.com/nrcprove/nrcprove/internal/measure/results"
)

// Results are the measurements of a run, from [Run], [Parse] or [Results.Merge]. They never change.
type Results struct{ run *results.Run }

// Format is a way to show results.
type Format string

// The formats.
const (
	Table Format = "table"
	CSV   Format = "csv"
	JSON  Format = "json" // the saved form, which Parse reads
	SVG   Format = "svg"  // a cactus plot
)

// Render returns the results in a format.
func (r *Results) Render(format Format) ([]byte, error) {
	switch format {
	case Table:
		return r.run.Table(), nil
	case CSV:
		return r.run.CSV()
	case JSON:
		return r.run.JSON()
	case SVG:
		return r.run.SVG(), nil
	}
	return nil, fmt.Errorf("no format is named %q", format)
}

// Parse reads results that were rendered as JSON. The name is for messages.
func Parse(name string, saved []byte) (*Results, error) {
	run, err := results.Parse(name, saved)
	if err != nil {
		return nil, err
	}
	return &Results{run}, nil
}

// Merge joins two shards of one suite, run with the same solvers and settings.
func (r *Results) Merge(shard *Results) (*Results, error) {
	run, err := results.Merge(r.run, shard.run)
	if err != nil {
		return nil, err
	}
	return &Results{run}, nil
}

// Compare returns a table of how nrcprove's results changed from r to a later run,
// and the number of problems that are no longer decided rightly. Problems are matched
// by their text, and it is an error if none match.
func (r *Results) Compare(later *Results) (table []byte, lost int, err error) {
	return results.Compare(r.run, later.run)
}

// Trouble is what makes a run fail. A timeout does not.
type Trouble struct {
	Wrong   []string // a message for each verdict that contradicts the expected one, or nrcprove's
	Invalid int      // problems that nrcprove could not read
	Crashed int      // problems on which it had an internal error
	Missing int      // problems of the suite that were not run, such as those of other shards
}

// Trouble says what went wrong.
func (r *Results) Trouble() Trouble {
	return Trouble{r.run.Faults(), r.run.Count(results.Invalid), r.run.Count(results.Crashed),
		r.run.SuiteSize - len(r.run.Problems)}
}
