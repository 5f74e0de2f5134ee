package run

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func (in *Interpreter) setOperation(op *plan.SetOp, columns []types.Field, s scope) (rows []value.Row) {
	left := in.nested(op.Left, s).Rows
	both := slices.Concat(left, in.nested(op.Right, s).Rows)
	if op.Kind == plan.Union && op.All {
		return both
	}
	for _, class := range in.classes(typesOf(columns), both) {
		inLeft, _ := slices.BinarySearch(class, len(left))
		count := copies(op, inLeft, len(class)-inLeft)
		if op.Kind == plan.Except {
			class = class[:inLeft]
		}
		if count > 0 {
			rows = append(rows, slices.Repeat([]value.Row{survivor(pick(both, class), "a set operation")}, count)...)
		}
	}
	return rows
}

// copies returns how often a set operation gives a row, from how often each side has it.
func copies(op *plan.SetOp, left, right int) int {
	if !op.All {
		left, right = min(left, 1), min(right, 1)
	}
	switch op.Kind {
	case plan.Intersect:
		return min(left, right)
	case plan.Except:
		return left - right
	}
	return 1
}

func (in *Interpreter) recursion(r *plan.Recursion, s scope) (all []value.Row) {
	round := in.query(r.Start, s).Rows
	defer delete(in.rounds, r)
	for range maxRounds {
		known := len(all)
		all = append(all, round...)
		if !r.All {
			all = pick(all, in.distinct(typesOf(r.Columns), all, "UNION"))
		}
		in.counted(len(all))
		if len(all) == known {
			return all
		}
		in.rounds[r] = slices.Clone(all[known:])
		round = in.query(r.Step, s).Rows
	}
	cannotTell("whether the recursion " + r.Name + " ends")
	return nil
}
