package prover

import (
	"context"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/explain"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
)

// Verify decides whether rewriting, an expression over the views and inputs,
// equals the named query or output on every legal instance. For an SQL problem it is a SELECT.
func (p *Problem) Verify(ctx context.Context, target string, rewriting Source) Answer {
	if p.schema != nil {
		return p.askSQL(ctx, target, func(r *run, q *catalog.Question) error {
			read, err := r.readSQL(q, rewriting)
			if err != nil {
				return err
			}
			return r.compare(q, read, file.Replacement)
		})
	}
	return p.ask(ctx, target, func(r *run) error {
		e, err := r.readRewriting(rewriting)
		if err != nil {
			return err
		}
		r.Problem = p.comparing(r.target, e)
		outcome, err := r.decide(func() (decide.Outcome, error) {
			return decide.Claim(ctx, r.spec, nrc.Equal(e, nrc.Ref(r.target.Var)), decide.Options{})
		})
		if err != nil {
			return err
		}
		if outcome.Verdict == decide.Refuted {
			r.refuted(outcome, "")
			r.answer.origin.tables = explain.OfInstances(r.typed, r.target, outcome.Counterexample)
			return nil
		}
		if err := r.keepVerified(rewriting, outcome.Proof); err != nil {
			return err
		}
		r.answer.Verdict, r.answer.Certified, r.answer.Uses = Verified, true, p.uses(r.spec.Used(outcome.Proof), e)
		return r.warnIfContradictory()
	})
}

// comparing returns the problem with the rewriting as a query, and no other but the
// target, so that a counterexample shows the two values.
func (p *Problem) comparing(target *nrc.Decl, rewriting *nrc.Expr) *Problem {
	decls := slices.Clone(p.typed.Decls)
	for i, d := range decls {
		if d.Role == nrc.RoleQuery && d != target {
			decls[i] = &nrc.Decl{Var: d.Var, Role: nrc.RoleDefine, Body: d.Body, Pos: d.Pos}
		}
	}
	decls = append(decls, &nrc.Decl{
		Var: &nrc.Var{Name: "rewriting", Type: rewriting.Type}, Role: nrc.RoleQuery, Body: rewriting,
	})
	changed := *p
	changed.typed = &nrc.Problem{Decls: decls, Constraints: p.typed.Constraints}
	return &changed
}

// readRewriting reads an expression of the target's type over the views and inputs.
func (r *run) readRewriting(src Source) (*nrc.Expr, error) {
	read := func(scope []*nrc.Decl) (*nrc.Expr, error) {
		return syntax.ParseExpr(r.ctx, src.Name, src.Text, variables(scope), r.target.Var.Type)
	}
	e, err := read(r.typed.Visible())
	if err == nil || stopped(r.ctx, err) {
		return e, err
	}
	// "Unknown name" would mislead if the name is declared but hidden.
	fault := asError(err)
	if e, err := read(r.typed.Decls); err == nil {
		for _, v := range nrc.FreeVars(e) {
			if d := r.declaration(v); !d.Role.Visible() {
				fault.Message = fmt.Sprintf("a rewriting may read views and inputs only, but this one reads the %s %s",
					d.Role, nrc.QuoteName(v.Name))
				break
			}
		}
	}
	return nil, fault
}

func (p *Problem) declaration(v *nrc.Var) *nrc.Decl {
	return p.typed.Decls[slices.IndexFunc(p.typed.Decls, func(d *nrc.Decl) bool { return d.Var == v })]
}
