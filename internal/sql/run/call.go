package run

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/scalar"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func (in *Interpreter) call(e *plan.Call, args []value.Value) value.Value {
	in.meter.Charge(4)
	f := e.Func
	switch {
	case f.Origin == plan.Builtin && f.Volatility == plan.Volatile:
		return in.told(nil, value.CannotTell("the value of "+f.Name+", which is volatile"))
	case f.Origin == plan.Builtin:
		return in.told(scalar.Call(e, args))
	case skips(e, args):
		return nil
	case f.Variadic && !e.Variadic:
		return in.unknown(f)
	}
	return in.apply(f, args)
}

// skips reports whether a function is not called, since it is strict and an argument is NULL.
// A NULL among the arguments that a variadic one gathers does not count.
func skips(e *plan.Call, args []value.Value) bool {
	if e.Func.Variadic && !e.Variadic {
		args = args[:min(len(args), len(e.Func.Args)-1)]
	}
	return e.Func.Strict && slices.ContainsFunc(args, func(v value.Value) bool { return v == nil })
}

// apply evaluates the body of a function that is not built in.
func (in *Interpreter) apply(f *plan.Function, args []value.Value) (result value.Value) {
	body := cmp.Or(f.Body, f.Inner)
	if body == nil || f.ReturnsSet || in.depth >= maxDepth {
		return in.unknown(f)
	}
	params := in.db.Params
	in.db.Params, in.depth = args, in.depth+1
	defer func() { in.db.Params, in.depth = params, in.depth-1 }()
	blaming(inFunction(f), func() { result = in.expr(body, nil) })
	return result
}

// unknown is the value of a function whose code is not followed.
func (in *Interpreter) unknown(f *plan.Function) value.Value {
	if f.Origin == plan.Defined {
		blaming(inFunction(f), func() { in.told(nil, value.CannotTell("what its code returns")) })
	}
	return in.told(nil, value.CannotTell("what "+f.Name+" returns, which the input does not define"))
}

func (in *Interpreter) cast(e *plan.Cast, arg value.Value) value.Value {
	switch {
	case e.Func == nil || e.Func.Origin == plan.Builtin:
		return in.told(scalar.Cast(e, arg))
	case arg == nil && e.Func.Strict:
		return nil
	}
	return in.unknown(e.Func)
}

// calls returns the rows of some calls that run side by side.
func (in *Interpreter) calls(r *plan.Range, c *plan.Calls, s scope) []value.Row {
	lists := make([][]value.Value, len(c.Items))
	length := 0
	for i, item := range c.Items {
		lists[i] = in.callRows(item.Value, s, c.Ordinality || len(c.Items) > 1)
		length = max(length, len(lists[i]))
	}
	rows := make([]value.Row, length)
	for n := range rows {
		in.counted(n)
		for i, item := range c.Items {
			var v value.Value
			if n < len(lists[i]) {
				v = lists[i][n]
			}
			switch {
			case !item.Spread:
				rows[n] = append(rows[n], v)
			case v == nil:
				rows[n] = append(rows[n], make(value.Row, len(item.Value.Type().Plain().Fields))...)
			default:
				rows[n] = append(rows[n], v.(value.Record)...)
			}
		}
		if c.Ordinality {
			rows[n] = append(rows[n], value.Int(n+1))
		}
		if len(rows[n]) != len(r.Columns) {
			cannotTell("the columns that a function returns")
		}
	}
	return rows
}

// callRows returns the values of an item of Calls. If they are numbered, or set beside others, their order matters.
func (in *Interpreter) callRows(e plan.Expr, s scope, orderMatters bool) []value.Value {
	call, ok := e.(*plan.Call)
	if !ok || !call.Func.ReturnsSet {
		return []value.Value{in.expr(e, s)}
	}
	args := in.exprs(call.Args, s)
	if call.Func.Origin != plan.Builtin {
		if skips(call, args) {
			return nil
		}
		return []value.Value{in.unknown(call.Func)}
	}
	if orderMatters && !scalar.RowsOrdered(args) {
		cannotTell("the positions in an array that was aggregated with no ORDER BY")
	}
	values, err := scalar.Rows(call, args)
	in.told(nil, err)
	return values
}
