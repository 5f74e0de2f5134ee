package prover

import (
	"context"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
)

// Eval evaluates expressions over the problem's names on data, a JSON object from names to
// values, and checks the constraints. With no expression it evaluates every view and query.
//
// The data need only hold what the expressions read. It may give a view in place of its
// tables, so a rewriting runs on the views alone. The error is an [*Error], or the cause of
// the context's end.
func (p *Problem) Eval(ctx context.Context, data Source, expressions ...Source) (_ *Evaluation, err error) {
	defer classify(ctx, &err)
	if err := p.notSQL("evaluation"); err != nil {
		return nil, err
	}
	wanted, err := p.wanted(ctx, expressions)
	if err != nil {
		return nil, err
	}
	given, err := syntax.ParseData(ctx, data.Name, data.Text, variables(p.typed.Decls))
	if err != nil {
		return nil, err
	}
	db := newDatabase(p, given)
	terms := make([]*nrc.Expr, len(wanted))
	for i, w := range wanted {
		if v := db.lacks(w.term); v != nil {
			return nil, &Error{
				File: data.Name, Message: fmt.Sprintf("the data has no %s, which %s needs", nrc.QuoteName(v.Name), w.name),
			}
		}
		terms[i] = w.term
	}

	result := &Evaluation{Problem: p.name, Values: make([]Value, len(wanted)), Violations: []Violation{}}
	var checkable nrc.Problem
	for _, c := range p.typed.Constraints {
		if v := db.lacks(c.Formula); v != nil {
			result.Warnings = append(result.Warnings,
				fmt.Sprintf("not checked, as the data has no %s: %s", nrc.QuoteName(v.Name), nameConstraint(&c)))
		} else {
			checkable.Constraints, terms = append(checkable.Constraints, c), append(terms, c.Formula)
		}
	}
	if err := db.compute(ctx, data.Name, terms); err != nil {
		return nil, err
	}
	for i, w := range wanted {
		value, err := eval.Eval(ctx, w.term, db.values)
		if err != nil {
			return nil, err
		}
		result.Values[i] = Value{Name: w.name, value: value, typ: w.term.Type}
	}
	broken, err := eval.Broken(ctx, &checkable, db.values)
	if err != nil {
		return nil, err
	}
	for _, v := range broken {
		result.Violations = append(result.Violations, newViolation(v))
	}
	return result, nil
}

type namedTerm struct {
	name string
	term *nrc.Expr
}

func (p *Problem) wanted(ctx context.Context, expressions []Source) ([]namedTerm, error) {
	var wanted []namedTerm
	for _, src := range expressions {
		e, err := syntax.ParseExpr(ctx, src.Name, src.Text, variables(p.typed.Decls), nil)
		if err != nil {
			return nil, err
		}
		wanted = append(wanted, namedTerm{print.Line(e), e})
	}
	for _, d := range p.typed.Decls {
		if len(expressions) == 0 && (d.Role == nrc.RoleView || d.Role == nrc.RoleQuery) {
			wanted = append(wanted, namedTerm{nrc.QuoteName(d.Var.Name), nrc.Ref(d.Var)})
		}
	}
	return wanted, nil
}
