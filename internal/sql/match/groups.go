package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// asExtreme returns rewritings that test a bound on the greatest or least value of a group, where the
// goal only asks whether some row of the group meets it.
func (g *goal) asExtreme() (results []*plan.Query) {
	if !g.ignoresRepeats() || g.block.Sets != nil || g.block.DistinctOn != nil || g.block.Grouped && len(g.block.Keys) == 0 {
		return nil
	}
	for i, cond := range g.block.Root.Conds {
		symbol, left, right, _ := flat.Comparison(cond)
		if symbol == "" || symbol == "=" || symbol == "<>" {
			continue
		}
		for side, value := range []plan.Expr{left, right} {
			name := "min"
			if (symbol[0] == '>') == (side == 0) {
				name = "max"
			}
			extreme := g.Total(name, nil, value)
			if extreme == nil || !g.stores(name) || g.given(value) || !g.given([]plan.Expr{right, left}[side]) ||
				!flat.Every(g.Totals(g.block), func(e plan.Expr) bool { return g.Term(e) == g.Term(extreme) }) {
				continue
			}
			b, operands := g.block.Clone(), []plan.Expr{left, right}
			if operands[side] = extreme; !b.Grouped {
				b.Grouped, b.Distinct, b.Keys = true, false, append(b.Values(), flat.Boolean(true))
			}
			b.Root.Conds = slices.Delete(b.Root.Conds, i, i+1)
			b.Computed = append(slices.Clip(b.Computed), extreme.(*plan.ColumnRef).Range)
			if b.Having = append(slices.Clip(b.Having), flat.Operator(symbol, operands[0], operands[1])); flat.Complete(b.Having...) {
				results = append(results, g.direct(b, g.setting))
			}
		}
	}
	return results
}

// stores reports whether some view of the goal's atoms has an aggregate of a name.
func (g *goal) stores(name string) bool {
	return slices.ContainsFunc(g.viewsFor(g.atoms), func(v *view) bool {
		return slices.ContainsFunc(g.Totals(v.body), func(e plan.Expr) bool { return g.Meaning(e).Total.Func.Is(name) })
	})
}

// asGroups returns a rewriting that groups, where the goal keeps one row for each partition of its windows.
func (g *goal) asGroups() []*plan.Query {
	windows := g.Windows(g.block)
	if g.block.Grouped || len(windows) == 0 || !g.block.Distinct && (!g.asSet || g.block.Paged()) {
		return nil
	}
	keys, instead := g.Meaning(windows[0]).Window.Partition, map[*plan.Range]plan.Expr{}
	var totals []*plan.Range
	for _, e := range windows {
		w := g.Meaning(e).Window
		if w.Sort != nil || w.Frame.Unit != plan.ByRange || w.Frame.Exclude != plan.ExcludeNothing ||
			w.Func.Kind != plan.Aggregating || !slices.Equal(g.Terms(w.Partition), g.Terms(keys)) {
			return nil
		}
		total := g.Compute(flat.Computed{Total: &w.Aggregate})
		instead[e.(*plan.ColumnRef).Range], totals = total, append(totals, total.Range)
	}
	b := g.Substitute(g.block, nil, replacing(instead))
	b.Grouped, b.Keys, b.Computed = true, append(slices.Clip(keys), flat.Boolean(true)), totals
	return []*plan.Query{g.direct(b, g.setting)}
}
