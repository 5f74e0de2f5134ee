package tptp

import (
	"context"
	"strings"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/source"
)

type class uint8

const (
	classEnd      class = iota
	classSymbol         // punctuation or a connective
	className           // a lower-case or single-quoted word, without its quotes
	classVariable       // an upper-case word
	classDefined        // a word that starts with $
	classObject         // a distinct object, without its quotes
	classNumber
)

type token struct {
	class  class
	text   string
	offset int
}

type lexer struct {
	ctx    context.Context
	file   *source.File
	at     int
	tokens int
	token  token
}

func (l *lexer) fail(offset int, format string, args ...any) {
	panic(source.Failure{Err: l.file.Errorf(offset, format, args...)})
}

// advance reads the next token.
func (l *lexer) advance() {
	l.tokens++
	if l.tokens%1024 == 0 {
		source.Poll(l.ctx)
	}
	l.skipSpace()
	start, rest := l.at, l.file.Text[l.at:]
	l.token = token{offset: start}
	if rest == "" {
		return
	}
	switch c := rest[0]; {
	case c == '\'':
		l.token.class, l.token.text = className, l.quoted()
		return
	case c == '"':
		l.token.class, l.token.text = classObject, l.quoted()
		return
	case 'a' <= c && c <= 'z':
		l.token.class = className
		l.skip(isWordByte)
	case 'A' <= c && c <= 'Z':
		l.token.class = classVariable
		l.skip(isWordByte)
	case c == '$':
		l.token.class = classDefined
		l.skip(func(c byte) bool { return c == '$' })
		l.skip(isWordByte)
	case isDigit(c) || (c == '-' || c == '+') && len(rest) > 1 && isDigit(rest[1]):
		l.token.class = classNumber
		l.number()
	default:
		l.token.class = classSymbol
		l.symbol(rest)
	}
	l.token.text = l.file.Text[start:l.at]
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || isDigit(c) || c == '_' }

func (l *lexer) skip(in func(byte) bool) {
	for l.at < len(l.file.Text) && in(l.file.Text[l.at]) {
		l.at++
	}
}

func (l *lexer) skipSpace() {
	for l.at < len(l.file.Text) {
		rest := l.file.Text[l.at:]
		switch r, size := utf8.DecodeRuneInString(rest); {
		case source.IsSpace(r):
			l.at += size
		case r == '%':
			l.skip(func(c byte) bool { return c != '\n' && c != '\r' })
		case strings.HasPrefix(rest, "/*"):
			end := strings.Index(rest[2:], "*/")
			if end < 0 {
				l.fail(l.at, "this comment is never closed")
			}
			l.at += end + 4
		default:
			return
		}
	}
}

// number reads an integer, a fraction or a decimal with an exponent.
func (l *lexer) number() {
	l.at++
	l.skip(isDigit)
	for _, marks := range []string{"./", "eE"} {
		rest := l.file.Text[l.at:]
		if len(rest) < 2 || !strings.Contains(marks, rest[:1]) {
			continue
		}
		if marks == "eE" && len(rest) > 2 && (rest[1] == '-' || rest[1] == '+') && isDigit(rest[2]) {
			l.at += 2
		} else if isDigit(rest[1]) {
			l.at++
		}
		l.skip(isDigit)
	}
}

func (l *lexer) symbol(rest string) {
	for _, s := range [...]string{"<=>", "<~>", "=>", "<=", "~|", "~&", "!="} {
		if strings.HasPrefix(rest, s) {
			l.at += len(s)
			return
		}
	}
	if r, _ := utf8.DecodeRuneInString(rest); r <= ' ' || r > '~' {
		l.fail(l.at, "unexpected: %s", source.Describe(r))
	}
	l.at++
}

// quoted reads a word in quotes, in which a backslash escapes a quote or a backslash.
func (l *lexer) quoted() string {
	text, start := l.file.Text, l.at
	var word strings.Builder
	for l.at++; l.at < len(text) && text[l.at] != '\n' && text[l.at] != '\r'; l.at++ {
		c := text[l.at]
		if c == text[start] {
			l.at++
			return word.String()
		}
		if c == '\\' {
			l.at++
			if l.at == len(text) || text[l.at] != '\\' && text[l.at] != text[start] {
				l.fail(l.at-1, "a backslash may escape only a backslash or the quote")
			}
			c = text[l.at]
		}
		word.WriteByte(c)
	}
	l.fail(start, "this quote is not closed on its line")
	return ""
}

func (l *lexer) is(symbol string) bool { return l.token.class == classSymbol && l.token.text == symbol }

func (l *lexer) take(symbol string) bool {
	found := l.is(symbol)
	if found {
		l.advance()
	}
	return found
}

func (l *lexer) need(symbol string) {
	if !l.take(symbol) {
		l.expected("`" + symbol + "`")
	}
}

func (l *lexer) expected(what string) {
	if l.token.class == classEnd {
		l.fail(l.token.offset, "expected %s, found the end of the file", what)
	}
	l.fail(l.token.offset, "expected %s, found `%.40s`", what, l.file.Text[l.token.offset:l.at])
}

// list reads items separated by commas, up to and including the closing bracket. A last comma is allowed.
func (l *lexer) list(closing string, item func()) {
	for item(); l.take(",") && !l.is(closing); {
		item()
	}
	l.need(closing)
}
