package match

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// named returns outputs for some expressions of the goal, each once, with names that differ.
func (g *goal) named(values []plan.Expr) (outputs []plan.Output) {
	names, taken, seen := map[flat.Term]string{}, map[string]bool{}, map[flat.Term]bool{}
	for _, o := range slices.Backward(g.block.Outputs) {
		names[g.Term(o.Value)] = o.Name
	}
	for _, value := range values {
		t := g.Term(value)
		if seen[t] {
			continue
		}
		name := names[t]
		if c, ok := flat.Bare(value).(*plan.ColumnRef); ok && name == "" && c.Index < flat.Width(c.Range) {
			name = c.Range.Columns[c.Index].Name
		}
		for n := len(outputs) + 1; name == "" || name == "?column?" || taken[name]; n++ {
			name = "c" + strconv.Itoa(n)
		}
		seen[t], taken[name], outputs = true, true, append(outputs, plan.Output{Name: name, Value: value})
	}
	return outputs
}

// inputs returns what the goal computes for each row of its joins, before any aggregate or window.
func (g *goal) inputs() []plan.Output {
	b, computed := g.block, flat.Among(g.block.Computed)
	var values []plan.Expr
	var visit func(plan.Expr)
	visit = func(e plan.Expr) {
		switch c := g.Meaning(e); {
		case c != nil && g.Mentions(e, computed):
			for _, input := range c.Inputs() {
				visit(input)
			}
		case g.given(e):
		case !g.Mentions(e, computed):
			values = append(values, e)
		case flat.Binds(e):
			for _, column := range g.Columns(e) {
				visit(column)
			}
		default:
			for _, operand := range flat.Operands(e) {
				visit(operand)
			}
		}
	}
	start := b.Top()
	if b.Grouped {
		start = slices.Concat(b.Keys, g.Totals(b))
	} else if len(b.Computed) == 0 {
		values = b.Values()
	}
	for _, e := range start {
		visit(e)
	}
	return g.named(values)
}

// over returns the rewriting that reads a query, which may be nil, whose rows are those of a block over the goal's joins.
func (g *goal) over(q *plan.Query, body *flat.Block, spread bool) *plan.Query {
	if q == nil {
		return nil
	}
	if b := g.block; flat.SetOpOf(q) != nil && !slices.Equal(g.Terms(b.Values()), g.Terms(body.Values())) || b.Grouped || b.DistinctOn != nil {
		q, body = asStored(q, body)
	}
	r := flat.Over("t", q.Columns(), q)
	if op := flat.SetOpOf(q); op != nil {
		r = flat.Over("", q.Columns(), op)
	}
	u := &use{body: body, home: g.block.Root, covers: g.atoms, absorbs: g.block.Root.Zones()[1:], spread: spread}
	u.reading = reading{ranges: []*plan.Range{r}, columns: flat.AllColumns(r)}
	result, _ := g.assemble([]*use{u})
	return result
}

// asStored gives the columns of a union, whose rows are those of a block, the order
// and the names that they have in the view of its first arm. Then the arms need not list them.
func asStored(q *plan.Query, body *flat.Block) (*plan.Query, *flat.Block) {
	leftmost := q
	for flat.SetOpOf(leftmost) != nil {
		leftmost = flat.SetOpOf(leftmost).Left
	}
	var columns []*plan.ColumnRef
	for _, o := range leftmost.Outputs {
		c, ok := o.Value.(*plan.ColumnRef)
		if !ok || len(leftmost.From) != 1 || plan.From(c.Range) != leftmost.From[0] || slices.ContainsFunc(columns, func(d *plan.ColumnRef) bool { return *d == *c }) {
			return q, body
		}
		columns = append(columns, c)
	}
	stored := slices.SortedFunc(slices.Values(columns), func(a, b *plan.ColumnRef) int { return a.Index - b.Index })
	arranged := func(outputs []plan.Output) []plan.Output {
		return flat.Map(stored, func(c *plan.ColumnRef) plan.Output {
			return plan.Output{Name: c.Range.Columns[c.Index].Name, Value: outputs[slices.Index(columns, c)].Value}
		})
	}
	var arrange func(*plan.Query) *plan.Query
	arrange = func(arm *plan.Query) *plan.Query {
		if op := flat.SetOpOf(arm); op != nil {
			return flat.Combine(op.Kind, op.All, arrange(op.Left), arrange(op.Right))
		}
		c := *arm
		c.Outputs = arranged(arm.Outputs)
		return &c
	}
	c := *body
	c.Outputs = arranged(body.Outputs)
	return arrange(q), &c
}

