package file

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// Reader reads the proofs of a file in turn: for each, call ReadHeader and then ReadProof. An error is a
// *source.Error, a *Rejection or the context's cause, and ends the reading.
type Reader struct {
	lexer
	version int
	header  Header
	start   int
}

// NewReader reads the line that opens a file.
func NewReader(ctx context.Context, name string, text []byte) (_ *Reader, err error) {
	defer source.Catch(&err)
	if len(text) > MaxBytes {
		return nil, (&source.File{Name: name}).Errorf(0, "the file is larger than the limit of %d MiB", MaxBytes>>20)
	}
	file, err := source.DecodeContext(ctx, name, text)
	if err != nil {
		return nil, err
	}
	r := &Reader{lexer: lexer{ctx: ctx, file: file, rest: file.Text}}
	r.advance()
	if !r.take("nrcprove") || !r.take("proofs") {
		r.expected("`nrcprove proofs 1`, which starts a file of proofs")
	}
	start := r.token.start
	r.version = r.number("the version of the format")
	if r.version > Version {
		r.fail(start, "this file is in version %d of the format, and this program reads up to version %d",
			r.version, Version)
	}
	return r, nil
}

// Done reports whether the file has ended.
func (r *Reader) Done() bool { return r.token.class == classEnd }

// Refuse returns a rejection of the proof whose header was read last.
func (r *Reader) Refuse(format string, args ...any) *Rejection {
	return &Rejection{Place: r.file.Errorf(r.start, format, args...)}
}

// ReadAll reads each proof of a file that has a sequent, into a store of its own.
func ReadAll(ctx context.Context, name string, text []byte) ([]*Proof, error) {
	r, err := NewReader(ctx, name, text)
	var all []*Proof
	for first := true; err == nil && (first || !r.Done()); first = false {
		var proof *Proof
		var h Header
		h, err = r.ReadHeader()
		if err == nil && h.Subject.HasObligations() {
			continue
		}
		if err == nil {
			proof, err = r.ReadProof(Scope{Store: delta0.NewStore()})
		}
		all = append(all, proof)
	}
	if err != nil {
		return nil, err
	}
	return all, nil
}

// ReadProof reads the rest of a proof into the scope's store, and checks it against its own sequent.
// A variable that it declares with a name of the scope is that variable.
func (r *Reader) ReadProof(scope Scope) (_ *Proof, err error) {
	defer source.Catch(&err)
	p := &parser{
		lexer: &r.lexer, version: r.version, store: scope.Store,
		room: scope.Store.Size() + MaxFormulas, calculus: calculus.HigherLevel,
		names: map[Name]value{}, given: make(map[Name]delta0.Term, len(scope.Variables)), numbered: map[int]*line{},
		proof: &Proof{
			Header: r.header, Scope: Scope{Store: scope.Store},
			file: r.file, start: r.start, stated: map[delta0.Formula]int{},
		},
	}
	defer p.store.Watch(func() { source.Poll(p.ctx) })()
	for _, v := range scope.Variables {
		p.given[v.Name] = v.Term
	}
	if p.take("calculus") {
		if p.take(calculusName(calculus.Focused)) {
			p.calculus = calculus.Focused
		} else if !p.take(calculusName(calculus.HigherLevel)) {
			p.expected("higher-level or focused")
		}
	}
	for p.definition() || p.statement() {
	}
	if p.token.class != classInteger {
		p.expected("var, let, member, assume, show, or the first step")
	}
	p.free = p.proof.Sequent.Variables(p.store)
	for !r.Done() && p.token.key != "proof" {
		if !p.definition() {
			p.step()
		}
	}
	return p.proof, p.conclude()
}

// A parser reads one proof.
type parser struct {
	*lexer
	version  int
	store    *delta0.Store
	room     int // the size that the store may reach
	calculus calculus.Calculus
	names    map[Name]value
	given    map[Name]delta0.Term
	free     idset.Set[delta0.Term] // in the root sequent
	proof    *Proof
	lines    []*line
	numbered map[int]*line
}

// definition ::= "var" name {"," name} ":" type | "let" name "=" formula
func (p *parser) definition() bool {
	switch start := p.token.start; {
	case p.take("var"):
		names := []Name{p.newName()}
		for p.take(",") {
			names = append(names, p.newName())
		}
		p.need(":")
		typ := p.typ()
		for _, name := range names {
			p.declare(name, typ, start)
		}
	case p.take("let"):
		name := p.newName()
		p.need("=")
		p.define(name, p.formula(), start)
	default:
		return false
	}
	return true
}

func (p *parser) define(name Name, v value, start int) {
	if _, taken := p.names[name]; taken {
		p.fail(start, "%s already has a meaning", name)
	}
	p.names[name] = v
}

// declare gives name the scope's variable of that name and type, or else a new one.
func (p *parser) declare(name Name, typ *nrc.Type, start int) {
	t := p.given[name]
	if t == 0 || !p.store.Type(t).Equal(typ) {
		t = p.store.NewVar(name.String(), typ)
	}
	p.define(name, p.termValue(t), start)
	p.proof.Variables = append(p.proof.Variables, Variable{name, t})
}

// statement ::= "member" term "in" set | ("assume" | "show") [name ":"] formula
func (p *parser) statement() bool {
	q, keyword := &p.proof.Sequent, p.token
	if p.take("member") {
		element := p.term()
		p.need("in")
		set := p.set()
		if !p.store.Fits(element, set) {
			p.fail(keyword.start, "%s does not have the type of the elements of %s",
				p.store.TermString(element), p.store.TermString(set))
		}
		q.Members = q.Members.With(p.store.Member(element, set))
		return true
	}
	if !p.take("assume") && !p.take("show") {
		return false
	}
	var v value
	if p.token.class == className && nrc.Reserved(p.token.key) == "" && p.labelled() {
		name := p.newName()
		p.need(":")
		v = p.formula()
		p.define(name, v, keyword.start)
	} else {
		v = p.formula()
	}
	if f := v.formula; keyword.key == "assume" {
		q.Left, p.proof.stated[f.Not()] = q.Left.With(f), keyword.start
	} else {
		q.Right, p.proof.stated[f] = q.Right.With(f), keyword.start
	}
	return true
}
