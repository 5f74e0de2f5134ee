package print

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Line returns the term on one line. Shared subterms are written out, so look at
// Size first if the term was not read from a file.
func Line(e *nrc.Expr) string {
	line := page{flat: &strings.Builder{}}
	return line.print(e).flat.String()
}

// Pretty returns the term broken over indented lines of the given width, where it can be.
// A variable whose name is already in use gets a number after it.
func Pretty(e *nrc.Expr, width int) string { return Indented(e, width, "") }

// Indented is Pretty with a margin before each line. A line end inside a constant gets none.
func Indented(e *nrc.Expr, width int, margin string) string {
	return page{}.print(e).render(width, margin)
}

// print returns an empty page with e on it.
func (empty page) print(e *nrc.Expr) *page {
	p := printer{page: empty, names: map[*nrc.Var]string{}, taken: map[string]bool{}, suffix: map[string]int{}}
	for _, v := range nrc.FreeVars(e) {
		p.name(v)
	}
	p.term(e, levelIff, true)
	return &p.page
}

// level is how tightly an operator binds.
type level uint8

const (
	levelIff level = iota
	levelImplies
	levelOr
	levelAnd
	levelNot
	levelCompare
	levelIf // and let: bracketed as an operand, since they reach to the right
	levelSet
	levelPrimary
)

func levelOf(e *nrc.Expr) level {
	switch e.Op {
	case nrc.OpIff:
		return levelIff
	case nrc.OpImplies:
		return levelImplies
	case nrc.OpOr, nrc.OpAnd:
		if len(e.Args) == 0 {
			return levelPrimary
		} else if e.Op == nrc.OpOr {
			return levelOr
		}
		return levelAnd
	case nrc.OpNot, nrc.OpForall, nrc.OpExists:
		return levelNot
	case nrc.OpEqual, nrc.OpIn, nrc.OpSubset:
		return levelCompare
	case nrc.OpIf, nrc.OpLet:
		return levelIf
	case nrc.OpUnion, nrc.OpMinus, nrc.OpIntersect:
		return levelSet
	}
	return levelPrimary
}

// written skips what has no notation: a connective with one part, a quantifier with no binder.
func written(e *nrc.Expr) *nrc.Expr {
	for (e.Op == nrc.OpAnd || e.Op == nrc.OpOr) && len(e.Args) == 1 || e.IsQuantifier() && len(e.Binders) == 0 {
		e = e.Args[0]
	}
	return e
}

// hasWhere reports whether a comprehension is written with its test.
func hasWhere(e *nrc.Expr) bool {
	test := written(e.Args[1])
	return len(e.Binders) == 0 || test.Op != nrc.OpAnd || len(test.Args) > 0
}

type printer struct {
	page
	names  map[*nrc.Var]string
	taken  map[string]bool
	suffix map[string]int // the last number put after a name
}

// naming records what to restore when a variable's scope ends.
type naming struct {
	v             *nrc.Var
	chosen, outer string
	base          string
	suffix        int
}

// choose picks a name for v that no variable in scope has.
func (p *printer) choose(v *nrc.Var) naming {
	n := naming{v: v, base: v.Name, outer: p.names[v]}
	if n.base == "" {
		n.base = "x"
	}
	n.chosen, n.suffix = n.base, p.suffix[n.base]
	for p.taken[n.chosen] {
		p.suffix[n.base]++
		n.chosen = n.base + strconv.Itoa(p.suffix[n.base]+1)
	}
	p.taken[n.chosen] = true
	return n
}

func (p *printer) name(v *nrc.Var) { p.names[v] = p.choose(v).chosen }

func (p *printer) chooseAll(binders []nrc.Binder) []naming {
	namings := make([]naming, len(binders))
	for i, b := range binders {
		namings[i] = p.choose(b.Var)
	}
	return namings
}

// hide makes the variables mean what they do outside their binders.
func (p *printer) hide(namings []naming) {
	for _, n := range namings {
		p.names[n.v] = n.outer
	}
}

func (p *printer) release(namings []naming) {
	p.hide(namings)
	for _, n := range slices.Backward(namings) {
		delete(p.taken, n.chosen)
		p.suffix[n.base] = n.suffix
	}
}

// term prints e where operators looser than least need brackets. last says
// that nothing follows which a quantifier's body would swallow.
func (p *printer) term(e *nrc.Expr, least level, last bool) {
	e = written(e)
	if levelOf(e) < least || e.IsQuantifier() && !last {
		p.text("(")
		p.term(e, levelIff, true)
		p.text(")")
		return
	}
	switch e.Op {
	case nrc.OpVar:
		p.text(nrc.QuoteName(p.names[e.Var]))
	case nrc.OpConst:
		p.text(e.Atom.String())
	case nrc.OpField:
		p.term(e.Args[0], levelPrimary, true)
		p.text("." + nrc.QuoteField(e.Args[0].Type.Fields[e.Index].Name))
	default:
		p.begin()
		namings := p.chooseAll(e.Binders)
		if e.Type.Kind == nrc.KindBool {
			p.formula(e, namings, last)
		} else {
			p.expression(e, namings)
		}
		p.release(namings)
		p.end()
	}
}

func (p *printer) whole(e *nrc.Expr) { p.term(e, levelIff, true) }

