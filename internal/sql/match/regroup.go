package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// groupLast moves the grouping of a subquery after the joins of its block.
func (m *matcher) groupLast(b *flat.Block) *flat.Block {
	return repeated(b, func(b *flat.Block) *flat.Block {
		for _, z := range append([]*flat.Zone{b.Root}, b.Root.Optional...) {
			for _, atom := range z.Atoms {
				q := flat.QueryOf(atom.Source)
				if q == nil || z != b.Root && (len(z.AllAtoms()) > 1 || z.Twin != nil) || m.readByOthers(b, atom) ||
					m.Origin(atom).Whole {
					continue
				}
				inner := m.Flatten(q)
				m.groupDistinct(inner)
				if !inner.Grouped || len(inner.Keys) == 0 || inner.Sets != nil || inner.Distinct ||
					inner.DistinctOn != nil ||
					inner.Paged() || len(m.Windows(inner)) > 0 || inner.Having != nil && (z != b.Root || b.Grouped) {
					continue
				}
				if merged := m.ungrouped(b, atom, inner, z != b.Root); merged != nil {
					return merged
				}
			}
		}
		return nil
	})
}

// ungrouped merges a grouped subquery into a block, which then groups in its place.
func (m *matcher) ungrouped(b *flat.Block, atom *plan.Range, inner *flat.Block, optional bool) *flat.Block {
	values := inner.Values()
	if optional {
		values = m.paddedGroups(inner)
		if values == nil {
			return nil
		}
	}
	totals := flat.Among(inner.Computed)
	late := func(e plan.Expr) bool { return m.Mentions(e, totals) }
	merged := m.withColumns(b, atom, append(values, flat.Mark(inner.Root.AllAtoms()[0])))
	home := merged.Root.Homes()[atom]
	home.Absorb(inner.Root)
	remove(merged, atom)
	having := flat.Keep(merged.Root.Conds, late)
	merged.Root.Conds = slices.DeleteFunc(merged.Root.Conds, late)
	for _, z := range merged.Root.Zones() {
		if slices.ContainsFunc(slices.Concat(z.Conds, z.On), late) {
			return nil
		}
	}
	d, others := m.dependencies(b), flat.Keep(counted(b), func(r *plan.Range) bool { return r != atom })
	if !optional && len(inner.Computed) == 0 && d.from(nil, others).wholly[atom] { // the subquery only asks for a match
		for _, r := range inner.Root.AllAtoms() {
			merged.Semi[r] = true
		}
		return merged
	}
	if b.Grouped {
		if len(having) > 0 || slices.ContainsFunc(merged.Keys, late) {
			return nil
		}
		return m.fused(merged, inner, optional)
	}
	merged.Grouped, merged.Having, merged.Computed = true, slices.Concat(inner.Having, having),
		slices.Concat(inner.Computed, merged.Computed)
	if !optional || !d.from(nil, others).wholly[atom] {
		merged.Keys = slices.Clone(inner.Keys)
	}
	for _, other := range others {
		if len(d.keys[other]) == 0 {
			return nil
		}
		merged.Keys = append(merged.Keys, d.keys[other][0]...)
	}
	exprs := merged.Top()
	for _, w := range m.Windows(merged) {
		exprs = append(exprs, m.Meaning(w).Inputs()...)
	}
	isOther, inside := flat.Among(others), inner.Root.Holds()
	for _, e := range exprs {
		for _, c := range m.Columns(e) {
			if isOther(c.Range) {
				merged.Keys = append(merged.Keys, c)
			} else if inside(c.Range) && optional {
				merged.Keys = append(merged.Keys, inner.Keys...)
			}
		}
	}
	return m.Substitute(merged, nil, m.plainCount)
}

