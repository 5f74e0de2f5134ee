package run

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// from returns the rows of an item of a FROM list, each as the outer scope with a binding for each
// of the item's ranges.
func (in *Interpreter) from(item plan.From, outer scope) []scope {
	if j, ok := item.(*plan.Join); ok {
		return in.join(in.from(j.Left, outer), j, outer)
	}
	r := item.(*plan.Range)
	rows := in.source(r, outer)
	scopes := make([]scope, len(rows))
	for i, row := range rows {
		in.counted(i)
		scopes[i] = outer.with(r, row)
	}
	return scopes
}

// join joins some rows with the right side of j. It looks at the left side only to pad it.
func (in *Interpreter) join(lefts []scope, j *plan.Join, outer scope) (rows []scope) {
	lateral := slices.ContainsFunc(in.freeRanges(j.Right), func(r *plan.Range) bool { return outer.find(r) == nil })
	var rights []scope
	if !lateral {
		rights = in.from(j.Right, outer)
	}
	rightMatched := make([]bool, len(rights))
	var both scope
	for _, left := range lefts {
		shared := len(outer)
		if lateral {
			rights, shared = in.from(j.Right, left), len(left)
			rightMatched = make([]bool, len(rights))
		}
		matched := false
		for i, right := range rights {
			in.counted(len(rows))
			both = append(append(both[:0], left...), right[shared:]...)
			if in.holds(j.On, both) {
				rows = append(rows, slices.Clone(both))
				matched, rightMatched[i] = true, true
			}
		}
		if !matched && (j.Kind == plan.Left || j.Kind == plan.Full) {
			rows = append(rows, pad(left, j.Right))
		}
	}
	if j.Kind != plan.Right && j.Kind != plan.Full {
		return rows
	}
	if lateral {
		cannotTell("a right or full join whose right side mentions its left")
	}
	for i, right := range rights {
		if !rightMatched[i] {
			rows = append(rows, pad(right, j.Left))
		}
	}
	return rows
}

// pad adds NULLs for the ranges of an item.
func pad(s scope, item plan.From) scope {
	if j, ok := item.(*plan.Join); ok {
		return pad(pad(s, j.Left), j.Right)
	}
	return append(slices.Clip(s), Binding{Range: item.(*plan.Range), padded: true})
}

// source returns the rows over which a range runs.
func (in *Interpreter) source(r *plan.Range, s scope) []value.Row {
	switch source := r.Source.(type) {
	case *plan.Relation:
		return in.relation(source).Rows
	case *plan.Query:
		return in.nested(source, s).Rows
	case *plan.With:
		return in.nested(source.Query, s).Rows
	case *plan.SetOp:
		return in.setOperation(source, r.Columns, s)
	case *plan.Values:
		rows := make([]value.Row, len(source.Rows))
		for i, row := range source.Rows {
			rows[i] = in.exprs(row, s)
		}
		return rows
	case *plan.Calls:
		return in.calls(r, source, s)
	case *plan.Recursion:
		return in.recursion(source, s)
	case *plan.Previous:
		return in.rounds[source.Of]
	case *plan.Unread:
		in.told(nil, value.CannotTell("the rows of "+source.What))
		return nil
	}
	cannotTell(fmt.Sprintf("the rows of a source of the kind %T", r.Source))
	return nil
}

// nested evaluates a subquery, and only once if nothing but the database bears on it.
func (in *Interpreter) nested(q *plan.Query, s scope) Result {
	if in.depth > 0 || len(in.rounds) > 0 || len(in.freeRanges(q)) > 0 {
		return in.query(q, s)
	}
	result, known := in.subqueries[q]
	if !known {
		result = in.query(q, nil)
		in.subqueries[q] = result
	}
	return result
}

func (in *Interpreter) relation(r *plan.Relation) Result {
	o, known := in.relations[r]
	if !known {
		o.err = work.Run(func() { blaming(inRelation(r), func() { o.result = in.read(r) }) })
		if _, isFault := o.err.(*Fault); isFault || o.err == nil {
			in.relations[r] = o
		}
	}
	if o.err != nil {
		work.Stop(o.err)
	}
	return o.result
}

func (in *Interpreter) read(r *plan.Relation) Result {
	if r.Kind != plan.Table {
		if len(r.Doubts) > 0 {
			doubt(r)
		}
		return in.statement(r.Query)
	}
	var rows []value.Row
	for _, table := range Family(r) {
		for _, row := range in.db.Tables[table] {
			in.counted(len(rows))
			rows = append(rows, seenFrom(r, table, row))
		}
	}
	return Result{Columns: r.Row.Columns, Rows: rows, Runs: oneRun(len(rows))}
}

// doubt ends the evaluation, and blames the first of a relation's doubts.
func doubt(r *plan.Relation) {
	d := r.Doubts[0]
	work.Stop(&Fault{What: d.What, Place: d.Place, Relation: r, Err: value.CannotTell("what it does to " + Name(r))})
}

// Family returns a table and all the tables whose rows it shows, each once.
func Family(table *plan.Relation) []*plan.Relation {
	family := []*plan.Relation{table}
	for i := 0; i < len(family); i++ {
		for _, child := range family[i].Children {
			if !slices.Contains(family, child) {
				family = append(family, child)
			}
		}
	}
	return family
}

// seenFrom returns the row of a table as an ancestor shows it. Their columns go by name.
func seenFrom(ancestor, table *plan.Relation, row value.Row) value.Row {
	if len(row) != len(table.Columns) {
		check(fmt.Errorf("a row has %d values for %d columns", len(row), len(table.Columns)))
	}
	if ancestor == table {
		return row
	}
	seen := make(value.Row, len(ancestor.Columns))
	for i, column := range ancestor.Columns {
		at := slices.IndexFunc(table.Columns, func(c *plan.Column) bool { return c.Name == column.Name })
		if at < 0 {
			cannotTell("the column " + column.Name + " of " + Name(table))
		}
		seen[i] = row[at]
	}
	return seen
}
