package confirm

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// agreement is how far two results of a view are the same.
type agreement uint8

const (
	unlike       agreement = iota
	arraysAsSets           // as sets of rows, with arrays as sets too
	rowsAsSets             // each row of one is identical to a row of the other
	identical              // and occurs as often
)

func agree(a, b []value.Row) agreement {
	exactly := func(v value.Value) string { return string(value.AppendText(nil, v)) }
	left, right := sortedTexts(a, exactly), sortedTexts(b, exactly)
	switch {
	case slices.Equal(left, right):
		return identical
	case slices.Equal(slices.Compact(left), slices.Compact(right)):
		return rowsAsSets
	case slices.Equal(slices.Compact(sortedTexts(a, setText)), slices.Compact(sortedTexts(b, setText))):
		return arraysAsSets
	}
	return unlike
}

func sortedTexts(rows []value.Row, text func(value.Value) string) []string {
	all := texts(rows, func(row value.Row) string { return text(value.Record(row)) })
	slices.Sort(all)
	return all
}

func texts[T any](items []T, text func(T) string) []string {
	all := make([]string, len(items))
	for i, item := range items {
		all[i] = text(item)
	}
	return all
}

// setText is the same for two values that are identical, but for the order and the repeats in their arrays.
func setText(v value.Value) string {
	set := func(items []string) string {
		slices.Sort(items)
		return fmt.Sprint("set", slices.Compact(items))
	}
	switch v := v.(type) {
	case value.Array:
		return set(texts(v.Items, setText))
	case value.Record:
		return fmt.Sprint("row", texts(v, setText))
	case value.JSONText:
		return setText(v.Tree)
	case value.JSONB:
		items := texts(v.Items, func(item value.JSONB) string { return setText(item) })
		if v.Kind == value.JSONArray {
			return set(items)
		}
		if v.Kind == value.JSONObject {
			return fmt.Sprintf("object%q%v", v.Keys, items)
		}
	}
	return fmt.Sprintf("%q", value.AppendText(nil, v))
}
