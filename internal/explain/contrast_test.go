package explain

import (
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// sketch writes a value, with * after a changed part and + after an extra one.
func sketch(v *Value) string {
	text := v.Text
	if v.Items != nil {
		text = "(" + strings.Join(lists.Map(v.Items, sketch), " ") + ")"
	}
	return text + map[Mark]string{Changed: "*", Extra: "+"}[v.Mark]
}

func TestTheSmallestDifferencesAreMarked(t *testing.T) {
	number := func(n int) *Value { return fromSQL(types.Type{}, value.Int(n)) }
	of := func(shape Shape, items ...*Value) *Value { return sealed(Value{Shape: shape, Items: items}) }
	numbers := func(shape Shape, ns ...int) *Value { return of(shape, lists.Map(ns, number)...) }
	row := func(ns ...int) *Value { return numbers(Record, ns...) }
	for want, pair := range map[string][2]*Value{
		"(1 2) (1 2)":                     {numbers(Bag, 1, 2), numbers(Bag, 2, 1)},
		"(1* 2* 3) (2* 1* 3)":             {numbers(List, 1, 2, 3), numbers(List, 2, 1, 3)},
		"((1 2) (1 2)+) ((1 2))":          {of(Bag, row(1, 2), row(1, 2)), of(Bag, row(1, 2))},
		"((1 5*) (2 6*)) ((1 8*) (2 7*))": {of(Bag, row(1, 5), row(2, 6)), of(Bag, row(2, 7), row(1, 8))},
		"((1 5*) (2 6)+) ((1 8*) (3 7)+)": {of(Bag, row(1, 5), row(2, 6)), of(Bag, row(3, 7), row(1, 8))},
		"((1 (2 3+))) ((1 (2)))":          {of(Bag, of(Record, number(1), numbers(Bag, 2, 3))), of(Bag, of(Record, number(1), numbers(Bag, 2)))},
		"((1 5*) (2 6*)) ((1 6*) (2 5*))": {of(Bag, row(2, 6), row(1, 5)), of(Bag, row(1, 6), row(2, 5))},
		"NULL* NULL*":                     {fromSQL(types.Type{}, nil), fromSQL(types.Type{}, value.Text("NULL"))},
		"1.0* 1.00*":                      {fromSQL(types.Type{}, value.NewNumeric(10, 1)), fromSQL(types.Type{}, value.NewNumeric(100, 2))},
	} {
		contrast(pair[0], pair[1])
		if got := sketch(pair[0]) + " " + sketch(pair[1]); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestDatabasesInJSONKeepTheirColumnsAndDigits(t *testing.T) {
	tables, err := OfJSON(
		[]byte(`{"none":[],"t":[{"z":9007199254740993,"a":["x",null]}]}`),
		[]byte(`{"none":[],"t":[{"z":9007199254740992,"a":["x",null]}]}`))
	if err != nil || len(tables) != 1 || sketch(tables[0].First) != "((9007199254740993* (x NULL)))" {
		t.Errorf("got %v, %v", tables, err)
	}
}
