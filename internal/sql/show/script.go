package show

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// wide is the number of columns past which a row no longer reads at a glance.
const wide = 8

// script returns the statements that fill empty tables with a database, each on a line of its own, parents first.
func (s session) script(tables []*plan.Relation, db value.Database) string {
	pending := slices.DeleteFunc(slices.Clone(tables), func(t *plan.Relation) bool { return len(db.Tables[t]) == 0 })
	var inserts strings.Builder
	if len(pending) == 0 {
		inserts.WriteString("-- Every table is empty.\n")
	}
	for len(pending) > 0 {
		ready := slices.IndexFunc(pending, func(t *plan.Relation) bool { return !waits(t, db.Tables[t], pending) })
		if ready < 0 {
			inserts.WriteString(together(pending, db))
			break
		}
		inserts.WriteString(insert(pending[ready], db.Tables[pending[ready]]) + ";\n")
		pending = slices.Delete(pending, ready, ready+1)
	}
	return s.around(inserts.String())
}

// together fills tables that refer to each other by one statement, since foreign keys are checked at its end.
func together(tables []*plan.Relation, db value.Database) string {
	last := len(tables) - 1
	var steps []string
	for i, t := range tables[:last] {
		steps = append(steps, fmt.Sprintf("step%d AS (%s)", i+1, insert(t, db.Tables[t])))
	}
	return "WITH " + strings.Join(steps, ",\n     ") + "\n" + insert(tables[last], db.Tables[tables[last]]) + ";\n"
}

// waits reports whether some rows of a table may refer to another table that is still to be filled.
func waits(table *plan.Relation, rows []value.Row, pending []*plan.Relation) bool {
	isToCome := func(t *plan.Relation) bool { return t != table && slices.Contains(pending, t) }
	for _, owner := range withWholes(table) {
		for _, k := range owner.Constraints {
			if k.Kind != plan.ForeignKey || k.Target == nil || owner == table && !refers(k, rows) {
				continue
			}
			if slices.ContainsFunc(run.Family(k.Target), isToCome) {
				return true
			}
		}
	}
	return false
}

func refers(k *plan.Constraint, rows []value.Row) bool {
	return slices.ContainsFunc(rows, func(row value.Row) bool {
		return !slices.ContainsFunc(k.Columns, func(i int) bool { return row[i] == nil })
	})
}

// withWholes returns a table and the partitioned tables that it is a part of, whose constraints and
// triggers apply to it.
func withWholes(table *plan.Relation) []*plan.Relation {
	all := []*plan.Relation{table}
	for _, parent := range table.Parents {
		if parent.Partitioned {
			all = append(all, withWholes(parent)...)
		}
	}
	return all
}

func insert(table *plan.Relation, rows []value.Row) string {
	var written []int
	overriding := ""
	for i, c := range table.Columns {
		blank := c.NoDefault && !slices.ContainsFunc(rows, func(row value.Row) bool { return row[i] != nil })
		if c.Generated == nil && !(blank && len(table.Columns) > wide) {
			written = append(written, i)
		}
		if c.Identity {
			overriding = " OVERRIDING SYSTEM VALUE"
		}
	}
	switch {
	case len(written) == 0 && len(rows) == 1:
		return "INSERT INTO " + table.SQL + " DEFAULT VALUES"
	case len(written) == 0:
		return fmt.Sprintf("INSERT INTO %s SELECT FROM pg_catalog.generate_series(1, %d)", table.SQL, len(rows))
	}
	names := lists.Map(written, func(i int) string { return layout.Identifier(table.Columns[i].Name) })
	tuples := lists.Map(rows, func(row value.Row) string {
		return tuple(lists.Map(written, func(i int) string { return literal(table.Columns[i].Type, row[i]) }))
	})
	return "INSERT INTO " + table.SQL + " " + tuple(names) + overriding + " VALUES " + strings.Join(tuples, ", ")
}

func tuple(items []string) string { return "(" + strings.Join(items, ", ") + ")" }

// literal returns SQL that an INSERT stores as the value, on one line. It names no type that a search path could hide.
func literal(t types.Type, v value.Value) string {
	switch v := v.(type) {
	case nil:
		return "NULL"
	case value.Bool:
		return fmt.Sprint(bool(v))
	case value.Int, value.Numeric, value.Float, value.Real:
		if text := v.String(); !strings.ContainsAny(text, "NI") && text != "-0" { // NaN, Infinity and -0 need quotes
			return text
		}
	case value.Array:
		if t.Kind == types.Array && t.Element().Kind == types.Base &&
			t.Element().Is("int2", "int4", "int8", "numeric", "bool", "text") {
			items := lists.Map(v.Items, func(item value.Value) string { return literal(t.Element(), item) })
			return "ARRAY[" + strings.Join(items, ", ") + "]::" + t.String()
		}
	}
	return layout.Quote(v.String())
}
