package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// pushFilters moves conditions into the subqueries and set operations that they filter.
func (m *matcher) pushFilters(b *flat.Block) *flat.Block {
	return repeated(b, func(b *flat.Block) *flat.Block {
		for _, atom := range b.Root.Atoms {
			passes := m.passing(atom)
			conds := flat.Keep(b.Root.Conds, func(c plan.Expr) bool {
				return len(m.Columns(c)) > 0 &&
					!m.Mentions(c, func(r *plan.Range) bool { return r != atom }) && passes(c)
			})
			if len(conds) == 0 {
				continue
			}
			rest := b.Clone()
			rest.Root.Conds = flat.Keep(rest.Root.Conds, func(c plan.Expr) bool { return !slices.Contains(conds, c) })
			if q := m.filtered(atom, conds); q != nil {
				return m.withSource(rest, atom, q)
			}
		}
		return nil
	})
}

// passing returns a test for the conditions on an atom that can be applied before its source's windows and DISTINCT ON.
func (m *matcher) passing(atom *plan.Range) func(plan.Expr) bool {
	_, isSetOp := atom.Source.(*plan.SetOp)
	q := flat.QueryOf(atom.Source)
	if q == nil || q.Limit != nil || q.Offset != nil {
		return func(plan.Expr) bool { return isSetOp }
	}
	return func(cond plan.Expr) bool {
		inner := m.Flatten(q)
		cond = m.overOutputs(cond, atom, inner)
		fixes := func(by []plan.Expr) bool { return m.dependencies(inner).from(by, nil).expr(cond) }
		return !inner.Paged() && inner.Sets == nil && (!inner.Grouped || len(inner.Keys) > 0) &&
			!m.Mentions(cond, flat.Among(inner.Computed)) &&
			(inner.DistinctOn == nil || fixes(inner.DistinctOn)) &&
			len(inner.Root.Atoms)+len(inner.Root.Optional) > 0 &&
			!m.Plain(inner) &&
			flat.Every(m.Windows(inner), func(w plan.Expr) bool { return fixes(m.Meaning(w).Window.Partition) })
	}
}

// overOutputs writes a condition on an atom as one on the block of its source.
func (m *matcher) overOutputs(cond plan.Expr, atom *plan.Range, inner *flat.Block) plan.Expr {
	return m.Mapper(func(e plan.Expr) plan.Expr {
		if c, ok := e.(*plan.ColumnRef); ok && c.Range == atom {
			return append(inner.Values(), flat.Boolean(true))[min(c.Index, len(inner.Outputs))]
		}
		return nil
	}).Expr(cond)
}

// filtered returns the source of an atom with some conditions inside it, or nil.
func (m *matcher) filtered(atom *plan.Range, conds []plan.Expr) (result *plan.Query) {
	op, ok := atom.Source.(*plan.SetOp)
	if !ok {
		inner := m.Flatten(flat.QueryOf(atom.Source))
		return m.Emit(where(inner, flat.Map(conds, func(c plan.Expr) plan.Expr {
			return m.overOutputs(c, atom, inner)
		})...))
	}
	for _, arm := range flat.Arms(op) {
		arm = m.narrowed(arm, atom, flat.Select(atom).Outputs, conds)
		if result == nil {
			result = arm
		} else {
			result = flat.Combine(op.Kind, op.All, result, arm)
		}
	}
	return result
}

// mergeArms writes a union of filters on the same tables as one filter with OR.
func (m *matcher) mergeArms(b *flat.Block) *flat.Block {
	for _, atom := range b.Root.Atoms {
		if op, ok := atom.Source.(*plan.SetOp); ok && op.Kind == plan.Union {
			if q := m.oneFilter(op); q != nil {
				return m.withSource(b, atom, q)
			}
		}
	}
	return nil
}

func (m *matcher) oneFilter(op *plan.SetOp) *plan.Query {
	var base *flat.Block
	var filters [][]plan.Expr
	for _, q := range flat.Arms(op) {
		arm := m.Flatten(q)
		if base == nil {
			base = arm
		}
		if !m.Plain(arm) || len(arm.Root.Optional) > 0 || len(arm.Root.Atoms) != len(base.Root.Atoms) {
			return nil
		}
		rename := map[*plan.Range]*plan.Range{}
		for i, atom := range arm.Root.Atoms {
			rename[atom] = base.Root.Atoms[i]
			if m.Body(atom.Source) != m.Body(rename[atom].Source) {
				return nil
			}
		}
		arm = m.Substitute(arm, rename, func(plan.Expr) plan.Expr { return nil })
		overlaps := func(earlier []plan.Expr) bool {
			return m.logic.Nothing().Atoms(base.Root.Atoms...).Allow(slices.Concat(earlier, arm.Root.Conds)...)
		}
		if !slices.Equal(m.Terms(arm.Values()), m.Terms(base.Values())) || op.All &&
			slices.ContainsFunc(filters, overlaps) {
			return nil
		}
		filters = append(filters, arm.Root.Conds)
	}
	common := func(c plan.Expr) bool {
		return flat.Every(filters, func(filter []plan.Expr) bool { return slices.Contains(m.Terms(filter), m.Term(c)) })
	}
	either := flat.Map(filters, func(filter []plan.Expr) plan.Expr {
		return flat.And(flat.Keep(filter, func(c plan.Expr) bool { return !common(c) })...)
	})
	base.Root.Conds, base.Distinct, base.Order = append(flat.Keep(filters[0], common), flat.Or(either...)), !op.All, nil
	return m.Emit(base)
}
