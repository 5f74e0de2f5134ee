package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// joinedTotals returns a rewriting that takes the goal's aggregates from different covers, and joins those on the keys.
func (g *goal) joinedTotals() []*plan.Query {
	b := g.block
	if !b.Grouped || b.Sets != nil || len(b.Semi) > 0 {
		return nil
	}
	solvable := func(totals ...plan.Expr) bool { return g.direct(g.groupsBlock(totals), setting{outer: g.outer}) != nil }
	var groups [][]plan.Expr
	for _, total := range g.Totals(b) {
		at := slices.IndexFunc(groups, func(group []plan.Expr) bool { return solvable(append(slices.Clip(group), total)...) })
		switch {
		case at >= 0:
			groups[at] = append(groups[at], total)
		case solvable(total):
			groups = append(groups, []plan.Expr{total})
		default:
			return nil
		}
	}
	if len(groups) < 2 {
		return nil
	}
	root, columns := &flat.Zone{}, map[flat.Term]plan.Expr{}
	for _, group := range groups {
		atom, links := g.layer(g.groupsBlock(group), columns)
		root.Atoms, root.Conds = append(root.Atoms, atom), append(root.Conds, links...)
	}
	return g.overLayers(root, columns)
}

// layer returns an atom for a block of groups. It notes the atom's
// columns by their meanings, and returns tests that match its keys with those noted before.
func (g *goal) layer(b *flat.Block, columns map[flat.Term]plan.Expr) (atom *plan.Range, links []plan.Expr) {
	q := g.Emit(b)
	if q == nil {
		return nil, []plan.Expr{nil}
	}
	atom = g.NewAtom("t", q.Columns(), q, flat.Origin{})
	for i, value := range b.Values() {
		if earlier := columns[g.Term(value)]; earlier == nil {
			columns[g.Term(value)] = flat.Column(atom, i)
		} else if g.Meaning(value) == nil {
			links = append(links, g.equal(earlier, flat.Column(atom, i), g.rows(g.block.Root).NotNull(value)))
		}
	}
	return atom, links
}

// overLayers returns the rewritings of the goal's last steps over atoms that have its keys and aggregates.
func (g *goal) overLayers(root *flat.Zone, columns map[flat.Term]plan.Expr) []*plan.Query {
	for _, z := range root.Zones() {
		if !flat.Complete(z.Conds...) {
			return nil
		}
	}
	top := *g.block
	top.Root, top.Keys, top.Grouped = &flat.Zone{}, nil, false
	b := g.Substitute(&top, nil, func(e plan.Expr) plan.Expr {
		if column := columns[g.Term(e)]; column != nil && flat.Bare(e) == e {
			return flat.As(column, e.Type())
		}
		return nil
	})
	b.Root, root.Conds, b.Having = root, append(root.Conds, b.Having...), nil
	return g.ranked([]*plan.Query{g.direct(b, g.setting)})
}

// layered returns a rewriting that computes the goal's last steps over a subquery with its joins.
// That helps where the joins can only be rewritten as a whole.
func (g *goal) layered(rows *plan.Query) []*plan.Query {
	return g.ranked([]*plan.Query{g.over(rows, g.rowsBlock(), false)})
}

// subtracted returns a rewriting that takes the rows which fail one of the goal's conditions from those of a wider view.
func (g *goal) subtracted() []*plan.Query {
	conds := g.block.Root.Conds
	if len(g.partial) == 0 || len(g.block.Semi) > 0 {
		return nil
	}
	wide := flat.Keep(g.uses, func(u *use) bool { return u.view != nil && u.home == g.block.Root })
	own := func(c plan.Expr) bool { return flat.Every(g.Columns(c), g.owns) }
	for _, u := range wide[:min(len(wide), maxTries)] {
		facts := g.known(g.outer, u)
		tried := 0
		for i, cond := range conds {
			if tried == maxTries || facts.Imply(cond) {
				continue
			}
			tried++
			root := *g.block.Root
			root.Conds = slices.Concat(conds[:i], conds[i+1:], flat.Keep(u.body.Root.Conds, own))
			if results := g.difference(&root, flat.Test(cond, plan.IsNotTrue)); results != nil {
				return results
			}
		}
	}
	return nil
}

// difference returns the goal as the rows of some joins less those that meet a condition.
func (g *goal) difference(root *flat.Zone, unwanted plan.Expr) []*plan.Query {
	in := setting{outer: g.outer}
	rows := g.rowsBlock()
	rows.Root = root
	if all := g.direct(rows, in); all != nil {
		if part := g.direct(where(rows, unwanted), in); part != nil {
			return g.layered(flat.Combine(plan.Except, true, all, part))
		}
	}
	if !g.block.Grouped || g.block.Sets != nil {
		return nil
	}
	count, facts := g.Total("count", nil), g.logic.Rows(root, root)
	totals := g.Totals(g.block)
	for _, total := range totals {
		a := g.Meaning(total).Total
		if a.Distinct || !a.Func.Is("count") && !(a.Func.Is("sum") && a.Filter == nil && facts.NotNull(a.Args[0])) {
			return nil
		}
	}
	groups := g.groupsBlock(append(totals, count))
	groups.Root = root
	columns := map[flat.Term]plan.Expr{}
	all, _ := g.layer(groups, columns)
	part, links := g.layer(where(groups, unwanted), columns)
	if all == nil || part == nil {
		return nil
	}
	less := map[flat.Term]plan.Expr{}
	for i, value := range groups.Values() {
		if g.Meaning(value) != nil {
			less[g.Term(value)] = flat.Coalesce(flat.Column(part, i), flat.Integer("0"))
		}
	}
	some := flat.Operator(">", columns[g.Term(count)], less[g.Term(count)])
	for _, total := range g.named(totals) {
		t := g.Term(total.Value)
		if columns[t] = flat.Operator("-", columns[t], less[t]); columns[t] == nil {
			return nil
		}
		if len(groups.Keys) == 0 && g.Meaning(total.Value).Total.Func.Is("sum") {
			columns[t] = flat.When([]plan.Expr{some}, columns[t])
		}
	}
	joins := &flat.Zone{Atoms: []*plan.Range{all}, Optional: []*flat.Zone{{Atoms: []*plan.Range{part}, Conds: links}}}
	if len(groups.Keys) > 0 {
		joins.Conds = []plan.Expr{some}
	}
	return g.overLayers(joins, columns)
}
