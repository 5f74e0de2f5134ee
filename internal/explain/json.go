package explain

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
)

// OfJSON returns the tables that have rows in two databases of one schema, as an answer's JSON gives them.
func OfJSON(left, right json.RawMessage) (tables []Named, err error) {
	var sides [2]*Value
	for i, text := range []json.RawMessage{left, right} {
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.UseNumber()
		sides[i], err = decode(decoder)
		if err != nil {
			return nil, err
		}
	}
	if !slices.Equal(sides[0].Names, sides[1].Names) {
		return nil, errors.New("the two databases have different tables")
	}
	for i, name := range sides[0].Names {
		rows := lists.Map(sides[:], func(db *Value) *Value {
			return sealed(Value{Shape: Bag, Items: db.Items[i].Items})
		})
		if len(rows[0].Items)+len(rows[1].Items) > 0 {
			tables = append(tables, named(name, rows...))
		}
	}
	return tables, nil
}

// decode reads one value, and keeps the order of an object's members.
func decode(decoder *json.Decoder) (*Value, error) {
	token, err := decoder.Token()
	if err != nil {
		return nil, err
	}
	switch token := token.(type) {
	case nil:
		return sealed(Value{Shape: Null, Text: "NULL"}), nil
	case string:
		return sealed(Value{Shape: Text, Text: token}), nil
	case json.Delim:
		return decodeItems(decoder, token == '{')
	}
	return sealed(Value{Shape: Plain, Text: fmt.Sprint(token)}), nil
}

func decodeItems(decoder *json.Decoder, isObject bool) (*Value, error) {
	v := Value{Shape: List}
	if isObject {
		v.Shape = Record
	}
	for decoder.More() {
		item, err := decode(decoder)
		if err != nil {
			return nil, err
		}
		if isObject && len(v.Names) == len(v.Items) {
			v.Names = append(v.Names, item.Text)
		} else {
			v.Items = append(v.Items, item)
		}
	}
	_, err := decoder.Token()
	return sealed(v), err
}
