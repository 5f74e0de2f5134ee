package scalar

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// group is an aggregate with the rows of its arguments.
type group struct {
	*plan.Aggregate
	rows    [][]value.Value
	ordered bool
}

// Aggregate computes an aggregate from the rows of its arguments, after FILTER, DISTINCT and ORDER BY. Ordered
// says that PostgreSQL sees them in just this order.
// With WITHIN GROUP, each row has the direct arguments and then the sorted values.
func Aggregate(a *plan.Aggregate, rows [][]value.Value, ordered bool) (value.Value, error) {
	if a.Func.Origin != plan.Builtin {
		return nil, named(errUnknown, a.Func)
	}
	result, err := group{a, rows, ordered}.compute()
	if err == nil {
		result, err = narrow(result, a.Result)
	}
	if err != nil {
		return nil, named(err, a.Func)
	}
	return result, nil
}

func (g group) compute() (value.Value, error) {
	name := g.Func.Name
	switch {
	case g.WithinGroup:
		return g.withinGroup()
	case name == "count" && len(g.Args) == 0:
		return value.Int(len(g.rows)), nil
	case name == "count":
		return value.Int(len(g.present(0))), nil
	}
	switch name {
	case "array_agg", "json_agg", "jsonb_agg", "json_object_agg", "jsonb_object_agg":
		if len(g.rows) == 0 {
			return nil, nil
		}
		return g.collect()
	case "sum", "avg", "min", "max", "bool_and", "bool_or", "every", "bit_and", "bit_or", "bit_xor", "string_agg",
		"variance", "var_samp", "var_pop", "stddev", "stddev_samp", "stddev_pop":
		values := g.present(0)
		if len(values) == 0 {
			return nil, nil
		}
		return g.reduce(values)
	}
	return nil, errUnknown
}

// present returns the values of a column that are not NULL.
func (g group) present(column int) []value.Value {
	values := make([]value.Value, 0, len(g.rows))
	for _, row := range g.rows {
		if row[column] != nil {
			values = append(values, row[column])
		}
	}
	return values
}

// reduce has the aggregates that skip NULLs, on at least one value.
func (g group) reduce(values []value.Value) (value.Value, error) {
	name := g.Func.Name
	if name == "min" || name == "max" {
		return extreme(g.Args[0].Type(), values, name == "max")
	}
	switch name + "(" + sortOf(g.Args[0].Type()) + ")" {
	case "sum(int)", "sum(numeric)":
		if sortOf(g.Result) == "int" {
			return toInt(sum(values))
		}
		return sum(values), nil
	case "avg(int)", "avg(numeric)":
		return sum(values).Div(whole(int64(len(values))))
	case "sum(float)", "avg(float)":
		return floatSum(values, name == "avg")
	case "sum(interval)", "avg(interval)":
		return intervalSum(values, name == "avg")
	case "variance(int)", "variance(numeric)", "var_samp(int)", "var_samp(numeric)", "var_pop(int)", "var_pop(numeric)",
		"stddev(int)", "stddev(numeric)", "stddev_samp(int)",
		"stddev_samp(numeric)", "stddev_pop(int)", "stddev_pop(numeric)":
		return spread(name, values)
	case "bool_and(bool)", "every(bool)":
		return value.Bool(!slices.Contains(values, value.Value(value.Bool(false)))), nil
	case "bool_or(bool)":
		return value.Bool(slices.Contains(values, value.Value(value.Bool(true)))), nil
	case "bit_and(int)":
		return foldInts(values, func(a, b value.Int) value.Int { return a & b }), nil
	case "bit_or(int)":
		return foldInts(values, func(a, b value.Int) value.Int { return a | b }), nil
	case "bit_xor(int)":
		return foldInts(values, func(a, b value.Int) value.Int { return a ^ b }), nil
	case "string_agg(text)":
		return g.joinTexts()
	}
	return nil, errUnknown
}

func foldInts(values []value.Value, combine func(a, b value.Int) value.Int) value.Value {
	result := values[0].(value.Int)
	for _, v := range values[1:] {
		result = combine(result, v.(value.Int))
	}
	return result
}

// extreme returns the least or the greatest value. Which one wins among equal values that differ is not known.
func extreme(t types.Type, values []value.Value, greatest bool) (value.Value, error) {
	if !comparableTypes(t, t) {
		return nil, errUnknown
	}
	best, tied := values[0], false
	for _, v := range values[1:] {
		order, err := value.Compare(t, v, best)
		switch {
		case err != nil:
			return nil, err
		case order == 0:
			tied = tied || !value.Identical(v, best)
		case order > 0 == greatest:
			best, tied = v, false
		}
	}
	if tied {
		return nil, value.CannotTell("which of two equal values min or max gives")
	}
	return best, nil
}

func (g group) joinTexts() (value.Value, error) {
	var pieces []value.Value
	var first []value.Value
	for _, row := range g.rows {
		switch {
		case row[0] == nil:
		case first == nil:
			first, pieces = row, append(pieces, row[0])
		case !g.ordered && !slices.Equal(row, first):
			return nil, value.CannotTell("the order of string_agg with no ORDER BY")
		default:
			pieces = append(pieces, row[1], row[0])
		}
	}
	return join(pieces, "")
}

// collect has the aggregates that keep NULLs, on at least one row.
func (g group) collect() (value.Value, error) {
	name, last := g.Func.Name, len(g.Args)-1
	t := g.Args[last].Type()
	values, _ := each(g.rows, func(_ int, row []value.Value) (value.Value, error) { return row[last], nil })
	if name == "array_agg" {
		if sortOf(t) == "array" {
			return nil, value.CannotTell("an array of two dimensions")
		}
		return value.Array{Items: values, Unordered: !g.ordered}, nil
	}
	items, err := each(values, func(_ int, v value.Value) (value.JSONText, error) { return toJSON(t, v) })
	if err != nil {
		return nil, err
	} else if last > 0 {
		return g.collectObject(items)
	}
	comma := ", "
	if sortOf(t) == "array" || sortOf(t) == "record" { // json_agg starts a line for each that is not NULL
		comma = ", \n "
		if !isJSONB(name) && len(values) > 1 && slices.Contains(values, nil) {
			return nil, errUnknown
		}
	}
	return documentFor(name, jsonArray(items, comma, !g.ordered)), nil
}

func (g group) collectObject(members []value.JSONText) (value.Value, error) {
	keys, err := each(g.rows, func(_ int, row []value.Value) (string, error) { return jsonKey(row[0]) })
	if err != nil {
		return nil, err
	}
	object := jsonObject(keys, members, " : ", ", ")
	object.Text = "{ " + object.Text[1:len(object.Text)-1] + " }"
	for i, key := range keys {
		winner, _ := object.Tree.Member(key)
		if !g.ordered && (i > 0 && !isJSONB(g.Func.Name) || !value.Identical(winner, members[i].Tree)) {
			return nil, value.CannotTell("the order of " + g.Func.Name + " with no ORDER BY")
		}
	}
	return documentFor(g.Func.Name, object), nil
}
