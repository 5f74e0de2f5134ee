package collide

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// subject is a query, a view or a table whose rows are compared between databases.
type subject struct {
	number    int
	relation  *plan.Relation
	isTarget  bool
	allowance work.Steps // for one evaluation
	inputs    inputs     // all that it reads, through views too
	direct    inputs     // the tables that it names itself
	inner     []*subject // the views that it names itself
	erratic   bool       // it may differ even where its inputs are the same
}

// inputs is some columns of some tables. A table with no column still counts by its number of rows.
type inputs []input

type input struct {
	table   *table
	columns []int
}

func (all inputs) find(t *table) *input {
	for i := range all {
		if all[i].table == t {
			return &all[i]
		}
	}
	return nil
}

func (all *inputs) add(t *table, columns ...int) {
	if all.find(t) == nil {
		*all = append(*all, input{table: t})
	}
	in := all.find(t)
	in.columns = merged(in.columns, columns, len(t.columns))
}

func (all *inputs) addAll(t *table) {
	all.add(t)
	for i := range t.columns {
		all.add(t, i)
	}
}

func (all *inputs) merge(others inputs) {
	for _, in := range others {
		all.add(in.table, in.columns...)
	}
}

// each visits the columns, and those from which they are generated.
func (all inputs) each(visit func(*column)) {
	for _, in := range all {
		for _, i := range in.columns {
			visit(in.table.columns[i])
			plan.Inspect(in.table.columns[i].over(in.table.relation.Row), func(n plan.Node) bool {
				if ref, ok := n.(*plan.ColumnRef); ok && ref.Range == in.table.relation.Row {
					visit(in.table.columns[ref.Index])
				}
				return true
			})
		}
	}
}

// digest is the same for two settled states that have the same in these inputs.
func (all inputs) digest(s state) (sum digest) {
	for _, r := range s {
		if in := all.find(r.table); in != nil {
			d := digest(r.table.number)
			for _, i := range in.columns {
				d = d.mix(r.hashes[i])
			}
			sum += d.mix(0)
		}
	}
	return sum
}

func (w *world) subject(r *plan.Relation) *subject {
	s := w.subjects[r]
	if s != nil {
		return s
	}
	s = &subject{number: len(w.subjects), relation: r}
	w.subjects[r] = s
	w.flow.source(r)
	reads := []confirm.Read{{Relation: r, Columns: slices.Repeat([]bool{true}, len(r.Columns))}}
	if r.Query != nil {
		reads, s.erratic = confirm.ColumnsRead(r.Query), !confirm.Repeatable(r)
	}
	for _, read := range reads {
		if read.Relation.Query != nil {
			s.inner = append(s.inner, w.subject(read.Relation))
			s.inputs.merge(s.inner[len(s.inner)-1].inputs)
			continue
		}
		for _, t := range w.stores(read.Relation) {
			s.direct.add(t)
			for i, isRead := range read.Columns {
				if isRead {
					s.direct.add(t, t.columnOf(read.Relation, i).index)
				}
			}
		}
	}
	s.inputs.merge(s.direct)
	return s
}