// paddedGroups returns the outputs of a grouped block as they are when it is left-joined before it is grouped, or nil.
// It changes the block's aggregates, so that they skip the padded row.
func (m *matcher) paddedGroups(inner *flat.Block) []plan.Expr {
	inside, own := inner.Root.Holds(), flat.Among(inner.Computed)
	inner.Computed = nil
	values := flat.Map(inner.Values(), m.Mapper(func(e plan.Expr) plan.Expr {
		if m.Meaning(e) == nil || m.Meaning(e).Total == nil || !m.Mentions(e, own) {
			return nil
		}
		a := *m.Meaning(e).Total
		if skipsNull := idempotent(&a) || a.Func.Is("sum", "avg", "count"); !skipsNull || len(a.Args) == 0 ||
			!flat.Strict(a.Args[0], inside) {
			a.Filter = flat.And(append(flat.Conjuncts(a.Filter), inner.Root.Present())...)
		}
		total := m.Compute(flat.Computed{Total: &a})
		inner.Computed = append(inner.Computed, total.Range)
		if !a.Func.Is("count") {
			return total
		}
		rows := m.Total("count", []plan.Expr{inner.Root.Present()})
		inner.Computed = append(inner.Computed, rows.(*plan.ColumnRef).Range)
		return flat.When([]plan.Expr{flat.Operator(">", rows, flat.Integer("0"))}, total)
	}).Expr)
	totals := flat.Among(inner.Computed)
	if !flat.Every(values, func(e plan.Expr) bool {
		return flat.Strict(e, func(r *plan.Range) bool { return inside(r) || totals(r) })
	}) {
		return nil
	}
	return values
}

// guardedCount returns the count that paddedGroups has made NULL for a padded row, or nil for any other expression.
func (m *matcher) guardedCount(e plan.Expr) plan.Expr {
	c, ok := e.(*plan.Case)
	if !ok || len(c.Arms) != 1 || !flat.IsNullConst(c.Else) {
		return nil
	}
	isCount := func(e plan.Expr) bool {
		meaning := m.Meaning(e)
		return meaning != nil && meaning.Total != nil && meaning.Total.Func.Is("count")
	}
	if symbol, rows, zero, _ := flat.Comparison(c.Arms[0].When); symbol == ">" && isCount(rows) &&
		m.isInteger(zero, 0) && isCount(c.Arms[0].Then) {
		return c.Arms[0].Then
	}
	return nil
}

// plainCount gives the count for COALESCE of a guarded count and 0.
func (m *matcher) plainCount(e plan.Expr) plan.Expr {
	if inner, zeroed := m.withoutZero(e); zeroed {
		return flat.As(m.guardedCount(inner), e.Type())
	}
	return nil
}

// singleRows drops a grouping each of whose groups has one row.
func (m *matcher) singleRows(b *flat.Block) *flat.Block {
	if len(b.Keys) == 0 || b.Sets != nil || !m.dependencies(b).from(b.Keys, nil).rows(counted(b)) {
		return nil
	}
	facts, instead := m.logic.Rows(b.Root, b.Root), map[*plan.Range]plan.Expr{}
	for _, r := range b.Computed {
		c := m.Meaning(flat.Column(r, 0))
		if c.Window != nil {
			continue
		} else if c.Total == nil {
			return nil
		}
		conds := flat.Conjuncts(c.Total.Filter)
		var value plan.Expr
		if c.Total.Func.Is("count") {
			conds = flat.Keep(append(conds, flat.Map(c.Total.Args, flat.NotNull)...), func(c plan.Expr) bool {
				return !facts.Imply(c)
			})
			value = flat.Integer("1")
			if len(conds) > 0 {
				value = flat.Case([]plan.Expr{flat.And(conds...)}, []plan.Expr{value, flat.Integer("0")})
			}
		} else if idempotent(c.Total) || c.Total.Func.Is("sum") {
			value = flat.When(conds, c.Total.Args[0])
		}
		instead[r] = flat.As(value, c.Total.Result)
		if instead[r] == nil {
			return nil
		}
	}
	rows := m.Substitute(b, nil, replacing(instead))
	rows.Root.Conds = append(rows.Root.Conds, rows.Having...)
	rows.Grouped, rows.Keys, rows.Having = false, nil, nil
	return rows
}

// replacing returns a function that gives expressions in place of some computed columns.
func replacing(instead map[*plan.Range]plan.Expr) func(plan.Expr) plan.Expr {
	return func(e plan.Expr) plan.Expr {
		if c, ok := e.(*plan.ColumnRef); ok {
			return instead[c.Range]
		}
		return nil
	}
}

