package abstract

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// hiddenRange is a range over a relation that a rewriting may not read.
type hiddenRange struct {
	*plan.Range
	block  *plan.Query
	filter plan.Expr // what the block's WHERE asked of it alone
}

// tableByTable keeps all of a query, and rewrites each hidden table in it: the columns that are read, of the rows that
// pass its own filters. That reaches into recursion, and under any operator.
// It returns nil unless each table has a rewriting.
func (f *finder) tableByTable(original *plan.Query) *plan.Query {
	q := new(plan.Mapper).Query(original)
	var hidden []hiddenRange
	plan.Inspect(q, func(n plan.Node) bool {
		if block, ok := n.(*plan.Query); ok {
			hidden = append(hidden, f.takeHidden(block)...)
		}
		return true
	})
	if len(hidden) == 0 || len(hidden) > maxParts {
		return nil
	}
	readers := map[*plan.Query]*plan.Range{}
	for _, r := range hidden {
		uses, core := usesOf(q, r)
		if core == nil || f.solve(core).forms == nil {
			return nil
		}
		form := f.solve(core).forms[0]
		if r.merge(form, uses) {
			continue
		}
		if r.Alias == "" {
			r.Alias = r.Source.(*plan.Relation).Name
		}
		r.Source, r.Columns = new(plan.Mapper).Query(form), form.Columns()
		if first := readers[form]; first == nil {
			readers[form] = r.Range
		} else {
			if own, ok := first.Source.(*plan.Query); ok {
				first.Source = &plan.With{Name: "part", Query: own}
			}
			r.Source = first.Source
		}
	}
	return q
}

// takeHidden returns the hidden ranges of a block, and takes their filters out of it.
func (f *finder) takeHidden(block *plan.Query) (hidden []hiddenRange) {
	for _, r := range rangesOf(block, false) {
		if table, ok := r.Source.(*plan.Relation); ok && !slices.Contains(f.question.Visible, table) {
			hidden = append(hidden, hiddenRange{Range: r, block: block})
		}
	}
	tests, unpadded := conjuncts(block.Where), rangesOf(block, true)
	block.Where = nil
	for _, test := range tests {
		free := plan.FreeRanges(test)
		i := slices.IndexFunc(hidden, func(r hiddenRange) bool { return len(free) == 1 && free[0] == r.Range })
		if i >= 0 && slices.Contains(unpadded, free[0]) {
			hidden[i].filter = allOf(hidden[i].filter, test)
		} else {
			block.Where = allOf(block.Where, test)
		}
	}
	return hidden
}

// usesOf returns the query for what q needs of a range, and the places that read it, which it renumbers to suit
// that query. The query is nil if the range's whole row is read.
func usesOf(q *plan.Query, r hiddenRange) (uses []*plan.ColumnRef, core *plan.Query) {
	var used []int
	whole := false
	plan.Inspect(q, func(n plan.Node) bool {
		if c, ok := n.(*plan.ColumnRef); ok && c.Range == r.Range {
			uses, used = append(uses, c), append(used, c.Index)
		} else if row, ok := n.(*plan.Row); ok && row.Whole == r.Range {
			whole = true
		}
		return true
	})
	if whole {
		return nil, nil
	}
	slices.Sort(used)
	used = slices.Compact(used)
	core = &plan.Query{From: []plan.From{r.Range}, Where: r.filter}
	for _, i := range used {
		core.Outputs = append(core.Outputs,
			plan.Output{Name: r.Columns[i].Name, Value: &plan.ColumnRef{Range: r.Range, Index: i}})
	}
	core = new(plan.Mapper).Query(core)
	for _, c := range uses {
		c.Index = slices.Index(used, c.Index)
	}
	return uses, core
}

// merge makes the range one over a view, if its rewriting only picks from that view's rows and columns.
// It reports whether it did.
func (r hiddenRange) merge(rewriting *plan.Query, uses []*plan.ColumnRef) bool {
	own := rangesOf(rewriting, false)
	if !isPlain(rewriting) || len(own) != 1 ||
		rewriting.Where != nil && !slices.Contains(rangesOf(r.block, true), r.Range) {
		return false
	}
	view, isRelation := own[0].Source.(*plan.Relation)
	computes := slices.ContainsFunc(outputs(rewriting), func(e plan.Expr) bool {
		_, isColumn := e.(*plan.ColumnRef)
		return !isColumn
	})
	if !isRelation || computes {
		return false
	}
	r.Alias, r.Columns, r.Source = own[0].Alias, own[0].Columns, view
	for _, c := range uses {
		c.Index = rewriting.Outputs[c.Index].Value.(*plan.ColumnRef).Index
	}
	m := plan.Mapper{}
	m.Rename(own[0], r.Range)
	r.block.Where = allOf(m.Expr(rewriting.Where), r.block.Where)
	return true
}
