package show

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// changes says in which cells and rows two databases differ,
// and which of the columns that the query reads there the views lack.
func changes(q *catalog.Question, tables []*plan.Relation, left, right value.Database) []string {
	var differences, lacks []string
	for _, table := range tables {
		found := tableChanges(table, left.Tables[table], right.Tables[table])
		if len(found) > 0 {
			differences, lacks = append(differences, found...), append(lacks, unseen(q, table)...)
		}
	}
	return append(shortened(differences), lacks...)
}

func tableChanges(table *plan.Relation, left, right []value.Row) (remarks []string) {
	left, right = lacking(left, right), lacking(right, left)
	var lone []value.Row
	for _, a := range left {
		at := partnerOf(table, a, right)
		if at < 0 {
			lone = append(lone, a)
			continue
		}
		for _, i := range differing(a, right[at]) {
			t := table.Columns[i].Type
			remarks = append(remarks, fmt.Sprintf("%s is %s in database 1 and %s in database 2%s.",
				columnName(table, i), literal(t, a[i]), literal(t, right[at][i]), whereKey(table, a)))
		}
		right = slices.Delete(right, at, at+1)
	}
	for side, rows := range [][]value.Row{lone, right} {
		for _, row := range rows {
			remarks = append(remarks, extraRow(table, row, side+1))
		}
	}
	return remarks
}

// lacking returns the rows that one list has more often than another.
func lacking(rows, others []value.Row) []value.Row {
	rows = slices.Clone(rows)
	for _, other := range others {
		if i := slices.IndexFunc(rows, func(row value.Row) bool { return len(differing(row, other)) == 0 }); i >= 0 {
			rows = slices.Delete(rows, i, i+1)
		}
	}
	return rows
}

func primaryKey(table *plan.Relation) (columns []int) {
	for _, k := range table.Constraints {
		for _, key := range k.Keys {
			if ref, ok := key.(*plan.ColumnRef); ok && k.Primary {
				columns = append(columns, ref.Index)
			}
		}
	}
	return columns
}

// partnerOf returns the position of the row that is another version of a row, or -1.
// That is the one with its primary key or, if the table has none, the only one, when just one cell differs.
func partnerOf(table *plan.Relation, row value.Row, others []value.Row) int {
	key := primaryKey(table)
	if len(key) == 0 && len(others) > 1 {
		return -1
	}
	return slices.IndexFunc(others, func(other value.Row) bool {
		columns := differing(row, other)
		if len(key) == 0 {
			return len(columns) == 1
		}
		return !slices.ContainsFunc(key, func(i int) bool { return slices.Contains(columns, i) })
	})
}

func columnName(table *plan.Relation, i int) string {
	return table.SQL + "." + layout.Identifier(table.Columns[i].Name)
}

func whereKey(table *plan.Relation, row value.Row) string {
	key := primaryKey(table)
	if len(key) == 0 {
		return ""
	}
	return ", where " + strings.Join(lists.Map(key, func(i int) string {
		return layout.Identifier(table.Columns[i].Name) + " = " + literal(table.Columns[i].Type, row[i])
	}), " and ")
}

func extraRow(table *plan.Relation, row value.Row, database int) string {
	which := whereKey(table, row)
	if which == "" && len(row) <= wide {
		which = ": " + tuple(fieldTexts(table.Row.Columns, row))
	}
	return fmt.Sprintf("Database %d has an extra row in %s%s.", database, table.SQL, which)
}

// unseen says which columns of a table the target reads, and nothing visible does.
func unseen(q *catalog.Question, table *plan.Relation) []string {
	wanted, seen := newReading(table), newReading(table)
	wanted.query(q.Target.Query)
	for _, r := range q.Visible {
		seen.relation(r, nil)
	}
	var hidden []string
	for _, c := range table.Columns {
		if wanted.columns[c.Name] && !seen.columns[c.Name] {
			hidden = append(hidden, layout.Identifier(c.Name))
		}
	}
	switch {
	case wanted.reached && !seen.reached:
		return []string{"No view reads " + table.SQL + "."}
	case len(hidden) == 0:
		return nil
	}
	return []string{"Of " + table.SQL + ", no view reads " + listed(hidden) + "."}
}

// reading gathers the columns of one table that some queries name, through views too.
type reading struct {
	table   *plan.Relation
	reached bool
	columns map[string]bool
	begun   map[*plan.Query]bool
}

func newReading(table *plan.Relation) *reading {
	return &reading{table: table, columns: map[string]bool{}, begun: map[*plan.Query]bool{}}
}

func (r *reading) query(q *plan.Query) {
	if r.begun[q] {
		return
	}
	r.begun[q] = true
	for _, read := range confirm.ColumnsRead(q) {
		r.relation(read.Relation, read.Columns)
	}
}

// relation notes that some columns of a table or a view are read, or all of them if that list is nil.
func (r *reading) relation(relation *plan.Relation, read []bool) {
	if relation.Query != nil {
		r.query(relation.Query)
	} else if slices.Contains(run.Family(relation), r.table) {
		r.reached = true
		for i, c := range relation.Columns {
			if read == nil || read[i] {
				r.column(c)
			}
		}
	}
}

// column notes a column, and those from which it is generated.
func (r *reading) column(c *plan.Column) {
	r.columns[c.Name] = true
	plan.Inspect(c.Generated, func(n plan.Node) bool {
		if ref, ok := n.(*plan.ColumnRef); ok {
			r.columns[ref.Range.Columns[ref.Index].Name] = true
		}
		return true
	})
}
