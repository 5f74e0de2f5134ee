package run

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// partition is the rows that a window call sees together, in its order. Rows that are tied in it are peers.
type partition struct {
	call   *plan.WindowCall
	rows   []scope
	keys   []value.Row
	run    []int // for each row, the number of its run of peers
	starts []int // for each run, its first row; and then the number of rows
}

// windows gives each row the results of a query's window calls.
//
// A call such as row_number tells peers apart, in an order that PostgreSQL chooses. That choice does not show if the
// peers agree in every column that is read, and no other call makes one too.
func (in *Interpreter) windows(q *plan.Query, rows []scope, outer scope) []scope {
	results := make([]value.Row, len(rows))
	var chooser *plan.WindowCall
	for _, call := range q.Windows.Calls {
		keys := in.sortValues(call.Sort, rows)
		for _, class := range in.classes(exprTypes(call.Partition), in.table(call.Partition, rows)) {
			order, runs, unsorted := in.sorted(call.Sort, pick(keys, class))
			if unsorted != nil {
				work.Stop(unsorted)
			}
			class = pick(class, order)
			p := newPartition(call, pick(rows, class), pick(keys, class), runs)
			if len(runs) < len(class) && tellsPeersApart(call) {
				if chooser != nil && chooser != call || !isFixed(columnsRead(q, p.rows), runs) {
					cannotTell("the order of the tied rows that " + call.Func.Name + " sees")
				}
				chooser = call
			}
			for i, at := range class {
				results[at] = append(results[at], in.windowValue(p, i, outer))
			}
		}
	}
	extended := make([]scope, len(rows))
	for i, s := range rows {
		extended[i] = s.with(q.Windows.Range, results[i])
	}
	return extended
}

func newPartition(call *plan.WindowCall, rows []scope, keys []value.Row, runs []int) *partition {
	p := &partition{call: call, rows: rows, keys: keys, starts: []int{0}}
	for number, length := range runs {
		p.run = append(p.run, slices.Repeat([]int{number}, length)...)
		p.starts = append(p.starts, len(p.run))
	}
	return p
}

// tellsPeersApart reports whether the results of a call may depend on the order among peers.
// That an aggregate's own result may is left to the aggregate.
func tellsPeersApart(call *plan.WindowCall) bool {
	if call.Func.Kind == plan.Windowing {
		return !call.Func.Is("rank", "dense_rank", "percent_rank", "cume_dist")
	}
	f := call.Frame
	return f.Unit == plan.ByRows && (f.Start.Kind != plan.UnboundedPreceding || f.End.Kind != plan.UnboundedFollowing)
}

// columnsRead returns, for each row, the values that a query reads from its window calls on.
func columnsRead(q *plan.Query, rows []scope) []value.Row {
	rest := *q
	rest.From, rest.Where, rest.Grouping, rest.Having = nil, nil, nil, nil
	values := make([]value.Row, len(rows))
	note := func(r *plan.Range, read func(Binding) value.Value) {
		for i, s := range rows {
			if b := s.find(r); b != nil {
				values[i] = append(values[i], read(*b))
			}
		}
	}
	plan.Inspect(&rest, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Row:
			note(n.Whole, func(b Binding) value.Value { return value.Bool(b.padded) })
		case *plan.ColumnRef:
			note(n.Range, func(b Binding) value.Value {
				if b.padded {
					return nil
				}
				return b.Row[n.Index]
			})
		}
		return true
	})
	return values
}

// windowValue returns the result of a call for the row at a position of its partition.
func (in *Interpreter) windowValue(p *partition, at int, outer scope) value.Value {
	f, size := p.call.Func, len(p.rows)
	if f.Kind != plan.Windowing {
		frame := in.frame(p, at, outer)
		return in.frameAggregate(p, frame, outer)
	}
	args := in.exprs(p.call.Args, p.rows[at])
	switch {
	case f.Is("row_number"):
		return value.Int(at + 1)
	case f.Is("rank"):
		return value.Int(p.starts[p.run[at]] + 1)
	case f.Is("dense_rank"):
		return value.Int(p.run[at] + 1)
	case f.Is("percent_rank"):
		return value.Float(p.starts[p.run[at]]) / value.Float(max(size-1, 1))
	case f.Is("cume_dist"):
		return value.Float(p.starts[p.run[at]+1]) / value.Float(size)
	case f.Is("ntile") && len(in.freeRanges(p.call.Args[0])) == 0:
		return tile(args[0], at, size)
	case f.Is("lag", "lead"):
		return in.neighbour(p, at, args)
	case f.Is("first_value", "last_value", "nth_value"):
		return in.frameValue(p, in.frame(p, at, outer), args)
	}
	return in.told(nil, value.CannotTell("the window function "+f.Name))
}

// tile is ntile. The first buckets take one row more, if the rows do not divide evenly.
func tile(buckets value.Value, at, size int) value.Value {
	if buckets == nil {
		return nil
	}
	n := int(buckets.(value.Int))
	if n <= 0 {
		check(errors.New("argument of ntile must be greater than zero"))
	}
	each, larger := size/n, size%n
	if at < larger*(each+1) {
		return value.Int(at/(each+1) + 1)
	}
	return value.Int((at-larger)/each + 1)
}

// neighbour is lag or lead, whose arguments are a value, and perhaps a distance and a default.
func (in *Interpreter) neighbour(p *partition, at int, args []value.Value) value.Value {
	distance := int64(1)
	if len(args) > 1 {
		if args[1] == nil {
			return nil
		}
		distance = int64(args[1].(value.Int))
	}
	if p.call.Func.Is("lag") {
		distance = -distance
	}
	other := int64(at) + distance
	switch {
	case other >= 0 && other < int64(len(p.rows)):
		return in.expr(p.call.Args[0], p.rows[other])
	case len(args) > 2:
		return args[2]
	}
	return nil
}

// frameValue is first_value, last_value or nth_value.
func (in *Interpreter) frameValue(p *partition, frame []int, args []value.Value) value.Value {
	n := int64(1)
	switch {
	case p.call.Func.Is("last_value"):
		n = int64(max(len(frame), 1))
	case len(args) > 1 && args[1] == nil:
		return nil
	case len(args) > 1:
		n = int64(args[1].(value.Int))
	}
	if n <= 0 {
		check(errors.New("argument of nth_value must be greater than zero"))
	}
	if n > int64(len(frame)) {
		return nil
	}
	return in.expr(p.call.Args[0], p.rows[frame[n-1]])
}

func (in *Interpreter) frameAggregate(p *partition, frame []int, outer scope) value.Value {
	inOrder := true
	for i := 1; i < len(frame); i++ {
		inOrder = inOrder && p.run[frame[i-1]] != p.run[frame[i]]
	}
	result := in.aggregate(&p.call.Aggregate, pick(p.rows, frame), outer, inOrder)
	if !inOrder && p.call.Sort != nil && !value.Settled(result) {
		cannotTell("the order of the tied rows that " + p.call.Func.Name + " sees")
	}
	return result
}
