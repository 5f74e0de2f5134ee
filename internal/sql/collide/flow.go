package collide

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// flow follows columns through queries, to find which constants and which other columns they meet.
type flow struct {
	*world
	ranges  map[*plan.Range][]trace
	sources map[plan.Source][]trace
	exprs   map[plan.Expr]trace
}

func (f *flow) bindRow(r *plan.Range, t *table) {
	for _, c := range t.columns {
		f.ranges[r] = append(f.ranges[r], trace{origins: []origin{{column: c}}, varies: true})
	}
}

// source returns a trace for each column of a source, or for as many as it can follow.
func (f *flow) source(s plan.Source) []trace {
	traces, known := f.sources[s]
	if known {
		return traces
	}
	f.sources[s] = nil
	switch s := s.(type) {
	case *plan.Relation:
		traces = f.relation(s)
	case *plan.Query:
		traces = f.query(s)
	case *plan.With:
		traces = f.source(s.Query)
	case *plan.SetOp:
		traces = f.alongside(f.source(s.Left), f.source(s.Right))
	case *plan.Recursion:
		traces = f.alongside(f.source(s.Start), f.source(s.Step))
	case *plan.Previous:
		traces = f.source(s.Of.Start)
	case *plan.Values:
		for _, row := range s.Rows {
			traces = f.alongside(traces, f.each(row))
		}
	case *plan.Calls:
		traces = f.calls(s)
	}
	f.sources[s] = traces
	return traces
}

func (f *flow) relation(r *plan.Relation) []trace {
	if r.Query != nil {
		return f.source(r.Query)
	}
	traces := make([]trace, len(r.Columns))
	for _, t := range f.stores(r) {
		for i := range traces {
			c := t.columnOf(r, i)
			traces[i] = f.meet(true, traces[i], f.expr(c.over(t.relation.Row)), f.ranges[t.relation.Row][c.index])
		}
	}
	return traces
}

func (f *flow) calls(c *plan.Calls) (traces []trace) {
	for _, item := range c.Items {
		width := 1
		if item.Spread {
			width = len(item.Value.Type().Plain().Fields)
		}
		traces = append(traces, slices.Repeat([]trace{f.expr(item.Value)}, width)...)
	}
	return traces
}

// alongside joins the columns of two arms of a union.
func (f *flow) alongside(a, b []trace) []trace {
	if len(a) != len(b) {
		return b
	}
	both := make([]trace, len(a))
	for i := range both {
		both[i] = f.meet(true, a[i], b[i])
	}
	return both
}

func (f *flow) query(q *plan.Query) (outputs []trace) {
	for _, item := range q.From {
		f.from(item)
	}
	f.expr(q.Where)
	if g := q.Grouping; g != nil {
		traces := f.each(g.Keys)
		for _, a := range g.Aggregates {
			traces = append(traces, f.aggregate(a))
		}
		f.ranges[g.Range] = traces
	}
	f.expr(q.Having)
	if q.Windows != nil {
		for _, call := range q.Windows.Calls {
			f.each(call.Partition)
			f.sorted(call.Sort)
			f.ranges[q.Windows.Range] = append(f.ranges[q.Windows.Range], f.aggregate(&call.Aggregate))
		}
	}
	for _, r := range q.Expansions {
		f.from(r)
	}
	for _, o := range q.Outputs {
		outputs = append(outputs, f.expr(o.Value))
	}
	f.each(q.DistinctOn)
	f.sorted(q.Order)
	f.meet(false, trace{counts: true}, f.expr(q.Limit), f.expr(q.Offset))
	return outputs
}

func (f *flow) from(item plan.From) {
	switch item := item.(type) {
	case *plan.Range:
		f.ranges[item] = f.source(item.Source)
	case *plan.Join:
		f.from(item.Left)
		f.from(item.Right)
		f.expr(item.On)
	}
}

func (f *flow) sorted(keys []plan.SortKey) (all trace) {
	for _, key := range keys {
		all = all.with(f.expr(key.Value))
	}
	return all
}

func (f *flow) aggregate(a *plan.Aggregate) trace {
	f.expr(a.Filter)
	args, order := f.meet(false, f.each(a.Args)...), f.sorted(a.Order)
	switch {
	case a.Func.Is("count", "row_number", "rank", "dense_rank"):
		return trace{varies: true, counts: true}
	case a.WithinGroup:
		return order
	}
	args.varies = true
	return args
}

