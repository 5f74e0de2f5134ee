package tptp

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// MaxNesting bounds how deep brackets, negations and quantified variables may nest.
const MaxNesting = 10_000

// A parser reads one file into a signature that all the files of a problem share.
type parser struct {
	lexer
	*reader
	depth  int
	typed  bool // the formula is in TFF
	bound  map[string]*nrc.Var
	clause bool       // a variable that is not bound is universal
	free   []*nrc.Var // of the clause
}

func (p *parser) inappropriate(offset int, what string) {
	panic(source.Failure{Err: &Inappropriate{p.file.Errorf(offset,
		"%s are outside function-free first-order logic", what)}})
}

func (p *parser) nest(by int) {
	p.depth += by
	if p.depth > MaxNesting {
		p.fail(p.token.offset, "the formula is nested deeper than the limit of %d", MaxNesting)
	}
}

// closed reads a whole FOF formula, or a clause.
func (p *parser) closed(clause bool) *nrc.Expr {
	p.bound, p.clause, p.free = map[string]*nrc.Var{}, clause, nil
	f := p.formula()
	if len(p.free) > 0 {
		f = p.forall(p.free, f)
	}
	return f
}

// formula ::= unit | unit binary unit | unit & unit & … | unit "|" unit "|" …
func (p *parser) formula() *nrc.Expr {
	a := p.unit()
	if op := p.token.text; p.is("&") || p.is("|") {
		parts := []*nrc.Expr{a}
		for p.take(op) {
			parts = append(parts, p.unit())
		}
		p.unmixed()
		if op == "&" {
			return nrc.And(parts...)
		}
		return nrc.Or(parts...)
	}
	op := p.token.text
	if !p.atConnective() {
		return a
	}
	p.advance()
	b := p.unit()
	p.unmixed()
	switch op {
	case "<=>":
		return nrc.Iff(a, b)
	case "<~>":
		return nrc.Not(nrc.Iff(a, b))
	case "=>":
		return nrc.Implies(a, b)
	case "<=":
		return nrc.Implies(b, a)
	case "~|":
		return nrc.Not(nrc.Or(a, b))
	}
	return nrc.Not(nrc.And(a, b))
}

func (p *parser) atConnective() bool {
	return slices.ContainsFunc([]string{"&", "|", "<=>", "<~>", "=>", "<=", "~|", "~&"}, p.is)
}

func (p *parser) unmixed() {
	if p.atConnective() {
		p.fail(p.token.offset, "`%s` needs brackets here: TPTP's connectives have no precedence", p.token.text)
	}
}

// unit ::= ~ unit | ! [variables] : unit | ? [variables] : unit | ( formula ) | atomic
func (p *parser) unit() *nrc.Expr {
	p.nest(1)
	defer func() { p.depth-- }()
	switch {
	case p.take("~"):
		return nrc.Not(p.unit())
	case p.is("!"):
		return p.forall(p.quantified("!"))
	case p.is("?"):
		return p.exists(p.quantified("?"))
	case p.take("("):
		f := p.formula()
		p.need(")")
		return f
	}
	return p.atomic()
}

// quantified reads a run of one quantifier as one block, and its body.
func (p *parser) quantified(quantifier string) (vars []*nrc.Var, body *nrc.Expr) {
	var hidden []*nrc.Var
	for p.take(quantifier) {
		p.need("[")
		p.list("]", func() {
			if p.token.class != classVariable {
				p.expected("a variable, which starts with a capital letter")
			}
			v := &nrc.Var{Name: p.token.text, Type: nrc.AtomType}
			vars, hidden = append(vars, v), append(hidden, p.bound[v.Name])
			p.bound[v.Name] = v
			p.nest(1)
			p.advance()
			if p.typed && p.take(":") {
				p.sorts[v] = []sort{p.sort()}
			}
		})
		p.need(":")
	}
	body = p.unit()
	for i, v := range slices.Backward(vars) {
		p.bound[v.Name] = hidden[i]
	}
	p.depth -= len(vars)
	return vars, body
}

// atomic ::= $true | $false | predicate | predicate(terms) | term = term | term != term
func (p *parser) atomic() *nrc.Expr {
	first := p.token
	if first.class == classDefined &&
		(strings.EqualFold(first.text, "$true") || strings.EqualFold(first.text, "$false")) {
		p.advance()
		if strings.EqualFold(first.text, "$true") {
			return nrc.And()
		}
		return nrc.Or()
	}
	var left *nrc.Expr
	if first.class == className {
		p.advance()
		var args []*nrc.Expr
		var offsets []int
		if p.take("(") {
			p.list(")", func() {
				offsets = append(offsets, p.token.offset)
				args = append(args, p.term())
			})
		}
		if !p.is("=") && !p.is("!=") {
			predicate := p.predicate(first.text, p.untyped(len(args)))
			for i, arg := range args {
				p.needSort(arg, p.sorts[predicate][i], offsets[i])
			}
			return apply(predicate, args)
		}
		if args != nil {
			p.inappropriate(first.offset, "function symbols")
		}
		left = p.constant(first.text, p.theory.Domain)
	} else if left = p.term(); !p.is("=") && !p.is("!=") {
		p.expected("`=` or `!=`")
	}
	denied := p.is("!=")
	p.advance()
	at := p.token.offset
	right := p.term()
	p.needSort(right, p.sortOf(left), at)
	f := nrc.Equal(left, right)
	if denied {
		return nrc.Not(f)
	}
	return f
}

// term ::= variable | constant | distinct object | number
func (p *parser) term() *nrc.Expr {
	t := p.token
	switch t.class {
	case classEnd, classSymbol:
		p.expected("a formula or a term")
	case classDefined:
		p.inappropriate(t.offset, "defined symbols such as "+t.text)
	}
	p.advance()
	if p.is("(") && t.class == className {
		p.inappropriate(t.offset, "function symbols")
	}
	switch t.class {
	case className:
		return p.constant(t.text, p.theory.Domain)
	case classObject:
		return p.object(nrc.TextAtom(`"` + t.text + `"`))
	case classNumber:
		if p.typed {
			p.inappropriate(t.offset, "the numbers of typed formulas")
		}
		atom, ok := number(t.text)
		if !ok {
			p.fail(t.offset, "this number is too long, or has no value")
		}
		return p.object(atom)
	}
	if p.bound[t.text] == nil {
		if !p.clause {
			p.fail(t.offset, "the variable %s has no quantifier", t.text)
		}
		p.nest(1)
		p.bound[t.text] = &nrc.Var{Name: t.text, Type: nrc.AtomType}
		p.free = append(p.free, p.bound[t.text])
	}
	return nrc.Ref(p.bound[t.text])
}
