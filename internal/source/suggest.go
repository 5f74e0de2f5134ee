package source

import (
	"fmt"
	"strings"
	"unicode"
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

// Describe names a character that a reader did not expect, and says what to
// write if it looks like a word processor's work.
func Describe(r rune) string {
	switch {
	case strings.ContainsRune("‘’‚‛´`", r):
		return fmt.Sprintf("the typographic quote %c (%U); write a straight ' instead", r, r)
	case strings.ContainsRune("“”„‟«»", r):
		return fmt.Sprintf("the typographic quote %c (%U); write a straight \" instead", r, r)
	case strings.ContainsRune("–—−‐‑", r):
		return fmt.Sprintf("the typographic dash %c (%U); write - or -- instead", r, r)
	case r < unicode.MaxASCII && unicode.IsPrint(r):
		return fmt.Sprintf("the character %c", r)
	}
	return fmt.Sprintf("the character %#U", r)
}

// Note splits the text of a comment such as " Allow : t" into its keyword, in lower case, and its value.
// The keyword is empty if the comment has no colon.
func Note(comment string) (keyword, value string) {
	keyword, value, found := strings.Cut(comment, ":")
	if !found {
		return "", ""
	}
	return strings.ToLower(strings.TrimFunc(keyword, IsSpace)), strings.TrimFunc(value, IsSpace)
}

// IsLineEnd reports whether r is LF or CR.
func IsLineEnd(r rune) bool { return r == '\n' || r == '\r' }

// IsSpace reports whether r may separate tokens: any Unicode space, the no-break
// and zero-width ones included, and the byte-order mark left by joining two files.
func IsSpace(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200b' || r == '\u2060' || r == '\ufeff'
}
