package file

import (
	"context"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/nrcprove/nrcprove/internal/source"
)

type class uint8

const (
	classEnd class = iota
	classSymbol
	className
	classText
	classInteger
)

type token struct {
	class class
	name  Name   // a name, a text or an integer, without quotes
	key   string // a symbol's ASCII spelling, or a plain ASCII word in lower case
	start int
}

type lexer struct {
	ctx     context.Context
	file    *source.File
	rest    string
	token   token
	nesting int
}

func (l *lexer) fail(offset int, format string, args ...any) {
	panic(source.Failure{Err: l.file.Errorf(offset, format, args...)})
}

func (l *lexer) offset() int { return len(l.file.Text) - len(l.rest) }

// cut takes from the rest its first skip bytes, and then the characters that pass the test.
func (l *lexer) cut(skip int, test func(rune) bool) string {
	before := l.rest
	l.rest = strings.TrimLeftFunc(before[skip:], test)
	return before[:len(before)-len(l.rest)]
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func inWord(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r)
}

// advance reads the next token, and returns the one before it.
func (l *lexer) advance() token {
	source.Poll(l.ctx)
	for l.cut(0, source.IsSpace); strings.HasPrefix(l.rest, "--"); l.cut(0, source.IsSpace) {
		l.cut(0, func(r rune) bool { return !source.IsLineEnd(r) })
	}
	last, t := l.token, token{start: l.offset()}
	switch r, _ := utf8.DecodeRuneInString(l.rest); {
	case l.rest == "":
	case r == '_' || unicode.IsLetter(r):
		t.class, t.name.Text = className, norm.NFC.String(l.word())
		t.name.Primes = l.primes()
		if t.name.Primes == 0 && utf8.RuneCountInString(t.name.Text) == len(t.name.Text) {
			t.key = strings.ToLower(t.name.Text)
		}
	case r == '"':
		t.class, t.name.Text = className, l.quoted(`"`)
		t.name.Primes = l.primes()
	case r == '\'':
		t.class, t.name.Text = classText, l.quoted(`'`)
	case isDigit(r) || r == '-' && len(l.rest) > 1 && isDigit(rune(l.rest[1])):
		t.class, t.name.Text = classInteger, l.cut(1, isDigit)
	default:
		t.class, t.key = classSymbol, l.symbol(r)
	}
	l.token = t
	return last
}

// word reads a word, which may have hyphens before letters.
func (l *lexer) word() string {
	start := l.offset()
	for l.cut(0, inWord); len(l.rest) > 1 && l.rest[0] == '-' && 'a' <= l.rest[1]|0x20 && l.rest[1]|0x20 <= 'z'; {
		l.cut(1, inWord)
	}
	return l.file.Text[start:l.offset()]
}

func (l *lexer) primes() int {
	return utf8.RuneCountInString(l.cut(0, func(r rune) bool { return r == '\'' || r == '′' }))
}

func (l *lexer) quoted(mark string) string {
	start := l.offset()
	for closed := true; strings.HasPrefix(l.rest, mark); {
		_, l.rest, closed = strings.Cut(l.rest[1:], mark)
		if !closed {
			l.fail(start, "this %s is never closed", mark)
		}
	}
	return strings.ReplaceAll(l.file.Text[start+1:l.offset()-1], mark+mark, mark)
}

func (l *lexer) symbol(first rune) string {
	if strings.ContainsRune("(){}[],.:#=", first) && !strings.HasPrefix(l.rest, "=\u0338") {
		key := l.rest[:1]
		l.rest = l.rest[1:]
		return key
	}
	for _, s := range [...][2]string{
		{"=\u0338", "!="}, {"≡\u0338", "!="}, // ≠ and ≢, decomposed
		{"!=", "!="}, {"->", "->"}, {"≠", "!="}, {"≢", "!="}, {"≡", "="}, {"→", "->"}, {"∈", "in"}, {"⊆", "subset"},
		{"∀", "forall"}, {"∃", "exists"}, {"∧", "and"}, {"∨", "or"}, {"¬", "not"}, {"⊤", "true"}, {"⊥", "false"},
	} {
		if rest, found := strings.CutPrefix(l.rest, s[0]); found {
			l.rest = rest
			return s[1]
		}
	}
	l.fail(l.offset(), "unexpected: %s", source.Describe(first))
	return ""
}

// labelled reports whether a colon follows the current token.
func (l *lexer) labelled() bool {
	ahead := *l
	ahead.advance()
	return ahead.token.key == ":"
}

func (l *lexer) take(key string) bool {
	if l.token.key != key {
		return false
	}
	l.advance()
	return true
}

func (l *lexer) need(key string) {
	if !l.take(key) {
		l.expected("`" + key + "`")
	}
}

// next takes a token of the given class.
func (l *lexer) next(c class, what string) token {
	if l.token.class != c {
		l.expected(what)
	}
	return l.advance()
}

func (l *lexer) expected(what string) {
	found := "the end of the file"
	if l.token.class != classEnd {
		found = strconv.Quote(strings.ToValidUTF8(l.file.Text[l.token.start:min(l.offset(), l.token.start+40)], ""))
	}
	l.fail(l.token.start, "expected %s, found %s", what, found)
}

// number reads a positive integer.
func (l *lexer) number(what string) int {
	n, err := strconv.ParseInt(l.token.name.Text, 10, 32)
	if l.token.class != classInteger || err != nil || n < 1 {
		l.expected(what)
	}
	l.advance()
	return int(n)
}

func (l *lexer) enter() {
	l.nesting++
	if l.nesting > MaxNesting {
		l.fail(l.token.start, "this is nested deeper than the limit of %d levels", MaxNesting)
	}
}

func (l *lexer) leave() { l.nesting-- }
