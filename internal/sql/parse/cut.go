package parse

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
	session  *Session // nil where psql's variables and commands are not followed
	branches []branch // the \if commands that are open
}

// piece is the statement being cut.
type piece struct {
	start, end int
	edits      []edit // what the grammar must see in place of what is written
	first      string // the first word
	last       string // the latest token, in lower case if it is a word
	data       bool   // lines of data follow
	nest       nesting
	unset      []int    // the colons that may start a variable which has no value
	command    *Command // the psql command that ends it, or is all of it
	ended      bool     // a psql command has ended it

	comma    int   // the offset of the latest token, if it is a comma after an item
	trailing []int // the commas that seem to end a list
}

// next returns the next statement, if any. Its start is negative if there is nothing to parse.
func (c *cutter) next() (p piece, err error) {
	all := c.file.Text
	p.start = -1
	for tokens := 0; c.at < len(all) && !p.ended; tokens++ {
		if tokens%4096 == 0 && c.ctx.Err() != nil {
			return p, context.Cause(c.ctx)
		}
		from := c.at
		if skipped, err := c.skip(&p); err != nil {
			return p, err
		} else if skipped {
			continue
		}
		token := c.sqlToken(&p)
		if !c.active() {
			continue
		}
		p.noteComma(token, from)
		if token == ";" && len(p.nest.open) == 0 {
			break
		}
		if p.start < 0 {
			p.start, p.first = from, token
		}
		p.data = p.data || p.first == "copy" && p.last == "from" && token == "stdin"
		p.nest.read(p.last, token)
		p.last = token
		if p.nest.depth() > MaxDepth {
			return p, c.file.Errorf(from,
				"this statement is nested or chained more deeply than the limit of %d", MaxDepth)
		}
	}
	p.noteComma(";", c.at)
	if p.start < 0 || p.first == "insert" && c.at-p.start > MaxStatementBytes {
		p.start = -1
		return p, nil
	}
	if c.at-p.start > MaxStatementBytes {
		return p, c.file.Errorf(p.start, "this statement is longer than the limit of %d MiB", MaxStatementBytes>>20)
	}
	p.end = c.at
	if p.data && !c.copyData() {
		return p, c.file.Errorf(p.start, `the data of this COPY is never ended by a line with \. alone`)
	}
	return p, nil
}

// skip passes one space, comment or psql command.
func (c *cutter) skip(p *piece) (bool, error) {
	from, rest := c.at, c.file.Text[c.at:]
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case source.IsSpace(r):
		c.at += size
		if size > 1 {
			p.edits = append(p.edits, blank(from, c.at))
		}
	case strings.HasPrefix(rest, "--"):
		text := c.line()[2:]
		if c.startsLine(from) && c.active() {
			c.comments = append(c.comments, Comment{text, from + 2})
		}
	case strings.HasPrefix(rest, "/*"):
		if !c.blockComment() {
			return false, c.file.Errorf(from, "this comment is never closed")
		}
	case r == '\\':
		return true, c.psqlCommand(p)
	case strings.ContainsRune("‘’‚‛“”„‟«»–—−‐‑´", r):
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
			depth, c.at = depth-1, c.at+2
			if depth == 0 {
				return true
			}
		default:
			c.at++
		}
	}
	return false
}

// copyData passes the lines that follow COPY FROM stdin, and reports whether their end mark was found.
func (c *cutter) copyData() bool {
	for ; c.at < len(c.file.Text); c.at++ {
		if strings.TrimRightFunc(c.line(), source.IsSpace) == `\.` {
			return true
		}
	}
	return false
}

// startsLine reports whether only spaces come before an offset on its line.
func (c *cutter) startsLine(offset int) bool {
	before := strings.TrimRightFunc(c.file.Text[:offset], func(r rune) bool {
		return !source.IsLineEnd(r) && source.IsSpace(r)
	})
	return before == "" || strings.ContainsAny(before[len(before)-1:], "\r\n")
}

// endsList reports whether a comma before the token would be a trailing one.
func endsList(token string) bool {
	switch token {
	case ")", "]", ";", "from", "where", "group", "having", "order", "union", "intersect", "except":
		return true
	}
	return false
}

// noteComma follows the commas, given each token and its offset.
func (p *piece) noteComma(token string, offset int) {
	if p.comma > 0 && endsList(token) {
		p.trailing = append(p.trailing, p.comma)
	}
	p.comma = 0
	if token == "," && !slices.Contains([]string{"", "(", "[", ",", "select"}, p.last) {
		p.comma = offset
	}
}
