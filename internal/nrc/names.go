package nrc

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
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
	if isWord(name) && Reserved(name) == "" {
		return name
	}
	return quote(name, `"`)
}

// QuoteField returns a field's name as it must be written after a dot.
func QuoteField(name string) string {
	if name != "" && strings.Trim(name, "0123456789") == "" {
		return name
	}
	return QuoteLabel(name)
}

// QuoteLabel returns a field's name as it must be written before a colon.
func QuoteLabel(name string) string {
	if isWord(name) {
		return name
	}
	return quote(name, `"`)
}

func isWord(name string) bool {
	ascii := true
	for i, r := range name {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r)) {
			return false
		}
		ascii = ascii && r <= unicode.MaxASCII
	}
	return name != "" && (ascii || norm.NFC.IsNormalString(name))
}

func quote(text, mark string) string { return mark + strings.ReplaceAll(text, mark, mark+mark) + mark }

// String returns the atom as a constant of the language.
func (a Atom) String() string {
	switch a.Kind {
	case AtomNull:
		return "null"
	case AtomInt:
		return a.Text
	}
	return quote(a.Text, "'")
}

// String returns the keyword of the role.
func (r Role) String() string {
	return [...]string{"table", "input", "output", "define", "view", "query"}[r]
}
