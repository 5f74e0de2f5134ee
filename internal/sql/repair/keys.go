package repair

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// declareKeys tries, for each table of the target that has no primary key, the columns by which its
// views could be joined.
func (f *finder) declareKeys() []Repair {
	return f.declare(DeclareKey, addKey, func(table *plan.Relation) []int {
		readers := f.readers(table)
		if slices.ContainsFunc(table.Constraints, func(c *plan.Constraint) bool { return c.Primary }) {
			return nil
		}
		return columnsWhere(table, func(i int) bool { return readers[i] > 1 && readers[i] == slices.Max(readers) })
	})
}

// declareNotNull tries the columns that views read and that may be NULL.
func (f *finder) declareNotNull() []Repair {
	return f.declare(DeclareNotNull, addNotNull, func(table *plan.Relation) []int {
		readers := f.readers(table)
		return columnsWhere(table, func(i int) bool {
			return readers[i] > 0 &&
				!slices.ContainsFunc(table.Constraints, func(c *plan.Constraint) bool {
					return c.Kind == plan.NotNull && c.Columns[0] == i
				})
		})
	})
}

// declare tries a constraint on each table of the target, over the fewest of some of its columns.
func (f *finder) declare(
	kind Kind, add func(*plan.Relation, []int), columnsOf func(*plan.Relation) []int,
) (repairs []Repair) {
	for _, table := range f.tables {
		if len(table.Children) > 0 {
			continue
		}
		columns, text := fewest(columnsOf(table), func(columns []int) string {
			return f.rewriting(changed(f.question, table, func(table *plan.Relation) { add(table, columns) }))
		})
		if text == "" {
			continue
		}
		repair := Repair{Kind: kind, Relations: []*plan.Relation{table}, Rewriting: text}
		for _, i := range columns {
			repair.Columns = append(repair.Columns, layout.Identifier(table.Columns[i].Name))
		}
		repairs = append(repairs, repair)
	}
	return repairs
}

func columnsWhere(table *plan.Relation, test func(int) bool) (columns []int) {
	for i := range table.Columns {
		if test(i) {
			columns = append(columns, i)
		}
	}
	return columns
}

// readers returns, for each column of a table, how many visible views read it.
func (f *finder) readers(table *plan.Relation) []int {
	readers := make([]int, len(table.Columns))
	for _, view := range f.question.Visible {
		if view.Query == nil {
			continue
		}
		for _, read := range confirm.ColumnsRead(view.Query) {
			for i := 0; read.Relation == table && i < len(readers); i++ {
				if read.Columns[i] {
					readers[i]++
				}
			}
		}
	}
	return readers
}

func addNotNull(table *plan.Relation, columns []int) {
	for _, i := range columns {
		table.Constraints = append(table.Constraints, &plan.Constraint{Kind: plan.NotNull, Columns: []int{i}})
	}
}

func addKey(table *plan.Relation, columns []int) {
	key := &plan.Constraint{Kind: plan.Unique, Primary: true}
	for _, i := range columns {
		key.Keys = append(key.Keys, &plan.ColumnRef{Range: table.Row, Index: i})
	}
	addNotNull(table, columns)
	table.Constraints = append(table.Constraints, key)
}
