package parse

import (
	"strings"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/source"
)

// escaped is the token for a string in which a backslash escapes the next character.
const escaped = "e'"

// token passes a token. It returns a word in lower case, escaped, or else the first character.
// It must end each token where PostgreSQL does, or a string could hide nesting from us.
func (c *cutter) token(previous string) string {
	text, from := c.file.Text, c.at
	first := text[from : from+1]
	c.word(false)
	if c.at > from {
		c.word(true)
		word := strings.ToLower(text[from:c.at])
		if word == "e" && strings.HasPrefix(text[c.at:], "'") {
			return c.escapedString()
		}
		return word
	}
	if first == "'" && previous == escaped { // the string goes on
		return c.escapedString()
	}
	switch c.at++; first {
	case "'", `"`:
		c.past(first)
	case "$":
		if rest := strings.TrimLeft(text[c.at:], "0123456789"); len(rest) < len(text)-c.at {
			c.at = len(text) - len(rest)
		} else if c.word(false); strings.HasPrefix(text[c.at:], "$") {
			c.at++
			c.past(text[from:c.at])
		}
	}
	return first
}

// past moves beyond the next mark, or to the end.
func (c *cutter) past(mark string) {
	_, rest, _ := strings.Cut(c.file.Text[c.at:], mark)
	c.at = len(c.file.Text) - len(rest)
}

func (c *cutter) word(dollars bool) {
	for c.at < len(c.file.Text) {
		r, size := utf8.DecodeRuneInString(c.file.Text[c.at:])
		letter := r == '_' || '0' <= r && r <= '9' || 'a' <= r|0x20 && r|0x20 <= 'z' || size > 1 && !source.IsSpace(r)
		if !letter && (r != '$' || !dollars) {
			return
		}
		c.at += size
	}
}

func (c *cutter) escapedString() string {
	text := c.file.Text
	for c.at++; c.at < len(text); c.at++ {
		if text[c.at] == '\\' || strings.HasPrefix(text[c.at:], "''") {
			c.at++
		} else if text[c.at] == '\'' {
			break
		}
	}
	c.at = min(c.at+1, len(text))
	return escaped
}
