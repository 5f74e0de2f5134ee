package print

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// wrappedSource returns the source of a query that only passes its rows on, perhaps sorted by its columns and limited.
func wrappedSource(q *plan.Query, values []plan.Expr) plan.Source {
	if len(q.From) != 1 || q.Where != nil || q.Grouping != nil || q.Having != nil || q.Windows != nil ||
		len(q.Expansions) > 0 || q.Distinct || len(q.DistinctOn) > 0 {
		return nil
	}
	r, isRange := q.From[0].(*plan.Range)
	if !isRange || !selectsAll(values, r) {
		return nil
	}
	for _, key := range q.Order {
		if ref, isColumn := key.Value.(*plan.ColumnRef); !isColumn || ref.Range != r {
			return nil
		}
	}
	return r.Source
}

// isValues reports whether a query's columns are named by a VALUES list, which cannot choose their names.
func isValues(q *plan.Query) bool {
	switch source := wrappedSource(q,
		lists.Map(q.Outputs, func(o plan.Output) plan.Expr { return loosest(o.Value) })).(type) {
	case *plan.SetOp:
		return isValues(source.Left)
	case *plan.Values:
		return true
	}
	return false
}

// namesValues reports whether the columns of a VALUES list have these names of themselves.
func (p *printer) namesValues(names []string) bool {
	for i, name := range names {
		if name != "column"+strconv.Itoa(i+1) {
			return false
		}
	}
	return p.port == nil
}

// sorted adds the ORDER BY and the limits of a query that wraps a set operation or a VALUES list.
func (p *printer) sorted(q *plan.Query, s statement, names []string) statement {
	return p.limited(q, s, lists.Map(q.Order, func(key plan.SortKey) string {
		return p.outputName(names, key.Value.(*plan.ColumnRef).Index) + p.direction(key)
	}))
}

func (p *printer) setOperation(op *plan.SetOp, names []string) statement {
	var left, right []plan.Expr
	for i := range op.Left.Outputs {
		pair := p.unified([]plan.Expr{op.Left.Outputs[i].Value, op.Right.Outputs[i].Value})
		if !staysUntyped(op.Left, pair[0]) || !staysUntyped(op.Right, pair[1]) {
			pair = []plan.Expr{untypedText(op.Left.Outputs[i].Value), untypedText(op.Right.Outputs[i].Value)}
		}
		left, right = append(left, pair[0]), append(right, pair[1])
	}
	if isValues(op.Left) {
		names = nil
	}
	s := statement{binds: unionOrExcept}
	if op.Kind == plan.Intersect {
		s.binds = intersection
	}
	first, second := p.query(op.Left, left, names), p.query(op.Right, right, nil)
	word := [...]string{plan.Union: "UNION", plan.Intersect: "INTERSECT", plan.Except: "EXCEPT"}[op.Kind]
	s.clauses = slices.Concat(first.side(s.binds), []string{word + either(op.All, " ALL", "")}, second.side(s.binds+1))
	s.first = first.first
	return s
}

// staysUntyped reports whether an output may be written loosely. DISTINCT and ORDER BY act before a set operation
// converts its sides, and would make a text of a literal.
func staysUntyped(q *plan.Query, loose plan.Expr) bool {
	return !q.Distinct && len(q.DistinctOn) == 0 && len(q.Order) == 0 ||
		slices.ContainsFunc(q.Outputs, func(o plan.Output) bool { return o.Value == loose })
}

// side returns the lines of a query as a side of a set operation.
func (s statement) side(least setPrecedence) []string {
	switch {
	case s.binds < least:
		return []string{s.bracketed()}
	case s.binds == simple:
		return []string{s.text(lineWidth)}
	}
	return s.clauses
}

func (p *printer) values(v *plan.Values) statement {
	rows := make([][]string, len(v.Rows))
	for column := range v.Rows[0] {
		for i, e := range p.unified(lists.Map(v.Rows, func(row []plan.Expr) plan.Expr { return row[column] })) {
			rows[i] = append(rows[i], p.expr(e).text)
		}
	}
	items := lists.Map(rows, func(row []string) string { return "(" + strings.Join(row, ", ") + ")" })
	return statement{clauses: []string{commaList("VALUES", items)}, first: "column1", binds: simple}
}
