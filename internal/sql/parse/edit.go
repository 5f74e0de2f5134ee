package parse

import (
	"context"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/source"
)

// edit replaces a part of a text.
type edit struct {
	from, to int
	text     string
}

func blank(from, to int) edit { return edit{from, to, strings.Repeat(" ", to-from)} }

// edit changes the statement's text. The edits count from start, and those before it are ignored.
func (s *Statement) edit(edits []edit, start int) {
	if len(edits) == 0 {
		return
	}
	slices.SortStableFunc(edits, func(a, b edit) int { return a.from - b.from })
	var text strings.Builder
	var shifting []edit
	done := 0
	for _, e := range edits {
		e.from, e.to = e.from-start, e.to-start
		if e.from < done || e.to > len(s.Text) {
			continue
		}
		text.WriteString(s.Text[done:e.from])
		text.WriteString(e.text)
		done = e.to
		if len(e.text) != e.to-e.from {
			shifting = append(shifting, e)
		}
		if text.Len() > MaxStatementBytes { // it will be refused, so the rest need not be written out
			break
		}
	}
	s.Text, s.edits = text.String()+s.Text[done:], append(slices.Clip(s.edits), shifting)
}

// before returns where a location of an edited text was before the edits.
func before(edits []edit, location int) int {
	for _, e := range edits {
		if location < e.from+len(e.text) {
			return min(location, e.from)
		}
		location -= len(e.text) - (e.to - e.from)
	}
	return location
}

// lexeme is a token, as the cutter names it, with its place.
type lexeme struct {
	token    string
	from, to int
	depth    int // the brackets around it. A bracket is outside itself.
}

// lexemes cuts a text into tokens. It reports false if a comment is not closed, or a character is out of place.
func lexemes(text string) (all []lexeme, ok bool) {
	c := &cutter{ctx: context.Background(), file: &source.File{Text: text}}
	for depth, last := 0, ""; c.at < len(text); {
		from := c.at
		if skipped, err := c.skip(&piece{}); err != nil {
			return nil, false
		} else if skipped {
			continue
		}
		last = c.token(last)
		if last == ")" || last == "]" {
			depth--
		}
		all = append(all, lexeme{last, from, c.at, depth})
		if last == "(" || last == "[" {
			depth++
		}
	}
	return all, true
}

// tokenAt returns a token, or "" if there is none at that index.
func tokenAt(all []lexeme, i int) string {
	if i < 0 || i >= len(all) {
		return ""
	}
	return all[i].token
}
