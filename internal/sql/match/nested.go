package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// rewritten returns the rewriting of a subquery, which still mentions the goal's atoms.
func (s *scope) rewritten(q *plan.Query, asSet, outputs bool) *plan.Query {
	result, ok := s.nested[q]
	if !ok {
		wanted := q
		if !outputs && !q.Distinct {
			bare := *q
			wanted, bare.Outputs = &bare, []plan.Output{{Name: "?column?", Value: flat.Integer("1")}}
		}
		result = s.best(wanted, setting{outer: s.rows(s.zone), asSet: asSet})
		s.nested[q] = result
	}
	return result
}

// closer returns a mapper that writes the expressions of the goal inside a rewritten subquery.
func (s *scope) closer(failed *bool) *plan.Mapper {
	return s.Mapper(func(e plan.Expr) plan.Expr {
		columns := s.Columns(e)
		outside := func(c *plan.ColumnRef) bool { return s.owns(c) || s.around[c.Range] }
		if !slices.ContainsFunc(columns, s.owns) || !flat.Every(columns, outside) || flat.HasQuery(e) {
			return nil
		}
		written := s.value(e)
		*failed = *failed || written == nil
		if written == nil {
			return e
		}
		return written
	})
}

func (s *scope) subqueryValue(e *plan.Subquery) plan.Expr {
	q := s.rewritten(e.Query, e.Kind == plan.Exists, e.Kind != plan.Exists)
	if q == nil {
		return nil
	}
	failed := false
	q = s.closer(&failed).Query(q)
	if failed {
		return nil
	}
	return &plan.Subquery{Kind: e.Kind, Query: q, Result: e.Result}
}

func (s *scope) quantified(e *plan.Quantified) plan.Expr {
	c, over, failed := *e, *e.Over, false
	m := s.closer(&failed)
	if q, ok := e.Over.Source.(*plan.Query); ok {
		q = s.rewritten(q, true, true)
		if q == nil {
			return nil
		}
		over.Source = m.Query(q)
	} else if c.Array = s.value(e.Array); c.Array == nil {
		return nil
	}
	test := s.Mapper(func(part plan.Expr) plan.Expr {
		if s.Mentions(part, func(r *plan.Range) bool { return r == e.Over }) {
			return nil
		}
		written := s.value(part)
		failed = failed || written == nil
		if failed {
			return part
		}
		return written
	})
	test.Rename(e.Over, &over)
	c.Over, c.Test = &over, test.Expr(e.Test)
	if failed {
		return nil
	}
	return &c
}
