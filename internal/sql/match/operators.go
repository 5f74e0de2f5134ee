package match

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// computedOffers returns the columns of a use with aggregates or windows that have the values which the goal would
// compute.
func (a *assembly) computedOffers(u *use, m multiplicity) (offers []offer) {
	own := flat.Among(u.body.Computed)
	totals := a.wholeGroups(u)
	holds := func(c *plan.ColumnRef) bool {
		switch meaning := a.Meaning(c); {
		case !own(c.Range):
			return true
		case meaning.Window != nil:
			return a.block.Grouped == u.body.Grouped && a.sameInput(u, m, meaning.Window.Partition)
		case meaning.Total != nil:
			return totals && (!m.inflated || ignoresRepeats(meaning.Total))
		}
		return totals
	}
	for i, value := range u.body.Values() {
		if value != nil && a.Mentions(value, own) && flat.Every(a.Columns(value), holds) {
			offers = append(offers, offer{value, u.columns[i]})
		}
	}
	return offers
}

// sameInput reports whether the goal's rows are all those of a use for some values of some expressions.
func (a *assembly) sameInput(u *use, m multiplicity, by []plan.Expr) bool {
	tests := a.retested
	for _, other := range a.cover {
		if other != u {
			tests = slices.Concat(tests, other.body.Root.Conds)
		}
	}
	return !m.inflated && u.home == a.block.Root && len(u.required)+len(u.guards) == 0 &&
		a.deps.from(nil, counted(u.body)).rows(counted(a.block)) && a.dependencies(u.body).from(by, nil).exprs(tests)
}

// dropDone takes from the goal's last steps those that a use has already made. It reports whether the use leaves the
// rows that are needed.
func (a *assembly) dropDone(top *flat.Block, u *use, m multiplicity) bool {
	v, classes := u.body, a.rows(a.block.Root).Classes()
	if v.Distinct && !top.Distinct && (!a.asSet || top.Paged() || top.DistinctOn != nil) {
		return false
	}
	if v.DistinctOn == nil && !v.Paged() {
		return true
	}
	if top.Grouped && !v.Grouped || v.Grouped && !a.oneRowFor(slices.Concat(top.Keys, top.Values())) || m.merged &&
		!top.Grouped && !top.Distinct {
		return false
	}
	for i, k := range top.Order[:min(len(top.Order), len(v.Order))] {
		if o := v.Order[i]; !classes.Same(k.Value, o.Value) || k.Descending != o.Descending ||
			k.NullsFirst != o.NullsFirst {
			return false
		}
	}
	if len(top.Order) > len(v.Order) && !a.oneRowFor(flat.Map(v.Order, func(k plan.SortKey) plan.Expr {
		return k.Value
	})) {
		return false
	}
	if (v.DistinctOn == nil) != (top.DistinctOn == nil) || top.Distinct && v.Paged() && !v.Distinct && !v.Grouped {
		return false
	}
	if v.DistinctOn != nil {
		if !a.deps.from(v.DistinctOn, nil).exprs(top.DistinctOn) ||
			!a.deps.from(top.DistinctOn, nil).exprs(v.DistinctOn) || !a.sameInput(u, m, v.DistinctOn) {
			return false
		}
		top.DistinctOn, top.Order = nil, top.Order[:min(len(top.Order), len(top.DistinctOn))]
	}
	return !v.Paged() || len(a.retested) == 0 && a.sameInput(u, m, nil) && a.page(top, v)
}

// page makes the goal's LIMIT and OFFSET count from the start of a view's, and reports whether they lie within those.
func (a *assembly) page(top, v *flat.Block) bool {
	if a.Term(top.Offset) == a.Term(v.Offset) && a.Term(top.Limit) == a.Term(v.Limit) && top.WithTies == v.WithTies {
		top.Offset, top.Limit, top.WithTies = nil, nil, false
		return true
	}
	known := !top.WithTies || v.WithTies
	count := func(e plan.Expr, otherwise float64) float64 {
		if e == nil {
			return otherwise
		}
		p, ok := a.Point(e)
		known = known && ok
		return p.Number
	}
	const unlimited = 1e30
	skip := count(top.Offset, 0) - count(v.Offset, 0)
	fits := skip >= 0 && skip+count(top.Limit, unlimited) <= count(v.Limit, unlimited)
	top.Offset = nil
	if skip > 0 {
		top.Offset = flat.Integer(strconv.FormatFloat(skip, 'f', 0, 64))
	}
	return known && fits
}
