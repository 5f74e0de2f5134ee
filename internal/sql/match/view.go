package match

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// view is a block whose rows can be read from a visible relation. A relation may give several.
type view struct {
	relation *plan.Relation
	body     *flat.Block // an output is nil if it cannot be read
	reading
}

// reading is how to read a view's rows.
type reading struct {
	ranges  []*plan.Range // the relation, and perhaps a call that unnests a column of it
	filters []plan.Expr
	columns []plan.Expr // one for each output of the body
	// slices has, for each grouping set of the body, the test that picks its rows, or nil.
	slices []plan.Expr
}

// fresh returns the reading with new ranges.
func (r reading) fresh() reading {
	var m plan.Mapper
	ranges := flat.Map(r.ranges, func(r *plan.Range) *plan.Range { return m.From(r).(*plan.Range) })
	return reading{ranges, m.Exprs(r.filters), m.Exprs(r.columns), m.Exprs(r.slices)}
}

func rangeOver(relation *plan.Relation) *plan.Range {
	columns := flat.Map(relation.Columns, func(c *plan.Column) types.Field {
		return types.Field{Name: c.Name, Type: c.Type}
	})
	return flat.Over(relation.Name, columns, relation)
}

// viewsOf returns the views that a visible relation gives.
func (m *matcher) viewsOf(relation *plan.Relation) (views []*view) {
	row := rangeOver(relation)
	whole := reading{ranges: []*plan.Range{row}, columns: flat.AllColumns(row)}
	query := relation.Query
	if query == nil {
		query = flat.Select(row)
	}
	for _, body := range m.forms(m.Flatten(query), m.viewReshapings()) {
		views = append(views, &view{relation, body, whole})
	}
	for _, parts := range []func(*view) []*view{m.taggedArms, m.groupingSlices, m.distinctKeys, m.filteredGroups,
		m.firstRows, m.unnested} {
		for _, v := range slices.Clone(views) {
			views = append(views, parts(v)...)
		}
	}
	for _, v := range views {
		m.groupDistinct(v.body)
	}
	return views
}

// groupDistinct writes a view's DISTINCT as a grouping, or drops it if the groups already differ.
func (m *matcher) groupDistinct(b *flat.Block) {
	values := flat.Keep(b.Values(), func(e plan.Expr) bool { return e != nil })
	switch {
	case !b.Distinct:
	case !b.Grouped && len(b.Computed) == 0:
		b.Distinct, b.Grouped, b.Keys = false, true, values
	case b.Grouped && b.Sets == nil && m.dependencies(b).from(values, nil).exprs(b.Keys):
		b.Distinct = false
	}
}

// with returns the view with another body, whose rows pass one more test.
func (v *view) with(body *flat.Block, filter ...plan.Expr) *view {
	r := v.reading
	r.filters, r.slices = slices.Concat(r.filters, filter), nil
	return &view{v.relation, body, r}
}

// hiding returns a copy of a block without the outputs that fail a test.
func (m *matcher) hiding(b *flat.Block, keep func(plan.Expr) bool) *flat.Block {
	b = b.Clone()
	for i, o := range b.Outputs {
		if o.Value != nil && !keep(o.Value) {
			b.Outputs[i].Value = nil
		}
	}
	m.Prune(b)
	return b
}

// setOperation returns the set operation whose columns a block selects, or nil.
func (m *matcher) setOperation(b *flat.Block) *plan.SetOp {
	if !m.Plain(b) || len(b.Root.Atoms) != 1 || len(b.Root.Conds)+len(b.Root.Optional) > 0 {
		return nil
	}
	op, _ := b.Root.Atoms[0].Source.(*plan.SetOp)
	return op
}

// arms returns the block of each arm of a view that is a set operation, with the view's outputs.
func (m *matcher) arms(v *view, op *plan.SetOp) []*flat.Block {
	return flat.Map(flat.Arms(op), func(arm *plan.Query) *flat.Block {
		return m.Flatten(m.narrowed(arm, v.body.Root.Atoms[0], v.body.Outputs, nil))
	})
}

