package run

import (
	"errors"
	"math"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// statement evaluates a target or the definition of a view.
func (in *Interpreter) statement(q *plan.Query) Result {
	in.tryEarly(q)
	return in.query(q, nil)
}

func (in *Interpreter) query(q *plan.Query, outer scope) Result {
	rows := []scope{outer}
	for _, item := range q.From {
		rows = in.join(rows, &plan.Join{Right: item}, outer)
	}
	rows = in.filter(rows, q.Where)
	if q.Grouping != nil {
		rows = in.group(q.Grouping, rows, outer)
	}
	rows = in.filter(rows, q.Having)
	if q.Windows != nil {
		rows = in.windows(q, rows, outer)
	}
	for _, r := range q.Expansions {
		rows = in.join(rows, &plan.Join{Right: r}, outer)
	}

	outputs := make([]plan.Expr, len(q.Outputs))
	for i, o := range q.Outputs {
		outputs[i] = o.Value
	}
	values, keys := in.table(outputs, rows), in.sortValues(q.Order, rows)
	kept := upTo(len(rows))
	if q.Distinct && q.DistinctOn == nil {
		kept = in.distinct(exprTypes(outputs), values, "DISTINCT")
	} else if q.DistinctOn != nil {
		kept = in.distinctOn(q, rows, values, keys)
	}
	order, runs, unsorted := in.sorted(q.Order, pick(keys, kept))
	result := Result{Columns: q.Columns(), Rows: pick(values, pick(kept, order)), Runs: runs, Unsorted: unsorted}
	if q.Offset != nil || q.Limit != nil {
		return in.limit(q, result, outer)
	}
	return result
}

func (in *Interpreter) filter(rows []scope, condition plan.Expr) (kept []scope) {
	for _, s := range rows {
		if in.holds(condition, s) {
			kept = append(kept, s)
		}
	}
	return kept
}

// distinctOn returns the position of the first row, in the query's order, for each value of its DISTINCT ON.
func (in *Interpreter) distinctOn(q *plan.Query, rows []scope, values, keys []value.Row) (kept []int) {
	for _, class := range in.classes(exprTypes(q.DistinctOn), in.table(q.DistinctOn, rows)) {
		order, runs, unsorted := in.sorted(q.Order, pick(keys, class))
		firsts := pick(class, order[:runs[0]])
		if !allIdentical(pick(values, firsts)) {
			tied(unsorted, "which of the tied rows DISTINCT ON keeps")
		}
		kept = append(kept, firsts[0])
	}
	return kept
}

// tied ends an evaluation that depends on the order of rows that are tied, or that could not be sorted.
func tied(unsorted error, what string) {
	if unsorted != nil {
		work.Stop(unsorted)
	}
	cannotTell(what)
}

// limit applies OFFSET and LIMIT. It may cut a run of ties only if its rows are identical.
func (in *Interpreter) limit(q *plan.Query, all Result, outer scope) Result {
	first := in.count(q.Offset, outer, "OFFSET", 0)
	end := first + in.count(q.Limit, outer, "LIMIT", len(all.Rows))
	kept := Result{Columns: all.Columns, Unsorted: all.Unsorted}
	start := 0
	for _, length := range all.Runs {
		run := all.Rows[start : start+length]
		from, to := max(first-start, 0), min(end-start, length)
		start += length
		if from >= to {
			continue
		}
		if q.WithTies && to < length {
			if all.Unsorted != nil {
				work.Stop(all.Unsorted)
			}
			to = length
		}
		if to-from < length && !allIdentical(run) {
			tied(all.Unsorted, "which of the tied rows LIMIT or OFFSET keeps")
		}
		kept.Rows, kept.Runs = slices.Concat(kept.Rows, run[from:to]), append(kept.Runs, to-from)
	}
	return kept
}

// count evaluates a number of rows. If that is absent or NULL, it returns the default.
func (in *Interpreter) count(e plan.Expr, s scope, clause string, byDefault int) int {
	if e == nil {
		return byDefault
	}
	v := in.expr(e, s)
	if v == nil {
		return byDefault
	}
	n := int64(v.(value.Int))
	if n < 0 {
		check(errors.New(clause + " must not be negative"))
	}
	return int(min(n, math.MaxInt32/2))
}
