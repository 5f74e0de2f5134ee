package bind

import (
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// query binds a SELECT within a level, which may be nil.
func (b *Binder) query(s *parse.Select, outer *level) *plan.Query {
	return b.resolve(b.newLevel(outer).body(s), s.At())
}

// resolve makes texts of the outputs that have no type.
func (b *Binder) resolve(q *plan.Query, at int) *plan.Query {
	for i, o := range q.Outputs {
		q.Outputs[i].Value = b.resolved(o.Value, at)
	}
	return q
}

// body binds the SELECT of a new level. Its outputs may have no type yet, so that a set operation can give them one.
func (l *level) body(s *parse.Select) *plan.Query {
	l.charge(8)
	if s.IntoClause != nil {
		l.failf(s.IntoClause.Rel.Location, "SELECT INTO makes a table; only a plain SELECT can be read here")
	}
	if l.recurring != nil {
		l.recurring.stage = inStart
	}
	l.with(s.WithClause)
	l.skipLocked = l.skipLocked || skipsLocked(s)
	var q *plan.Query
	switch {
	case s.Larg != nil:
		q = l.setOperation(s)
	case s.ValuesLists != nil:
		q = l.values(s)
	default:
		q = &plan.Query{From: l.fromList(s.FromClause)}
		l.declareWindows(s)
		q.Outputs = l.selectList(s)
		q.Where = l.condition(inWhere, "WHERE", s.WhereClause)
		q.Having = l.condition(inHaving, "HAVING", s.HavingClause)
	}
	outputs := &targets{level: l, q: q, onlyOutputs: s.Larg != nil}
	q.Order = outputs.orderBy(s.SortClause)
	groups := outputs.groupBy(s)
	outputs.distinct(s)
	if s.Larg != nil {
		l.visible = nil // only ORDER BY sees the columns of a set operation
	}
	q.Offset, q.Limit = l.count("OFFSET", s.LimitOffset), l.count("LIMIT", s.LimitCount)
	q.WithTies = s.LimitOption == "LIMIT_OPTION_WITH_TIES"
	if q.WithTies && q.Limit == nil {
		l.failf(s.LimitCount.At(), "row count cannot be null in FETCH FIRST ... WITH TIES clause")
	}
	l.finishWindows(s, q)
	if s.GroupClause != nil || s.HavingClause != nil || l.counts.aggregates > 0 {
		l.group(q, groups, s.At())
	}
	l.checkLocking(s, q)
	if l.counts.sets > 0 {
		q = l.liftSets(q)
	}
	return q
}

// count binds LIMIT or OFFSET. It returns nil for none, which NULL and ALL mean too.
func (l *level) count(construct string, n *parse.Node) plan.Expr {
	if n == nil || n.Const != nil && n.Const.Isnull {
		return nil
	}
	return l.demand(l.constantAt(construct, n), types.Builtin("int8"), construct, n.At())
}

func (l *level) values(s *parse.Select) *plan.Query {
	defer l.enter(inValues)()
	values := &plan.Values{}
	for _, list := range s.ValuesLists {
		row := l.expanded(list.List.Items)
		if values.Rows != nil && len(row) != len(values.Rows[0]) {
			l.failf(list.List.Items[0].At(), "VALUES lists must all be the same length")
		}
		values.Rows = append(values.Rows, row)
	}
	columns := make([]types.Field, len(values.Rows[0]))
	for i := range columns {
		cells := make([]plan.Expr, len(values.Rows))
		for j, row := range values.Rows {
			cells[j] = row[i]
		}
		columns[i].Name = "column" + strconv.Itoa(i+1)
		columns[i].Type, cells = l.common("VALUES", cells, s.At())
		for j, row := range values.Rows {
			row[i] = cells[j]
		}
	}
	return l.show(values, columns)
}

// show returns the query that selects all of a source, and lets its ORDER BY name the columns.
func (l *level) show(source plan.Source, columns []types.Field) *plan.Query {
	it := l.newItem(source, "", columns, nil, 0)
	l.visible = []entry{{item: it}}
	return &plan.Query{From: []plan.From{it.rows}, Outputs: outputsOf(it.rows)}
}

func (l *level) setOperation(s *parse.Select) *plan.Query {
	op, word := &plan.SetOp{All: s.All}, "UNION"
	switch s.Op {
	case "SETOP_INTERSECT":
		op.Kind, word = plan.Intersect, "INTERSECT"
	case "SETOP_EXCEPT":
		op.Kind, word = plan.Except, "EXCEPT"
	}
	op.Left = l.arm(s.Larg, word, op.Kind != plan.Union && op.All)
	if l.recurring != nil {
		l.startStep(l.recurring, op.Left)
	}
	op.Right = l.arm(s.Rarg, word, op.Kind == plan.Except || op.Kind == plan.Intersect && op.All)
	at := s.Rarg.At()
	if len(op.Left.Outputs) != len(op.Right.Outputs) {
		l.failf(at, "each %s query must have the same number of columns", word)
	}
	columns := op.Left.Columns()
	for i := range columns {
		var both []plan.Expr
		left, right := &op.Left.Outputs[i].Value, &op.Right.Outputs[i].Value
		columns[i].Type, both = l.common(word, []plan.Expr{*left, *right}, at)
		if op.Kind != plan.Union || !op.All {
			l.needEquality(columns[i].Type, at)
		}
		op.Left, op.Right = l.converted(op.Left, i, both[0], at), l.converted(op.Right, i, both[1], at)
	}
	return l.show(op, columns)
}

func (l *level) arm(s *parse.Select, operation string, barred bool) *plan.Query {
	if barred {
		defer l.barrier(operation)()
	}
	if s.LockingClause != nil {
		l.failf(s.At(), "%s is not allowed with UNION/INTERSECT/EXCEPT", lockOf(s))
	}
	return l.newLevel(l).body(s)
}

// converted replaces an output by its conversion. That must follow a DISTINCT, since it may make
// different values equal.
func (b *Binder) converted(q *plan.Query, i int, value plan.Expr, at int) *plan.Query {
	if q.Distinct && !q.Outputs[i].Value.Type().Same(value.Type()) {
		q = selectAll(q, q.Columns())
		value = b.coerce(q.Outputs[i].Value, value.Type(), plan.Implicitly, at)
	}
	q.Outputs[i].Value = value
	return q
}
