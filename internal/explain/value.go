package explain

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Value is a value of either language, as a tree. A number is its text, since a browser would round it.
type Value struct {
	Shape Shape    `json:"shape"`
	Text  string   `json:"text,omitempty"`
	Names []string `json:"names,omitempty"` // of a record's fields
	Items []*Value `json:"items,omitempty"`
	Mark  Mark     `json:"mark,omitempty"`

	digest [sha256.Size]byte // the same for two values that are the same
}

// Shape is the outermost form of a value.
type Shape string

// The shapes.
const (
	Null   Shape = "null"
	Text   Shape = "text"
	Plain  Shape = "plain" // a number, a date, or any other value that is shown without quotes
	Record Shape = "record"
	Bag    Shape = "bag" // items in no order
	List   Shape = "list"
)

// sealed gives a new value its digest. It sorts a bag, so that like rows of two tables end up side by side.
func sealed(v Value) *Value {
	if v.Shape == Bag {
		slices.SortFunc(v.Items, compare)
	}
	parts := lists.Map(v.Items, func(item *Value) string { return string(item.digest[:]) })
	v.digest = sha256.Sum256(fmt.Appendf(nil, "%s %q %q %s", v.Shape, v.Text, v.Names, parts))
	return &v
}

// compare puts shorter texts first, which orders whole numbers.
func compare(a, b *Value) int {
	return cmp.Or(cmp.Compare(len(a.Text), len(b.Text)), cmp.Compare(a.Text, b.Text), cmp.Compare(a.Shape, b.Shape),
		slices.Compare(a.Names, b.Names), slices.CompareFunc(a.Items, b.Items, compare))
}

func fromNRC(t *nrc.Type, v nrc.Value) *Value {
	switch t.Kind {
	case nrc.KindSet:
		return sealed(Value{
			Shape: Bag, Items: lists.Map(v.Items(), func(item nrc.Value) *Value { return fromNRC(t.Elem, item) }),
		})
	case nrc.KindRecord:
		record := Value{Shape: Record}
		for _, i := range t.Written() {
			record.Names = append(record.Names, t.Fields[i].Name)
			record.Items = append(record.Items, fromNRC(t.Fields[i].Type, v.Items()[i]))
		}
		return sealed(record)
	}
	return sealed(Value{Shape: Plain, Text: v.Atom().String()})
}

// fromRows returns the rows of a table or of a result.
func fromRows(shape Shape, columns []types.Field, rows []value.Row) *Value {
	return sealed(Value{
		Shape: shape, Items: lists.Map(rows, func(row value.Row) *Value { return fromFields(columns, row) }),
	})
}

func fromFields(fields []types.Field, values []value.Value) *Value {
	record := Value{Shape: Record}
	for i, v := range values {
		field := types.Field{Name: fmt.Sprint("f", i+1)} // as PostgreSQL names those of a ROW
		if i < len(fields) {
			field = fields[i]
		}
		record.Names, record.Items = append(record.Names, field.Name), append(record.Items, fromSQL(field.Type, v))
	}
	return sealed(record)
}

func fromSQL(t types.Type, v value.Value) *Value {
	switch v := v.(type) {
	case nil:
		return sealed(Value{Shape: Null, Text: "NULL"})
	case value.Text, value.Enum:
		return sealed(Value{Shape: Text, Text: v.String()})
	case value.Bool:
		return sealed(Value{Shape: Plain, Text: fmt.Sprint(bool(v))})
	case value.Array:
		items := lists.Map(v.Items, func(item value.Value) *Value { return fromSQL(t.Element(), item) })
		return sealed(Value{Shape: collection(!v.Unordered), Items: items})
	case value.Record:
		return fromFields(t.Plain().Fields, v)
	case value.JSONB:
		return fromJSON(v)
	case value.JSONText:
		return fromJSON(v.Tree)
	}
	return sealed(Value{Shape: Plain, Text: v.String()})
}

func fromJSON(j value.JSONB) *Value {
	switch j.Kind {
	case value.JSONNull:
		return sealed(Value{Shape: Plain, Text: "null"})
	case value.JSONArray:
		return sealed(Value{Shape: collection(!j.Unordered), Items: lists.Map(j.Items, fromJSON)})
	case value.JSONObject:
		return sealed(Value{Shape: Record, Names: j.Keys, Items: lists.Map(j.Items, fromJSON)})
	}
	return fromSQL(types.Type{}, j.Scalar)
}

func collection(ordered bool) Shape {
	if ordered {
		return List
	}
	return Bag
}
