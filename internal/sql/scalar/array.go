package scalar

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func (c call) arrays() (value.Value, error) {
	switch c.signature {
	case "cardinality(array)":
		return value.Int(len(c.array(0).Items)), nil
	case "array_length(array,int)", "array_upper(array,int)", "array_lower(array,int)", "array_ndims(array)":
		if len(c.array(0).Items) == 0 || len(c.args) > 1 && c.int(1) != 1 {
			return nil, nil
		} else if c.Func.Is("array_lower", "array_ndims") {
			return value.Int(1), nil
		}
		return value.Int(len(c.array(0).Items)), nil
	case "@>(array,array)":
		found, err := c.countIn(c.array(1), c.array(0))
		return value.Bool(found == len(c.array(1).Items)), err
	case "<@(array,array)":
		found, err := c.countIn(c.array(0), c.array(1))
		return value.Bool(found == len(c.array(0).Items)), err
	case "&&(array,array)":
		found, err := c.countIn(c.array(0), c.array(1))
		return value.Bool(found > 0), err
	}
	return nil, errUnknown
}

// lenientArrays has the functions on arrays that are not strict.
func (c call) lenientArrays() (value.Value, error) {
	switch c.Func.Name {
	case "||", "array_cat", "array_append", "array_prepend":
		if sortOf(c.Result) == "array" {
			return c.concatenateArrays()
		}
	case "array_remove", "array_replace", "array_position":
		if c.args[0] == nil {
			return nil, nil
		}
		return c.search()
	case "array_to_string":
		if c.args[0] == nil || c.args[1] == nil {
			return nil, nil
		}
		return c.arrayToString()
	case "string_to_array":
		if c.args[0] == nil {
			return nil, nil
		}
		parts, err := c.split()
		return value.Array{Items: parts}, err
	}
	return nil, errUnknown
}

// positions returns where an array has elements that are equal to v, or NULL as v is.
func (c call) positions(array value.Array, v value.Value) (positions []int, err error) {
	t := c.collated(c.Args[0].Type()).Element()
	if !comparableTypes(t, t) {
		return nil, errUnknown
	}
	for i, item := range array.Items {
		equal, err := value.Equal(t, item, v)
		if err != nil {
			return nil, err
		} else if equal {
			positions = append(positions, i)
		}
	}
	return positions, nil
}

// countIn returns how many elements of one array are not NULL and occur in another.
func (c call) countIn(wanted, array value.Array) (count int, err error) {
	if len(wanted.Items)*len(array.Items) > mostItems || !comparableTypes(c.Args[0].Type(), c.Args[1].Type()) {
		return 0, errUnknown
	}
	for _, item := range wanted.Items {
		positions, err := c.positions(array, item)
		if err != nil {
			return 0, err
		} else if item != nil && len(positions) > 0 {
			count++
		}
	}
	return count, nil
}

func (c call) search() (value.Value, error) {
	array := c.array(0)
	positions, err := c.positions(array, c.args[1])
	if err != nil {
		return nil, err
	}
	if c.Func.Name == "array_position" {
		if len(c.args) > 2 || len(positions) > 0 && !array.OrderKnown() {
			return nil, errUnknown
		} else if len(positions) == 0 {
			return nil, nil
		}
		return value.Int(positions[0] + 1), nil
	}
	array.Items = slices.Clone(array.Items)
	for _, i := range slices.Backward(positions) {
		array.Items = slices.Replace(array.Items, i, i+1, c.args[2:]...)
	}
	return array, nil
}

func (c call) concatenateArrays() (value.Value, error) {
	var parts []value.Array
	for i, arg := range c.args {
		if sortOf(c.Args[i].Type()) != "array" {
			parts = append(parts, value.Array{Items: []value.Value{arg}})
		} else if arg != nil {
			parts = append(parts, c.array(i))
		}
	}
	if len(parts) == 0 {
		return nil, nil
	}
	parts = slices.DeleteFunc(parts, func(part value.Array) bool { return len(part.Items) == 0 })
	switch {
	case sortOf(c.Result.Element()) == "array":
		return nil, errUnknown
	case len(parts) == 0:
		return value.Array{}, nil
	case len(parts) == 1:
		return parts[0], nil
	case !parts[0].OrderKnown() || !parts[1].OrderKnown():
		return nil, errUnknown
	}
	return value.Array{Items: slices.Concat(parts[0].Items, parts[1].Items)}, nil
}

func (c call) arrayToString() (value.Value, error) {
	array := c.array(0)
	array.Items = slices.Clone(array.Items)
	for i, item := range array.Items {
		if item == nil && len(c.args) > 2 {
			array.Items[i] = c.args[2]
		}
	}
	array.Items = slices.DeleteFunc(array.Items, func(item value.Value) bool { return item == nil })
	if !array.OrderKnown() {
		return nil, errUnknown
	}
	return join(array.Items, c.text(1))
}

// split is string_to_array, on a text that is not NULL.
func (c call) split() (parts []value.Value, err error) {
	if !c.bytesEqual() {
		return nil, errUnknown
	}
	var texts []string
	switch {
	case c.text(0) == "":
	case c.args[1] == nil:
		texts = strings.Split(c.text(0), "")
	case c.text(1) == "":
		texts = []string{c.text(0)}
	default:
		texts = strings.Split(c.text(0), c.text(1))
	}
	parts = make([]value.Value, len(texts))
	for i, text := range texts {
		if len(c.args) < 3 || c.args[2] != value.Text(text) {
			parts[i] = value.Text(text)
		}
	}
	return parts, nil
}

// subscript computes the special forms that are subscripts or slices.
func (c call) subscript() (value.Value, error) {
	form := strings.NewReplacer("(", "", ")", "", " ", "").Replace(c.Func.Name)
	plain := "$1"
	for i := 1; i < len(c.args); i++ {
		plain += "[$" + strconv.Itoa(i+1) + "]"
	}
	isSlice := form == "$1[$2:$3]" || form == "$1[$2:]" || form == "$1[:$2]"
	if len(c.args) < 2 || form != plain && !isSlice {
		return nil, errUnknown
	}
	switch t := c.Args[0].Type().Plain(); {
	case t.Is("jsonb") && !isSlice:
		return followPath(c.args[0], value.Array{Items: c.args[1:]}, false)
	case t.Kind != types.Array || !isSlice && len(c.args) > 2:
		return nil, errUnknown
	case slices.Contains(c.args, nil):
		return nil, nil
	}
	array := c.array(0)
	first, last := c.int(1), c.int(len(c.args)-1)
	if form == "$1[:$2]" {
		first = 1
	} else if form == "$1[$2:]" {
		last = int64(len(array.Items))
	}
	first, last = max(first, 1), min(last, int64(len(array.Items)))
	switch {
	case first > last && isSlice:
		return value.Array{}, nil
	case first > last:
		return nil, nil
	case !array.OrderKnown():
		return nil, errUnknown
	case isSlice:
		return value.Array{Items: array.Items[first-1 : last]}, nil
	}
	return array.Items[first-1], nil
}
