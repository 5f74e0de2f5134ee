package run

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// classes sorts rows into classes of equal ones, with NULL equal to NULL. It returns their positions, in the order met.
func (in *Interpreter) classes(columns []types.Type, rows []value.Row) (classes [][]int) {
	for i, row := range rows {
		in.meter.Charge(2)
		at := slices.IndexFunc(classes, func(class []int) bool { return in.equalRows(columns, rows[class[0]], row) })
		if at < 0 {
			classes = append(classes, []int{i})
		} else {
			classes[at] = append(classes[at], i)
		}
	}
	return classes
}

func (in *Interpreter) equalRows(columns []types.Type, a, b value.Row) bool {
	in.meter.Charge(2)
	var doubt error
	for i, t := range columns {
		equal := a[i] == nil && b[i] == nil
		if a[i] != nil && b[i] != nil {
			var err error
			equal, err = value.Equal(t, a[i], b[i])
			if isUntold(err) {
				doubt = err // which does not matter if another column differs
				continue
			}
			check(err)
		}
		if !equal {
			return false
		}
	}
	check(doubt)
	return true
}

// distinct returns the position of the first row of each class.
func (in *Interpreter) distinct(columns []types.Type, rows []value.Row, operator string) (firsts []int) {
	for _, class := range in.classes(columns, rows) {
		survivor(pick(rows, class), operator)
		firsts = append(firsts, class[0])
	}
	return firsts
}

// survivor returns the row that an operator keeps of some equal ones.
func survivor(equals []value.Row, operator string) value.Row {
	if !allIdentical(equals) {
		cannotTell("which of two equal values " + operator + " keeps")
	}
	return equals[0]
}

func allIdentical(rows []value.Row) bool {
	for i := 1; i < len(rows); i++ {
		if !slices.EqualFunc(rows[0], rows[i], value.Identical) {
			return false
		}
	}
	return true
}

// isFixed reports whether some rows make the same list, however their ties are broken.
func isFixed(rows []value.Row, runs []int) bool {
	for _, length := range runs {
		if !allIdentical(rows[:length]) {
			return false
		}
		rows = rows[length:]
	}
	return true
}

// sortValues evaluates the keys of an ORDER BY on each row.
func (in *Interpreter) sortValues(keys []plan.SortKey, rows []scope) []value.Row {
	values := make([]value.Row, len(rows))
	for i, s := range rows {
		for _, key := range keys {
			values[i] = append(values[i], in.expr(key.Value, s))
		}
	}
	return values
}

// sorted returns the positions of some rows in the order of their keys, and the lengths of the runs of ties.
// If it cannot tell that order, it says why, and takes all the rows for ties.
func (in *Interpreter) sorted(keys []plan.SortKey, values []value.Row) (order, runs []int, unsorted error) {
	order = upTo(len(values))
	if len(keys) == 0 {
		return order, oneRun(len(order)), nil
	}
	compare := func(a, b int) int { return in.compareRows(keys, values[a], values[b]) }
	unsorted = attempt(func() {
		slices.SortStableFunc(order, compare)
		for i := range order {
			if i == 0 || compare(order[i-1], order[i]) != 0 {
				runs = append(runs, 0)
			}
			runs[len(runs)-1]++
		}
	})
	if unsorted != nil {
		return upTo(len(values)), oneRun(len(values)), unsorted
	}
	return order, runs, nil
}

func (in *Interpreter) compareRows(keys []plan.SortKey, a, b value.Row) int {
	in.meter.Charge(2)
	for i, key := range keys {
		switch {
		case a[i] == nil && b[i] == nil:
			continue
		case a[i] == nil || b[i] == nil:
			if (a[i] == nil) == key.NullsFirst {
				return -1
			}
			return 1
		case key.Using != nil:
			cannotTell("the order of the operator " + key.Using.Name)
		}
		order, err := value.Compare(key.Value.Type(), a[i], b[i])
		check(err)
		if key.Descending {
			order = -order
		}
		if order != 0 {
			return order
		}
	}
	return 0
}

func oneRun(length int) []int {
	if length == 0 {
		return nil
	}
	return []int{length}
}

func upTo(n int) []int {
	positions := make([]int, n)
	for i := range positions {
		positions[i] = i
	}
	return positions
}

func pick[T any](list []T, positions []int) []T {
	picked := make([]T, len(positions))
	for i, at := range positions {
		picked[i] = list[at]
	}
	return picked
}

func typesOf(columns []types.Field) []types.Type {
	all := make([]types.Type, len(columns))
	for i, c := range columns {
		all[i] = c.Type
	}
	return all
}

func exprTypes(list []plan.Expr) []types.Type {
	all := make([]types.Type, len(list))
	for i, e := range list {
		all[i] = e.Type()
	}
	return all
}

// table evaluates some expressions on each row.
func (in *Interpreter) table(list []plan.Expr, rows []scope) []value.Row {
	values := make([]value.Row, len(rows))
	for i, s := range rows {
		values[i] = in.exprs(list, s)
	}
	return values
}
