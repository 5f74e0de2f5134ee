package match

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// asExtreme returns rewritings that test one aggregate of a group, where the goal only asks whether some row of the
// group meets a condition.
func (g *goal) asExtreme() (results []*plan.Query) {
	if !g.ignoresRepeats() || g.block.Sets != nil || g.block.DistinctOn != nil {
		return nil
	}
	if len(g.Totals(g.block)) > 0 { // the aggregates may be computed afterwards, on the set of their inputs
		rows := g.rowsBlock()
		for _, q := range g.newGoal(rows, setting{outer: g.outer, asSet: true}).asExtreme() {
			results = append(results, g.over(q, rows, false))
		}
	}
	if g.block.Grouped && len(g.block.Keys) == 0 {
		return results
	}
	for i, cond := range g.block.Root.Conds {
		total, test := g.witness(cond)
		if test == nil || !flat.Every(g.Totals(g.block), func(e plan.Expr) bool { return g.Term(e) == g.Term(total) }) {
			continue
		}
		b := g.block.Clone()
		if !b.Grouped {
			b.Grouped, b.Distinct, b.Keys = true, false, append(b.Values(), flat.Boolean(true))
		}
		b.Root.Conds = slices.Delete(b.Root.Conds, i, i+1)
		b.Computed, b.Having = append(slices.Clip(b.Computed), rangeOf(total)), append(slices.Clip(b.Having), test)
		results = append(results, g.direct(b, g.setting))
	}
	return results
}

// witness returns an aggregate that a view may have, and a test of it that holds just if some row meets a condition.
func (g *goal) witness(cond plan.Expr) (total, test plan.Expr) {
	symbol, left, right, _ := flat.Comparison(cond)
	if bound := symbol != "" && symbol != "=" && symbol != "<>"; bound && g.given(left) != g.given(right) {
		name, operands, side := "min", []plan.Expr{left, right}, 0
		if g.given(left) {
			side = 1
		}
		if (symbol[0] == '>') == (side == 0) {
			name = "max"
		}
		if g.stores(func(a *plan.Aggregate) bool { return a.Func.Is(name) }) {
			operands[side] = g.Total(name, nil, operands[side])
			return operands[side], flat.Operator(symbol, operands[0], operands[1])
		}
	}
	if g.stores(func(a *plan.Aggregate) bool { return a.Func.Is("bool_or", "bool_and", "every") }) {
		total = g.Total("bool_or", nil, cond)
	}
	return total, total
}

// stores reports whether some view of the goal's atoms has an aggregate that passes a test.
func (g *goal) stores(test func(*plan.Aggregate) bool) bool {
	return !g.hopeless && slices.ContainsFunc(g.viewsFor(g.atoms), func(v *view) bool {
		return slices.ContainsFunc(g.Totals(v.body), func(e plan.Expr) bool { return test(g.Meaning(e).Total) })
	})
}

// asFilter returns rewritings that move a condition into the goal's aggregates, and keep the groups in
// which a row meets it.
func (g *goal) asFilter() (results []*plan.Query) {
	if !g.block.Grouped || g.block.Sets != nil || len(g.Windows(g.block)) > 0 || !g.stores(skipsRows) {
		return nil
	}
	totals, conds := g.Totals(g.block), g.block.Root.Conds
	for i, cond := range conds[:min(len(conds), maxTries)] {
		filtered := flat.Map(totals, func(e plan.Expr) plan.Expr {
			a := *g.Meaning(e).Total
			a.Filter = flat.And(append(flat.Conjuncts(a.Filter), cond)...)
			return g.Compute(flat.Computed{Total: &a})
		})
		b, count := g.withComputed(g.block, totals, filtered), g.Total("count", []plan.Expr{cond})
		b.Root.Conds, b.Computed = slices.Delete(b.Root.Conds, i, i+1), flat.Map(append(filtered, count), rangeOf)
		if len(b.Keys) == 0 {
			results = append(results, g.direct(b, g.setting))
			continue
		}
		// A sum or an extreme of values is NULL just where the count is 0.
		tests, facts := []plan.Expr{flat.Operator(">", count, flat.Integer("0"))}, g.rows(g.block.Root)
		for _, total := range filtered {
			if a := g.Meaning(total).Total; (idempotent(a) || a.Func.Is("sum")) && facts.NotNull(a.Args[0]) &&
				len(flat.Conjuncts(a.Filter)) == 1 && len(tests) == 1 {
				tests = append(tests, flat.NotNull(total))
			}
		}
		for _, test := range tests {
			some := b.Clone()
			some.Having = append(slices.Clip(b.Having), test)
			g.Prune(some)
			results = append(results, g.direct(some, g.setting))
		}
	}
	return results
}

