package scalar

import (
	"errors"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// A document is built as a json, which has both the text and the tree. A jsonb is its tree.

func (c call) buildDocument() (value.Value, error) {
	name := c.Func.Name
	parts, err := each(c.args, func(i int, arg value.Value) (value.JSONText, error) {
		return toJSON(c.Args[i].Type(), arg)
	})
	switch {
	case err != nil:
		return nil, err
	case strings.HasSuffix(name, "_array"):
		return documentFor(name, jsonArray(parts, ", ", false)), nil
	case !strings.HasSuffix(name, "_object") && len(parts) == 1:
		return documentFor(name, parts[0]), nil
	case !strings.HasSuffix(name, "_object") || len(parts)%2 != 0:
		return nil, errUnknown
	}
	var keys []string
	var members []value.JSONText
	for i := 0; i < len(parts); i += 2 {
		key, err := jsonKey(c.args[i])
		if err != nil {
			return nil, err
		}
		keys, members = append(keys, key), append(members, parts[i+1])
	}
	return documentFor(name, jsonObject(keys, members, " : ", ", ")), nil
}

// documentFor returns a document as the type that a function gives.
func documentFor(function string, j value.JSONText) value.Value {
	if isJSONB(function) {
		return j.Tree
	}
	return j
}

func jsonKey(v value.Value) (string, error) {
	switch v.(type) {
	case nil:
		return "", errors.New("a key must not be null")
	case value.Text, value.Int, value.Enum, value.UUID, value.Date:
		return v.String(), nil
	}
	return "", errUnknown
}

func toJSON(t types.Type, v value.Value) (value.JSONText, error) {
	t = t.Plain()
	if v != nil && (t.Overloaded || !printable(v)) {
		return value.JSONText{}, errUnknown
	}
	switch v := v.(type) {
	case nil:
		return jsonTextOf(value.JSONB{}), nil
	case value.JSONText:
		return v, nil
	case value.JSONB:
		return jsonTextOf(v), nil
	case value.Bool:
		return jsonTextOf(value.JSONB{Kind: value.JSONBool, Scalar: v}), nil
	case value.Int, value.Numeric, value.Float, value.Real:
		n, err := value.ParseNumeric(v.String())
		if n.Finite() {
			return value.JSONText{Text: v.String(), Tree: value.JSONB{Kind: value.JSONNumber, Scalar: n}}, err
		}
	case value.Timestamp, value.TimestampTZ:
		return jsonString(strings.NewReplacer(" ", "T", "+00", "+00:00").Replace(v.String())), nil
	case value.Array:
		items, err := each(v.Items, func(_ int, item value.Value) (value.JSONText, error) {
			return toJSON(t.Element(), item)
		})
		return jsonArray(items, ",", v.Unordered), err
	case value.Record:
		if len(v) != len(t.Fields) || t.Uncertain {
			return value.JSONText{}, errUnknown
		}
		keys := make([]string, len(v))
		members, err := each(t.Fields, func(i int, field types.Field) (value.JSONText, error) {
			keys[i] = field.Name
			return toJSON(field.Type, v[i])
		})
		return jsonObject(keys, members, ":", ","), err
	}
	return jsonString(v.String()), nil
}

func jsonString(text string) value.JSONText {
	return jsonTextOf(value.JSONB{Kind: value.JSONString, Scalar: value.Text(text)})
}

// jsonTextOf returns a jsonb as a json.
func jsonTextOf(j value.JSONB) value.JSONText {
	if value.Settled(j) {
		return value.JSONText{Text: j.String(), Tree: j}
	}
	parts := make([]value.JSONText, len(j.Items))
	for i, item := range j.Items {
		parts[i] = jsonTextOf(item)
	}
	if j.Kind == value.JSONArray {
		return jsonArray(parts, ", ", j.Unordered)
	}
	return jsonObject(j.Keys, parts, ": ", ", ")
}

func jsonArray(items []value.JSONText, comma string, unordered bool) value.JSONText {
	array := value.JSONText{Tree: value.JSONB{Kind: value.JSONArray, Unordered: unordered}}
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = item.Text
		array.Tree.Items = append(array.Tree.Items, item.Tree)
		array.Unsettled = array.Unsettled || item.Unsettled || unordered && item.Text != texts[0]
	}
	if unordered {
		slices.Sort(texts)
	}
	array.Text = "[" + strings.Join(texts, comma) + "]"
	return array
}

func jsonObject(keys []string, values []value.JSONText, colon, comma string) value.JSONText {
	var object value.JSONText
	members, texts := map[string]value.JSONB{}, make([]string, len(values))
	for i, member := range values {
		members[keys[i]], texts[i] = member.Tree, value.QuoteJSON(keys[i])+colon+member.Text
		object.Unsettled = object.Unsettled || member.Unsettled
	}
	object.Text, object.Tree = "{"+strings.Join(texts, comma)+"}", value.NewObject(members)
	return object
}
