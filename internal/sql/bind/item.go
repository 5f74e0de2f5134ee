package bind

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// item is a FROM item, as names see it.
type item struct {
	name    string // empty if it has none
	schema  string // set if it may be named with its schema
	columns []column
	byName  map[string][]int // positions in columns; made when first needed

	rows    *plan.Range    // nil for a join
	rowType *types.Def     // of the whole row, if that is a named type
	scalar  bool           // its name stands for its one column
	table   *plan.Relation // set for a table or a view
	padded  bool           // an outer join may pad it with NULLs
	unread  *selection     // set if its range can get more columns
	open    []*item        // the items in it, itself included, whose columns are not known
}

// column is a column of an item. That of a join may be an expression.
type column struct {
	name   string
	value  plan.Expr
	hidden bool // a star passes over it
}

// entry is an item, with the ways in which it can be named.
type entry struct {
	*item
	qualifiedOnly bool // a join shows its columns instead
	barred        bool // it is the left side of a RIGHT or FULL JOIN, seen from the right
}

func itemOf(rows *plan.Range) *item {
	it := &item{name: rows.Alias, rows: rows, columns: make([]column, len(rows.Columns))}
	for i, c := range rows.Columns {
		it.columns[i] = column{name: c.Name, value: &plan.ColumnRef{Range: rows, Index: i}}
	}
	return it
}

// rowItem is the item for the row that a constraint speaks of.
func (b *Binder) rowItem(row *plan.Range) *item {
	b.charge(len(row.Columns))
	it := itemOf(row)
	source, _ := b.Scope.Relation(plan.Name{Name: row.Alias})
	if table, ok := source.(*plan.Relation); ok && table.Row == row {
		it.schema, it.rowType = table.Schema, table.RowType
	}
	return it
}

// newItem makes a range and its item. An alias takes the place of the name, and of the first names of columns.
func (l *level) newItem(source plan.Source, name string, columns []types.Field, alias *parse.Alias, at int) *item {
	l.charge(len(columns))
	columns = slices.Clone(columns)
	if alias != nil {
		name = alias.Aliasname
		l.rename(columns, alias.Colnames, "table", name, at)
	}
	it := itemOf(&plan.Range{Alias: name, Columns: columns, Source: source})
	l.items = append(l.items, it)
	return it
}

func (b *Binder) rename(columns []types.Field, names parse.Name, kind, owner string, at int) {
	if len(names) > len(columns) {
		b.failf(at, "%s %q has %d columns available but %d columns specified", kind, owner, len(columns), len(names))
	}
	for i, name := range names.Parts() {
		columns[i].Name = name
	}
}

// positions returns where the columns with a name are.
func (it *item) positions(name string) []int {
	if it.byName == nil {
		it.byName = make(map[string][]int, len(it.columns))
		for i, c := range it.columns {
			it.byName[c.name] = append(it.byName[c.name], i)
		}
	}
	return it.byName[name]
}

// mention returns a new expression for a column of one of the level's items.
func (l *level) mention(value plan.Expr, at int) plan.Expr {
	l.counts.columns++
	note := func(e plan.Expr) plan.Expr {
		l.charge(1)
		ref, ok := e.(*plan.ColumnRef)
		if !ok {
			return nil
		}
		fresh := *ref
		l.places[&fresh] = at
		return &fresh
	}
	if ref := note(value); ref != nil {
		return ref
	}
	return (&plan.Mapper{Replace: note}).Expr(value)
}

// shownColumns returns what a star stands for.
func (l *level) shownColumns(it *item, at int) []column {
	return slices.DeleteFunc(l.allColumns(it, at), func(c column) bool { return c.hidden })
}

func (l *level) allColumns(it *item, at int) []column {
	l.needKnownColumns(it, at)
	all := make([]column, len(it.columns))
	for i, c := range it.columns {
		all[i] = column{c.name, l.mention(c.value, at), c.hidden}
	}
	return all
}

// wholeRow returns what the name of an item stands for.
func (l *level) wholeRow(it *item, at int) plan.Expr {
	switch {
	case it.scalar:
		return l.mention(it.columns[0].value, at)
	case it.rows != nil && it.open != nil:
		return l.mention(it.unread.column(it.name, undefined()), at)
	case it.rows == nil && it.padded:
		l.inexpressible = "a query that uses the whole row of a join which an outer join pads"
	}
	row := &plan.Row{Whole: it.rows}
	var fields []types.Field
	for _, c := range l.allColumns(it, at) {
		row.Fields, fields = append(row.Fields, c.value),
			append(fields, types.Field{Name: c.name, Type: c.value.Type()})
	}
	row.Result = types.RecordOf(fields...)
	if it.rowType != nil {
		row.Result = types.Type{Def: it.rowType}
	}
	l.counts.columns++
	l.places[row] = at
	return row
}

func fieldIndex(fields []types.Field, name string) int {
	return slices.IndexFunc(fields, func(f types.Field) bool { return f.Name == name })
}

// outputsOf selects every column of a range.
func outputsOf(rows *plan.Range) []plan.Output {
	outputs := make([]plan.Output, len(rows.Columns))
	for i, c := range rows.Columns {
		outputs[i] = plan.Output{Name: c.Name, Value: &plan.ColumnRef{Range: rows, Index: i}}
	}
	return outputs
}

// selectAll returns the query that shows a source as it is.
func selectAll(source plan.Source, columns []types.Field) *plan.Query {
	rows := &plan.Range{Columns: columns, Source: source}
	return &plan.Query{From: []plan.From{rows}, Outputs: outputsOf(rows)}
}

// addColumn gives a range one more column, and returns it.
func addColumn(rows *plan.Range, name string, t types.Type) *plan.ColumnRef {
	rows.Columns = append(rows.Columns, types.Field{Name: name, Type: t})
	return &plan.ColumnRef{Range: rows, Index: len(rows.Columns) - 1}
}
