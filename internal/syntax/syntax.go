package syntax

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// ParseProblem reads a problem file. The name file is for messages only.
func ParseProblem(ctx context.Context, file string, src []byte) (_ *nrc.Problem, err error) {
	defer source.Catch(&err)
	p, c := open(ctx, file, src, nil)
	d := declarations{parser: p, checker: c, problem: &nrc.Problem{}, types: map[string]*nrc.Type{}}
	for p.token.class != classEnd {
		d.declaration()
	}
	c.fillHoles()
	return d.problem, nil
}

// ParseExpr reads an expression over the variables in scope. Unless want is nil, it must have that type.
func ParseExpr(ctx context.Context, file string, src []byte, scope []*nrc.Var, want *nrc.Type) (_ *nrc.Expr, err error) {
	defer source.Catch(&err)
	p, c := open(ctx, file, src, scope)
	if want == nil {
		want = c.hole()
	}
	e := c.typed(p.whole(), want, "it should have type")
	c.limitDepth(e, nil, 0)
	c.fillHoles()
	return e, nil
}

// ParseFormula reads a formula over the variables in scope.
func ParseFormula(ctx context.Context, file string, src []byte, scope []*nrc.Var) (_ *nrc.Expr, err error) {
	defer source.Catch(&err)
	p, c := open(ctx, file, src, scope)
	f := c.formula(p.whole())
	c.limitDepth(f, nil, 0)
	c.fillHoles()
	return f, nil
}

func open(ctx context.Context, name string, src []byte, scope []*nrc.Var) (*parser, *checker) {
	if len(src) > MaxBytes {
		file := source.File{Name: name}
		panic(source.Failure{Err: file.Errorf(0, "the file is larger than the limit of %d MiB", MaxBytes>>20)})
	}
	r := newReader(ctx, name, src)
	c := &checker{
		inference: inference{reader: r, sizes: map[*nrc.Type]int{}},
		declared:  make(map[string]*nrc.Var, len(scope)),
		bound:     map[string]*nrc.Var{},
	}
	for _, v := range scope {
		c.declared[v.Name] = v
	}
	p := &parser{lexer: lexer{reader: r}}
	p.advance()
	return p, c
}

func newReader(ctx context.Context, name string, src []byte) *reader {
	file, err := source.Decode(name, src)
	if err != nil {
		panic(source.Failure{Err: err})
	}
	return &reader{ctx: ctx, file: file}
}

// whole reads a term that is all of the input.
func (p *parser) whole() *node {
	n := p.term()
	if p.take(";"); p.token.class != classEnd {
		p.expected("the end of the input", "")
	}
	return n
}
