package pgparse

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/source"
)

// The limits on one statement. An INSERT may be longer: it is then skipped unread.
const (
	MaxStatementBytes = 1 << 20
	MaxDepth          = 2000
)

// cutter cuts a script into statements.
type cutter struct {
	ctx      context.Context
	file     *source.File
	at       int
	comments []Comment
}

// piece is the statement being cut.
type piece struct {
	start  int
	blanks [][2]int // what the grammar must not see
	first  string   // the first word
	last   string   // the latest token, in lower case if it is a word
	data   bool     // lines of data follow
	nest   nesting
}

// next returns the next statement and its offset. The text is empty if there is nothing to parse.
func (c *cutter) next() (offset int, text string, err error) {
	all, p := c.file.Text, piece{start: -1}
	for tokens := 0; c.at < len(all); tokens++ {
		if tokens%4096 == 0 && c.ctx.Err() != nil {
			return 0, "", context.Cause(c.ctx)
		}
		from := c.at
		if skipped, err := c.skip(&p); err != nil {
			return 0, "", err
		} else if skipped {
			continue
		}
		token := c.token()
		if token == ";" && len(p.nest.open) == 0 {
			break
		}
		if p.start < 0 {
			p.start, p.first = from, token
		}
		p.data = p.data || p.first == "copy" && p.last == "from" && token == "stdin"
		p.nest.read(p.last, token)
		if p.last = token; p.nest.depth() > MaxDepth {
			return 0, "", c.file.Errorf(from, "this statement is nested or chained more deeply than the limit of %d", MaxDepth)
		}
	}
	if p.start < 0 || p.first == "insert" && c.at-p.start > MaxStatementBytes {
		return 0, "", nil
	}
	if c.at-p.start > MaxStatementBytes {
		return 0, "", c.file.Errorf(p.start, "this statement is longer than the limit of %d MiB", MaxStatementBytes>>20)
	}
	clean := []byte(all[p.start:c.at])
	for _, blank := range p.blanks {
		for i := max(blank[0], p.start); i < blank[1]; i++ {
			clean[i-p.start] = ' '
		}
	}
	if p.data {
		c.past("\n\\.")
	}
	return p.start, string(clean), nil
}

// skip passes one space, comment or psql command.
func (c *cutter) skip(p *piece) (bool, error) {
	from, rest := c.at, c.file.Text[c.at:]
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case source.IsSpace(r):
		if c.at += size; size > 1 {
			p.blanks = append(p.blanks, [2]int{from, c.at})
		}
	case strings.HasPrefix(rest, "--"):
		text := c.line()[2:]
		if from == 0 || strings.ContainsRune("\r\n", rune(c.file.Text[from-1])) {
			c.comments = append(c.comments, Comment{text, from + 2})
		}
	case strings.HasPrefix(rest, "/*"):
		if !c.blockComment() {
			return false, c.file.Errorf(from, "this comment is never closed")
		}
	case r == '\\':
		command := strings.Fields(c.line())[0]
		if !slices.Contains([]string{`\restrict`, `\unrestrict`, `\connect`, `\c`, `\set`, `\echo`, `\encoding`, `\timing`, `\pset`}, command) {
			return false, c.file.Errorf(from, "the psql command %.40q is not supported", command[1:])
		}
		p.blanks = append(p.blanks, [2]int{from, c.at})
	case strings.ContainsRune("‘’‚‛“”„‟«»–—−", r):
		return false, c.file.Errorf(from, "found %s", source.Describe(r))
	default:
		return false, nil
	}
	return true, nil
}

func (c *cutter) line() string {
	rest := c.file.Text[c.at:]
	if end := strings.IndexAny(rest, "\r\n"); end >= 0 {
		rest = rest[:end]
	}
	c.at += len(rest)
	return rest
}

func (c *cutter) blockComment() (closed bool) {
	for depth, text := 0, c.file.Text; c.at+1 < len(text); {
		switch text[c.at : c.at+2] {
		case "/*":
			depth, c.at = depth+1, c.at+2
		case "*/":
			if depth, c.at = depth-1, c.at+2; depth == 0 {
				return true
			}
		default:
			c.at++
		}
	}
	return false
}

// past moves beyond the next mark, or to the end.
func (c *cutter) past(mark string) {
	_, rest, _ := strings.Cut(c.file.Text[c.at:], mark)
	c.at = len(c.file.Text) - len(rest)
}

// token passes a token. It returns a word in lower case, and otherwise the first character.
func (c *cutter) token() string {
	text, from := c.file.Text, c.at
	first := text[from : from+1]
	if c.word(false); c.at > from {
		c.word(true)
		word := strings.ToLower(text[from:c.at])
		if word == "e" && strings.HasPrefix(text[c.at:], "'") {
			c.escapedString()
		}
		return word
	}
	switch c.at++; first {
	case "'", `"`:
		c.past(first)
	case "$":
		if c.word(false); strings.HasPrefix(text[c.at:], "$") {
			c.at++
			c.past(text[from:c.at])
		}
	}
	return first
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

func (c *cutter) escapedString() {
	text := c.file.Text
	for c.at++; c.at < len(text); c.at++ {
		if text[c.at] == '\\' || strings.HasPrefix(text[c.at:], "''") {
			c.at++
		} else if text[c.at] == '\'' {
			break
		}
	}
	c.at = min(c.at+1, len(text))
}
