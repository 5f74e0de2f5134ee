package source

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Describe names a character that a reader did not expect, and says what to
// write if it looks like a word processor's work.
func Describe(r rune) string {
	switch {
	case r == '`':
		return "the backtick `; remove a Markdown fence, and write a straight quote for any other"
	case strings.ContainsRune("‘’‚‛´", r):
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

// HasLoneSurrogate reports whether valid JSON has an escape for half of a character.
// encoding/json reads each of those as U+FFFD, which would make different strings equal.
func HasLoneSurrogate(json string) bool {
	awaited := -1 // where the second half must be
	for i := 0; i < len(json); i++ {
		var code uint64
		at := i
		if json[i] == '\\' {
			i++
			if json[i] == 'u' {
				code, _ = strconv.ParseUint(json[i+1:i+5], 16, 16)
			}
		}
		if second := code&0xFC00 == 0xDC00; second != (at == awaited) {
			return true
		}
		if code&0xFC00 == 0xD800 {
			awaited = at + len(`\uD800`)
		}
	}
	return false
}
