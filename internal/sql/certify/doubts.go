package certify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bag"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// doubt returns a bag.Unsupported if PostgreSQL may read the text of a rewriting otherwise than its
// plan says, or refuse it.
func (r *Rewriting) doubt(meter *work.Meter) error {
	if !plan.Plannable(r.query) {
		return bag.Unsupported{What: plan.UnplannableJoin}
	}
	if blanksUnsurely(r.query) || blanksUnsurely(r.question.Target.Query) {
		return bag.Unsupported{What: plan.UnsureBlank}
	}
	at := slices.IndexFunc(r.reads, func(read *plan.Relation) bool { return read.RowType.Uncertain })
	if at < 0 {
		return nil
	}
	script, err := parse.Parse(meter.Context(), "rewriting", []byte(r.text))
	if err != nil {
		return err
	}
	return work.Run(func() {
		if uses := script.Statements[0].Uses(meter); uses.Star || uses.Natural || hasUncertainRow(r.query) {
			work.Stop(bag.Unsupported{What: "the list of the columns of " + r.reads[at].SQL + ", which is not certain"})
		}
	})
}

// blanksUnsurely looks at each block of a query, and of the views that it reads.
func blanksUnsurely(root *plan.Query) (found bool) {
	visit := func(n plan.Node) bool {
		q, ok := n.(*plan.Query)
		found = found || ok && q.BlanksUnsurely()
		return !found
	}
	plan.Inspect(root, visit)
	for _, read := range plan.DependenceOf(root).Relations {
		if read.Query != nil {
			plan.Inspect(read.Query, visit)
		}
	}
	return found
}

func hasUncertainRow(q *plan.Query) (found bool) {
	plan.Inspect(q, func(n plan.Node) bool {
		row, ok := n.(*plan.Row)
		found = found || ok && row.Result.Uncertain
		return !found
	})
	return found
}
