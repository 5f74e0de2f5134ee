package certify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bag"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// doubt returns a bag.Unsupported if PostgreSQL may read the text of a rewriting otherwise than its plan says, or refuse it.
func (r *Rewriting) doubt(meter *work.Meter) error {
	if !plannable(r.query) {
		return bag.Unsupported{What: "a FULL JOIN with no equality between its sides, which PostgreSQL may refuse to run"}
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

func hasUncertainRow(q *plan.Query) (found bool) {
	plan.Inspect(q, func(n plan.Node) bool {
		row, ok := n.(*plan.Row)
		found = found || ok && row.Result.Uncertain
		return !found
	})
	return found
}

// plannable reports whether PostgreSQL can plan each FULL JOIN of a query. It needs a constant condition, or an equality between the two sides.
func plannable(q *plan.Query) bool {
	can := true
	plan.Inspect(q, func(n plan.Node) bool {
		if j, ok := n.(*plan.Join); ok && j.Kind == plan.Full {
			_, constant := j.On.(*plan.Const)
			can = can && (j.On == nil || constant || equatesSides(j, j.On))
		}
		return can
	})
	return can
}

// equatesSides reports whether a conjunct of a condition equates a value of one side of a join with a value of the other.
func equatesSides(j *plan.Join, cond plan.Expr) bool {
	switch e := cond.(type) {
	case *plan.Logic:
		return (e.Op == plan.And || e.Op == plan.Or && len(e.Args) == 1) && slices.ContainsFunc(e.Args, func(part plan.Expr) bool { return equatesSides(j, part) })
	case *plan.Call:
		if e.Func.Name != "=" || len(e.Args) != 2 || e.Args[0].Type().Is("box", "circle", "line", "lseg", "path") {
			return false
		}
		of := func(value plan.Expr, side, other plan.From) bool { return reads(value, side) && !reads(value, other) }
		return of(e.Args[0], j.Left, j.Right) && of(e.Args[1], j.Right, j.Left) || of(e.Args[1], j.Left, j.Right) && of(e.Args[0], j.Right, j.Left)
	}
	return false
}

func reads(value plan.Expr, item plan.From) bool {
	if j, ok := item.(*plan.Join); ok {
		return reads(value, j.Left) || reads(value, j.Right)
	}
	return slices.Contains(plan.FreeRanges(value), item.(*plan.Range))
}
