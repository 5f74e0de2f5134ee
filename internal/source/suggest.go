package source

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// longestSuggested bounds the cost of comparing two names.
const longestSuggested = 100

// Suggest returns "; did you mean X?" for the known name nearest to a misspelt one,
// or "" if none is near. The order of known does not matter.
func Suggest(name string, known []string) string {
	wanted := []rune(strings.ToLower(name))
	if len(wanted) > longestSuggested {
		return ""
	}
	if hint := suggestLookalike(name, known); hint != "" {
		return hint
	}
	best, least := "", (len(wanted)+1)/3
	for _, candidate := range known {
		letters := []rune(strings.ToLower(candidate))
		if candidate == name || max(len(letters)-len(wanted), len(wanted)-len(letters)) > least {
			continue
		}
		if d := distance(wanted, letters); d < least || d == least && (best == "" || candidate < best) {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + printable(best) + "?"
}

// suggestLookalike is Suggest for a name that differs from a known one in a way that does not show.
func suggestLookalike(name string, known []string) string {
	shown := func(text string) string { return norm.NFC.String(strings.Join(strings.FieldsFunc(text, IsSpace), " ")) }
	best, wanted := "", shown(name)
	for _, candidate := range known {
		if candidate != name && (best == "" || candidate < best) && shown(candidate) == wanted {
			best = candidate
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %s? The two differ in their spaces or in how accents are encoded: %+q and %+q",
		printable(best), name, best)
}

// distance counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			replace := old[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
