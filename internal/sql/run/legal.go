package run

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// ErrBroken is the Err of the fault for a constraint that is false of some row.
var ErrBroken = errors.New("a row breaks it")

// Legal returns nil if the loaded database is surely a state of a schema, given what Assumed then lists. Otherwise
// the *Fault names something that is broken, or, only if nothing is, the first thing that cannot be told.
func (in *Interpreter) Legal(c *catalog.Catalog) error {
	var doubt error
	examine := func(culprit func() Fault, do func()) {
		err := attempt(func() { blaming(culprit, do) })
		switch {
		case err == nil:
		case culprit().Constraint != nil && IsAssumable(culprit().Constraint):
			in.assumed = append(in.assumed, culprit().Constraint)
		case doubt == nil:
			doubt = err
		}
	}
	in.assumed = nil
	err := work.Run(func() {
		unlisted := len(in.db.Tables)
		for _, r := range c.Relations {
			in.meter.Charge(1)
			if rows, listed := in.db.Tables[r]; listed {
				unlisted--
				examine(inRelation(r), func() { in.checkStored(r, rows) })
			}
		}
		if unlisted > 0 {
			check(errors.New("the database has a table that the schema lacks"))
		}
		for _, r := range c.Relations {
			if r.Kind == plan.View || r.Kind == plan.Table && len(r.Children)+len(in.db.Tables[r]) == 0 {
				continue
			}
			var rows []value.Row
			examine(inRelation(r), func() { rows = in.constrained(r) })
			if len(rows) == 0 {
				continue
			}
			for _, k := range r.Constraints {
				culprit := func() Fault { return Fault{What: k.Label, Place: k.Place, Relation: r, Constraint: k} }
				examine(culprit, func() { in.checkConstraint(r, k, rows) })
			}
			examine(inRelation(r), func() { checkDoubts(r) })
		}
	})
	if err != nil {
		return err
	}
	return doubt
}

func checkDoubts(r *plan.Relation) {
	if len(r.Doubts) > 0 {
		doubt(r)
	}
}

// constrained returns the rows that must meet a relation's constraints.
// A materialized view must be one that can be refreshed, but its rows matter only if it has constraints.
func (in *Interpreter) constrained(r *plan.Relation) []value.Row {
	result, err := in.Relation(r)
	if err != nil && (len(r.Constraints) > 0 || r.Kind == plan.Table || !isUntold(err)) {
		work.Stop(err)
	}
	return result.Rows
}

// checkStored checks that the rows listed under a table are ones that it can store.
func (in *Interpreter) checkStored(table *plan.Relation, rows []value.Row) {
	if len(rows) > 0 && (table.Kind != plan.Table || table.Partitioned) {
		check(errors.New("it stores no rows of its own"))
	}
	for _, row := range rows {
		seenFrom(table, table, row)
		for i, column := range table.Columns {
			in.meter.Charge(8)
			err := Fits(column.Type, row[i])
			if err != nil {
				check(fmt.Errorf("the column %s: %w", column.Name, err))
			}
		}
		if !slices.EqualFunc(row, in.complete(table, row), value.Identical) {
			check(errors.New("a generated column has another value than its definition gives"))
		}
	}
}

// Fits returns nil if a value is one of a type, as it would be stored. A domain's constraints are not looked at.
func Fits(t types.Type, v value.Value) error {
	if v == nil {
		return nil
	}
	read, err := value.Parse(t, v.String())
	if err != nil {
		return err
	}
	if reflect.TypeOf(read) != reflect.TypeOf(v) || !value.Identical(read, v) || !value.Fit(t, v) {
		return fmt.Errorf("%q is not a stored value of the type %s", v, t)
	}
	return nil
}

// Complete returns a copy of a table's row with its generated columns filled in.
func (in *Interpreter) Complete(table *plan.Relation, row value.Row) (completed value.Row, err error) {
	err = work.Run(func() { blaming(inRelation(table), func() { completed = in.complete(table, row) }) })
	return completed, err
}

func (in *Interpreter) complete(table *plan.Relation, row value.Row) value.Row {
	row = slices.Clone(seenFrom(table, table, row))
	for i, column := range table.Columns {
		if column.Generated != nil {
			row[i] = in.expr(column.Generated, scope{{Range: table.Row, Row: row}})
		}
	}
	return row
}

func (in *Interpreter) checkConstraint(r *plan.Relation, k *plan.Constraint, stored []value.Row) {
	rows := make([]scope, len(stored))
	for i, row := range stored {
		rows[i] = scope{{Range: r.Row, Row: row}}
	}
	var broken bool
	kind := k.Kind
	if k.Refers {
		kind = plan.ForeignKey
	}
	switch kind {
	case plan.NotNull:
		broken = slices.ContainsFunc(stored, func(row value.Row) bool { return row[k.Columns[0]] == nil })
	case plan.Check:
		broken = slices.ContainsFunc(rows, func(s scope) bool { return isFalse(in.expr(k.Condition, s)) })
	case plan.Unique:
		broken = in.repeatsKey(k, in.filter(rows, k.Condition))
	case plan.ForeignKey:
		broken = slices.ContainsFunc(rows, func(s scope) bool { return !in.refers(k, s) })
	case plan.Exclude:
		broken = in.conflicts(k, in.filter(rows, k.Condition))
	case plan.Computable:
		in.table(k.Keys, in.filter(rows, k.Condition))
	default:
		cannotTell("whether a row meets it")
	}
	if broken {
		check(ErrBroken)
	}
}

func (in *Interpreter) repeatsKey(k *plan.Constraint, rows []scope) bool {
	keys := in.table(k.Keys, rows)
	if !k.NullsEqual {
		keys = slices.DeleteFunc(keys, func(key value.Row) bool { return countNulls(key) > 0 })
	}
	return len(in.classes(exprTypes(k.Keys), keys)) < len(keys)
}

// refers reports whether a row meets a foreign key.
func (in *Interpreter) refers(k *plan.Constraint, row scope) bool {
	nulls := countNulls(pick(row[0].Row, k.Columns))
	if nulls > 0 {
		return !k.MatchFull || nulls == len(k.Columns)
	}
	if k.Kind == plan.Unfollowed {
		cannotTell("the rows of the table that it refers to")
	}
	targets := in.db.Tables[k.Target] // the rows of tables that inherit from it do not count
	if k.Target.Partitioned {
		targets = in.relation(k.Target).Rows
	}
	matches := &plan.Logic{Op: plan.And, Args: k.Equals}
	return slices.ContainsFunc(targets, func(target value.Row) bool {
		return in.holds(matches, row.with(k.Other, target))
	})
}

func (in *Interpreter) conflicts(k *plan.Constraint, rows []scope) bool {
	conflict := &plan.Logic{Op: plan.And, Args: k.Conflicts}
	for i, row := range rows {
		for j, other := range rows {
			// A row does not conflict with itself, but its keys must be computed.
			if in.holds(conflict, row.with(k.Other, other[0].Row)) && i != j {
				return true
			}
		}
	}
	return false
}

func countNulls(row value.Row) (nulls int) {
	for _, v := range row {
		if v == nil {
			nulls++
		}
	}
	return nulls
}
