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

// over returns the rewriting that reads a query, which may be nil, whose rows are those of a block
// over the goal's joins.
func (g *goal) over(q *plan.Query, body *flat.Block, spread bool) *plan.Query {
	if q == nil {
		return nil
	}
	if b := g.block; flat.SetOpOf(q) != nil && !slices.Equal(g.Terms(b.Values()), g.Terms(body.Values())) ||
		b.Grouped ||
		b.DistinctOn != nil {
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
		if !ok || len(leftmost.From) != 1 || plan.From(c.Range) != leftmost.From[0] ||
			slices.ContainsFunc(columns, func(d *plan.ColumnRef) bool { return *d == *c }) {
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
			totals = append(totals, g.Total("sum", flat.Conjuncts(a.Filter), a.Args...),
				g.Total("count", flat.Conjuncts(a.Filter), a.Args...))
		default:
			return nil, false
		}
	}
	return totals, flat.Complete(totals...)
}
