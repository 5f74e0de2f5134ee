package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// joinedTotals returns a rewriting that takes the goal's aggregates from different covers, and joins those on the keys.
func (g *goal) joinedTotals() []*plan.Query {
	b := g.block
	if !b.Grouped || b.Sets != nil || len(b.Semi) > 0 || g.hopeless {
		return nil
	}
	s := &totalSplit{goal: g, columns: map[flat.Term]plan.Expr{}}
	if !flat.Every(g.Totals(b), s.place) || len(s.parts) == 0 {
		return nil
	}
	plain := func(p totalPart) bool { return p.filter == nil }
	if !slices.ContainsFunc(s.parts, plain) && len(b.Keys) > 0 {
		s.parts = append(s.parts, totalPart{}) // only to have every group
	} else if len(s.parts) == 1 && plain(s.parts[0]) {
		return nil
	}
	root := &flat.Zone{}
	for _, p := range slices.Concat(flat.Keep(s.parts, plain), flat.Keep(s.parts, func(p totalPart) bool {
		return !plain(p)
	})) {
		atom, links := g.layer(s.blockOf(p), s.columns)
		if plain(p) || len(b.Keys) == 0 {
			root.Atoms, root.Conds = append(root.Atoms, atom), append(root.Conds, links...)
		} else {
			root.Optional = append(root.Optional, &flat.Zone{Atoms: []*plan.Range{atom}, Conds: links})
		}
	}
	for _, finish := range s.afterwards {
		finish()
	}
	return g.overLayers(root, s.columns)
}

// totalPart is some aggregates that one cover gives, of the rows that pass a filter.
type totalPart struct {
	filter plan.Expr
	totals []plan.Expr
}

// totalSplit parts the aggregates of a goal.
type totalSplit struct {
	*goal
	parts      []totalPart
	columns    map[flat.Term]plan.Expr
	afterwards []func() // each notes the column of an aggregate that is made from those of the parts
}

func (s *totalSplit) blockOf(p totalPart) *flat.Block {
	return where(s.groupsBlock(p.totals), flat.Conjuncts(p.filter)...)
}

// place finds parts for an aggregate: one as it is, two for a mean, or one whose WHERE is the aggregate's FILTER.
func (s *totalSplit) place(total plan.Expr) bool {
	a := s.Meaning(total).Total
	switch {
	case s.add(total, nil):
		return true
	case a.Func.Is("avg") && !a.Distinct:
		sum, count := s.Total("sum", flat.Conjuncts(a.Filter), a.Args...),
			s.Total("count", flat.Conjuncts(a.Filter), a.Args...)
		placed := sum != nil && s.place(sum) && s.place(count)
		s.afterwards = append(s.afterwards, func() {
			s.columns[s.Term(total)] = flat.Operator("/", flat.As(s.columns[s.Term(sum)], a.Result),
				s.columns[s.Term(count)])
		})
		return placed
	case a.Filter == nil:
		return false
	}
	s.afterwards = append(s.afterwards, func() {
		if t := s.Term(total); a.Func.Is("count") && len(s.block.Keys) > 0 {
			s.columns[t] = flat.Coalesce(s.columns[t], flat.Integer("0"))
		}
	})
	return s.add(total, a.Filter)
}

// add puts an aggregate into the first part with some filter that can still be rewritten then, or into a new one.
func (s *totalSplit) add(total, filter plan.Expr) bool {
	for i, p := range append(slices.Clip(s.parts), totalPart{filter: filter}) {
		p.totals = append(slices.Clip(p.totals), total)
		if s.Term(p.filter) == s.Term(filter) && s.direct(s.blockOf(p), setting{outer: s.outer}) != nil {
			s.parts = slices.Replace(s.parts, i, min(i+1, len(s.parts)), p)
			return true
		}
	}
	return false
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

// subtracted returns a rewriting that takes the rows which fail one of the goal's conditions from
// those of a wider view.
func (g *goal) subtracted() []*plan.Query {
	conds := g.block.Root.Conds
	if !g.narrower || len(g.block.Semi) > 0 {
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
			rest := flat.Combine(plan.Except, true, all, part)
			return g.ranked([]*plan.Query{g.over(rest, g.rowsBlock(), false)})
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
		if c := g.Meaning(value); c != nil && len(groups.Keys) == 0 && c.Total.Func.Is("count") {
			less[g.Term(value)] = flat.Column(part, i)
		} else if c != nil {
			less[g.Term(value)] = flat.Coalesce(flat.Column(part, i), flat.Integer("0"))
		}
	}
	some := flat.Operator(">", columns[g.Term(count)], less[g.Term(count)])
	filled := g.logic.Nothing().With(g.block.Having...).Imply(flat.Operator(">", count, flat.Integer("0")))
	for _, total := range g.named(totals) {
		t := g.Term(total.Value)
		columns[t] = flat.Operator("-", columns[t], less[t])
		if columns[t] == nil {
			return nil
		}
		if len(groups.Keys) == 0 && g.Meaning(total.Value).Total.Func.Is("sum") && !filled {
			columns[t] = flat.When([]plan.Expr{some}, columns[t])
		}
	}
	if len(groups.Keys) == 0 {
		return g.overLayers(&flat.Zone{Atoms: []*plan.Range{all, part}}, columns)
	}
	optional := []*flat.Zone{{Atoms: []*plan.Range{part}, Conds: links}}
	return g.overLayers(&flat.Zone{Atoms: []*plan.Range{all}, Conds: []plan.Expr{some}, Optional: optional}, columns)
}

// asTotal reads the numbers of a goal with at most one row as sums, which may be differences of stored ones.
func (g *goal) asTotal() []*plan.Query {
	b := g.block.Clone()
	if !g.Plain(b) || len(g.atoms) == 0 || !g.deps.from(nil, nil).rows(g.atoms) {
		return nil
	}
	total := func(name string, args ...plan.Expr) plan.Expr {
		e := g.Total(name, nil, args...)
		if e != nil {
			b.Computed = append(b.Computed, e.(*plan.ColumnRef).Range)
		}
		return e
	}
	for i, o := range b.Outputs {
		b.Outputs[i].Value = g.rows(g.block.Root).Value(o.Value)
		if b.Outputs[i].Value == nil {
			b.Outputs[i].Value = flat.As(total("sum", o.Value), o.Value.Type())
		}
	}
	b.Grouped, b.Order, b.Having = true, nil, []plan.Expr{flat.Operator(">", total("count"), flat.Integer("0"))}
	if !flat.Complete(b.Values()...) {
		return nil
	}
	return append(g.newGoal(b, g.setting).findUses().subtracted(), g.direct(b, g.setting))
}
