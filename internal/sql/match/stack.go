package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// template is a block to compute for each part of the goal's rows.
type template struct {
	*flat.Block
	spread bool // a group may be in several parts
}

// templates returns the blocks whose results for the parts give the goal, best first. The parts differ in some
// conditions.
func (g *goal) templates(conds []plan.Expr) (templates []template) {
	b := g.block
	if b.Grouped && b.Sets == nil && len(b.Keys) > 0 && conds != nil && g.deps.from(b.Keys, nil).exprs(conds) {
		templates = append(templates, template{Block: g.groupsBlock(g.Totals(b))})
	}
	if totals, ok := g.partials(); ok && b.Grouped {
		templates = append(templates, template{g.groupsBlock(totals), true})
	}
	return append(templates, template{Block: g.rowsBlock()})
}

// where returns a block with more conditions.
func where(b *flat.Block, conds ...plan.Expr) *flat.Block {
	b = b.Clone()
	b.Root.Conds = append(b.Root.Conds, conds...)
	flat.Tighten(b.Root)
	return b
}

func stack(all bool, arms []*plan.Query) *plan.Query {
	if len(arms) == 0 || slices.Contains(arms, nil) {
		return nil
	}
	result := arms[0]
	for _, arm := range arms[1:] {
		result = flat.Combine(plan.Union, all, result, arm)
	}
	return result
}

// part is the rows of the goal that a view has.
type part struct {
	cond    plan.Expr
	outside plan.Expr // that cond is not true
	views   []*view   // to answer it from
	query   *plan.Query
}

// stacked returns rewritings that stack the rows of views which each have only some, and perhaps the
// rest from elsewhere.
func (g *goal) stacked() (results []*plan.Query) {
	if g.hopeless {
		return nil
	}
	partial := slices.Concat(g.partial, g.innerParts())
	if len(partial) == 0 || len(partial) > maxArms {
		return nil
	}
	var helpers []*view
	for _, u := range g.uses {
		if u.view != nil && !slices.Contains(helpers, u.view) {
			helpers = append(helpers, u.view)
		}
	}
	// A view that hides what it tests cannot have an overlap cut from it, so it must come before the others.
	hides := func(u *use) bool {
		shown := g.Terms(u.body.Values())
		return !flat.Every(g.Columns(flat.And(u.lacks...)), func(c *plan.ColumnRef) bool {
			return slices.Contains(shown, g.Term(c))
		})
	}
	var conds []plan.Expr
	var parts []part
	for _, u := range slices.Concat(flat.Keep(partial, hides), flat.Keep(partial, func(u *use) bool {
		return !hides(u)
	})) {
		cond := flat.And(u.lacks...)
		conds = append(conds, cond)
		parts = append(parts, part{cond: cond, outside: flat.Test(cond, plan.IsNotTrue),
			views: append([]*view{u.view}, helpers...)})
	}
	for _, t := range g.templates(conds) {
		results = g.ranked(g.stackParts(t, parts, helpers))
		if results != nil {
			break
		}
	}
	return results
}

// innerParts returns the uses of views that have only rows in which one of the goal's left joins finds a match.
func (g *goal) innerParts() (parts []*use) {
	zones := g.block.Root.Optional
	for _, z := range zones[:min(len(zones), maxTries)] {
		inner := g.newGoal(where(g.block, z.Present()), g.setting).findUses()
		for _, u := range slices.Concat(inner.uses, inner.partial) {
			if u.view != nil && len(u.required) == 0 && len(u.covers) > len(z.Atoms) &&
				slices.ContainsFunc(u.covers, flat.Among(z.Atoms)) {
				u.lacks = append(u.lacks, z.Present())
				parts = append(parts, u)
			}
		}
	}
	return parts
}

func (g *goal) arm(t template, views []*view, conds ...plan.Expr) *plan.Query {
	in := setting{outer: g.outer, asSet: !t.Grouped && g.ignoresRepeats(), views: views}
	return g.direct(where(t.Block, conds...), in)
}

func outsides(parts []part) []plan.Expr {
	return flat.Map(parts, func(p part) plan.Expr { return p.outside })
}

