package simplify

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// Where each of n fields needs a case split, as a flag or an optional column does, a proof about whole rows
// has 2ⁿ cases. But a target with a key is the join of its parts, each the key with one other field.
// A part is determined because the target is, and has a small proof and a rewriting of its own.

func hasManyCases(t *term) bool {
	if t.Size < largeSize {
		return false
	}
	cases := 0
	algebra.Walk(t, func(t *term) bool {
		if len(t.Args) > 0 && (t.Kind == algebra.Union || t.Kind == algebra.Or) {
			cases += len(t.Args) - 1
		}
		return cases < minCases
	})
	return cases >= minCases
}

// hasWideRows reports whether some row in a value of type t has room for a key and two more fields.
func hasWideRows(t *nrc.Type) bool {
	if t.Kind == nrc.KindSet {
		return hasWideRows(t.Elem)
	}
	return len(t.Fields) > 2 || slices.ContainsFunc(t.Fields,
		func(f nrc.Field) bool { return len(f.Type.Fields) > 1 || hasWideRows(f.Type) })
}

// divide shrinks from a term that is put together from the rewritings of parts. It tries only once.
func (s *search) divide() {
	if s.prove == nil || s.divided || !hasWideRows(s.target.Var.Type) {
		return
	}
	s.divided = true
	if t := s.byFields(); t != nil {
		s.start(t, true)
	} else {
		s.start(s.byRows(), false)
	}
}

// byFields returns the target as the join of its parts' rewritings, or nil.
func (s *search) byFields() *term {
	typ := s.target.Var.Type
	if typ.Kind != nrc.KindSet {
		return nil
	}
	row := binder{Var: s.Fresh(typ.Elem), Source: s.Global(s.target.Var)}
	key := s.key(row)
	if key == nil {
		return nil
	}
	var binders []binder
	var joins []*term
	found := map[*term]*term{}
	for _, field := range algebra.Without(s.Spelled(row.Var).Leaves(), key...) {
		columns := append(slices.Clip(key), field)
		part := s.rewritePart(s.For(s.together(columns), []binder{row}, s.True).Expr())
		if part == nil {
			return nil
		}
		x := s.Fresh(part.Type.Elem)
		binders = append(binders, binder{Var: x, Source: part})
		for i, column := range columns {
			if found[column] == nil {
				found[column] = s.Field(x, i)
			}
			joins = append(joins, s.Equal(found[column], s.Field(x, i)))
		}
	}
	return s.For(s.mapLeaves(s.Spelled(row.Var), func(field *term) *term { return found[field] }),
		binders, s.And(joins...))
}

// together returns the only item, or else the tuple of them.
func (m mover) together(items []*term) *term {
	if len(items) == 1 {
		return items[0]
	}
	types := make([]*nrc.Type, len(items))
	for i, item := range items {
		types[i] = item.Type
	}
	return m.Record(nrc.TupleType(types...), func(i int) *term { return items[i] })
}

// key returns the first few fields of a row of the target, or one other, if they are
// proved to fix the row and two more fields are left. Otherwise it returns nil.
func (s *search) key(row binder) []*term {
	fields := s.Spelled(row.Var).WrittenLeaves()
	var candidates [][]*term
	for n := 1; n <= min(maxKey, len(fields)-2); n++ {
		candidates = append(candidates, fields[:n])
	}
	for i := 1; len(candidates) > 0 && i < min(len(fields), maxPaths); i++ {
		candidates = append(candidates, fields[i:i+1])
	}
	other := binder{Var: s.Fresh(row.Var.Type), Source: row.Source}
	for _, key := range candidates {
		mine := s.together(key)
		clash := s.And(s.Equal(mine, s.Replace(mine, row.Var, other.Var)), s.Not(s.Equal(row.Var, other.Var)))
		unique := s.Not(s.Exists([]binder{row, other}, clash)).Expr()
		outcome, err := decide.Claim(s.ctx, s.spec, unique, decide.Options{Budget: s.budgets.claim, Raw: true})
		s.Meter.Charge(outcome.Stats.Steps + claimSteps)
		s.note(err)
		if outcome.Verdict == decide.Proved {
			return key
		}
	}
	return nil
}

// rewritePart returns a term over the views that equals a query over the target, or nil.
func (s *search) rewritePart(query *nrc.Expr) *term {
	rewriting := s.rewriteIn(s.spec.Problem, query)
	if rewriting == nil {
		return nil
	}
	return s.Import(rewriting, nil)
}

// rewriteIn returns a certified rewriting of a query over the names of some problem, or nil.
func (s *search) rewriteIn(p *nrc.Problem, query *nrc.Expr) *nrc.Expr {
	part := &nrc.Decl{Var: &nrc.Var{Name: "part", Type: query.Type}, Role: nrc.RoleQuery, Body: query}
	extended := &nrc.Problem{Decls: append(slices.Clip(p.Decls), part), Constraints: p.Constraints}
	task, err := s.prove(s.Meter, extended, part, s.budgets.claim)
	s.note(err)
	s.Meter.Charge(claimSteps)
	if task == nil {
		return nil
	}
	task.Limit, task.Prove, task.isPart = s.budgets.limit, nil, true
	result, err := Rewrite(s.ctx, *task)
	s.note(err)
	if !result.Certificate.Valid() {
		return nil
	}
	return result.Rewriting
}

// note keeps an error as a fault, unless it comes from a budget or the deadline.
func (s *search) note(err error) {
	if err != nil && !errors.Is(err, work.ErrSpent) && s.ctx.Err() == nil {
		s.fault = err
	}
}
