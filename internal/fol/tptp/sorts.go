package tptp

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A sort is the non-empty set of its members. The domain is the sort $i, which is that of whatever is not declared.
// No formula compares two sorts, so nothing needs to say that they are disjoint.
type sort = *nrc.Var

// sortOf returns the sort of a term, or of a variable's reference.
func (s *signature) sortOf(term *nrc.Expr) sort {
	if declared := s.sorts[term.Var]; declared != nil {
		return declared[0]
	}
	return s.theory.Domain
}

// untyped returns the sorts of the arguments of a predicate that is not declared.
func (s *signature) untyped(arity int) []sort { return slices.Repeat([]sort{s.theory.Domain}, arity) }

func (s *signature) sortName(of sort) string {
	if of == s.theory.Domain {
		return "$i"
	}
	return of.Name
}

// needSort fails unless a term, which is at offset, has the wanted sort.
func (p *parser) needSort(term *nrc.Expr, want sort, offset int) {
	if got := p.sortOf(term); got != want {
		p.fail(offset, "this has the sort %s, where %s is wanted", p.sortName(got), p.sortName(want))
	}
}

// sort ::= $i | name
func (p *parser) sort() sort {
	t := p.token
	switch {
	case t.class == classDefined && t.text == "$i":
		p.advance()
		return p.theory.Domain
	case t.class == classDefined:
		p.inappropriate(t.offset, "variables and arguments of the type "+t.text)
	case t.class == classVariable || p.is("!") || p.is("["):
		p.inappropriate(t.offset, "polymorphic types and tuples")
	case t.class != className:
		p.expected("a sort")
	}
	found := p.symbols[symbol{t.text, sortArity}]
	if found == nil {
		p.fail(t.offset, "the sort %s is not declared", t.text)
	}
	p.advance()
	return found
}

// typing ::= ( typing ) | name : $tType | name : $o | name : sort | name : arguments > $o
func (p *parser) typing() {
	brackets := p.opened()
	at, name := p.token.offset, p.name()
	p.need(":")
	brackets += p.opened()
	switch {
	case p.takeDefined("$tType"):
		if p.is(">") || p.is("*") {
			p.inappropriate(at, "type constructors")
		}
		p.declareSort(name)
	case p.takeDefined("$o"):
		if p.is(">") || p.is("*") {
			p.inappropriate(at, "formulas as arguments")
		}
		p.predicate(name, nil)
	default:
		brackets = p.symbolType(name, at, brackets)
	}
	for range brackets {
		p.need(")")
	}
}

// symbolType reads the type of a constant or a predicate, inside some brackets. It returns how many stay open.
//
//	sort | sort * … * sort > $o
func (p *parser) symbolType(name string, at, brackets int) int {
	closeSome := func() {
		for brackets > 0 && p.take(")") {
			brackets--
		}
	}
	sorts := []sort{p.sort()}
	for closeSome(); p.take("*"); closeSome() {
		brackets += p.opened()
		sorts = append(sorts, p.sort())
	}
	var declared *nrc.Var
	switch {
	case p.take(">"):
		if !p.takeDefined("$o") {
			p.inappropriate(at, "function symbols")
		}
		declared = p.predicate(name, sorts)
	case len(sorts) == 1:
		declared = p.constant(name, sorts[0]).Var
	default:
		p.expected("`>`")
	}
	if !slices.Equal(p.sorts[declared], sorts) {
		p.fail(at, "%s was declared or used before with another type", name)
	}
	return brackets
}

// opened takes a run of opening brackets, and counts them.
func (p *parser) opened() int {
	count := 0
	for p.take("(") {
		count++
	}
	return count
}

func (p *parser) takeDefined(word string) bool {
	found := p.token.class == classDefined && p.token.text == word
	if found {
		p.advance()
	}
	return found
}
