package value

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// JSONKind is the sort of a JSON value. The kinds are listed in the order in which they sort.
type JSONKind uint8

// The kinds of JSON value.
const (
	JSONNull JSONKind = iota
	JSONString
	JSONNumber
	JSONBool
	JSONArray
	JSONObject
)

// JSONB is a jsonb. Its zero value is JSON's null.
type JSONB struct {
	Kind      JSONKind
	Unordered bool     // the elements of an array may be in any order
	Scalar    Value    // a Text, a Numeric or a Bool
	Keys      []string // of an object: without repeats, shorter ones first, then by their bytes
	Items     []JSONB  // the elements of an array, or the value for each key
}

// JSONText is a json, which keeps its spelling.
type JSONText struct {
	Text string
	Tree JSONB
	// Unsettled says that some array in it may be in any order. Text then has those elements sorted by their own texts.
	Unsettled bool
}

func (j JSONText) String() string { return j.Text }

// OrderKnown reports whether it is known which element is where: the array is ordered, or its elements are identical.
func (j JSONB) OrderKnown() bool { return !j.Unordered || allIdentical(j.Items) }

// NewObject returns a JSON object.
func NewObject(members map[string]JSONB) JSONB {
	object := JSONB{Kind: JSONObject}
	object.Keys = slices.SortedFunc(maps.Keys(members), func(a, b string) int {
		return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
	})
	for _, key := range object.Keys {
		object.Items = append(object.Items, members[key])
	}
	return object
}

// Member returns the value that an object has for a key.
func (j JSONB) Member(key string) (JSONB, bool) {
	i := slices.Index(j.Keys, key)
	if i < 0 {
		return JSONB{}, false
	}
	return j.Items[i], true
}

func (j JSONB) String() string {
	texts := make([]string, len(j.Items))
	for i, item := range j.Items {
		texts[i] = item.String()
	}
	switch j.Kind {
	case JSONNull:
		return "null"
	case JSONString:
		return QuoteJSON(j.Scalar.String())
	case JSONNumber:
		return j.Scalar.String()
	case JSONBool:
		return fmt.Sprint(j.Scalar == Bool(true))
	case JSONArray:
		return "[" + strings.Join(texts, ", ") + "]"
	}
	for i, key := range j.Keys {
		texts[i] = QuoteJSON(key) + ": " + texts[i]
	}
	return "{" + strings.Join(texts, ", ") + "}"
}

// QuoteJSON returns a text as a JSON string.
func QuoteJSON(text string) string {
	quoted := []byte{'"'}
	for _, c := range []byte(text) {
		switch special := strings.IndexByte("\"\\\b\f\n\r\t", c); {
		case special >= 0:
			quoted = append(quoted, '\\', `"\bfnrt`[special])
		case c < ' ':
			quoted = fmt.Appendf(quoted, `\u%04x`, c)
		default:
			quoted = append(quoted, c)
		}
	}
	return string(append(quoted, '"'))
}

// oddEscape matches the escapes of NUL and of surrogates, on which json, jsonb and Go differ.
var oddEscape = regexp.MustCompile(`\\u(0000|[dD][89a-fA-F])`)

// ParseJSONB reads a jsonb.
func ParseJSONB(text string) (JSONB, error) {
	const mostBrackets = 1000 // keeps far from both readers' limits on depth
	if oddEscape.MatchString(text) || strings.Count(text, "[")+strings.Count(text, "{") > mostBrackets {
		return JSONB{}, unknownForm("JSON", text)
	}
	if !json.Valid([]byte(text)) {
		return JSONB{}, invalidInput("json", text)
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	return decodeJSONB(decoder)
}

// decodeJSONB reads the next value of a valid text.
func decodeJSONB(decoder *json.Decoder) (JSONB, error) {
	token, err := decoder.Token()
	switch token := token.(type) {
	case nil:
		return JSONB{}, err
	case string:
		return JSONB{Kind: JSONString, Scalar: Text(token)}, nil
	case bool:
		return JSONB{Kind: JSONBool, Scalar: Bool(token)}, nil
	case json.Number:
		n, err := ParseNumeric(string(token))
		return JSONB{Kind: JSONNumber, Scalar: n}, err
	}
	var items []JSONB // of an object, its keys and values in turn
	for decoder.More() {
		item, err := decodeJSONB(decoder)
		if err != nil {
			return JSONB{}, err
		}
		items = append(items, item)
	}
	closing, err := decoder.Token()
	if closing != json.Delim('}') {
		return JSONB{Kind: JSONArray, Items: items}, err
	}
	members := map[string]JSONB{}
	for pair := range slices.Chunk(items, 2) {
		members[pair[0].Scalar.String()] = pair[1]
	}
	return NewObject(members), nil
}
