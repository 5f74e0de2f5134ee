package equal

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bag"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// sameOrder reports whether two lists of keys sort alike, if their values are equal.
func (p *prover) sameOrder(a, b []plan.SortKey) bool {
	return slices.EqualFunc(a, b, func(x, y plan.SortKey) bool {
		return x.Using == nil && y.Using == nil && x.Descending == y.Descending && x.NullsFirst == y.NullsFirst &&
			p.OrderName(x.Value.Type()) == p.OrderName(y.Value.Type())
	})
}

// refines reports whether the order of the rewriting starts with one like the target's.
func (p *prover) refines(rewriting, target *plan.Query) bool {
	order := shownOrder(target)
	return len(order) <= len(rewriting.Order) && p.sameOrder(order, rewriting.Order[:len(order)])
}

// shownOrder returns the keys by which the result of a query is sorted.
// Those after all the keys of DISTINCT ON only pick the rows.
func shownOrder(q *plan.Query) []plan.SortKey {
	left := slices.Clone(q.DistinctOn)
	for i, k := range q.Order {
		left = slices.DeleteFunc(left, func(e plan.Expr) bool { return plan.Equal(e, k.Value) })
		if q.DistinctOn != nil && len(left) == 0 {
			return q.Order[:i+1]
		}
	}
	return q.Order
}

// plainOrder returns a query that sorts alike, without the keys on which all rows that tie so far plainly agree.
// A key that is never NULL puts its NULLs in the default place.
func (p *prover) plainOrder(q *plan.Query) *plan.Query {
	odd := func(k plan.SortKey) bool { return k.Using != nil || !bag.Classed(k.Value.Type()) }
	if q.Order == nil || q.DistinctOn != nil || q.WithTies || slices.ContainsFunc(q.Order, odd) {
		return q
	}
	var blocks []logic.Block
	err := work.Run(func() { blocks = p.Rows(uncut(q), false, false) })
	if _, unsupported := errors.AsType[bag.Unsupported](err); err != nil && !unsupported {
		work.Stop(err)
	}
	if len(blocks) != 1 {
		return q
	}
	plain := *q
	plain.Order = nil
	row := blocks[0].With(blocks[0].Outs[len(q.Outputs):])
	other := p.Fresh(row)
	for i, k := range q.Order {
		tied := p.And(row.Cond, other.Cond, p.AllEqual(row.Outs[:i], other.Outs[:i]))
		if p.isEmpty(slices.Concat(row.Vars, other.Vars), p.And(tied, p.Not(p.Equal(row.Outs[i], other.Outs[i])))) {
			continue
		}
		if p.isEmpty(row.Vars, p.And(row.Cond, p.IsNull(row.Outs[i]))) {
			k.NullsFirst = k.Descending
		}
		plain.Order = append(plain.Order, k)
	}
	if bag.InheritsOrder(&plain) {
		return q
	}
	return &plain
}

// isEmpty reports whether simplifying shows that no values of some variables meet a condition.
func (p *prover) isEmpty(vars []*logic.Term, cond *logic.Term) bool {
	return p.Tidy(logic.Block{Vars: vars, Cond: cond}).Cond == p.False
}