func (p *printer) expression(e *nrc.Expr, namings []naming) {
	switch e.Op {
	case nrc.OpRecord:
		order, labelled := e.Type.Layout()
		p.list("(", ")", e.Args, func(i int) {
			if labelled {
				p.text(nrc.QuoteLabel(e.Type.Fields[order[i]].Name) + ": ")
			}
			p.whole(e.Args[order[i]])
		})
	case nrc.OpSet:
		p.list("{", "}", e.Args, func(i int) { p.whole(e.Args[i]) })
	case nrc.OpFor:
		p.comprehension(e, namings)
	case nrc.OpUnion, nrc.OpMinus, nrc.OpIntersect:
		p.setChain(e)
	case nrc.OpFlatten:
		p.list("flatten(", ")", e.Args, func(int) { p.whole(e.Args[0]) })
	case nrc.OpGet:
		p.list("get(", ")", e.Args, func(int) { p.whole(e.Args[0]) })
	case nrc.OpIf:
		p.text("if ")
		p.whole(e.Args[0])
		p.infix("then", 0)
		p.whole(e.Args[1])
		p.infix("else", 0)
		p.whole(e.Args[2])
	case nrc.OpLet:
		p.let(e, namings)
	}
}

func (p *printer) let(e *nrc.Expr, namings []naming) {
	p.text("let ")
	p.binders(e, namings, " = ")
	p.text(" in")
	p.breakAt(0)
	p.whole(e.Args[0])
}

// list fills lines with items that are all short, and otherwise gives each item its own line.
func (p *printer) list(opening, closing string, items []*nrc.Expr, item func(int)) {
	short := !slices.ContainsFunc(items, func(e *nrc.Expr) bool { return e.Op > nrc.OpField })
	p.text(opening)
	for i := range items {
		if i > 0 {
			p.text(",")
			if short {
				p.fillAt(1)
			} else {
				p.breakAt(1)
			}
		}
		item(i)
	}
	p.text(closing)
}

func (p *printer) infix(word string, indent int) {
	p.breakAt(indent)
	p.text(word + " ")
}

func (p *printer) comprehension(e *nrc.Expr, namings []naming) {
	for _, n := range namings {
		p.names[n.v] = n.chosen
	}
	p.text("{ ")
	p.whole(e.Args[0])
	p.hide(namings)
	if len(e.Binders) > 0 {
		p.infix("for", 2)
		p.binders(e, namings, " in ")
	}
	if hasWhere(e) {
		p.infix("where", 2)
		p.whole(e.Args[1])
	}
	p.text(" }")
}

// binders prints the binders of e, and brings each variable into scope after its source.
func (p *printer) binders(e *nrc.Expr, namings []naming, word string) {
	p.begin()
	for i, b := range e.Binders {
		if i > 0 {
			p.text(",")
			p.fillAt(0)
		}
		p.text(nrc.QuoteName(namings[i].chosen) + word)
		p.whole(b.Source)
		p.names[b.Var] = namings[i].chosen
	}
	p.end()
}

// setChain prints a run of one set operator as one group. Mixed ones get brackets,
// which the grammar may not need but a reader does.
func (p *printer) setChain(e *nrc.Expr) {
	if left := e.Args[0]; left.Op == e.Op {
		p.setChain(left)
	} else {
		p.term(left, levelPrimary, true)
	}
	p.infix([...]string{"union", "minus", "intersect"}[e.Op-nrc.OpUnion], 0)
	p.term(e.Args[1], levelPrimary, true)
}

func (p *printer) formula(f *nrc.Expr, namings []naming, last bool) {
	switch f.Op {
	case nrc.OpEqual:
		p.comparison(f, "=")
	case nrc.OpIn:
		p.comparison(f, "in")
	case nrc.OpSubset:
		p.comparison(f, "subset")
	case nrc.OpNot:
		switch inner := written(f.Args[0]); inner.Op {
		case nrc.OpEqual:
			p.comparison(inner, "!=")
		case nrc.OpIn:
			p.comparison(inner, "not in")
		default:
			p.text("not ")
			p.term(inner, levelNot, last)
		}
	case nrc.OpAnd:
		p.connective(f, "and", "true", last)
	case nrc.OpOr:
		p.connective(f, "or", "false", last)
	case nrc.OpImplies:
		p.term(f.Args[0], levelOr, false)
		p.infix("->", 0)
		p.term(f.Args[1], levelImplies, last)
	case nrc.OpIff:
		p.connective(f, "<->", "", last)
	case nrc.OpForall, nrc.OpExists:
		p.text([...]string{"forall ", "exists "}[f.Op-nrc.OpForall])
		p.binders(f, namings, " in ")
		p.text(":")
		p.breakAt(2)
		p.whole(f.Args[0])
	}
}

func (p *printer) comparison(f *nrc.Expr, word string) {
	p.term(f.Args[0], levelSet, true)
	p.infix(word, 2)
	p.term(f.Args[1], levelSet, true)
}

func (p *printer) connective(f *nrc.Expr, word, empty string, last bool) {
	if len(f.Args) == 0 {
		p.text(empty)
	}
	for i, part := range f.Args {
		if i > 0 {
			p.infix(word, 0)
		}
		p.term(part, levelOf(f)+1, last && i == len(f.Args)-1)
	}
}
