package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// setOp rewrites a set operation: arm by arm, or several arms at once from a view that is a like operation.
func (g *goal) setOp(
	op *plan.SetOp, atom *plan.Range, outputs []plan.Output, conds []plan.Expr, in setting,
) *plan.Query {
	in.asSet = !op.All || in.asSet && op.Kind != plan.Except
	arms := flat.Map(flat.Arms(op), func(arm *plan.Query) *plan.Query {
		if len(conds) > 0 || len(outputs) < len(arm.Outputs) {
			return g.narrowed(arm, atom, outputs, conds)
		}
		return arm
	})
	var parts []*plan.Query
	for _, v := range g.allViews() {
		if q, rest := g.severalArms(op, arms, v); q != nil {
			parts, arms = append(parts, q), rest
		}
	}
	for _, arm := range arms {
		parts = append(parts, g.best(arm, in))
		if parts[len(parts)-1] == nil {
			return nil
		}
	}
	result := renamed(parts[0], outputs)
	for _, part := range parts[1:] {
		result = flat.Combine(op.Kind, op.All, result, part)
	}
	return result
}

// renamed returns a query with the names of other outputs.
func renamed(q *plan.Query, like []plan.Output) *plan.Query {
	c := *q
	c.Outputs = slices.Clone(q.Outputs)
	for i := range c.Outputs {
		c.Outputs[i].Name = like[i].Name
	}
	if op := flat.SetOpOf(q); op != nil {
		return flat.Combine(op.Kind, op.All, renamed(op.Left, like), op.Right)
	}
	return &c
}

// severalArms returns a query for some arms of a set operation, and the other arms. Each arm
// of a view must give one of them by a filter and a projection that apply to the view as a whole.
func (g *goal) severalArms(op *plan.SetOp, arms []*plan.Query, v *view) (*plan.Query, []*plan.Query) {
	other := g.setOperation(v.body)
	if other == nil || other.Kind != op.Kind || other.All != op.All && (op.All || op.Kind != plan.Union) ||
		len(flat.Arms(other)) > len(arms) {
		return nil, nil
	}
	rest := slices.Clone(arms)
	var parts []*plan.Query
	for _, theirs := range g.arms(v, other) {
		in := setting{outer: g.outer, views: []*view{v.with(theirs)}}
		at := slices.IndexFunc(rest, func(arm *plan.Query) bool {
			q := first(g.newGoal(g.Flatten(arm), in).findUses().alone())
			if q != nil {
				parts = append(parts, q)
			}
			return q != nil
		})
		if at < 0 || at > 0 && op.Kind == plan.Except {
			return nil, nil
		}
		rest = slices.Delete(rest, at, at+1)
	}
	q := g.merged(op.Kind, parts, v)
	if q == nil {
		return nil, nil
	}
	// Only UNION and UNION ALL commute with a projection that loses columns.
	values := flat.Map(q.Outputs, func(o plan.Output) plan.Expr { return o.Value })
	row := q.From[0].(*plan.Range)
	whole := g.dependencies(&flat.Block{Root: &flat.Zone{Atoms: []*plan.Range{row},
		Conds: flat.Conjuncts(q.Where)}}).from(values, nil).exprs(flat.AllColumns(row))
	whole = whole && len(v.columns) >= flat.Width(v.body.Root.Atoms[0])
	if !whole && op.Kind != plan.Union {
		return nil, nil
	}
	q.Distinct = !op.All && len(rest) == 0 && (other.All || !whole)
	return q, rest
}

// merged returns the one filter and projection that stands for those of the arms of a set operation.
func (m *matcher) merged(kind plan.SetOpKind, parts []*plan.Query, v *view) *plan.Query {
	result := *parts[0]
	for _, part := range parts {
		if r, ok := selectsFrom(part); !ok || r.Source != plan.Source(v.relation) {
			return nil
		}
		var copier plan.Mapper
		copier.Rename(part.From[0].(*plan.Range), result.From[0].(*plan.Range))
		for i, o := range part.Outputs {
			if m.Term(copier.Expr(o.Value)) != m.Term(result.Outputs[i].Value) {
				return nil
			}
		}
		ours, theirs := flat.Conjuncts(result.Where), flat.Conjuncts(copier.Expr(part.Where))
		facts := m.logic.Nothing().With(ours...)
		more := flat.Keep(theirs, func(c plan.Expr) bool { return !facts.Imply(c) })
		if kind != plan.Intersect && len(more) > 0 || kind == plan.Union &&
			!flat.Every(ours, m.logic.Nothing().With(theirs...).Imply) {
			return nil
		}
		result.Where = flat.Clause(append(ours, more...))
	}
	return &result
}

// untagged returns rewritings from one arm of a view's UNION ALL, which is the view less its other arms.
func (g *goal) untagged() (results []*plan.Query) {
	for _, v := range g.allViews() {
		op := g.setOperation(v.body)
		if op == nil || op.Kind != plan.Union || !op.All || g.views != nil || len(flat.Arms(op)) > maxTries {
			continue
		}
		arms := g.arms(v, op)
		for i, arm := range arms {
			if len(g.newGoal(g.block, setting{outer: g.outer, views: []*view{v.with(arm)}}).findUses().uses) == 0 {
				continue
			}
			q := flat.Select(rangeOver(v.relation))
			for _, other := range slices.Delete(slices.Clone(arms), i, i+1) {
				if part := g.direct(other, setting{outer: g.logic.Nothing()}); part != nil && q != nil {
					q = flat.Combine(plan.Except, true, q, part)
				} else {
					q = nil
				}
			}
			if q != nil {
				r, in := flat.Over("t", q.Columns(), q), g.setting
				rest := &view{v.relation, arm, reading{ranges: []*plan.Range{r}, columns: flat.AllColumns(r)}}
				in.views = append(g.viewsFor(g.atoms), rest)
				results = append(results, g.direct(g.block, in))
			}
		}
	}
	return results
}
