package scalar

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// children returns the keys and values of an object, or the elements of an array, of the document's own type.
// A json keeps the order, the repeated keys and the spellings of its text.
func children(document value.Value) (keys []string, items []value.Value, err error) {
	text, isText := document.(value.JSONText)
	tree := treeOf(document)
	if !isText {
		for _, item := range tree.Items {
			items = append(items, item)
		}
		return tree.Keys, items, nil
	} else if text.Unsettled {
		return nil, nil, errUnknown
	}
	decoder := json.NewDecoder(strings.NewReader(text.Text))
	decoder.UseNumber()
	_, err = decoder.Token()
	for err == nil && tree.Kind >= value.JSONArray && decoder.More() {
		if tree.Kind == value.JSONObject {
			key, _ := decoder.Token()
			name, _ := key.(string)
			keys = append(keys, name)
		}
		var raw json.RawMessage
		var item value.JSONB
		err = decoder.Decode(&raw)
		if err == nil {
			item, err = value.ParseJSONB(string(raw))
		}
		items = append(items, value.JSONText{Text: string(raw), Tree: item})
	}
	if err != nil {
		return nil, nil, errUnknown
	}
	return keys, items, nil
}

// step is the operator ->, with a Text for a key or an Int for a position.
func step(document, at value.Value) (value.Value, error) {
	keys, items, err := children(document)
	position, byPosition := at.(value.Int)
	tree := treeOf(document)
	switch {
	case err != nil:
		return nil, err
	case !byPosition:
		for i, key := range slices.Backward(keys) {
			if key == at.String() {
				return items[i], nil
			}
		}
		return nil, nil
	case tree.Kind == value.JSONObject:
		return nil, nil
	case tree.Kind != value.JSONArray && (position == 0 || position == -1): // a scalar may pass for an array of one
		return nil, errUnknown
	case position < 0:
		position += value.Int(len(items))
	}
	if position < 0 || position >= value.Int(len(items)) {
		return nil, nil
	} else if !tree.OrderKnown() {
		return nil, errUnknown
	}
	return items[position], nil
}

// followPath is the operator #>, or #>> if asText is set.
func followPath(document value.Value, path value.Array, asText bool) (_ value.Value, err error) {
	if !path.OrderKnown() {
		return nil, errUnknown
	}
	_, isText := document.(value.JSONText)
	for i, item := range path.Items {
		if document == nil || item == nil || treeOf(document).Kind < value.JSONArray {
			return nil, nil
		}
		at := value.Value(value.Text(item.String()))
		if treeOf(document).Kind == value.JSONArray && strings.ContainsAny(item.String(), "0123456789") {
			position, err := strconv.ParseInt(item.String(), 10, 32)
			if err != nil {
				return nil, errUnknown
			}
			at = value.Int(position)
		}
		if isText && i+1 < len(path.Items) && repeatsKey(document) { // the path may then go through each of them
			return nil, errUnknown
		}
		document, err = step(document, at)
		if err != nil {
			return nil, err
		}
	}
	if isText && document != nil && document.String() != strings.TrimSpace(document.String()) {
		return nil, errUnknown // an empty path keeps only some of the spaces around a document
	} else if asText {
		return unquoted(document)
	}
	return document, nil
}

func repeatsKey(document value.Value) bool {
	keys, _, _ := children(document)
	return len(keys) != len(treeOf(document).Keys)
}

// unquoted returns a part of a document as a text: a string without its quotes, and NULL for JSON's null.
func unquoted(document value.Value) (value.Value, error) {
	if document == nil {
		return nil, nil
	} else if tree := treeOf(document); tree.Kind == value.JSONNull || tree.Kind == value.JSONString {
		return tree.Scalar, nil
	}
	text, err := output(document)
	return value.Text(text), err
}
