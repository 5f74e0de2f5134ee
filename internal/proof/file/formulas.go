package file

import (
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// Nothing is simplified on the way in: brackets decide how conjunctions nest, and t = u is not u = t.

func (p *parser) formula() value {
	start := p.token.start
	return p.asFormula(p.implication(), start)
}

func (p *parser) asFormula(v value, start int) value {
	if v.formula == 0 {
		p.fail(start, "expected a formula, found a term")
	}
	return v
}

// made returns the value of a formula that is built on the given parts.
func (p *parser) made(f delta0.Formula, parts ...value) value {
	v := value{formula: f}
	for _, part := range parts {
		v.height = max(v.height, part.height+1)
	}
	p.afford(0)
	if v.height > MaxHeight {
		p.fail(p.token.start, "the formula before this, with its names written out, is nested deeper than the limit of %d levels", MaxHeight)
	}
	return v
}

// afford checks that the store has room for more.
func (p *parser) afford(more int) {
	source.Poll(p.ctx)
	if p.store.Size()+more > p.room {
		p.fail(p.token.start, "the proof has more subformulas than the limit of %d", MaxFormulas)
	}
}

// implication ::= disjunction ["->" implication]
func (p *parser) implication() value {
	p.enter()
	defer p.leave()
	start := p.token.start
	v := p.chain("or", func() value { return p.chain("and", p.unary) })
	if !p.take("->") {
		return v
	}
	conclusion := p.formula()
	return p.made(p.store.Or(p.asFormula(v, start).formula.Not(), conclusion.formula), v, conclusion)
}

// chain ::= item {connective item}
func (p *parser) chain(connective string, item func() value) value {
	start, first := p.token.start, item()
	if p.token.key != connective {
		return first
	}
	parts := []value{p.asFormula(first, start)}
	for p.take(connective) {
		start = p.token.start
		parts = append(parts, p.asFormula(item(), start))
	}
	return p.connect(connective, parts...)
}

func (p *parser) connect(connective string, parts ...value) value {
	formulas := make([]delta0.Formula, len(parts))
	for i, part := range parts {
		formulas[i] = part.formula
	}
	if connective == "and" {
		return p.made(p.store.And(formulas...), parts...)
	}
	return p.made(p.store.Or(formulas...), parts...)
}

// unary ::= "not" unary | ("and" | "or") "(" formula ")" | ("forall" | "exists") binders ":" formula | comparison
func (p *parser) unary() value {
	switch key := p.token.key; key {
	case "not":
		p.enter()
		defer p.leave()
		start := p.advance().start
		v := p.asFormula(p.unary(), start)
		v.formula = v.formula.Not()
		return v
	case "and", "or":
		p.advance()
		p.need("(")
		only := p.formula()
		p.need(")")
		return p.connect(key, only)
	case "forall", "exists":
		p.advance()
		return p.quantified(key)
	}
	return p.comparison()
}

// quantified ::= name "in" set ("," quantified | ":" formula)
//
// If the name is that of a variable of the right type, it is bound in the named formulas under the quantifier too.
func (p *parser) quantified(quantifier string) value {
	p.enter()
	defer p.leave()
	name := p.newName()
	p.need("in")
	set := p.set()
	outer, shadows := p.names[name]
	x := outer.term
	if x == 0 || p.store.TermKind(x) != delta0.Variable || !p.store.Fits(x, set) {
		x = p.store.NewVar(name.String(), p.store.Type(set).Elem)
	}
	p.names[name] = p.termValue(x)
	var body value
	if p.take(",") {
		body = p.quantified(quantifier)
	} else {
		p.need(":")
		body = p.formula()
	}
	p.names[name] = outer
	if !shadows {
		delete(p.names, name)
	}
	if quantifier == "forall" {
		return p.made(p.store.Forall(x, set, body.formula), body)
	}
	return p.made(p.store.Exists(x, set, body.formula), body)
}

// comparison ::= operand [("=" | "!=" | "subset" | "in") operand]
func (p *parser) comparison() value {
	left, start := p.operand(), p.token.start
	switch {
	case p.take("="):
		return p.made(p.same(left, p.operand(), start))
	case p.take("!="):
		return p.made(p.same(left, p.operand(), start).Not())
	case p.take("subset"):
		return p.made(p.store.Part(p.same(left, p.termValue(p.set()), start), 0))
	case p.take("in"):
		set := p.set()
		x := p.store.NewVar("x", p.store.Type(set).Elem)
		return p.made(p.store.Exists(x, set, p.same(p.termValue(x), left, start)))
	}
	return left
}

// operand ::= primary {"." field | "[" term "]" | "#" number}
func (p *parser) operand() value {
	for v := p.primary(); ; {
		start, f := p.token.start, v.formula
		switch {
		case p.take("."):
			v = p.project(v)
		case p.take("["):
			p.enter()
			t := p.term()
			p.leave()
			p.need("]")
			if f == 0 || !p.store.Kind(f).Quantifies() || !p.store.Fits(t, p.store.Range(f)) {
				p.fail(start, "only a quantifier over a set of its type can be instantiated with %s",
					p.store.TermString(t))
			}
			v.formula = p.store.Instantiate(f, t)
			p.afford(0)
		case p.take("#"):
			i, kind := p.number("the number of a part"), p.store.Kind(f)
			if f == 0 || !kind.Conjunctive() && !kind.Disjunctive() || i > p.store.Len(f) {
				p.fail(start, "there is no part %d here", i)
			}
			v.formula = p.store.Part(f, i-1)
		default:
			return v
		}
	}
}

// primary ::= "true" | "false" | constant | name | "(" formula ")" | tuple
func (p *parser) primary() value {
	switch t := p.token; {
	case p.take("true"):
		return value{formula: delta0.True}
	case p.take("false"):
		return value{formula: delta0.False}
	case p.take("null"):
		return p.termValue(p.store.Const(nrc.Atom{}))
	case t.class == classText:
		return p.termValue(p.store.Const(nrc.TextAtom(p.advance().name.Text)))
	case t.class == classInteger:
		return p.termValue(p.store.Const(integer(p.advance().name.Text)))
	case t.key == "(":
		return p.brackets(p.implication)
	}
	t := p.next(className, "a formula or a term")
	v, known := p.names[t.name]
	if !known {
		p.fail(t.start, "nothing above is named %s", t.name)
	}
	return v
}

// newName reads a name that is about to get a meaning.
func (p *parser) newName() Name {
	if nrc.Reserved(p.token.key) != "" {
		p.expected("a name that is not a reserved word")
	}
	return p.next(className, "a name").name
}
