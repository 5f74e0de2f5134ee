package syntax

import (
	"encoding/json"
	"strings"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// jsonScanner reads the tokens of JSON. Unlike encoding/json it knows where each
// is, and it lets a list end in a comma and any Unicode space separate tokens.
type jsonScanner struct {
	*reader
	offset int
}

func (s *jsonScanner) rest() string { return s.file.Text[s.offset:] }

func (s *jsonScanner) skipSpace() {
	if rest := s.rest(); rest != "" && (rest[0] <= ' ' || rest[0] >= utf8.RuneSelf) {
		s.offset = len(s.file.Text) - len(strings.TrimLeftFunc(rest, source.IsSpace))
	}
}

func (s *jsonScanner) at(c byte) bool {
	s.skipSpace()
	return s.offset < len(s.file.Text) && s.file.Text[s.offset] == c
}

func (s *jsonScanner) take(c byte) bool {
	if !s.at(c) {
		return false
	}
	s.offset++
	return true
}

func (s *jsonScanner) expected(what string) {
	found := "the end of the data"
	switch r, size := utf8.DecodeRuneInString(s.rest()); {
	case r == '"':
		found = "a string"
	case r == '[':
		found = "an array"
	case r == '{':
		found = "an object"
	case s.word() != "":
		found = "`" + shorten(s.word()) + "`"
	case size > 0:
		found = source.Describe(r)
	}
	s.failf(s.offset, "expected %s, found %s", what, found)
}

// word returns the number or the literal name that comes next, if any.
func (s *jsonScanner) word() string {
	rest := s.rest()
	return rest[:len(rest)-len(strings.TrimLeftFunc(rest, func(r rune) bool {
		return '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || r == '-' || r == '+' || r == '.'
	}))]
}

// items calls item for each member of an array or an object, and takes the closing bracket.
func (s *jsonScanner) items(closing byte, item func()) {
	for !s.take(closing) {
		item()
		if !s.take(',') && !s.at(closing) {
			s.expected("`,` or `" + string(closing) + "`")
		}
	}
}

// object calls member, which reads the value, for each key.
func (s *jsonScanner) object(what string, member func(key name)) {
	if !s.take('{') {
		s.expected(what)
	}
	s.items('}', func() {
		if !s.at('"') {
			s.expected("a name in double quotes")
		}
		key := name{start: s.offset}
		key.text = s.text()
		if !s.take(':') {
			s.expected("`:`")
		}
		member(key)
	})
}

func (s *jsonScanner) atom() nrc.Atom {
	if s.at('"') {
		return nrc.TextAtom(s.text())
	}
	word := s.word()
	digits := strings.TrimPrefix(word, "-")
	if strings.EqualFold(word, "null") {
		s.offset += len(word)
		return nrc.Atom{}
	}
	if digits == "" || strings.Trim(digits, "0123456789") != "" || len(digits) > 1 && digits[0] == '0' {
		s.expected("an atom (a string, an integer or null)")
	}
	s.offset += len(word)
	return nrc.Atom{Kind: nrc.AtomInt, Text: shortestDecimal(word)}
}

// text reads a string.
func (s *jsonScanner) text() string {
	rest, escaped := s.rest(), false
	for end := 1; end < len(rest) && rest[end] != '\n' && rest[end] != '\r'; end++ {
		switch rest[end] {
		case '\\':
			escaped = true
			end++
		case '"':
			text := rest[1:end]
			if escaped {
				text = s.unescape(rest[:end+1])
			}
			s.offset += end + 1
			return text
		}
	}
	s.failf(s.offset, "this string is not closed on its line")
	return ""
}

func (s *jsonScanner) unescape(quoted string) (text string) {
	if err := json.Unmarshal([]byte(quoted), &text); err != nil {
		s.failf(s.offset, "in this string: %v", err)
	}
	if source.HasLoneSurrogate(quoted) {
		s.failf(s.offset, "this string has half of a surrogate pair")
	}
	return text
}
