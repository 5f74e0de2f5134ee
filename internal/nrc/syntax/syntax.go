package syntax

import (
	"context"
	"errors"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// ParseProblem reads a problem file. The name file is for messages only.
func ParseProblem(ctx context.Context, file string, src []byte) (*nrc.Problem, error) {
	problem, err := read(ctx, file, src, nil, func(p *parser, c *checker) *nrc.Problem {
		d := declarations{parser: p, checker: c, problem: &nrc.Problem{}, types: map[string]*nrc.Type{}}
		for p.token.class != classEnd {
			d.declaration()
		}
		return d.problem
	})
	if refused, ok := errors.AsType[*source.Error](err); ok && looksLikeSQL(src) {
		what, _, _ := strings.Cut(refused.Message, "; ")
		refused.Message = what + sqlHint
	}
	return problem, err
}

// ParseExpr reads an expression over the variables in scope. Unless want is nil, it must have that type.
func ParseExpr(ctx context.Context, file string, src []byte, scope []*nrc.Var, want *nrc.Type) (*nrc.Expr, error) {
	return read(ctx, file, src, scope, func(p *parser, c *checker) (e *nrc.Expr) {
		if want == nil {
			e = c.value(p.whole())
		} else {
			e = c.typed(p.whole(), want, "it should have type")
		}
		c.limitDepth(e, nil, 0)
		return e
	})
}

// ParseFormula reads a formula over the variables in scope.
func ParseFormula(ctx context.Context, file string, src []byte, scope []*nrc.Var) (*nrc.Expr, error) {
	return read(ctx, file, src, scope, func(p *parser, c *checker) *nrc.Expr {
		f := c.formula(p.whole())
		c.limitDepth(f, nil, 0)
		return f
	})
}

// read makes a pass over a text, with one type for each name. If that fails and
// a hole may be why, it makes another, in which each use of a name has a type of its own.
func read[T any](
	ctx context.Context, name string, src []byte, scope []*nrc.Var, pass func(*parser, *checker) *T,
) (_ *T, err error) {
	defer source.Catch(&err)
	if len(src) > MaxBytes {
		return nil, (&source.File{Name: name}).Errorf(0, "the file is larger than the limit of %d MiB", MaxBytes>>20)
	}
	r := newReader(ctx, name, src)
	try := func(c *checker) (_ *T, err error) {
		defer source.Catch(&err)
		p := &parser{lexer: lexer{reader: r}}
		p.advance()
		result := pass(p, c)
		c.fillHoles()
		return result, nil
	}
	c := newChecker(r, scope)
	result, err := try(c)
	if _, refused := errors.AsType[*source.Error](err); refused && len(c.holes) > 0 {
		c = newChecker(r, scope)
		c.retyping = true
		return try(c)
	}
	return result, err
}

func newReader(ctx context.Context, name string, src []byte) *reader {
	file, err := source.DecodeContext(ctx, name, src)
	if err != nil {
		panic(source.Failure{Err: err})
	}
	return &reader{ctx: ctx, file: file}
}

// whole reads a term that is all of the input.
func (p *parser) whole() *node {
	n := p.term()
	p.take(";")
	if p.token.class != classEnd {
		p.expected("the end of the input", "")
	}
	return n
}