// fused replaces the aggregates of aggregates in a block by plain ones, or gives nil.
func (m *matcher) fused(b, inner *flat.Block, optional bool) *flat.Block {
	totals, instead := flat.Among(inner.Computed), map[*plan.Range]plan.Expr{}
	late := func(e plan.Expr) bool { return e != nil && m.Mentions(e, totals) }
	var made []*plan.Range
	for _, total := range m.Totals(b) {
		outer := m.Meaning(total).Total
		var value plan.Expr
		switch {
		case late(outer.Filter):
		case slices.ContainsFunc(m.Meaning(total).Inputs(), late):
			value = m.ofTotals(b, outer, inner, optional)
		case ignoresRepeats(outer):
			continue
		default:
			value = m.ofKeys(b, outer, inner)
		}
		value = flat.As(value, outer.Result)
		if value == nil {
			return nil
		}
		instead[total.(*plan.ColumnRef).Range] = value
		made = append(made, flat.Map(m.Columns(value), func(c *plan.ColumnRef) *plan.Range { return c.Range })...)
	}
	b.Computed = slices.Concat(made,
		slices.DeleteFunc(b.Computed, func(r *plan.Range) bool { return instead[r] != nil }))
	return m.Substitute(b, nil, replacing(instead))
}

// ofTotals returns one aggregate for an aggregate of the aggregates of a subquery, or nil.
func (m *matcher) ofTotals(b *flat.Block, outer *plan.Aggregate, inner *flat.Block, optional bool) plan.Expr {
	if len(outer.Args) != 1 || outer.Distinct {
		return nil
	}
	arg, zeroed := m.withoutZero(flat.Bare(outer.Args[0]))
	if count := m.guardedCount(arg); count != nil {
		arg = count
	} else if zeroed {
		return nil
	}
	c := m.Meaning(arg)
	if c == nil || c.Total == nil || c.Total.Distinct ||
		!(idempotent(outer) && c.Total.Func.Is(outer.Func.Name) || outer.Func.Is("sum") &&
			c.Total.Func.Is("sum", "count")) {
		return nil
	}
	a, seen := *c.Total, flat.Conjuncts(outer.Filter)
	a.Filter = flat.Clause(append(flat.Conjuncts(a.Filter), seen...))
	if optional && !zeroed {
		seen = append(seen, inner.Root.Present())
	}
	total := m.Compute(flat.Computed{Total: &a})
	if a.Func.Is("count") && (len(b.Keys) == 0 || b.Sets != nil || len(seen) > 0) { // a sum of no counts is NULL
		return flat.When([]plan.Expr{flat.Operator(">", m.Total("count", seen), flat.Integer("0"))}, total)
	}
	return total
}

// ofKeys returns a DISTINCT aggregate for an aggregate of the one key that tells a subquery's groups apart within a
// block's, or nil.
func (m *matcher) ofKeys(b *flat.Block, outer *plan.Aggregate, inner *flat.Block) plan.Expr {
	d := m.dependencies(b)
	free := flat.Keep(inner.Keys, func(key plan.Expr) bool { return !d.from(b.Keys, nil).expr(key) })
	others := flat.Keep(counted(b), func(r *plan.Range) bool { return !slices.Contains(inner.Root.AllAtoms(), r) })
	if len(free) != 1 || b.Sets != nil || !d.from(slices.Concat(b.Keys, free), nil).rows(others) ||
		!outer.Func.Is("count", "sum", "avg") {
		return nil
	}
	a := *outer
	a.Distinct = true
	if len(a.Args) == 0 && m.logic.Rows(b.Root, b.Root).NotNull(free[0]) {
		count := m.Meaning(m.Total("count", nil, free[0])).Total
		a.Func, a.Args = count.Func, count.Args
	}
	if len(a.Args) != 1 || m.Term(a.Args[0]) != m.Term(free[0]) {
		return nil
	}
	return m.Compute(flat.Computed{Total: &a})
}
