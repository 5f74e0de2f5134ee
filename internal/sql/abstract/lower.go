package abstract

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// lowering copies one query, or the constraints of one table, without the operators that the fragment lacks.
type lowering struct {
	*abstraction
	mapper plan.Mapper
	blocks map[*plan.Range]*plan.Query // takes the range of a grouping, or of window calls, to its query
	withs  map[*plan.With]*plan.With
}

// operator is an aggregate, a window call or a subquery, with the function or the table that stands for it.
type operator struct {
	meaning  plan.Node
	function *plan.Function
	table    *plan.Relation
}

func (a *abstraction) newLowering() *lowering {
	l := &lowering{abstraction: a, blocks: map[*plan.Range]*plan.Query{}, withs: map[*plan.With]*plan.With{}}
	l.mapper = plan.Mapper{Replace: l.expression, ReplaceSource: l.source}
	return l
}

func (l *lowering) query(original *plan.Query) *plan.Query {
	l.meter.Charge(64)
	if g := original.Grouping; g != nil && g.Sets != nil {
		return l.hiddenRows(original, original.Columns())
	}
	bare := *original
	bare.Order, bare.Limit, bare.Offset, bare.DistinctOn, bare.Windows = nil, nil, nil, nil, nil
	if original.Windows != nil {
		l.blocks[original.Windows.Range] = original
	}
	if original.Grouping != nil {
		g := *original.Grouping
		g.Aggregates = slices.Clone(g.Aggregates)
		for i, call := range g.Aggregates {
			if !collects(call) { // nothing will read it
				g.Aggregates[i] = &plan.Aggregate{Func: call.Func, Result: call.Result}
			}
		}
		bare.Grouping, l.blocks[g.Range] = &g, original
	}
	q := l.mapper.Query(&bare)
	if original.Limit == nil && original.Offset == nil && original.DistinctOn == nil {
		return q
	}
	// It keeps some of its rows.
	kept := l.unknownCall(original, boolean(), slices.Concat(outputs(q), l.mapper.Exprs(freeColumns(original))))
	if q.Grouping != nil {
		q.Having = allOf(q.Having, kept)
	} else {
		q.Where = allOf(q.Where, kept)
	}
	return q
}

// collects reports whether an aggregate makes an array of its group, which the fragment reads as a set.
func collects(a *plan.Aggregate) bool { return a.Func.Is("array_agg", "jsonb_agg", "json_agg") }

func (l *lowering) source(s plan.Source) plan.Source {
	switch s := s.(type) {
	case *plan.Relation:
		return l.relation(s)
	case *plan.Query:
		return l.query(s)
	case *plan.SetOp:
		return &plan.SetOp{
			Kind: s.Kind, All: s.All && s.Kind != plan.Except, Left: l.query(s.Left), Right: l.query(s.Right),
		}
	case *plan.With:
		if l.withs[s] == nil {
			l.withs[s] = &plan.With{Name: s.Name, Query: l.query(s.Query)}
		}
		return l.withs[s]
	case *plan.Values:
		return nil
	case *plan.Calls:
		if unnests(s) {
			return nil
		}
	}
	return l.hiddenRows(s, l.columnsOf[s])
}

// unnests reports whether a source ranges over an array, or over a document that a query may have built.
func unnests(s *plan.Calls) bool {
	c, ok := s.Items[0].Value.(*plan.Call)
	if !ok || s.Ordinality || len(s.Items) > 1 || len(c.Args) != 1 || c.Func.Origin != plan.Builtin {
		return false
	}
	return c.Func.Name == "unnest" || strings.HasPrefix(c.Func.Name, "json") && mayBeBuilt(c.Args[0])
}

func (l *lowering) expression(e plan.Expr) plan.Expr {
	l.meter.Charge(8)
	switch e := e.(type) {
	case *plan.ColumnRef:
		if q := l.blocks[e.Range]; q != nil {
			return l.computedColumn(q, e)
		}
	case *plan.Subquery:
		if e.Kind == plan.Scalar && e.Query.Limit != nil {
			return l.unknownCall(e, e.Result, l.mapper.Exprs(freeColumns(e)))
		}
		return &plan.Subquery{Kind: e.Kind, Query: l.query(e.Query), Result: e.Result}
	case *plan.Call:
		if spread := spreadOverExtreme(e); spread != nil {
			return l.mapper.Expr(spread)
		}
	}
	return nil
}

