package run

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// trial is an expression that PostgreSQL may evaluate earlier than the query says: one of constants while it plans,
// or a condition as soon as it has read the rows of some tables.
type trial struct {
	expr   plan.Expr
	tables []*plan.Range
}

// tryEarly raises the errors that PostgreSQL may meet on rows that a join or another condition would remove.
func (in *Interpreter) tryEarly(q *plan.Query) {
	trials, known := in.trials[q]
	if !known {
		if !plan.Plannable(q) {
			cannotTell("the rows of " + plan.UnplannableJoin)
		}
		if q.BlanksUnsurely() {
			cannotTell("the value of " + plan.UnsureBlank)
		}
		trials = in.trialsOf(q)
		in.trials[q] = trials
	}
	for _, t := range trials {
		if len(t.tables) == 0 { // no row has reached it yet, so only a sure error counts
			_ = attempt(func() { in.expr(t.expr, nil) })
			continue
		}
		rows := []scope{nil}
		for _, r := range t.tables {
			rows = in.join(rows, &plan.Join{Right: r}, nil)
		}
		in.filter(rows, t.expr)
	}
}

func (in *Interpreter) trialsOf(q *plan.Query) (trials []trial) {
	groupings := map[*plan.Range]*plan.Grouping{}
	var conditions []plan.Expr
	plan.Inspect(q, func(n plan.Node) bool {
		in.meter.Charge(4)
		switch n := n.(type) {
		case *plan.Query:
			conditions = append(conditions, n.Where, n.Having)
		case *plan.Join:
			conditions = append(conditions, n.On)
		case *plan.Grouping:
			groupings[n.Range] = n
		case plan.Expr:
			if _, isLiteral := n.(*plan.Const); !isLiteral && isConstant(n) {
				trials = append(trials, trial{expr: n})
				return false
			}
		}
		return true
	})
	for _, condition := range conditions {
		for _, conjunct := range conjuncts(condition) {
			trials = append(trials, in.pushDown(conjunct, groupings)...)
		}
	}
	return trials
}

func conjuncts(condition plan.Expr) (all []plan.Expr) {
	and, ok := condition.(*plan.Logic)
	switch {
	case condition == nil:
		return nil
	case !ok || and.Op != plan.And:
		return []plan.Expr{condition}
	}
	for _, arg := range and.Args {
		all = append(all, conjuncts(arg)...)
	}
	return all
}

// pushDown writes out the columns of the subqueries, views and groups that a condition mentions, until it speaks of
// tables only. It drops one that must wait for an aggregate, a window or a function's rows, or that raises no error.
func (in *Interpreter) pushDown(condition plan.Expr, groupings map[*plan.Range]*plan.Grouping) (trials []trial) {
	pending := []plan.Expr{condition}
	for tried := 0; tried < len(pending) && tried < maxTrials; tried++ {
		in.meter.Charge(50)
		e := pending[tried]
		free := plan.FreeRanges(e)
		at := slices.IndexFunc(free, func(r *plan.Range) bool {
			table, ok := r.Source.(*plan.Relation)
			return !ok || table.Kind == plan.View
		})
		if at < 0 {
			if mayRaise(e) && !readsPrevious(e) {
				trials = append(trials, trial{e, free})
			}
			continue
		}
		for _, columns := range definitions(free[at], groupings) {
			pending = append(pending, writeOut(e, free[at], columns)...)
		}
	}
	return trials
}

// definitions returns the expressions for a range's columns: one list, or one for each arm of a set operation.
func definitions(r *plan.Range, groupings map[*plan.Range]*plan.Grouping) (lists [][]plan.Expr) {
	if g := groupings[r]; g != nil {
		return [][]plan.Expr{g.Keys}
	}
	var queries []*plan.Query
	switch source := r.Source.(type) {
	case *plan.Relation:
		queries = append(queries, source.Query)
	case *plan.Query:
		queries = append(queries, source)
	case *plan.With:
		queries = append(queries, source.Query)
	case *plan.SetOp:
		queries = append(queries, source.Left, source.Right)
	case *plan.Values:
		return source.Rows
	}
	for _, q := range queries {
		if q.Limit != nil || q.Offset != nil {
			continue // no condition is moved past these
		}
		if q.Grouping != nil {
			groupings[q.Grouping.Range] = q.Grouping
		}
		var columns []plan.Expr
		for _, o := range q.Outputs {
			columns = append(columns, o.Value)
		}
		lists = append(lists, columns)
	}
	return lists
}

// writeOut returns e with expressions in place of a range's columns, or nothing if it needs one that has none.
func writeOut(e plan.Expr, r *plan.Range, columns []plan.Expr) []plan.Expr {
	complete := true
	var m plan.Mapper
	m.Replace = func(e plan.Expr) plan.Expr {
		if row, ok := e.(*plan.Row); ok && row.Whole == r {
			return &plan.Row{Fields: m.Exprs(row.Fields), Result: row.Result}
		}
		ref, ok := e.(*plan.ColumnRef)
		if !ok || ref.Range != r {
			return nil
		}
		if ref.Index >= len(columns) {
			complete = false
			return e
		}
		return columns[ref.Index]
	}
	written := m.Expr(e)
	if !complete {
		return nil
	}
	return []plan.Expr{written}
}

// has reports whether some node below root meets a test.
func has(root plan.Node, test func(plan.Node) bool) (found bool) {
	plan.Inspect(root, func(n plan.Node) bool {
		found = found || test(n)
		return !found
	})
	return found
}

func readsPrevious(e plan.Expr) bool {
	return has(e, func(n plan.Node) bool { _, ok := n.(*plan.Previous); return ok })
}

// isConstant reports whether an expression reads no row and gives one value.
func isConstant(e plan.Expr) bool {
	return !has(e, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.ColumnRef, *plan.Query:
			return true
		case *plan.Call:
			return n.Func.ReturnsSet
		}
		return false
	})
}

// mayRaise is false only for an expression that compares values, which may be moments at a fixed distance from now.
func mayRaise(e plan.Expr) bool {
	isTime := func(e plan.Expr) bool { return e.Type().Is("date", "timestamp", "timestamptz") }
	return has(e, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Call:
			compares := n.Func.Is("=", "<>", "<", "<=", ">", ">=")
			readsClock := n.Func.Origin == plan.Builtin && isTime(n) && len(n.Args) == 0
			shifts := n.Func.Is("+", "-") && isTime(n) && isConstant(n)
			return !compares && !readsClock && !shifts
		case *plan.Cast:
			_, ofLiteral := n.Arg.(*plan.Const)
			return n.Func != nil || !isTime(n) || !isTime(n.Arg) && !ofLiteral
		case *plan.Query:
			return true
		}
		return false
	})
}
