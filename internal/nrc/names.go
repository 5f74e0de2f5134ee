package nrc

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/kernel/data"
)

// Reserved returns the lower-case spelling of a reserved word, or "" if word may serve as a name.
// It gives "minus" for "except".
func Reserved(word string) string {
	var lower [len("intersect")]byte
	if len(word) < 2 || len(word) > len(lower) {
		return ""
	}
	upper := false
	for i := range len(word) {
		lower[i] = word[i] | 0x20
		upper = upper || lower[i] != word[i]
	}
	switch string(lower[:len(word)]) {
	case "except":
		return "minus"
	case "and", "else", "exists", "false", "flatten", "for", "forall", "get", "if", "in", "intersect",
		"let", "minus", "not", "null", "or", "subset", "then", "true", "union", "where":
		if upper {
			return strings.ToLower(word)
		}
		return word
	}
	return ""
}

// QuoteName returns a name as it must be written: in double quotes unless it is a plain word.
func QuoteName(name string) string {
	if Reserved(name) != "" {
		return `"` + name + `"`
	}
	return QuoteLabel(name)
}

// QuoteField returns a field's name as it must be written after a dot.
func QuoteField(name string) string {
	if name != "" && strings.Trim(name, "0123456789") == "" {
		return name
	}
	return QuoteLabel(name)
}

// QuoteLabel returns a field's name as it must be written before a colon.
func QuoteLabel(name string) string { return data.QuoteLabel(name) }

// String returns the keyword of the role.
func (r Role) String() string {
	return [...]string{"table", "input", "output", "define", "view", "query"}[r]
}
