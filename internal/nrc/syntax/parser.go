package syntax

import (
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// node is an untyped term. Its parts are laid out as those of an nrc.Expr.
type node struct {
	op      nrc.Op
	kind    nrc.AtomKind // of a constant
	start   int
	text    string // a variable, a field or a constant
	args    []*node
	names   []name  // a record's labels, or the bound variables
	sources []*node // of the bound variables
}

func (p *parser) node(op nrc.Op, start int, args ...*node) *node {
	if p.used == len(p.nodes) {
		p.nodes = append(p.nodes, &node{})
	}
	n := p.nodes[p.used]
	p.used++
	*n = node{op: op, start: start, args: append(n.args[:0], args...), names: n.names[:0], sources: n.sources[:0]}
	return n
}

// term reads a formula or an expression; the checker tells them apart.
//
//	term = implication ["<->" implication]
func (p *parser) term() *node {
	left := p.implication()
	if !p.take("<->") {
		return left
	}
	iff := p.node(nrc.OpIff, left.start, left, p.implication())
	if p.at("<->") {
		p.failf(p.token.start, "`<->` cannot be chained; add brackets")
	}
	return iff
}

// implication = disjunction ["->" implication]
func (p *parser) implication() *node {
	left := p.chain(nrc.OpOr, "or", (*parser).conjunction)
	if !p.take("->") {
		return left
	}
	p.enter()
	defer p.leave()
	return p.node(nrc.OpImplies, left.start, left, p.implication())
}

// conjunction = negation {"and" negation}
func (p *parser) conjunction() *node { return p.chain(nrc.OpAnd, "and", (*parser).negation) }

func (p *parser) chain(op nrc.Op, symbol string, item func(*parser) *node) *node {
	first := item(p)
	if !p.at(symbol) {
		return first
	}
	n := p.node(op, first.start, first)
	for p.take(symbol) {
		n.args = append(n.args, item(p))
	}
	return n
}

// negation = "not" negation | ("forall" | "exists") binders ":" term | comparison
func (p *parser) negation() *node {
	var op nrc.Op
	switch p.token.symbol {
	case "not":
		op = nrc.OpNot
	case "forall":
		op = nrc.OpForall
	case "exists":
		op = nrc.OpExists
	default:
		return p.comparison()
	}
	p.enter()
	defer p.leave()
	n := p.node(op, p.token.start)
	p.advance()
	if op == nrc.OpNot {
		n.args = []*node{p.negation()}
		return n
	}
	p.binders(n)
	p.need(":")
	n.args = []*node{p.term()}
	return n
}

// binders = name "in" expr {"," name "in" expr}
func (p *parser) binders(n *node) {
	for more := true; more; more = p.more() {
		if len(n.names) == MaxNesting {
			p.failf(p.token.start, "there are more variables here than the limit of %d", MaxNesting)
		}
		n.names = append(n.names, p.name())
		p.need("in")
		n.sources = append(n.sources, p.expr())
	}
}

// comparison = expr [("=" | "!=" | "in" | "not" "in" | "subset") expr]
func (p *parser) comparison() *node {
	left := p.expr()
	op, negated := nrc.OpIn, false
	switch p.token.symbol {
	case "=":
		op = nrc.OpEqual
	case "!=":
		op, negated = nrc.OpEqual, true
	case "subset":
		op = nrc.OpSubset
	case "in":
	case "not in":
		negated = true
	case "not":
		p.advance()
		if !p.at("in") {
			p.expected("`in` after `not`", "")
		}
		negated = true
	default:
		return left
	}
	p.advance()
	n := p.node(op, left.start, left, p.expr())
	if negated {
		return p.node(nrc.OpNot, n.start, n)
	}
	return n
}

// expr = intersection {("union" | "minus") intersection}
func (p *parser) expr() *node {
	p.enter()
	left := p.intersection()
	for {
		switch {
		case p.take("union"):
			left = p.node(nrc.OpUnion, left.start, left, p.intersection())
		case p.take("minus"):
			left = p.node(nrc.OpMinus, left.start, left, p.intersection())
		default:
			p.leave()
			return left
		}
	}
}

// intersection = path {"intersect" path}
func (p *parser) intersection() *node {
	left := p.path()
	for p.take("intersect") {
		left = p.node(nrc.OpIntersect, left.start, left, p.path())
	}
	return left
}

// path = primary {"." field}
func (p *parser) path() *node {
	n := p.primary()
	for p.take(".") {
		field := p.fieldName()
		n = p.node(nrc.OpField, n.start, n)
		n.names = append(n.names, field)
	}
	return n
}

func (p *parser) primary() *node {
	t := p.token
	n := p.node(nrc.OpConst, t.start)
	switch {
	case t.class == classText:
		n.kind, n.text = nrc.AtomText, t.text
		p.advance()
	case t.class == classInteger:
		n.kind, n.text = nrc.AtomInt, shortestDecimal(t.text)
		p.advance()
	case t.symbol == "" && t.class != classEnd:
		n.op, n.text = nrc.OpVar, t.text
		p.advance()
	case p.take("("):
		n.op = nrc.OpRecord
		n.names = p.fields(func() { n.args = append(n.args, p.term()) })
		if len(n.args) == 1 && n.names == nil {
			return n.args[0]
		}
	case p.take("{"):
		p.braces(n)
	case p.take("null"):
	case p.take("true"):
		n.op = nrc.OpAnd
	case p.take("false"):
		n.op = nrc.OpOr
	case p.take("{}"):
		n.op = nrc.OpSet
	case p.take("if"):
		test := p.term()
		p.need("then")
		yes := p.expr()
		p.need("else")
		n.op, n.args = nrc.OpIf, []*node{test, yes, p.expr()}
	case p.take("let"):
		n.op, n.names = nrc.OpLet, []name{p.name()}
		p.need("=")
		n.sources = []*node{p.expr()}
		p.need("in")
		n.args = []*node{p.expr()}
	case p.take("get"):
		n.op, n.args = nrc.OpGet, p.argument()
	case p.take("flatten"):
		n.op, n.args = nrc.OpFlatten, p.argument()
	default:
		p.expected("an expression", "")
	}
	return n
}

// argument = "(" expr ")"
func (p *parser) argument() []*node {
	p.need("(")
	arg := p.expr()
	p.need(")")
	return []*node{arg}
}

// braces reads what follows "{" into n.
//
//	"}" | expr {"," expr} "}" | expr ["for" binders] ["where" term] "}"
func (p *parser) braces(n *node) {
	n.op = nrc.OpSet
	if p.take("}") {
		return
	}
	for more := true; more; more = p.more() {
		n.args = append(n.args, p.expr())
	}
	if len(n.args) == 1 && (p.at("for") || p.at("where")) {
		if p.take("for") {
			p.binders(n)
		}
		test := p.node(nrc.OpAnd, n.start)
		if p.take("where") {
			test = p.term()
		}
		n.op, n.args = nrc.OpFor, append(n.args, test)
	}
	if !p.take("}") {
		p.expected("`}`", source.Suggest(p.token.text,
			[]string{"for", "where", "union", "minus", "intersect", "and", "subset"}))
	}
}

// shortestDecimal drops an integer's leading zeros, and the sign of zero.
func shortestDecimal(text string) string {
	sign := ""
	if text[0] == '-' {
		sign, text = "-", text[1:]
	}
	for len(text) > 1 && text[0] == '0' {
		text = text[1:]
	}
	if text == "0" {
		return text
	}
	return sign + text
}
