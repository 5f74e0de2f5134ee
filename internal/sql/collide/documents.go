package collide

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// jsonPath leads into a JSON document. Each step follows a zero byte, which no text holds: a key, or
// "[]" for an element.
type jsonPath string

const anyElement = "[]"

func (p jsonPath) then(step string) jsonPath { return p + "\x00" + jsonPath(step) }

func (p jsonPath) steps() []string { return strings.Split(string(p), "\x00")[1:] }

// intoJSON returns the traces of a call's arguments. If it takes a part of a document, that is one trace, of the part.
func (f *flow) intoJSON(call *plan.Call, args []trace) []trace {
	if len(args) == 0 || !call.Args[0].Type().Is("json", "jsonb") {
		return args
	}
	var path jsonPath
	switch name := call.Func.Name; {
	case strings.Contains(name, "_array_elements"):
		path = path.then(anyElement)
	case call.Func.Is("->", "->>", "#>", "#>>") ||
		strings.Contains(name, "_extract_path") || call.Func.Kind == plan.Form:
		for _, arg := range args[1:] {
			path += pathOf(arg.constants)
		}
	default:
		return args
	}
	part := trace{varies: args[0].varies}
	for _, o := range args[0].origins {
		part.origins = append(part.origins, origin{o.column, o.path + path})
		o.column.class.add(hint{constant{text: "a"}, o.path + path})
	}
	return []trace{part}
}

// pathOf returns the path that a constant spells: a key, a position, or an array of those.
func pathOf(constants []constant) (path jsonPath) {
	for _, c := range constants {
		_, err := strconv.Atoi(c.text)
		switch {
		case strings.HasPrefix(c.text, "{"): // the whole array comes after its elements
			return path
		case err == nil:
			path = path.then(anyElement)
		default:
			path = path.then(c.text)
		}
	}
	return path
}

// documents returns JSON documents that have a hint, or something near it, at the hint's path: as a value or as a key.
func documents(h hint) (texts []string) {
	quoted := value.QuoteJSON(h.text)
	leaves := []string{
		quoted, `"b"`, "1", "2", "null", "true", "false", "[" + quoted + "]",
		"{" + quoted + ": 1}", "{" + quoted + ": null}",
	}
	_, err := value.ParseJSONB(h.text)
	if err == nil {
		leaves = slices.Insert(leaves, 0, h.text)
	}
	if n, err := value.ParseNumeric(h.text); err == nil && n.Finite() {
		leaves = append(leaves, n.Add(unit()).String(), n.Sub(unit()).String())
	}
	for _, text := range leaves {
		for _, step := range slices.Backward(h.path.steps()) {
			if step == anyElement {
				text = "[" + text + "]"
			} else {
				text = "{" + value.QuoteJSON(step) + ": " + text + "}"
			}
		}
		if text != "null" { // as a whole value, it could not be told from NULL in the JSON of an answer
			texts = append(texts, text)
		}
	}
	return texts
}

// blend returns a value that has the parts of two arrays or of two documents, those of b winning.
// Otherwise it returns b.
func blend(a, b value.Value) value.Value {
	switch a := a.(type) {
	case value.Array:
		if b, ok := b.(value.Array); ok {
			return value.Array{Items: slices.Concat(a.Items, b.Items)}
		}
	case value.JSONB:
		if b, ok := b.(value.JSONB); ok {
			return blendDocuments(a, b)
		}
	case value.JSONText:
		if b, ok := b.(value.JSONText); ok {
			tree := blendDocuments(a.Tree, b.Tree)
			return value.JSONText{Text: tree.String(), Tree: tree}
		}
	}
	return b
}

func blendDocuments(a, b value.JSONB) value.JSONB {
	switch {
	case a.Kind == value.JSONArray && b.Kind == value.JSONArray:
		return value.JSONB{Kind: value.JSONArray, Items: slices.Concat(a.Items, b.Items)}
	case a.Kind != value.JSONObject || b.Kind != value.JSONObject:
		return b
	}
	members := map[string]value.JSONB{}
	for i, key := range a.Keys {
		members[key] = a.Items[i]
	}
	for i, key := range b.Keys {
		members[key] = blendDocuments(members[key], b.Items[i])
	}
	return value.NewObject(members)
}