// rowsBlock returns the block of the goal's joins, with its inputs.
func (g *goal) rowsBlock() *flat.Block {
	return &flat.Block{Root: g.block.Root, Semi: g.block.Semi, Outputs: g.inputs()}
}

// groupsBlock returns the block of the goal's groups, with their keys and some aggregates.
func (g *goal) groupsBlock(totals []plan.Expr) *flat.Block {
	b := &flat.Block{Root: g.block.Root, Semi: g.block.Semi, Grouped: true, Keys: g.block.Keys}
	b.Outputs = g.named(slices.Concat(b.Keys, totals))
	b.Computed = flat.Map(totals, func(e plan.Expr) *plan.Range { return e.(*plan.ColumnRef).Range })
	g.Prune(b)
	return b
}

// partials returns aggregates whose values for the parts of a group give the goal's for the whole, or false.
func (g *goal) partials() (totals []plan.Expr, ok bool) {
	for _, total := range g.Totals(g.block) {
		switch a := g.Meaning(total).Total; {
		case idempotent(a) || !a.Distinct && a.Func.Is("sum", "count"):
			totals = append(totals, total)
		case !a.Distinct && a.Func.Is("avg"):
			totals = append(totals, g.Total("sum", flat.Conjuncts(a.Filter), a.Args...), g.Total("count", flat.Conjuncts(a.Filter), a.Args...))
		default:
			return nil, false
		}
	}
	return totals, flat.Complete(totals...)
}

// template is a block to compute for each part of the goal's rows.
type template struct {
	*flat.Block
	spread bool // a group may be in several parts
}

// templates returns the blocks whose results for the parts give the goal, best first. The parts differ in some conditions.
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

// stacked returns rewritings that stack the rows of views which each have only some, and perhaps the rest from elsewhere.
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
		return !flat.Every(g.Columns(flat.And(u.lacks...)), func(c *plan.ColumnRef) bool { return slices.Contains(shown, g.Term(c)) })
	}
	var conds []plan.Expr
	var parts []part
	for _, u := range slices.Concat(flat.Keep(partial, hides), flat.Keep(partial, func(u *use) bool { return !hides(u) })) {
		cond := flat.And(u.lacks...)
		conds = append(conds, cond)
		parts = append(parts, part{cond: cond, outside: flat.Test(cond, plan.IsNotTrue), views: append([]*view{u.view}, helpers...)})
	}
	for _, t := range g.templates(conds) {
		if results = g.ranked(g.stackParts(t, parts, helpers)); results != nil {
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
			if u.view != nil && len(u.required) == 0 && len(u.covers) > len(z.Atoms) && slices.ContainsFunc(u.covers, flat.Among(z.Atoms)) {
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
		if p.query = g.arm(t, p.views, flat.Conjuncts(p.cond)...); p.query != nil && !reads(p.query, p.views[0].relation) {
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

// stackDisjoint stacks parts and other arms. It cuts from each part the rows of earlier ones, or else lets UNION drop them.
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
	if keyed.Outputs = g.named(values); len(more) > 0 || !g.deps.from(values, nil).rows(counted(g.block)) {
		return nil
	}
	arms := flat.Map(parts, func(p part) *plan.Query { return g.arm(template{Block: &keyed}, p.views, flat.Conjuncts(p.cond)...) })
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
