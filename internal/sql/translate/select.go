package translate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// block is a query whose literals may still lack a type: the values, for each choice of the binders
// that passes the test.
type block struct {
	binders []nrc.Binder
	test    *nrc.Expr
	names   []string
	values  []value
	keys    []key // nil if it may return a row twice
}

// settle makes a table of a query.
func (t *translator) settle(b block) table {
	for i, v := range b.values {
		b.values[i] = t.typed(v)
		if v.typ != nil && v.typ.Any(func(u *layout.Type) bool { return u.Kind == layout.Scalar && u.Elem != nil }) {
			t.refuse("the text of a JSON value, without a cast to its own type,")
		}
	}
	t.meter.Charge(work.Steps(16 * len(b.values)))
	row := rowOf("", b.names, b.values)
	return table{comprehension(row.term, b.binders, b.test), row.typ, b.keys}
}

// scan is the inverse of settle.
func (t *translator) scan(tb table) block {
	binders, columns := tb.open("r")
	b := block{binders: binders, test: truth(true), keys: tb.keys}
	for _, c := range columns {
		b.names, b.values = append(b.names, c.name), append(b.values, c.value)
	}
	return b
}

func (t *translator) selection(q *plan.Query, outer *scope) block {
	t.meter.Charge(16)
	for _, limit := range []plan.Expr{q.Limit, q.Offset} {
		if limit != nil && !isNullConstant(limit) {
			t.refuse("LIMIT, OFFSET or FETCH")
		}
	}
	switch {
	case q.DistinctOn != nil:
		t.refuse("DISTINCT ON")
	case q.Windows != nil:
		t.refuse("a window function")
	}
	if r := soleRange(q); r != nil {
		if b, ok := t.compound(r, outer); ok {
			for i, o := range q.Outputs {
				b.names[i] = o.Name
			}
			return b
		}
	}
	b := t.simpleSelect(q, outer)
	if q.Distinct {
		for i, v := range b.values {
			b.values[i] = t.typed(v)
			t.needDeduplication(b.values[i].typ, "DISTINCT")
		}
		b.keys = append(b.keys, everyColumn(len(b.values)))
	}
	return b
}

func isNullConstant(e plan.Expr) bool {
	if cast, ok := e.(*plan.Cast); ok && cast.Func == nil {
		return isNullConstant(cast.Arg)
	}
	c, ok := e.(*plan.Const)
	return ok && c.Null
}

// soleRange returns the range of a query that does no more than pass its rows on, or nil.
func soleRange(q *plan.Query) *plan.Range {
	if len(q.From) != 1 || q.Where != nil || q.Grouping != nil || q.Having != nil || q.Expansions != nil || q.Distinct {
		return nil
	}
	r, ok := q.From[0].(*plan.Range)
	if !ok || len(r.Columns) != len(q.Outputs) {
		return nil
	}
	for i, o := range q.Outputs {
		if c, ok := o.Value.(*plan.ColumnRef); !ok || c.Range != r || c.Index != i {
			return nil
		}
	}
	return r
}

// compound translates a range, if it is over a set operation or VALUES.
func (t *translator) compound(r *plan.Range, outer *scope) (_ block, ok bool) {
	switch s := r.Source.(type) {
	case *plan.SetOp:
		return t.scan(t.setOperation(s, outer)), true
	case *plan.Values:
		return t.scan(t.valuesList(s, r, outer)), true
	}
	return block{}, false
}

// alike returns the sets of some queries, at the one type of rows that holds them all.
func (t *translator) alike(blocks ...block) ([]*nrc.Expr, *layout.Type) {
	fields := make([]layout.Field, len(blocks[0].names))
	for _, b := range blocks {
		if len(b.values) != len(fields) {
			t.refuse("a query of %d columns beside one of %d", len(b.values), len(fields))
		}
	}
	for i, name := range blocks[0].names {
		column := make([]value, len(blocks))
		for j, b := range blocks {
			column[j] = b.values[i]
		}
		column, fields[i].Type = t.unify(column...)
		for j, b := range blocks {
			b.values[i], fields[i].Name = column[j], name
		}
	}
	row, sets := layout.RowOf("", fields), make([]*nrc.Expr, len(blocks))
	for j, b := range blocks {
		t.meter.Charge(work.Steps(16 * len(fields)))
		sets[j] = comprehension(rowTerm(b.values, row), b.binders, b.test)
	}
	return sets, row
}

func (t *translator) setOperation(s *plan.SetOp, outer *scope) table {
	left, right := t.selection(s.Left, outer), t.selection(s.Right, outer)
	sets, row := t.alike(left, right)
	result := table{row: row}
	switch s.Kind {
	case plan.Union:
		if !s.All {
			t.needDeduplication(row, "UNION")
		}
		result.set = nrc.Union(sets[0], sets[1])
	case plan.Intersect:
		t.needEquality(row, "INTERSECT")
		result.set, result.keys = nrc.Intersect(sets[0], sets[1]), slices.Concat(left.keys, right.keys)
	case plan.Except:
		t.needEquality(row, "EXCEPT")
		if s.All && left.keys == nil {
			t.refuse("EXCEPT ALL, which counts duplicates,")
		}
		result.set, result.keys = nrc.Minus(sets[0], sets[1]), slices.Clip(left.keys)
	}
	if !s.All {
		result.keys = append(result.keys, everyColumn(len(row.Fields)))
	}
	return result
}

func (t *translator) valuesList(s *plan.Values, r *plan.Range, outer *scope) table {
	blocks := make([]block, len(s.Rows))
	for i, list := range s.Rows {
		blocks[i] = block{test: truth(true), values: t.expressions(list, &scope{parent: outer})}
	}
	for _, c := range r.Columns {
		blocks[0].names = append(blocks[0].names, c.Name)
	}
	sets, row := t.alike(blocks...)
	result := table{set: nrc.Set(row.NRC()), row: row}
	for _, set := range sets {
		result.set.Args = append(result.set.Args, set.Args[0])
	}
	if len(sets) == 1 {
		result.keys = []key{{}}
	}
	return result
}