func (f *flow) each(exprs []plan.Expr) []trace {
	traces := make([]trace, len(exprs))
	for i, e := range exprs {
		traces[i] = f.expr(e)
	}
	return traces
}

// expr returns the trace of an expression, which may be nil.
func (f *flow) expr(e plan.Expr) trace {
	t, known := f.exprs[e]
	if !known && e != nil {
		f.meter.Heed(10)
		t = f.follow(e)
		f.exprs[e] = t
	}
	return t
}

func (f *flow) follow(e plan.Expr) trace {
	switch e := e.(type) {
	case *plan.ColumnRef:
		if traces := f.ranges[e.Range]; e.Index < len(traces) {
			t := traces[e.Index]
			t.varies = true
			return t
		}
		return trace{varies: true}
	case *plan.Param:
		return f.ranges[f.params.relation.Row][e.Number-1]
	case *plan.Frozen:
		return trace{constants: []constant{{text: e.Text}}}
	case *plan.Subquery:
		t := trace{varies: true}
		if outputs := f.source(e.Query); e.Kind != plan.Exists && len(outputs) > 0 {
			t = t.with(outputs[0])
		}
		return t
	case *plan.Quantified:
		f.ranges[e.Over] = []trace{f.expr(e.Array)}
		if e.Array == nil {
			f.from(e.Over)
		}
		return f.expr(e.Test).with(trace{varies: true})
	}
	return f.operation(e, f.each(operands(e)))
}

// operation returns the trace of an expression that is computed from its operands.
func (f *flow) operation(e plan.Expr, args []trace) trace {
	if call, ok := e.(*plan.Call); ok {
		args = f.matched(call, f.intoJSON(call, args))
	}
	_, connects := e.(*plan.Logic)
	tests := e.Type().Is("bool")
	if connects {
		return trace{varies: true}
	}
	t := f.meet(tests, args...)
	switch {
	case tests:
		return trace{varies: t.varies}
	case !t.varies:
		return f.folded(e).with(t)
	case len(t.origins) > 0:
		t.constants = nil
	}
	return t
}

// matched adds texts that match it to the trace of a pattern.
func (f *flow) matched(call *plan.Call, args []trace) []trace {
	if len(args) < 2 {
		return args
	}
	var samples trace
	for _, pattern := range args[1].constants {
		for _, text := range matching(call.Func, pattern.text) {
			samples.constants = append(samples.constants, constant{text: text})
		}
	}
	if samples.constants != nil {
		args[1] = samples
	}
	return args
}

// folded returns the value of an expression that does not vary, with its elements if it is an array.
func (f *flow) folded(e plan.Expr) (t trace) {
	v, _ := f.eval(e)
	values := []value.Value{v}
	if array, ok := v.(value.Array); ok {
		values = slices.Concat(array.Items, values)
	} else if span, ok := v.(value.Range); ok {
		values = append(values, span.Lower.At, span.Upper.At)
	}
	for _, v := range values[:min(len(values), maxHints)] {
		if _, numeric := numberOf(v); v != nil {
			t.constants = append(t.constants, constant{v.String(), numeric})
		}
	}
	return t
}

// meet notes that some values are used together, and returns their joint trace.
// If they are compared, the columns of one join the class of the columns of another.
func (f *flow) meet(compared bool, args ...trace) (all trace) {
	for _, arg := range args {
		if compared && len(all.origins) > 0 {
			for _, o := range arg.origins {
				if o.path == "" && all.origins[0].path == "" {
					o.column.class.join(all.origins[0].column.class)
				}
			}
		}
		all = all.with(arg)
	}
	for _, c := range all.constants {
		f.meter.Heed(10)
		for _, o := range all.origins {
			o.column.class.add(hint{c, o.path})
		}
		n, err := strconv.Atoi(c.text)
		if all.counts && err == nil && n > 1 && n < maxCrowd {
			f.crowds = merged(f.crowds, []int{n}, maxHints)
		}
	}
	return all
}

// operands returns the expressions that lie directly below one.
func operands(e plan.Expr) (below []plan.Expr) {
	plan.Inspect(e, func(n plan.Node) bool {
		if operand, ok := n.(plan.Expr); ok && operand != e {
			below = append(below, operand)
		}
		return n == e
	})
	return below
}
