package confirm

import (
	"maps"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// How is the plainest way in which two results surely differ.
type How uint8

// The ways to differ. Only InSets counts unless a question is exact.
const (
	NoDifference How = iota
	InSets           // one has a row that the other lacks, even with arrays as sets
	InMultisets      // in how often a row or an element occurs, or in the order of an array
	InOrder          // no order of the rows is right for both
	InTypes          // two queries have columns of different types
	InOrderFixed     // the first query fixes an order, and the second is free to break it
)

// keying is one of value's functions that give equal values equal bytes.
type keying func([]byte, types.Type, value.Value) ([]byte, error)

// contrast returns how two results with as many columns differ. If it finds no difference,
// the error says what it had to pass over.
func contrast(a, b run.Result, exact bool) (How, error) {
	left, right, doubt := rowKeys(a, b, func([]value.Value) keying { return value.AppendSetKey })
	if !maps.EqualFunc(tally(left), tally(right), func(int, int) bool { return true }) {
		return InSets, nil
	}
	if !exact {
		return NoDifference, doubt
	}
	left, right, doubt = rowKeys(a, b, finestKeying)
	switch {
	case !maps.Equal(tally(left), tally(right)):
		return InMultisets, nil
	case !canStartWith(left, a.Runs, right, b.Runs) || !canStartWith(right, b.Runs, left, a.Runs):
		return InOrder, nil
	case doubt == nil && a.Unsorted != nil:
		doubt = a.Unsorted
	case doubt == nil:
		doubt = b.Unsorted
	}
	return NoDifference, doubt
}

// finestKeying tells the orders of arrays apart, if all those in a column are fixed.
func finestKeying(column []value.Value) keying {
	if value.Settled(value.Record(column)) {
		return value.AppendKey
	}
	return value.AppendBagKey
}

// rowKeys gives each row of two results a key. Rows with different keys surely differ.
// Of a column whose values cannot be compared it keeps only which are NULL, and returns the reason.
func rowKeys(a, b run.Result, choose func(column []value.Value) keying) (left, right []string, doubt error) {
	keys := make([]string, len(a.Rows)+len(b.Rows))
	for i := range a.Columns {
		var column []value.Value
		for _, row := range slices.Concat(a.Rows, b.Rows) {
			column = append(column, row[i])
		}
		cells, err := cellKeys(a.Columns[i].Type, b.Columns[i].Type, column, choose(column))
		if doubt == nil {
			doubt = err
		}
		for at, v := range column {
			switch {
			case v == nil:
				keys[at] += "-"
			case err != nil:
				keys[at] += "?"
			default:
				keys[at] += "=" + cells[at]
			}
		}
	}
	return keys[:len(a.Rows)], keys[len(a.Rows):], doubt
}

// cellKeys returns the keys of a column's values, some of which are of the type t and the rest of the type u.
func cellKeys(t, u types.Type, column []value.Value, key keying) ([]string, error) {
	common, converted := t, false
	for _, family := range [][]string{{"numeric", "int2", "int4", "int8"}, {"text", "varchar", "name"}} {
		if !t.Same(u) && t.Is(family...) && u.Is(family...) {
			common, converted = types.Builtin(family[0]), true
		}
	}
	if !converted && !t.Plain().Same(u.Plain()) ||
		!value.Comparable(t) && converted || !value.Comparable(u) && converted {
		return nil, value.CannotTell("how " + t.String() + " compares with " + u.String())
	}
	keys := make([]string, len(column))
	for i, v := range column {
		var err error
		if v != nil && converted {
			v, err = value.Parse(common, v.String())
		}
		if err != nil {
			return nil, err
		}
		bytes, err := key(nil, common, v)
		if err != nil {
			return nil, err
		}
		keys[i] = string(bytes)
	}
	return keys, nil
}

func tally(keys []string) map[string]int {
	counts := map[string]int{}
	for _, key := range keys {
		counts[key]++
	}
	return counts
}

// canStartWith reports whether, for each place where a run of ties ends in the first list, the second list can have
// the same rows before that place. The lists have the same rows, as often.
func canStartWith(first []string, firstRuns []int, second []string, secondRuns []int) bool {
	place := 0
	for _, length := range firstRuns {
		place += length
		// the second list has its first must rows before the place, and only some of its first may rows
		must, may := 0, 0
		for i := 0; may < place; i++ {
			must, may = may, may+secondRuns[i]
		}
		if !within(second[:must], first[:place]) || !within(first[:place], second[:may]) {
			return false
		}
	}
	return true
}

func within(part, whole []string) bool {
	counts := tally(whole)
	for _, key := range part {
		counts[key]--
		if counts[key] < 0 {
			return false
		}
	}
	return true
}
