package scalar

import (
	"errors"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

var errJSONKind = errors.New("the function does not take this kind of JSON value")

func (c call) documents() (value.Value, error) {
	switch c.signature {
	case "->(jsonb,text)", "->(jsonb,int)", "->(json,text)", "->(json,int)",
		"->>(jsonb,text)", "->>(jsonb,int)", "->>(json,text)", "->>(json,int)":
		found, err := step(c.args[0], c.args[1])
		if err != nil || c.Func.Name == "->" {
			return found, err
		}
		return unquoted(found)
	case "#>(jsonb,array)", "#>(json,array)", "#>>(jsonb,array)", "#>>(json,array)":
		return followPath(c.args[0], c.array(1), c.Func.Name == "#>>")
	case "jsonb_typeof(jsonb)", "json_typeof(json)":
		return value.Text([]string{"null", "string", "number",
			"boolean", "array", "object"}[treeOf(c.args[0]).Kind]), nil
	case "jsonb_array_length(jsonb)", "json_array_length(json)":
		if treeOf(c.args[0]).Kind != value.JSONArray {
			return nil, errJSONKind
		}
		return value.Int(len(treeOf(c.args[0]).Items)), nil
	case "?(jsonb,text)", "jsonb_exists(jsonb,text)":
		return value.Bool(hasKey(c.jsonb(0), c.args[1])), nil
	case "?|(jsonb,array)":
		return value.Bool(slices.ContainsFunc(c.array(1).Items, func(key value.Value) bool {
			return key != nil && hasKey(c.jsonb(0), key)
		})), nil
	case "?&(jsonb,array)":
		return value.Bool(!slices.ContainsFunc(c.array(1).Items, func(key value.Value) bool {
			return key != nil && !hasKey(c.jsonb(0), key)
		})), nil
	case "@>(jsonb,jsonb)":
		return value.Bool(documentContains(c.jsonb(0), c.jsonb(1))), nil
	case "<@(jsonb,jsonb)":
		return value.Bool(documentContains(c.jsonb(1), c.jsonb(0))), nil
	case "||(jsonb,jsonb)":
		return concatenateDocuments(c.jsonb(0), c.jsonb(1))
	case "-(jsonb,text)":
		return withoutKeys(c.jsonb(0), c.args[1:])
	case "-(jsonb,array)":
		return withoutKeys(c.jsonb(0), c.array(1).Items)
	case "jsonb_strip_nulls(jsonb)":
		return withoutNulls(c.jsonb(0)), nil
	case "jsonb_set(jsonb,array,jsonb,bool)":
		if !c.array(1).OrderKnown() || len(c.array(1).Items) == 0 || slices.Contains(c.array(1).Items, nil) {
			return nil, errUnknown
		}
		return setMember(c.jsonb(0), c.array(1).Items, c.jsonb(2), c.args[3] == value.Bool(true))
	}
	return nil, errUnknown
}

// treeOf returns a json or a jsonb as a jsonb.
func treeOf(document value.Value) value.JSONB {
	if j, ok := document.(value.JSONText); ok {
		return j.Tree
	}
	return document.(value.JSONB)
}

// hasKey reports whether a text is a key of an object, an element of an array, or the string itself.
func hasKey(j value.JSONB, key value.Value) bool {
	if j.Kind == value.JSONArray {
		return slices.ContainsFunc(j.Items, func(item value.JSONB) bool { return item.Scalar == key })
	}
	return j.Scalar == key || slices.Contains(j.Keys, key.String())
}

// documentContains is contains, except that a whole array may also contain a scalar.
func documentContains(outer, inner value.JSONB) bool {
	if outer.Kind == value.JSONArray && inner.Kind < value.JSONArray {
		inner = value.JSONB{Kind: value.JSONArray, Items: []value.JSONB{inner}}
	}
	return contains(outer, inner)
}

func contains(outer, inner value.JSONB) bool {
	if outer.Kind != inner.Kind {
		return false
	} else if outer.Kind == value.JSONNumber {
		return outer.Scalar.(value.Numeric).Cmp(inner.Scalar.(value.Numeric)) == 0
	}
	for i, wanted := range inner.Items {
		candidates := outer.Items
		if inner.Kind == value.JSONObject {
			member, found := outer.Member(inner.Keys[i])
			if !found {
				return false
			}
			candidates = []value.JSONB{member}
		}
		if !slices.ContainsFunc(candidates, func(item value.JSONB) bool { return contains(item, wanted) }) {
			return false
		}
	}
	return outer.Scalar == inner.Scalar
}

func membersOf(objects ...value.JSONB) map[string]value.JSONB {
	members := map[string]value.JSONB{}
	for _, object := range objects {
		for i, key := range object.Keys {
			members[key] = object.Items[i]
		}
	}
	return members
}

func concatenateDocuments(a, b value.JSONB) (value.Value, error) {
	if a.Kind == value.JSONObject && b.Kind == value.JSONObject {
		return value.NewObject(membersOf(a, b)), nil
	}
	result := value.JSONB{Kind: value.JSONArray}
	for _, part := range []value.JSONB{a, b} {
		if !part.OrderKnown() {
			return nil, errUnknown
		} else if part.Kind == value.JSONArray {
			result.Items = append(result.Items, part.Items...)
		} else {
			result.Items = append(result.Items, part)
		}
	}
	return result, nil
}

func withoutKeys(j value.JSONB, keys []value.Value) (value.Value, error) {
	keys = slices.DeleteFunc(slices.Clone(keys), func(key value.Value) bool { return key == nil })
	switch j.Kind {
	case value.JSONArray:
		j.Items = slices.DeleteFunc(slices.Clone(j.Items), func(item value.JSONB) bool {
			return slices.Contains(keys, item.Scalar)
		})
		return j, nil
	case value.JSONObject:
		members := membersOf(j)
		for _, key := range keys {
			delete(members, key.String())
		}
		return value.NewObject(members), nil
	}
	return nil, errJSONKind
}

func withoutNulls(j value.JSONB) value.JSONB {
	result := j
	result.Keys, result.Items = nil, nil
	for i, item := range j.Items {
		if j.Kind == value.JSONObject && item.Kind == value.JSONNull {
			continue
		} else if j.Kind == value.JSONObject {
			result.Keys = append(result.Keys, j.Keys[i])
		}
		result.Items = append(result.Items, withoutNulls(item))
	}
	return result
}

// setMember is jsonb_set, along a path that meets only objects.
func setMember(j value.JSONB, path []value.Value, replacement value.JSONB, create bool) (_ value.JSONB, err error) {
	if j.Kind != value.JSONObject {
		return j, errUnknown
	}
	members, key := membersOf(j), path[0].String()
	member, found := members[key]
	if len(path) == 1 && (found || create) {
		members[key] = replacement
	} else if found {
		members[key], err = setMember(member, path[1:], replacement, create)
	}
	return value.NewObject(members), err
}

// isJSONB reports whether a function's name says that it works on jsonb, and not on json.
func isJSONB(name string) bool { return strings.Contains(name, "jsonb") }
