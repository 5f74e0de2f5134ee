package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// firstRows returns, for each row_number of a view, the rows that it numbers 1, as those of a DISTINCT ON.
func (m *matcher) firstRows(v *view) (views []*view) {
	b := v.body
	if b.Grouped || b.Paged() || b.Distinct || b.DistinctOn != nil {
		return nil
	}
	for i, value := range b.Values() {
		c := m.Meaning(value)
		if c == nil || c.Window == nil || !c.Window.Func.Is("row_number") || len(c.Window.Partition) == 0 {
			continue
		}
		first := m.hiding(b, func(e plan.Expr) bool { return !m.Mentions(e, flat.Among(b.Computed)) })
		first.DistinctOn, first.Order = c.Window.Partition, firstOrder(c.Window)
		views = append(views, v.with(first, flat.Operator("=", v.columns[i], flat.Integer("1"))))
	}
	return views
}

// firstOrder returns the order in which DISTINCT ON keeps the first row of each partition of a window.
func firstOrder(w *plan.WindowCall) []plan.SortKey {
	return append(flat.Map(w.Partition, func(e plan.Expr) plan.SortKey { return plan.SortKey{Value: e} }), w.Sort...)
}

// numberedFirst writes a subquery of which a block keeps the rows that are numbered 1 with DISTINCT ON.
func (m *matcher) numberedFirst(b *flat.Block) *flat.Block {
	for _, cond := range b.Root.Conds {
		symbol, left, right, _ := flat.Comparison(cond)
		column, ok := left.(*plan.ColumnRef)
		if !ok || symbol != "=" && symbol != "<=" || !m.isInteger(right, 1) ||
			!slices.Contains(b.Root.Atoms, column.Range) {
			continue
		}
		q := flat.QueryOf(column.Range.Source)
		if q == nil || q.Windows == nil {
			continue
		}
		inner := m.Flatten(q)
		number := inner.Outputs[column.Index].Value
		c := m.Meaning(number)
		if c == nil || c.Window == nil || !c.Window.Func.Is("row_number") ||
			len(c.Window.Partition) == 0 || inner.Paged() ||
			inner.Distinct || inner.DistinctOn != nil {
			continue
		}
		inner.Outputs[column.Index].Value = flat.As(flat.Integer("1"), number.Type())
		inner.DistinctOn, inner.Order = c.Window.Partition, firstOrder(c.Window)
		m.Prune(inner)
		rest := b.Clone()
		rest.Root.Conds = flat.Keep(rest.Root.Conds, func(c plan.Expr) bool { return c != cond })
		if source := m.Emit(inner); source != nil {
			return m.lifted(m.withSource(rest, column.Range, source))
		}
	}
	return nil
}

// lifted returns a block that only selects from a subquery with DISTINCT ON as one block, and any other as it is.
func (m *matcher) lifted(b *flat.Block) *flat.Block {
	if b == nil || !m.Plain(b) || b.Order != nil || len(b.Root.Atoms) != 1 ||
		len(b.Root.Conds)+len(b.Root.Optional) > 0 {
		return b
	}
	q := flat.QueryOf(b.Root.Atoms[0].Source)
	if q == nil || q.DistinctOn == nil {
		return b
	}
	inner := m.Flatten(q)
	inner.Outputs = flat.Map(b.Outputs, func(o plan.Output) plan.Output {
		return plan.Output{Name: o.Name, Value: m.overOutputs(o.Value, b.Root.Atoms[0], inner)}
	})
	return inner
}

// partitionTotals returns the partition that some windows share and an aggregate for each, if each sees
// its whole partition.
func (m *matcher) partitionTotals(windows []plan.Expr) (keys, totals []plan.Expr) {
	for i, e := range windows {
		w := m.Meaning(e).Window
		if i == 0 {
			keys = w.Partition
		}
		if w.Sort != nil || w.Frame.Unit != plan.ByRange || w.Frame.Exclude != plan.ExcludeNothing ||
			w.Func.Kind != plan.Aggregating || !slices.Equal(m.Terms(w.Partition), m.Terms(keys)) {
			return nil, nil
		}
		totals = append(totals, m.Compute(flat.Computed{Total: &w.Aggregate}))
	}
	return keys, totals
}

func rangeOf(column plan.Expr) *plan.Range { return column.(*plan.ColumnRef).Range }

// withComputed returns a copy of a block with expressions in place of some computed columns.
func (m *matcher) withComputed(b *flat.Block, columns, values []plan.Expr) *flat.Block {
	instead := map[*plan.Range]plan.Expr{}
	for i, column := range columns {
		instead[rangeOf(column)] = values[i]
	}
	return m.Substitute(b, nil, replacing(instead))
}

// asGroups returns a rewriting that groups, where the goal keeps one row for each partition of its windows.
func (g *goal) asGroups() []*plan.Query {
	windows := g.Windows(g.block)
	keys, totals := g.partitionTotals(windows)
	if totals == nil || g.block.Grouped || !g.block.Distinct && (!g.asSet || g.block.Paged()) {
		return nil
	}
	b := g.withComputed(g.block, windows, totals)
	b.Grouped, b.Keys, b.Computed = true, append(slices.Clip(keys), flat.Boolean(true)), flat.Map(totals, rangeOf)
	return []*plan.Query{g.direct(b, g.setting)}
}

// joinedWindow returns a rewriting that joins each row to the aggregates of its partition.
func (g *goal) joinedWindow() []*plan.Query {
	windows := g.Windows(g.block)
	keys, totals := g.partitionTotals(windows)
	if totals == nil || g.block.Grouped {
		return nil
	}
	groups := &flat.Block{
		Root: g.block.Root, Semi: g.block.Semi, Grouped: true, Keys: keys, Computed: flat.Map(totals, rangeOf),
	}
	for i, value := range slices.Concat(keys, totals) {
		groups.Outputs = append(groups.Outputs, plan.Output{Name: g.nameFor(value, i, groups.Outputs), Value: value})
	}
	source := g.Emit(groups)
	if source == nil {
		return nil
	}
	atom := g.NewAtom("t", source.Columns(), source, flat.Origin{})
	b := g.withComputed(g.block, windows, flat.AllColumns(atom)[len(keys):])
	b.Root.Atoms, b.Computed = append(b.Root.Atoms, atom), nil
	for i, key := range keys {
		b.Root.Conds = append(b.Root.Conds, g.equal(key, flat.Column(atom, i), g.rows(g.block.Root).NotNull(key)))
	}
	if !flat.Complete(b.Root.Conds...) {
		return nil
	}
	return []*plan.Query{g.direct(b, g.setting)}
}
