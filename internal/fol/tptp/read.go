package tptp

import (
	"context"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// Limits on a problem with its includes.
const (
	MaxBytes    = 64 << 20
	MaxIncludes = 10_000
)

// Theory is a first-order problem in NRC.
type Theory struct {
	// Problem has a table for the domain and for each predicate and constant. Its constraints are the
	// axioms, labelled by name, and the facts about the domain, which have no position.
	Problem *nrc.Problem
	Domain  *nrc.Var
	// Conjecture is the conjunction of the conjectures, or nil if there is none.
	Conjecture *nrc.Expr
	// Denies has the positions of the constraints that are negated conjectures.
	Denies map[int]bool
	// Sorted says that there are sorts besides the domain. Write and ReadFormula are only for a theory with none.
	Sorted bool

	symbols map[symbol]*nrc.Var
	sorts   map[*nrc.Var][]sort
}

// Claim returns what must follow from the constraints: the conjecture, or else false.
func (t *Theory) Claim() *nrc.Expr {
	if t.Conjecture == nil {
		return nrc.Or()
	}
	return t.Conjecture
}

// Inappropriate is the error for TPTP that may be valid, but is not function-free FOF, CNF or TFF.
type Inappropriate struct{ Cause *source.Error }

func (e *Inappropriate) Error() string { return e.Cause.Error() }

func (e *Inappropriate) Unwrap() error { return e.Cause }

// Opener finds the file that an include directive in the file from names.
type Opener func(from, include string) (name string, text []byte, err error)

// Read reads a problem. With a nil opener it may have no include.
// The error is a *source.Error, an *Inappropriate or the context's cause.
func Read(ctx context.Context, name string, text []byte, open Opener) (_ *Theory, err error) {
	defer source.Catch(&err)
	r := &reader{signature: newSignature(), open: open}
	r.theory.symbols, r.theory.sorts, r.theory.Denies = r.symbols, r.sorts, map[int]bool{}
	r.read(ctx, name, text)
	if r.formulas == 0 {
		return nil, (&source.File{Name: name}).Errorf(0, "the problem has no formulas")
	}
	if len(r.conjectures) > 0 {
		r.theory.Conjecture = nrc.And(r.conjectures...)
	}
	return r.theory, nil
}

type reader struct {
	signature
	open            Opener
	conjectures     []*nrc.Expr
	reading         []string          // the files that are open, outermost first
	selections      []map[string]bool // of the includes that are open; true once a formula has that name
	bytes, includes int
	formulas        int
}

func (r *reader) read(ctx context.Context, name string, text []byte) {
	r.bytes += len(text)
	if r.bytes > MaxBytes {
		panic(source.Failure{Err: (&source.File{Name: name}).Errorf(0,
			"the problem is larger than the limit of %d MiB", MaxBytes>>20)})
	}
	file, err := source.DecodeContext(ctx, name, text)
	if err != nil {
		panic(source.Failure{Err: err})
	}
	r.reading = append(r.reading, name)
	p := &parser{lexer: lexer{ctx: ctx, file: file}, reader: r}
	for p.advance(); p.token.class != classEnd; {
		p.statement()
	}
	r.reading = r.reading[:len(r.reading)-1]
}

// statement ::= include(file [, [names]]). | fof(name, role, formula [, notes]). | cnf(…). | tff(…). | tcf(…).
func (p *parser) statement() {
	start, keyword := p.token.offset, p.keyword()
	switch keyword {
	case "thf", "tpi":
		p.inappropriate(start, keyword+" formulas")
	case "fof", "cnf", "tff", "tcf", "include":
	default:
		p.expected("fof, cnf, tff or include")
	}
	p.advance()
	p.need("(")
	if keyword == "include" {
		p.include()
	} else {
		p.typed = keyword == "tff" || keyword == "tcf"
		p.annotated(keyword == "cnf" || keyword == "tcf", start)
	}
	p.need(")")
	p.need(".")
}

// keyword returns the current word in lower case, or "" if the token is no word.
func (p *parser) keyword() string {
	if p.token.class != className && p.token.class != classVariable {
		return ""
	}
	return strings.ToLower(p.token.text)
}

func (p *parser) name() string {
	name := p.token.text
	if p.token.class != className && p.token.class != classNumber {
		p.expected("a name, which starts with a small letter or a digit")
	}
	p.advance()
	return name
}

func (p *parser) annotated(clause bool, start int) {
	name := p.name()
	p.need(",")
	if !p.selected(name) {
		p.skipToBracket()
		return
	}
	role, roleAt := p.keyword(), p.token.offset
	assumed := []string{
		"axiom", "hypothesis", "definition", "assumption", "lemma",
		"theorem", "corollary", "negated_conjecture", "plain",
	}
	switch {
	case role == "":
		p.expected("a role such as axiom or conjecture")
	case role == "type" && p.typed:
	case slices.Contains([]string{
		"question", "type", "logic", "interpretation", "fi_domain", "fi_functors", "fi_predicates",
	}, role):
		p.inappropriate(roleAt, "formulas with the role "+role)
	case role != "conjecture" && !slices.Contains(assumed, role):
		p.fail(roleAt, "unknown role %s%s", role, source.Suggest(role, append(assumed, "conjecture")))
	}
	p.advance()
	p.need(",")
	if role == "type" {
		p.typing()
	} else {
		p.stated(name, role, clause, start)
	}
	if p.take(",") {
		p.skipToBracket()
	}
}

// stated reads a formula, and adds it to the conjectures or the axioms.
func (p *parser) stated(name, role string, clause bool, start int) {
	p.depth = 0
	p.formulas++
	if f := p.closed(clause); role == "conjecture" {
		p.conjectures = append(p.conjectures, f)
	} else {
		line, column := p.file.Position(start)
		if role == "negated_conjecture" {
			p.theory.Denies[len(p.theory.Problem.Constraints)] = true
		}
		p.assume(name, f, nrc.Pos{Line: line, Column: column})
	}
}

// selected reports whether every include on the way here lets the named formula through.
func (r *reader) selected(name string) bool {
	for _, names := range slices.Backward(r.selections) {
		if _, listed := names[name]; !listed {
			return false
		}
		names[name] = true
	}
	return true
}

// skipToBracket skips up to the bracket that closes the statement.
func (p *parser) skipToBracket() {
	for depth := 0; depth > 0 || !p.is(")"); p.advance() {
		switch {
		case p.token.class == classEnd:
			p.expected("`)`")
		case p.is("("):
			depth++
		case p.is(")"):
			depth--
		}
	}
}

func (p *parser) include() {
	at := p.token.offset
	path := p.name()
	var wanted []token
	found := map[string]bool{}
	if p.take(",") && !p.is(")") {
		p.need("[")
		p.list("]", func() {
			wanted = append(wanted, p.token)
			found[p.name()] = false
		})
		p.selections = append(p.selections, found)
		defer func() { p.selections = p.selections[:len(p.selections)-1] }()
	}
	p.includes++
	if p.includes > MaxIncludes {
		p.fail(at, "the problem has more includes than the limit of %d", MaxIncludes)
	}
	if p.open == nil {
		p.fail(at, "cannot include %q: this problem was not read from a file", path)
	}
	name, text, err := p.open(p.file.Name, path)
	if err != nil {
		p.fail(at, "cannot include %q: %v", path, err)
	}
	if slices.Contains(p.reading, name) {
		p.fail(at, "%q includes itself", path)
	}
	p.read(p.ctx, name, text)
	for _, w := range wanted {
		if !found[w.text] {
			p.fail(w.offset, "%q has no formula named %s", path, w.text)
		}
	}
}