// computedColumn returns the call that stands for an aggregate or a window call of a query, or nil
// for any other column.
func (l *lowering) computedColumn(q *plan.Query, column *plan.ColumnRef) plan.Expr {
	meaning, args := &plan.Query{From: q.From, Where: q.Where, Grouping: q.Grouping}, freeColumns(q)
	if q.Windows != nil && column.Range == q.Windows.Range {
		meaning.Having = q.Having
		meaning.Windows = &plan.Windows{Range: &plan.Range{}, Calls: q.Windows.Calls[column.Index:][:1]}
		for _, e := range outputs(q) { // they tell its rows apart as well as anything does
			if !slices.Contains(plan.FreeRanges(e), column.Range) {
				args = append(args, e)
			}
		}
		return l.unknownCall(meaning, column.Type(), l.mapper.Exprs(args))
	}
	keys := q.Grouping.Keys
	if column.Index < len(keys) || collects(q.Grouping.Aggregates[column.Index-len(keys)]) {
		return nil
	}
	meaning.Grouping = &plan.Grouping{
		Range: &plan.Range{}, Keys: keys, Aggregates: q.Grouping.Aggregates[column.Index-len(keys):][:1],
	}
	for i := range keys {
		args = append(args, &plan.ColumnRef{Range: column.Range, Index: i})
	}
	return l.unknownCall(meaning, column.Type(), l.mapper.Exprs(args))
}

// spreadOverExtreme writes a comparison of GREATEST or LEAST with a constant as comparisons of its
// arguments, or returns nil.
func spreadOverExtreme(c *plan.Call) plan.Expr {
	if !c.Func.Is("<", "<=", ">", ">=") {
		return nil
	}
	for side, arg := range c.Args {
		extreme, ok := arg.(*plan.Extreme)
		if !ok || !isConstant(c.Args[1-side]) {
			continue
		}
		tests := make([]plan.Expr, len(extreme.Args))
		for i, e := range extreme.Args {
			test := *c
			test.Args = slices.Clone(c.Args)
			test.Args[side], tests[i] = e, &test
		}
		whole := &plan.Logic{Op: plan.And, Args: tests}
		if above := c.Func.Is(">", ">=") == (side == 0); above == extreme.Greatest {
			whole.Op = plan.Or
		}
		// NULLs are skipped. Where one leaves the whole open, all the other tests agree.
		return &plan.Coalesce{Args: append([]plan.Expr{whole}, tests...), Result: boolean()}
	}
	return nil
}

// operatorFor returns the one operator for all the nodes that are the same.
func (a *abstraction) operatorFor(meaning plan.Node) *operator {
	for _, o := range a.operators {
		a.meter.Charge(64)
		if plan.Equal(o.meaning, meaning) {
			return o
		}
	}
	o := &operator{meaning: meaning, function: &plan.Function{Origin: plan.Defined, Reads: plan.Reads{Anything: true}}}
	a.operators = append(a.operators, o)
	return o
}

func (a *abstraction) unknownCall(meaning plan.Node, result types.Type, args []plan.Expr) plan.Expr {
	return &plan.Call{Func: a.operatorFor(meaning).function, Args: args, Result: result}
}

// hiddenRows returns a query that stands for a source: the rows that a hidden table has for the outer
// columns that it reads.
func (l *lowering) hiddenRows(s plan.Source, columns []types.Field) *plan.Query {
	o, args := l.operatorFor(s), l.comparable(l.mapper.Exprs(freeColumns(s)))
	if o.table == nil {
		o.table = l.hiddenTable(slices.Concat(typesOf(args), fieldTypes(columns)))
	}
	q, r := matching(o.table, args, false)
	for i, c := range columns {
		q.Outputs = append(q.Outputs, plan.Output{Name: c.Name, Value: &plan.ColumnRef{Range: r, Index: len(args) + i}})
	}
	return q
}
