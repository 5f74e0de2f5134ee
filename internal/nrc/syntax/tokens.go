package syntax

import (
	"cmp"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// parser reads tokens, with one of lookahead.
type parser struct {
	lexer
	token   token
	lastEnd int // of the token before
	nesting int
	nodes   []*node // each declaration reuses those of the one before
	used    int
}

// name is a name as written at an offset.
type name struct {
	text  string
	start int
}

func (n name) String() string { return nrc.QuoteName(n.text) }

func (p *parser) advance() {
	p.lastEnd = p.token.end
	p.token = p.scan()
}

// peek returns the symbol of the token after the current one.
func (p *parser) peek() string {
	ahead := p.lexer
	return ahead.scan().symbol
}

func (p *parser) at(symbol string) bool { return p.token.symbol == symbol }

func (p *parser) take(symbol string) bool {
	if !p.at(symbol) {
		return false
	}
	p.advance()
	return true
}

// takeWord takes a keyword that is not reserved.
func (p *parser) takeWord(word string) bool {
	if p.token.class != classWord || !strings.EqualFold(p.token.text, word) {
		return false
	}
	p.advance()
	return true
}

func (p *parser) need(symbol string) {
	if !p.take(symbol) {
		p.expected("`"+symbol+"`", "")
	}
}

// expected reports that the current token is not what the grammar wants.
func (p *parser) expected(what, hint string) {
	if p.token.class == classEnd {
		p.failf(p.lastEnd, "expected %s, found the end of the input", what)
	}
	hint = cmp.Or(habitHint(p.token, what), hint)
	p.failf(p.token.start, "expected %s, found `%s`%s", what, shorten(p.file.Text[p.token.start:p.token.end]), hint)
}

// shorten cuts a piece of the input down to a size that suits a message.
func shorten(text string) string {
	const longest = 200
	if end := strings.IndexAny(text, "\r\n"); end >= 0 {
		text = text[:end] + "…"
	}
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return text
}

// more takes the comma in a list, and reports whether an item follows it. A list may end in a comma.
func (p *parser) more() bool {
	return p.take(",") && !p.at(")") && !p.at("}") && !p.at(":") && !p.at("where")
}

// name reads the name of a variable, a declaration or a type.
func (p *parser) name() name {
	if p.token.class == classWord && p.token.symbol != "" {
		p.expected("a name", `, which is reserved; as a name, write "`+p.token.text+`"`)
	}
	if p.token.class != classWord && p.token.class != classQuoted {
		p.expected("a name", "")
	}
	return p.fieldName()
}

// fieldName reads any word, a quoted name, or a position in a tuple.
func (p *parser) fieldName() name {
	t := p.token
	if t.class != classWord && t.class != classQuoted && (t.class != classInteger || t.text[0] == '-') {
		p.expected("a field name", "")
	}
	p.advance()
	return name{t.text, t.start}
}

// fields reads what follows "(" in a type or a term, calling item for each part.
// It returns the parts' names, if they have any.
//
//	")" | name ":" item {"," name ":" item} ")" | item {"," item} ")"
func (p *parser) fields(item func()) (labels []name) {
	if p.take(")") {
		return nil
	}
	labelled := p.peek() == ":"
	for more := true; more; more = p.more() {
		if labelled {
			labels = append(labels, p.fieldName())
			p.need(":")
		}
		item()
	}
	if !p.take(")") {
		p.expected("`,` or `)`", "")
	}
	return labels
}

func (p *parser) enter() {
	p.nesting++
	if p.nesting > MaxNesting {
		p.failf(p.token.start, "this is nested deeper than the limit of %d levels", MaxNesting)
	}
}

func (p *parser) leave() { p.nesting-- }
