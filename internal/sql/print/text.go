package print

import (
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
)

const (
	lineWidth   = 92 // with the four columns by which an answer is indented, it fits in 96
	inlineWidth = 72 // a longer subquery gets lines of its own, so as to leave room for what is around it
)

// newline stands for a line break until the text is finished, so that indenting cannot change a literal.
const newline = "\x00"

func finish(text string) string { return strings.ReplaceAll(text, newline, "\n") }

func indent(text string) string { return strings.ReplaceAll(text, newline, newline+"  ") }

func fits(text string, width int) bool { return len(text) <= width && !strings.Contains(text, newline) }

// precedence is how tightly the outermost operator of an expression binds, in PostgreSQL's grammar.
type precedence uint8

const (
	disjunction precedence = iota
	conjunction
	negation
	test       // IS
	comparison // = < > <= >= <>
	membership // BETWEEN, IN, LIKE
	otherOperator
	sum
	product
	power
	atTimeZone
	collate
	sign
	typecast
	primary
	subscriptable // a column, a parameter, or anything in brackets
)

// piece is a written expression.
type piece struct {
	text  string
	binds precedence
	name  string // that PostgreSQL gives to a column with this value; empty if it is not known here
	weak  bool   // the name gives way to that of a cast's type
}

// anonymous is the name of a column whose value suggests none.
const anonymous = "?column?"

func operation(binds precedence, parts ...string) piece {
	return piece{text: strings.Join(parts, " "), binds: binds, name: anonymous, weak: true}
}

// application is a word with a list in brackets.
func application(word, name string, args ...string) piece {
	return piece{text: word + "(" + strings.Join(args, ", ") + ")", binds: primary, name: name}
}

// at returns the text for a place that needs at least some precedence.
func (x piece) at(least precedence) string {
	if x.binds < least {
		return "(" + x.text + ")"
	}
	return x.text
}

func texts(pieces []piece) []string {
	return lists.Map(pieces, func(x piece) string { return x.text })
}

// wrapped writes a keyword and its items, and starts an indented line before an item that does not fit.
func wrapped(keyword string, items []string, separator, lead string) string {
	var out strings.Builder
	out.WriteString(keyword)
	column := len(keyword)
	for i, item := range items {
		if i > 0 {
			out.WriteString(separator)
			item = lead + item
		}
		first, _, isTall := strings.Cut(item, newline)
		if i > 0 && (isTall || column+len(first)+2 > lineWidth) {
			out.WriteString(indent(newline + item))
			column = 2 + len(item)
		} else {
			out.WriteString(" " + item)
			column += 2 + len(item)
		}
		if isTall {
			column = lineWidth
		}
	}
	return out.String()
}

func commaList(keyword string, items []string) string { return wrapped(keyword, items, ",", "") }

// statement is a written query.
type statement struct {
	clauses []string
	first   string // the name of its first column
	binds   setPrecedence
}

// setPrecedence tells where a query needs brackets as a side of a set operation.
type setPrecedence uint8

const (
	withClauses setPrecedence = iota // it has a WITH, an ORDER BY or a LIMIT
	unionOrExcept
	intersection
	simple
)

// text puts the clauses on one line if they fit, and otherwise on a line each.
func (s statement) text(width int) string {
	if line := strings.Join(s.clauses, " "); fits(line, width) {
		return line
	}
	return strings.Join(s.clauses, newline)
}

func (s statement) bracketed() string {
	text := s.text(inlineWidth)
	if !strings.Contains(text, newline) {
		return "(" + text + ")"
	}
	return "(" + indent(newline+text) + newline + ")"
}

// filled writes out a template, in which $1, $2, … stand for the arguments and $$ for a dollar sign.
// Brackets around an argument that is then subscripted are left out where it needs none.
func filled(template string, args []piece) string {
	var out string
	for {
		before, after, found := strings.Cut(template, "$")
		out += before
		rest := strings.TrimLeft(after, "0123456789")
		number, _ := strconv.Atoi(after[:len(after)-len(rest)])
		switch {
		case !found:
			return out
		case number < 1 || number > len(args):
			out, template = out+"$", strings.TrimPrefix(after, "$")
		case out == "(" && strings.HasPrefix(rest, ")["):
			out, template = args[number-1].at(subscriptable), rest[1:]
		case strings.ContainsAny(lastByte(out), "([:") && strings.ContainsAny(rest[:min(1, len(rest))], ")]:,"):
			out, template = out+args[number-1].text, rest
		default:
			out, template = out+args[number-1].at(typecast), rest
		}
	}
}

func lastByte(text string) string { return text[max(len(text)-1, 0):] }