// taggedArms returns the arms of a union that a constant column tells from the others.
func (m *matcher) taggedArms(v *view) (views []*view) {
	op := m.setOperation(v.body)
	if op == nil || op.Kind != plan.Union {
		return nil
	}
	arms := m.arms(v, op)
	type tag struct {
		column int
		value  flat.Term
	}
	counts, constant := map[tag]int{}, make([]int, len(v.columns))
	for _, arm := range arms {
		for i, value := range arm.Values() {
			if m.Fold(value) != nil {
				counts[tag{i, m.Term(value)}]++
				constant[i]++
			}
		}
	}
	for _, arm := range arms {
		for i, value := range arm.Values() {
			if constant[i] < len(arms) || counts[tag{i, m.Term(value)}] > 1 || arm.Paged() {
				continue
			}
			if test := flat.Operator("=", v.columns[i], value); test != nil && !flat.IsNullConst(value) {
				arm.Distinct = arm.Distinct || !op.All
				views = append(views, v.with(arm, test))
				break
			}
		}
	}
	return views
}

// groupingSlices returns a view for each grouping set whose rows can be told from the others.
func (m *matcher) groupingSlices(v *view) (views []*view) {
	b := v.body
	if b.Sets == nil || b.Paged() || b.Distinct || b.DistinctOn != nil {
		return nil
	}
	v.slices = make([]plan.Expr, len(b.Sets))
	for i, set := range b.Sets {
		v.slices[i] = m.sliceTest(v, i)
		if v.slices[i] == nil {
			continue
		}
		keys := flat.Map(set, func(k int) plan.Expr { return b.Keys[k] })
		totals := flat.Among(flat.Map(m.Totals(b), func(e plan.Expr) *plan.Range { return e.(*plan.ColumnRef).Range }))
		slice := m.hiding(b, func(e plan.Expr) bool {
			return slices.Contains(m.Terms(keys), m.Term(e)) ||
				flat.Every(m.Columns(e), func(c *plan.ColumnRef) bool { return totals(c.Range) })
		})
		slice.Keys, slice.Sets = keys, nil
		views = append(views, v.with(slice, v.slices[i]))
	}
	return views
}

// sliceTest returns a test on GROUPING columns, or on keys that are never NULL, that only one grouping set passes.
func (m *matcher) sliceTest(v *view, wanted int) plan.Expr {
	b, facts := v.body, m.logic.Rows(v.body.Root, v.body.Root)
	mask := func(set []int, keys []plan.Expr) (bits int) {
		for _, key := range keys {
			bits *= 2
			if !slices.ContainsFunc(set, func(k int) bool { return m.Term(b.Keys[k]) == m.Term(key) }) {
				bits++
			}
		}
		return bits
	}
	others := slices.Delete(slices.Clone(b.Sets), wanted, wanted+1)
	var tests []plan.Expr
	narrow := func(keys []plan.Expr, test func(bits int) plan.Expr) {
		bits := mask(b.Sets[wanted], keys)
		if alike := flat.Keep(others,
			func(set []int) bool { return mask(set, keys) == bits }); len(alike) < len(others) {
			others, tests = alike, append(tests, test(bits))
		}
	}
	for i, value := range b.Values() {
		if c := m.Meaning(value); c != nil && c.Mask != nil {
			narrow(c.Mask, func(bits int) plan.Expr {
				return flat.Operator("=", v.columns[i], flat.Integer(strconv.Itoa(bits)))
			})
		}
	}
	for i, value := range b.Values() {
		if value != nil && slices.Contains(m.Terms(b.Keys), m.Term(value)) && facts.NotNull(value) {
			narrow([]plan.Expr{value}, func(bits int) plan.Expr {
				return flat.Test(v.columns[i], [...]plan.Predicate{plan.IsNotNull, plan.IsNull}[bits])
			})
		}
	}
	if len(others) > 0 {
		return nil
	}
	return flat.And(tests...)
}

