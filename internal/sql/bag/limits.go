package bag

import (
	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// cut applies DISTINCT ON, OFFSET and LIMIT, to rows that have the outputs, the keys of DISTINCT ON, and the sort keys.
func (t *Translator) cut(blocks []logic.Block, q, node *plan.Query, in *scope) []logic.Block {
	all := positions(len(q.Outputs) + len(q.DistinctOn) + len(q.Order))
	if q.DistinctOn != nil {
		keys := picked(blocks, all[len(q.Outputs):])
		places := t.among(window{
			blocks: keys, partition: q.DistinctOn, order: q.Order, tie: t.choice("ties", node, -1, in),
		})
		first := make([]logic.Block, len(blocks))
		for i, args := range places {
			isFirst := t.Equal(t.rank("row_number", args), t.Integer(1))
			blocks[i], first[i] = t.where(blocks[i], isFirst), t.where(keys[i], isFirst)
		}
		t.keepsEachKey(t.keysOnly(keys), t.keysOnly(first), len(q.DistinctOn), places)
	}
	if q.Limit == nil && q.Offset == nil {
		return blocks
	}
	if t.keepsSome(q) && t.atMostOne(blocks) {
		return blocks
	}
	w := window{
		blocks: picked(blocks, all[len(all)-len(q.Order):]), order: q.Order, tie: t.choice("ties", node, -2, in),
	}
	offset, limit := t.Integer(0), t.Null
	if q.Offset != nil {
		given := t.expr(q.Offset, in).class
		offset = t.If(t.NotNull(given), given, offset)
	}
	if q.Limit != nil {
		limit = t.expr(q.Limit, in).class
	}
	name := "row_number"
	if q.WithTies {
		name, w.tie = "rank", nil
		if offset != t.Integer(0) {
			unsupported("WITH TIES after an OFFSET")
		}
	}
	order := t.Discrete(t.order(types.Builtin("int8"), nil), 1)
	for i, args := range t.among(w) {
		place, skipped := t.rank(name, args), t.False
		if offset != t.Integer(0) {
			skipped = t.Not(t.Less(order, offset, place))
		}
		beyond := t.Less(order, t.Add(offset, limit), place)
		if limit == t.Integer(0) {
			beyond = t.True
		}
		blocks[i] = t.where(blocks[i], t.Not(t.Or(skipped, beyond)))
	}
	return t.tidy(blocks)
}

// keepsSome reports whether the LIMIT of a query leaves a row, if there is one.
func (t *Translator) keepsSome(q *plan.Query) bool {
	return q.Offset == nil && t.wholeNumber(q.Limit) > 0
}

// exists says that a query has a row.
func (t *Translator) exists(q *plan.Query, in *scope) *logic.Term {
	whole := *t.arriving(q).query
	if t.keepsSome(q) {
		whole.Limit, whole.WithTies = nil, false
	}
	return t.Any(t.queryAs(&whole, q, in))
}

// keepsEachKey states that DISTINCT ON keeps just one row for each key, unless its input depends on an outer query.
func (t *Translator) keepsEachKey(rows, kept []logic.Block, width int, places [][]*logic.Term) {
	for i, b := range rows {
		fact := t.Not(t.Exists(b.Vars,
			t.And(b.Cond, t.Not(t.Any(t.Matching(lists.Map(kept, t.Fresh), b.Outs[:width]))))))
		if len(kept) == 1 {
			two := t.clash(kept[0].With(b.Outs[:width]), kept[0].With(b.Outs[:width]), true)
			fact = t.And(fact, t.Not(t.Exists(two.Vars, two.Cond)))
		}
		if fact.Closed() {
			t.facts = append(t.facts,
				logic.Fact{Formula: fact, When: [][]*logic.Symbol{{t.rank("row_number", places[i]).Symbol()}}})
		}
	}
}

// longerList returns the query, if there is one, of whose rows q takes the first, in the same order.
// It may then be left uncut, though where rows tie the result has more choices than it had.
func (t *Translator) longerList(q *plan.Query) *plan.Query {
	if !t.guessed || len(q.From) != 1 || q.Limit == nil || q.WithTies ||
		q.Where != nil || q.Grouping != nil || q.Windows != nil ||
		q.Expansions != nil || q.Distinct || q.DistinctOn != nil {
		return nil
	}
	r, _ := q.From[0].(*plan.Range)
	if inner := queryOf(r); inner != nil && t.takesFirstOf(q, r, inner) {
		return inner
	}
	return nil
}

func queryOf(r *plan.Range) *plan.Query {
	if r == nil {
		return nil
	}
	switch s := r.Source.(type) {
	case *plan.Query:
		return s
	case *plan.Relation:
		return s.Query
	}
	return nil
}

// takesFirstOf reports whether q wants no row past those that inner keeps, in an order with which inner's starts.
func (t *Translator) takesFirstOf(q *plan.Query, r *plan.Range, inner *plan.Query) bool {
	limit, longer, offset := t.wholeNumber(q.Limit), t.wholeNumber(inner.Limit), int64(0)
	if q.Offset != nil {
		offset = t.wholeNumber(q.Offset)
	}
	if limit < 0 || offset < 0 || limit > longer-offset || longer < 0 ||
		inner.Offset != nil || len(q.Order) > len(inner.Order) {
		return false
	}
	through := plan.Mapper{Replace: func(e plan.Expr) plan.Expr {
		if ref, ok := e.(*plan.ColumnRef); ok && ref.Range == r {
			return inner.Outputs[ref.Index].Value
		}
		return nil
	}}
	return plan.Equal(&plan.Query{Order: through.Order(q.Order)}, &plan.Query{Order: inner.Order[:len(q.Order)]}) &&
		plan.DependenceOf(&plan.Query{Order: q.Order}).Volatility == plan.Immutable
}

// wholeNumber returns the value of a constant integer, or -1.
func (t *Translator) wholeNumber(e plan.Expr) int64 {
	v, _ := t.folded(e)
	if n, ok := v.(value.Int); ok {
		return int64(n)
	}
	return -1
}

// uncut returns the rows of a range over a query or a view, without its LIMIT.
func (t *Translator) uncut(r *plan.Range, q *plan.Query, in *scope) rows {
	if _, isView := r.Source.(*plan.Relation); isView {
		in = t.inside(r, in)
	}
	whole := *t.arriving(q).query
	whole.Limit, whole.WithTies = nil, false
	return t.rangeOver(r, t.queryAs(&whole, q, in))
}