func (g *goal) stackParts(t template, parts []part, helpers []*view) (results []*plan.Query) {
	facts := g.rows(g.block.Root)
	if facts.Allow(outsides(parts)...) && helpers == nil {
		return nil
	}
	parts = flat.Keep(flat.Map(parts, func(p part) part {
		p.query = g.arm(t, p.views, flat.Conjuncts(p.cond)...)
		if p.query != nil &&
			!reads(p.query, p.views[0].relation) {
			p.query = nil
		}
		return p
	}), func(p part) bool { return p.query != nil })
	if len(parts) > 0 && !facts.Allow(outsides(parts)...) {
		for i := len(parts) - 1; i >= 0; i-- {
			if fewer := slices.Delete(slices.Clone(parts), i, i+1); !facts.Allow(outsides(fewer)...) {
				parts = fewer
			}
		}
		return []*plan.Query{g.stackDisjoint(t, parts)}
	}
	if helpers == nil {
		return nil
	}
	choices := flat.Map(parts[:min(len(parts), maxTries)], func(p part) []part { return []part{p} })
	if len(parts) > 1 && len(parts) <= maxTries {
		choices = append(choices, parts)
	}
	for _, chosen := range choices {
		if rest := g.arm(t, helpers, outsides(chosen)...); rest != nil {
			results = append(results, g.stackDisjoint(t, chosen, rest))
		}
	}
	return results
}

// stackDisjoint stacks parts and other arms. It cuts from each part the rows of earlier ones, or else lets UNION drop
// them.
func (g *goal) stackDisjoint(t template, parts []part, more ...*plan.Query) *plan.Query {
	facts := g.rows(g.block.Root)
	whole := append(flat.Map(parts, func(p part) *plan.Query { return p.query }), more...)
	if b := g.block; !t.Grouped && g.ignoresRepeats() {
		if !b.Distinct || len(t.Outputs) != len(b.Outputs) {
			return g.over(stack(true, whole), t.Block, false)
		}
		distinct := *b
		distinct.Distinct = false
		return g.newGoal(&distinct, g.setting).over(stack(false, whole), t.Block, false)
	}
	cut := slices.Clone(whole)
	for i, p := range parts {
		overlapping := flat.Keep(parts[:i], func(earlier part) bool { return facts.Allow(earlier.cond, p.cond) })
		if len(overlapping) > 0 {
			cut[i] = g.arm(t, p.views, append(flat.Conjuncts(p.cond), outsides(overlapping)...)...)
		}
	}
	if q := stack(true, cut); q != nil || t.spread {
		return g.over(q, t.Block, t.spread)
	}
	if t.Grouped || g.deps.from(t.Values(), nil).rows(counted(g.block)) {
		return g.over(stack(false, whole), t.Block, false)
	}
	// With a key among the columns, UNION drops just the rows that two parts share.
	keyed := *t.Block
	values := t.Values()
	for _, atom := range counted(g.block) {
		if keys := g.deps.keys[atom]; len(keys) > 0 && !g.deps.from(values, nil).wholly[atom] {
			values = append(values, keys[0]...)
		}
	}
	keyed.Outputs = g.named(values)
	if len(more) > 0 || !g.deps.from(values, nil).rows(counted(g.block)) {
		return nil
	}
	arms := flat.Map(parts, func(p part) *plan.Query {
		return g.arm(template{Block: &keyed}, p.views, flat.Conjuncts(p.cond)...)
	})
	return g.over(stack(false, arms), &keyed, false)
}

// distributed returns a rewriting that does the goal's joins and grouping for each arm of a UNION ALL that it reads.
func (g *goal) distributed() []*plan.Query {
	for _, atom := range g.block.Root.Atoms {
		op, ok := atom.Source.(*plan.SetOp)
		if !ok || op.Kind != plan.Union || !op.All && !g.ignoresRepeats() || len(g.block.Semi) > 0 {
			continue
		}
		for _, t := range g.templates(nil) {
			if !t.Grouped && len(g.atoms) == 1 {
				continue
			}
			arms := flat.Map(flat.Arms(op), func(arm *plan.Query) *plan.Query {
				if b := g.withSource(t.Block, atom, arm); b != nil {
					return g.direct(b, setting{outer: g.outer, asSet: !t.Grouped && g.ignoresRepeats()})
				}
				return nil
			})
			if q := g.over(stack(true, arms), t.Block, t.spread); q != nil {
				return []*plan.Query{q}
			}
		}
	}
	return nil
}