// skipsRows reports whether an aggregate may tell how many rows meet a condition.
func skipsRows(a *plan.Aggregate) bool {
	if len(a.Args) != 1 {
		return a.Filter != nil
	}
	_, isCase := flat.Bare(a.Args[0]).(*plan.Case)
	return a.Filter != nil || isCase || a.Func.Is("count") && !a.Distinct
}

// setBySet returns a rewriting that answers each grouping set by itself, perhaps from a view of its own.
func (g *goal) setBySet() []*plan.Query {
	b := g.block
	if len(b.Sets) < 2 || len(b.Sets) > maxArms || len(g.Windows(b)) > 0 || b.Distinct || b.DistinctOn != nil {
		return nil
	}
	columns := slices.Clone(b.Outputs)
	for _, key := range b.Order {
		if !slices.Contains(g.Terms(b.Values()), g.Term(key.Value)) {
			columns = append(columns, plan.Output{Name: "sort" + strconv.Itoa(len(columns)), Value: key.Value})
		}
	}
	var arms []*plan.Query
	for _, set := range b.Sets {
		arm := g.direct(g.oneSet(set, columns), setting{outer: g.outer})
		arms = append(arms, arm)
		if arm == nil {
			return nil
		}
	}
	q := stack(true, arms)
	if b.Order == nil && !b.Paged() {
		return []*plan.Query{q}
	}
	terms := flat.Map(columns, func(o plan.Output) flat.Term { return g.Term(o.Value) })
	r := flat.Over("t", q.Columns(), q)
	sorted := flat.Select(r)
	sorted.Order = flat.MapOrder(b.Order, func(e plan.Expr) plan.Expr {
		return flat.Column(r, slices.Index(terms, g.Term(e)))
	})
	sorted.Outputs, sorted.Offset, sorted.Limit, sorted.WithTies = sorted.Outputs[:len(b.Outputs)],
		b.Offset, b.Limit, b.WithTies
	return []*plan.Query{sorted}
}

// oneSet returns the block for some columns of one of the goal's grouping sets.
func (g *goal) oneSet(set []int, columns []plan.Output) *flat.Block {
	b := g.block
	keys := flat.Map(set, func(i int) plan.Expr { return b.Keys[i] })
	grouped := func(e plan.Expr) bool { return slices.Contains(g.Terms(keys), g.Term(e)) }
	one := &flat.Block{
		Root: b.Root, Semi: b.Semi, Grouped: true, Keys: keys, Having: b.Having, Computed: b.Computed, Outputs: columns,
	}
	one = one.Clone().MapTop(g.Mapper(func(e plan.Expr) plan.Expr {
		switch c := g.Meaning(e); {
		case c != nil && c.Mask != nil:
			bits := 0
			for _, key := range c.Mask {
				bits *= 2
				if !grouped(key) {
					bits++
				}
			}
			return flat.Integer(strconv.Itoa(bits))
		case c != nil || grouped(e):
			return e
		case slices.Contains(g.Terms(b.Keys), g.Term(e)):
			return flat.Null(e.Type())
		}
		return nil
	}).Expr)
	g.Prune(one)
	return one
}

// asLookup returns a rewriting of a grand total that reads each aggregate by a subquery, from the one group that its
// conditions leave, if there is that group.
func (g *goal) asLookup() []*plan.Query {
	b, totals := g.block, g.Totals(g.block)
	if !b.Grouped || len(b.Keys) > 0 || b.Sets != nil || b.Having != nil || len(b.Root.Conds) == 0 || g.hopeless {
		return nil
	}
	values := make([]plan.Expr, len(totals))
	for i, total := range totals {
		group := g.groupsBlock(totals[i : i+1])
		group.Keys = []plan.Expr{flat.Boolean(true)}
		q := g.direct(group, setting{outer: g.outer})
		if q == nil {
			return nil
		}
		values[i] = &plan.Subquery{Kind: plan.Scalar, Query: q, Result: total.Type()}
		if g.Meaning(total).Total.Func.Is("count") {
			values[i] = flat.Coalesce(values[i], flat.Integer("0"))
		}
	}
	row := g.withComputed(b, totals, values)
	row.Root, row.Semi, row.Grouped = &flat.Zone{}, nil, false
	if q := g.Emit(row); q != nil && g.readsOnlyVisible(q) {
		return []*plan.Query{q}
	}
	return nil
}
