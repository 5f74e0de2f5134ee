package run

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/scalar"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// either is the key of a group whose rows have equal keys that are not identical. It matters only if it is read.
type either struct{}

func (either) String() string { return "?" }

// group returns a row for each group of each grouping set.
func (in *Interpreter) group(g *plan.Grouping, rows []scope, outer scope) (groups []scope) {
	keys := in.table(g.Keys, rows)
	written := len(g.Keys) - g.Implied
	for _, set := range g.GroupingSets() {
		// An implied key need not have an equality. Every set has the primary key that fixes it.
		compared := slices.DeleteFunc(slices.Clone(set), func(key int) bool { return key >= written })
		narrowed := make([]value.Row, len(keys))
		for i, row := range keys {
			narrowed[i] = pick(row, compared)
		}
		classes := in.classes(exprTypes(pick(g.Keys, compared)), narrowed)
		if len(compared) == 0 && len(classes) == 0 {
			classes = [][]int{nil}
		}
		for _, class := range classes {
			row := make(value.Row, len(g.Keys), len(g.Range.Columns))
			for key := range g.Keys {
				if key >= written || slices.Contains(set, key) {
					row[key] = sharedKey(pick(keys, class), key)
				}
			}
			for _, a := range g.Aggregates {
				row = append(row, in.aggregate(a, pick(rows, class), outer, false))
			}
			for _, arguments := range g.Masks {
				row = append(row, mask(arguments, set))
			}
			groups = append(groups, outer.with(g.Range, row))
		}
	}
	return groups
}

func sharedKey(rows []value.Row, key int) (shared value.Value) {
	for i, row := range rows {
		if i > 0 && !value.Identical(shared, row[key]) {
			return either{}
		}
		shared = row[key]
	}
	return shared
}

// mask is GROUPING(…): a bit for each argument, which is set if the grouping set lacks it.
func mask(arguments, set []int) (bits value.Int) {
	for _, key := range arguments {
		bits *= 2
		if !slices.Contains(set, key) {
			bits++
		}
	}
	return bits
}

// aggregate applies an aggregate to some rows. If inOrder is set, they come in an order that a window fixes.
func (in *Interpreter) aggregate(a *plan.Aggregate, rows []scope, outer scope, inOrder bool) value.Value {
	if a.Func.Origin != plan.Builtin {
		return in.unknown(a.Func)
	}
	rows = in.filter(rows, a.Filter)
	keys := in.sortValues(a.Order, rows)
	if a.WithinGroup {
		return in.withinGroup(a, keys, outer)
	}
	args := in.table(a.Args, rows)
	if a.Distinct {
		var kept []int
		for _, class := range in.classes(exprTypes(a.Args), args) {
			if !a.Func.Is("count") {
				survivor(pick(args, class), "DISTINCT")
			}
			kept = append(kept, class[0])
		}
		args, keys = pick(args, kept), pick(keys, kept)
	}
	order, runs, unsorted := in.sorted(a.Order, keys)
	args = pick(args, order)
	ordered := inOrder || isFixed(args, runs)
	result := in.fold(a, args, ordered)
	if !ordered && a.Order != nil && !value.Settled(result) {
		tied(unsorted, "the order of the tied rows in "+a.Func.Name)
	}
	return result
}

// withinGroup applies an aggregate such as percentile_cont to the values of its ORDER BY.
func (in *Interpreter) withinGroup(a *plan.Aggregate, keys []value.Row, outer scope) value.Value {
	order, runs, unsorted := in.sorted(a.Order, keys)
	keys = pick(keys, order)
	if !isFixed(keys, runs) {
		tied(unsorted, "which of two equal values "+a.Func.Name+" keeps")
	}
	direct := in.exprs(a.Args, outer)
	for i, key := range keys {
		keys[i] = slices.Concat(direct, key)
	}
	return in.fold(a, keys, true)
}

func (in *Interpreter) fold(a *plan.Aggregate, rows []value.Row, ordered bool) value.Value {
	args := make([][]value.Value, len(rows))
	for i, row := range rows {
		args[i] = row
	}
	return in.told(scalar.Aggregate(a, args, ordered))
}
