package value

import (
	"regexp"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

func (a Array) String() string {
	texts := make([]string, len(a.Items))
	for i, item := range a.Items {
		if item == nil {
			texts[i] = "NULL"
			continue
		}
		text := item.String()
		if text == "" || lowerASCII(text) == "null" || strings.ContainsAny(text, `{},"\`+spaces) {
			text = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text) + `"`
		}
		texts[i] = text
	}
	return "{" + strings.Join(texts, ",") + "}"
}

func (r Record) String() string {
	texts := make([]string, len(r))
	for i, field := range r {
		texts[i] = fieldText(field, "()")
	}
	return "(" + strings.Join(texts, ",") + ")"
}

// fieldText prints a field of a record, or a bound of a range.
func fieldText(v Value, brackets string) string {
	if v == nil {
		return ""
	}
	text := v.String()
	if text == "" || strings.ContainsAny(text, brackets+`,"\`+spaces) {
		return `"` + strings.NewReplacer(`\`, `\\`, `"`, `""`).Replace(text) + `"`
	}
	return text
}

// An element or a field is either quoted as a whole, or has no special character. Other spellings are not read.
var (
	elementForm = regexp.MustCompile(`(?s)^ *(?:"((?:[^"\\]|\\.)*)"|([^{},"\\\s\v](?:[^{},"\\]*[^{},"\\\s\v])?)) *,`)
	fieldForm   = regexp.MustCompile(`(?s)^(?:"((?:[^"\\]|\\.|"")*)"|([^()\[\],"\\]*)),`)
	escaped     = regexp.MustCompile(`(?s)[\\"](.)`)
)

// item is an element or a field, as it was written.
type item struct {
	text   string
	quoted bool
}

// splitItems cuts a list at its commas.
func splitItems(list string, form *regexp.Regexp) (items []item, ok bool) {
	for rest := list + ","; rest != ""; {
		m := form.FindStringSubmatch(rest)
		if m == nil {
			return nil, false
		}
		items = append(items, item{escaped.ReplaceAllString(m[1], "$1") + m[2], strings.Contains(m[0], `"`)})
		rest = rest[len(m[0]):]
	}
	return items, true
}

// inside returns what lies between one of the opening brackets and one of the closing ones.
func inside(text, opening, closing string) (string, bool) {
	if len(text) < 2 || !strings.Contains(opening, text[:1]) || !strings.Contains(closing, text[len(text)-1:]) {
		return "", false
	}
	return text[1 : len(text)-1], true
}

func parseArray(t types.Type, text string) (Value, error) {
	list, bracketed := inside(trimSpace(text), "{", "}")
	if bracketed && trimSpace(list) == "" {
		return Array{}, nil
	}
	items, ok := splitItems(list, elementForm)
	if !bracketed || !ok || t.Element().Is("box") { // boxes are parted by semicolons
		return nil, unknownForm(t.String(), text)
	}
	array := Array{Items: make([]Value, len(items))}
	for i, item := range items {
		if !item.quoted && lowerASCII(item.text) == "null" {
			continue
		}
		element, err := Parse(t.Element(), item.text)
		if err != nil {
			return nil, err
		}
		array.Items[i] = element
	}
	return array, nil
}

func parseRecord(t types.Type, text string) (Value, error) {
	list, bracketed := inside(trimSpace(text), "(", ")")
	items, ok := splitItems(list, fieldForm)
	if !bracketed || !ok || len(items) != len(t.Fields) || t.Name == "" {
		return nil, unknownForm(t.String(), text)
	}
	fields, err := parseFields(items, func(i int) types.Type { return t.Fields[i].Type })
	if err != nil {
		return nil, err
	}
	return Store(t, fields)
}

// parseFields reads the fields of a record, or the bounds of a range. One that is left out is NULL.
func parseFields(items []item, typeAt func(int) types.Type) (fields Record, err error) {
	fields = make(Record, len(items))
	for i, item := range items {
		if item.quoted || item.text != "" {
			fields[i], err = Parse(typeAt(i), item.text)
		}
		if err != nil {
			return nil, err
		}
	}
	return fields, nil
}
