package sight

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// Find returns the positions of the things that some lists name. Each thing is given by its full name, such as a
// schema, a table and a column. A list has commas between its names, each of which may lack the schema.
// What says what they are.
func Find(what string, lists []string, things [][]string) (found []int, err error) {
	for _, name := range split(strings.Join(lists, ","), ',') {
		matches := matching(name, things, func(word string) string { return word })
		if len(matches) == 0 {
			matches = matching(name, things, strings.ToLower)
		}
		switch len(matches) {
		case 0:
			var known []string
			for _, parts := range things {
				known = append(known, spelled(parts[max(len(parts)-len(split(name, '.')), 0):]), spelled(parts[1:]))
			}
			return nil, fmt.Errorf("no %s is named %s%s", what, name, source.Suggest(name, known))
		case 1:
			found = append(found, matches[0])
		default:
			return nil, fmt.Errorf("several schemas have a %s named %s; write it as %s",
				what, name, spelled(things[matches[0]]))
		}
	}
	return found, nil
}

// matching returns the things that a name may be, once its words that have no quotes are folded.
func matching(name string, things [][]string, fold func(string) string) (matches []int) {
	words := split(name, '.')
	for i, word := range words {
		words[i] = fold(word)
		if len(word) > 2 && word[0] == '"' && word[len(word)-1] == '"' {
			words[i] = strings.ReplaceAll(word[1:len(word)-1], `""`, `"`)
		}
	}
	for i, parts := range things {
		if slices.Equal(words, parts) || slices.Equal(words, parts[1:]) {
			matches = append(matches, i)
		}
	}
	return matches
}

// split cuts a text at the separators that are outside quotes.
func split(text string, separator rune) (pieces []string) {
	inQuotes := false
	for _, piece := range strings.FieldsFunc(text, func(r rune) bool {
		inQuotes = inQuotes != (r == '"')
		return r == separator && !inQuotes
	}) {
		piece = strings.TrimSpace(piece)
		if piece != "" {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

func spelled(parts []string) string {
	words := make([]string, len(parts))
	for i, part := range parts {
		words[i] = layout.Identifier(part)
	}
	return strings.Join(words, ".")
}
