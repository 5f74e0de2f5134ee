package syntax

import (
	"context"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// class is the sort of a token.
type class uint8

const (
	classEnd     class = iota
	classWord          // an unquoted name or a keyword
	classQuoted        // "a name"
	classText          // 'a constant'
	classInteger       // 42
	classSymbol
)

type token struct {
	class      class
	text       string // without its quotes
	symbol     string // for a symbol or a reserved word, its one lower-case ASCII spelling
	start, end int
}

// reader holds what every pass over one file needs. A pass stops by panicking with a source.Failure.
type reader struct {
	ctx   context.Context
	file  *source.File
	ticks uint
}

func (r *reader) failf(offset int, format string, args ...any) {
	panic(source.Failure{Err: r.file.Errorf(offset, format, args...)})
}

// tick counts a small piece of work, and now and then looks at the context.
func (r *reader) tick() {
	r.ticks++
	if r.ticks%4096 == 0 {
		source.Poll(r.ctx)
	}
}

type lexer struct {
	*reader
	offset int
}

func (l *lexer) scan() token {
	l.tick()
	l.skipSpace()
	start, rest := l.offset, l.file.Text[l.offset:]
	t := token{start: start}
	r, _ := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
	case r == '_' || unicode.IsLetter(r):
		t.class, t.text = classWord, l.word()
		t.symbol = nrc.Reserved(t.text)
	case r == '\'':
		t.class, t.text = classText, l.quoted("'")
	case r == '"':
		t.class, t.text = classQuoted, l.quoted(`"`)
		if t.text == "" {
			l.failf(start, "a quoted name cannot be empty; text constants take single quotes")
		}
	case isDigit(rest[0]) || r == '-' && len(rest) > 1 && isDigit(rest[1]):
		for l.offset++; l.offset < len(l.file.Text) && isDigit(l.file.Text[l.offset]); {
			l.offset++
		}
		t.class, t.text = classInteger, l.file.Text[start:l.offset]
	default:
		t.class, t.symbol = classSymbol, l.symbol()
	}
	t.end = l.offset
	return t
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func (l *lexer) skipSpace() {
	for text := l.file.Text; l.offset < len(text); {
		rest := text[l.offset:]
		switch c := rest[0]; {
		case c == ' ' || '\t' <= c && c <= '\r':
			l.offset++
		case strings.HasPrefix(rest, "--"):
			for l.offset < len(text) && text[l.offset] != '\n' && text[l.offset] != '\r' {
				l.offset++
			}
		case c < utf8.RuneSelf:
			return
		default:
			r, size := utf8.DecodeRuneInString(rest)
			if !source.IsSpace(r) {
				return
			}
			l.offset += size
		}
	}
}

// word reads an unquoted name, and composes its accents.
func (l *lexer) word() string {
	rest, ascii := l.file.Text[l.offset:], true
	for i, r := range rest {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || r == '_' {
			continue
		}
		if r < utf8.RuneSelf || !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Number) {
			rest = rest[:i]
			break
		}
		ascii = false
	}
	l.offset += len(rest)
	if ascii {
		return rest
	}
	return norm.NFC.String(rest)
}

// quoted reads up to the closing quote. A quote inside is doubled.
func (l *lexer) quoted(quote string) string {
	start, text := l.offset, l.file.Text
	for strings.HasPrefix(text[l.offset:], quote) {
		length := strings.Index(text[l.offset+1:], quote)
		if length < 0 {
			line, _, _ := strings.Cut(text[start:], "\n")
			if at := strings.IndexAny(line, "‘’“”"); at >= 0 {
				r, _ := utf8.DecodeRuneInString(line[at:])
				l.failf(start+at, "the %s before this is never closed: found %s", quote, source.Describe(r))
			}
			l.failf(start, "this %s is never closed", quote)
		}
		l.offset += length + 2
	}
	return strings.ReplaceAll(text[start+1:l.offset-1], quote+quote, quote)
}

func (l *lexer) symbol() string {
	rest := l.file.Text[l.offset:]
	if strings.IndexByte("(){},.:;=", rest[0]) >= 0 && !strings.HasPrefix(rest, "=\u0338") {
		l.offset++
		return rest[:1]
	}
	for _, s := range [...]struct{ written, symbol string }{
		{"->", "->"}, {"!=", "!="}, {"<->", "<->"}, {"<>", "!="}, {`\`, "minus"},
		{"=\u0338", "!="}, {"∈\u0338", "not in"}, // ≠ and ∉, decomposed
		{"∈", "in"}, {"∉", "not in"}, {"⊆", "subset"}, {"∪", "union"}, {"∩", "intersect"},
		{"∀", "forall"}, {"∃", "exists"}, {"∧", "and"}, {"∨", "or"}, {"¬", "not"},
		{"→", "->"}, {"↔", "<->"}, {"≠", "!="}, {"∅", "{}"},
	} {
		if strings.HasPrefix(rest, s.written) {
			l.offset += len(s.written)
			return s.symbol
		}
	}
	r, _ := utf8.DecodeRuneInString(rest)
	hint := ""
	if r == '|' {
		hint = comprehensionHint
	}
	l.failf(l.offset, "unexpected: %s%s", source.Describe(r), hint)
	return ""
}
