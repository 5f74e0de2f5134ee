package prover

import (
	"context"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
)

// database is data that may give only some of a problem's names.
type database struct {
	problem *Problem
	values  nrc.Instance
	missing map[*nrc.Var]*nrc.Var // for a name that has no value, a stored name that it waits for
}

func newDatabase(p *Problem, given nrc.Instance) *database {
	db := &database{problem: p, values: given, missing: map[*nrc.Var]*nrc.Var{}}
	for _, d := range p.typed.Decls {
		if _, ok := given[d.Var]; ok {
			continue
		}
		db.missing[d.Var] = d.Var
		if d.Body != nil {
			db.missing[d.Var] = db.lacks(d.Body)
		}
	}
	return db
}

// lacks returns a stored name that e needs and the data does not give, or nil.
func (db *database) lacks(e *nrc.Expr) *nrc.Var {
	for _, v := range nrc.FreeVars(e) {
		if stored := db.missing[v]; stored != nil {
			return stored
		}
	}
	return nil
}

// compute evaluates the definitions that the terms need. One whose value is also given must agree with it.
func (db *database) compute(ctx context.Context, file string, terms []*nrc.Expr) error {
	for v := range db.values {
		terms = append(terms, nrc.Ref(v))
	}
	computable := func(d *nrc.Decl) bool { return db.lacks(d.Body) == nil }
	needed := db.problem.reached(terms, computable)
	for _, d := range db.problem.typed.Decls {
		if d.Body == nil || !needed[d.Var] || !computable(d) {
			continue
		}
		value, err := eval.Eval(ctx, d.Body, db.values)
		if err != nil {
			return err
		}
		if given, ok := db.values[d.Var]; ok && !given.Equal(value) {
			return &Error{
				File: file, Message: fmt.Sprintf("the value given for the %s %s is not the one that its definition gives", d.Role, nrc.QuoteName(d.Var.Name)),
			}
		}
		db.values[d.Var] = value
	}
	return nil
}
