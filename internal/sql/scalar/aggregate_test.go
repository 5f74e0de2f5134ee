package scalar_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/scalar"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

const aggregateNames = `count sum avg min max bool_and bool_or every bit_and bit_or bit_xor array_agg string_agg
	json_agg jsonb_agg json_object_agg jsonb_object_agg variance var_samp var_pop stddev stddev_samp stddev_pop
	mode percentile_disc percentile_cont`

func (j *judge) aggregates() {
	for name := range strings.FieldsSeq(aggregateNames) {
		j.overloads(name, builtin.Functions(plan.Name{Name: name}), j.aggregate)
	}
}

func (j *judge) aggregate(o builtin.Overload, argTypes []types.Type) bool {
	table := make([]arguments, 1+j.IntN(5)) // its first row only gives the types, and the direct arguments
	for i := range table {
		for column, t := range argTypes {
			arg := j.random(t)
			if direct := o.WithinGroup && column == 0 && len(argTypes) > 1; direct && i > 0 {
				arg = table[0][0]
			} else if direct && t.Is("float8") {
				arg = j.literal(t, j.oneOf("0|0.25|0.5|0.5|0.9|1|0.3|2"))
			}
			table[i] = append(table[i], arg)
		}
	}
	exprs, _, direct := table[0].split()
	call := resolve(o, exprs)
	if call == nil {
		return false
	}
	a := &plan.Aggregate{Func: call.Func, Args: exprs, Result: call.Result, WithinGroup: o.WithinGroup}
	var rows [][]value.Value
	var lists []string
	for i, row := range table {
		_, values, sql := row.split()
		rows, lists = append(rows, values), append(lists, "("+strings.Join(append([]string{fmt.Sprint(i)}, sql...), ", ")+")")
	}
	rows = rows[1:]
	columns := []string{"column2", "column3"}[:len(exprs)]
	applied := o.Name + "(" + []string{"*", "column2", "column2, column3"}[len(exprs)] + ")"
	if last := len(exprs) - 1; o.WithinGroup {
		a.Args, a.Order = exprs[:last], []plan.SortKey{{Value: exprs[last]}}
		applied = fmt.Sprintf("%s(%s) WITHIN GROUP (ORDER BY %s)", o.Name, strings.Join(direct[:last], ""), columns[last])
		if argTypes[last].Is("json") || !sortByLast(rows, argTypes[last]) {
			return false
		}
	}
	query := "SELECT " + applied + " FROM (VALUES " + strings.Join(lists, ", ") + ") AS v WHERE column1 > 0"
	result, err := scalar.Aggregate(a, rows, true)
	if !o.WithinGroup {
		unordered, unorderedErr := scalar.Aggregate(a, rows, false)
		j.covers(query, unordered, unorderedErr, result, err)
		j.Shuffle(len(rows), func(i, k int) { rows[i], rows[k] = rows[k], rows[i] })
		shuffled, shuffledErr := scalar.Aggregate(a, rows, true)
		j.covers(query, unordered, unorderedErr, shuffled, shuffledErr)
	}
	query, result = comparably(query, result)
	return j.expect(o.Name, query, err, result)
}

func sortByLast(rows [][]value.Value, t types.Type) bool {
	known := true
	slices.SortFunc(rows, func(a, b []value.Value) int {
		order, err := value.Compare(t, a[len(a)-1], b[len(b)-1])
		known = known && err == nil
		return order
	})
	return known
}

// inAnyOrder checks that what a function says of arrays whose order is not known holds for a random order of them.
func (j *judge) inAnyOrder(query string, args []value.Value, f func([]value.Value) (value.Value, error)) {
	marked, shuffled := slices.Clone(args), slices.Clone(args)
	for i, arg := range args {
		marked[i], shuffled[i] = j.disorder(arg)
	}
	general, generalErr := f(marked)
	particular, particularErr := f(shuffled)
	j.covers(query, general, generalErr, particular, particularErr)
}

// disorder returns a value with some of its arrays marked Unordered, and with the same ones shuffled.
func (j *judge) disorder(v value.Value) (marked, shuffled value.Value) {
	switch v := v.(type) {
	case value.Array:
		items := slices.Clone(v.Items)
		j.Shuffle(len(items), func(i, k int) { items[i], items[k] = items[k], items[i] })
		return value.Array{Items: v.Items, Unordered: true}, value.Array{Items: items}
	case value.JSONB:
		a, b := v, v
		a.Items, b.Items = slices.Clone(v.Items), slices.Clone(v.Items)
		for i, item := range v.Items {
			x, y := j.disorder(item)
			a.Items[i], b.Items[i] = x.(value.JSONB), y.(value.JSONB)
		}
		if v.Kind == value.JSONArray && j.IntN(3) > 0 {
			a.Unordered = true
			j.Shuffle(len(b.Items), func(i, k int) { b.Items[i], b.Items[k] = b.Items[k], b.Items[i] })
		}
		return a, b
	}
	return v, v
}

// covers checks that a result for one order is among those that a result for every order stands for.
func (j *judge) covers(query string, general value.Value, generalErr error, particular value.Value, particularErr error) {
	if errors.Is(generalErr, value.ErrCannotTell) || errors.Is(particularErr, value.ErrCannotTell) {
		return
	}
	same := value.Identical(general, particular)
	if !value.Settled(general) && particular != nil {
		a, b := []byte(general.String()), []byte(particular.String())
		slices.Sort(a)
		slices.Sort(b)
		same = slices.Equal(a, b)
	}
	if !same || (generalErr == nil) != (particularErr == nil) {
		j.Errorf("%s\n\tis %v (%v) in every order, but %v (%v) in one", query, general, generalErr, particular, particularErr)
	}
}