// distinctKeys returns a view with DISTINCT ON as a grouping by its keys.
func (m *matcher) distinctKeys(v *view) []*view {
	b := v.body
	if b.DistinctOn == nil || b.Paged() || b.Grouped {
		return nil
	}
	keys := m.hiding(b, m.dependencies(b).from(b.DistinctOn, nil).expr)
	keys.Grouped, keys.Keys, keys.DistinctOn, keys.Order = true, b.DistinctOn, nil, nil
	return []*view{v.with(keys)}
}

// filteredGroups returns, for each count of a view that may be 0, the groups of the rows that it counts.
func (m *matcher) filteredGroups(v *view) (views []*view) {
	b := v.body
	if !b.Grouped || b.Sets != nil || b.Having != nil || b.Paged() || b.Distinct || b.DistinctOn != nil {
		return nil
	}
	for i, value := range b.Values() {
		c := m.Meaning(value)
		if c == nil || c.Total == nil || c.Total.Filter == nil && len(b.Keys) > 0 || !c.Total.Func.Is("count") ||
			len(c.Total.Args) > 0 || len(views) == maxTries {
			continue
		}
		computed := flat.Among(b.Computed)
		groups := m.hiding(b, func(e plan.Expr) bool {
			total := m.Meaning(e)
			return !m.Mentions(e, computed) || total != nil && total.Total != nil &&
				m.Term(total.Total.Filter) == m.Term(c.Total.Filter)
		})
		groups.Root.Conds = append(groups.Root.Conds, flat.Conjuncts(c.Total.Filter)...)
		if len(b.Keys) == 0 {
			if c.Total.Filter != nil {
				views = append(views, v.with(groups.Clone()))
			}
			groups.Keys = []plan.Expr{flat.Boolean(true)} // one group, or none
		}
		views = append(views, v.with(groups, flat.Operator(">", v.columns[i], flat.Integer("0"))))
	}
	return views
}

// unnested returns, for each array that a view gathers, the rows that went into it.
func (m *matcher) unnested(v *view) (views []*view) {
	b := v.body
	if !b.Grouped || b.Sets != nil || b.Having != nil || b.Paged() || b.Distinct || b.DistinctOn != nil ||
		len(v.ranges) > 1 {
		return nil
	}
	computed := flat.Among(b.Computed)
	for i, value := range b.Values() {
		c := m.Meaning(value)
		if c == nil || c.Total == nil || !c.Total.Func.Is("array_agg") ||
			c.Total.Args[0].Type().Plain().Kind == types.Array {
			continue
		}
		item, call := c.Total.Args[0], flat.Call("unnest", v.columns[i])
		element := item.Type().Plain()
		if call == nil || element.Kind == types.Composite && element.Name == "" {
			continue
		}
		rows := m.hiding(b, func(e plan.Expr) bool { return !m.Mentions(e, computed) })
		rows.Root.Conds = append(rows.Root.Conds, flat.Conjuncts(c.Total.Filter)...)
		rows.Grouped, rows.Keys, rows.Order = c.Total.Distinct, nil, nil
		if rows.Grouped {
			rows.Keys = append(slices.Clip(b.Keys), item)
		}
		fields, values := []types.Field{{Name: "item", Type: item.Type()}}, []plan.Expr{item}
		if element.Kind == types.Composite {
			fields, values = element.Fields, nil
			for k := range fields {
				values = append(values, &plan.Field{Arg: item, Index: k})
			}
		}
		calls := &plan.Calls{Items: []plan.CallItem{{Value: call, Spread: element.Kind == types.Composite}}}
		tail := flat.Over("item", fields, calls)
		for _, value := range values {
			rows.Outputs = append(rows.Outputs, plan.Output{Value: value})
		}
		u := v.with(rows)
		u.ranges, u.columns = append(slices.Clip(v.ranges), tail), slices.Concat(v.columns, flat.AllColumns(tail))
		views = append(views, u)
	}
	return views
}
