package file

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A value is what a piece of text stands for: a formula, a term, or a tuple that is no term.
type value struct {
	formula delta0.Formula
	height  int // of the formula
	term    delta0.Term
	typ     *nrc.Type // of the term or the tuple
	fields  []value   // of the tuple, in the order of its type
	redex   bool      // it was written as a field of a tuple
}

func (p *parser) termValue(t delta0.Term) value { return value{term: t, typ: p.store.Type(t)} }

// typ ::= "atom" | "unit" | "{" typ "}" | "(" [name ":"] typ {"," [name ":"] typ} ")"
func (p *parser) typ() *nrc.Type {
	p.enter()
	defer p.leave()
	switch {
	case p.take("atom"):
		return nrc.AtomType
	case p.take("unit"):
		return nrc.UnitType
	case p.take("{"):
		element := p.typ()
		p.need("}")
		return nrc.SetType(element)
	case p.token.key != "(":
		p.expected("a type")
	}
	return p.brackets(func() value { return value{typ: p.typ()} }).typ
}

// brackets reads "(" item ")", or a tuple of items, which may have the names of fields before them.
func (p *parser) brackets(item func() value) value {
	start := p.token.start
	p.need("(")
	var fields []nrc.Field
	var written []value
	labelled := p.token.key != ")" && p.labelled()
	for more := true; more && p.token.key != ")"; more = p.take(",") {
		name := strconv.Itoa(len(fields) + 1)
		if labelled {
			name = p.fieldName()
			p.need(":")
		}
		v := item()
		fields, written = append(fields, nrc.Field{Name: name, Type: v.typ}), append(written, v)
	}
	p.need(")")
	if len(written) == 1 && !labelled {
		return written[0]
	}
	tuple := value{typ: nrc.RecordType(fields...)}
	for i, f := range tuple.typ.Fields {
		if f.Type == nil {
			p.fail(start, "a formula cannot be part of a tuple")
		} else if i > 0 && f.Name == tuple.typ.Fields[i-1].Name {
			p.fail(start, "the field %s is given twice", nrc.QuoteField(f.Name))
		}
		tuple.fields = append(tuple.fields, written[f.Rank])
	}
	tuple.term = p.whole(tuple)
	return tuple
}

// whole returns the term whose fields make up the tuple, if there is one. This is ×η, read backwards.
func (p *parser) whole(tuple value) delta0.Term {
	var parent delta0.Term
	for i, f := range tuple.fields {
		if f.term == 0 || p.store.TermKind(f.term) != delta0.Projection {
			return 0
		}
		record, index := p.store.Parent(f.term)
		parent = cmp.Or(parent, record)
		if record != parent || index != i {
			return 0
		}
	}
	if parent == 0 || !p.store.Type(parent).Equal(tuple.typ) {
		return 0
	}
	return parent
}

func (p *parser) fieldName() string {
	if p.token.class != classInteger && (p.token.class != className || p.token.name.Primes > 0) {
		p.expected("a field name")
	}
	return p.advance().name.Text
}

// project reads the name of a field of v.
func (p *parser) project(v value) value {
	start, name := p.token.start, p.fieldName()
	if v.typ != nil {
		if i, ok := v.typ.Index(name); ok {
			return p.field(v, i)
		}
	}
	p.fail(start, "there is no field %s here", nrc.QuoteField(name))
	return v
}

// field takes a field of a record. For a tuple that is ×β.
func (p *parser) field(record value, i int) value {
	if record.fields == nil {
		return p.termValue(p.store.Field(record.term, i))
	}
	v := record.fields[i]
	v.redex = true
	return v
}

// term reads a constant, or a variable followed by fields, in whatever form it is written.
func (p *parser) term() delta0.Term {
	start := p.token.start
	return p.asTerm(p.operand(), start)
}

func (p *parser) asTerm(v value, start int) delta0.Term {
	if v.term == 0 {
		p.fail(start, "expected a constant, a variable, a field, or the tuple of all the fields of a record")
	}
	return v.term
}

// set reads a term that is a set.
func (p *parser) set() delta0.Term {
	start, t := p.token.start, p.term()
	if p.store.Type(t).Kind != nrc.KindSet {
		p.fail(start, "%s is not a set", p.store.TermString(t))
	}
	return t
}

// integer returns the atom of a run of digits, which may have a sign.
func integer(text string) nrc.Atom {
	digits, negative := strings.CutPrefix(text, "-")
	digits = strings.TrimLeft(digits, "0")
	if digits == "" {
		digits = "0"
	} else if negative {
		digits = "-" + digits
	}
	return nrc.Atom{Kind: nrc.AtomInt, Text: digits}
}

// same returns a = b: for records, the conjunction over their atoms and sets.
func (p *parser) same(a, b value, start int) delta0.Formula {
	if a.typ == nil || b.typ == nil || !a.typ.Equal(b.typ) {
		p.fail(start, "the two sides must be terms of one type")
	}
	left, right := p.leaves(nil, a), p.leaves(nil, b)
	parts := make([]delta0.Formula, len(left))
	for i, t := range left {
		parts[i] = p.store.Same(t, right[i])
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return p.store.And(parts...)
}

func (p *parser) leaves(dst []delta0.Term, v value) []delta0.Term {
	if v.term != 0 {
		dst = p.store.Leaves(dst, v.term)
		p.afford(len(dst))
		return dst
	}
	for _, f := range v.fields {
		dst = p.leaves(dst, f)
	}
	return dst
}
