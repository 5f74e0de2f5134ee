package run

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func (in *Interpreter) expr(e plan.Expr, s scope) value.Value {
	in.meter.Charge(1)
	switch e := e.(type) {
	case *plan.ColumnRef:
		return in.column(e, s)
	case *plan.Const:
		return in.constant(e)
	case *plan.Frozen:
		return in.told(nil, value.CannotTell(fmt.Sprintf("what '%s' meant when it was declared", e.Text)))
	case *plan.Param:
		if e.Number < 1 || e.Number > len(in.db.Params) {
			check(fmt.Errorf("there is no value for $%d", e.Number))
		}
		return in.db.Params[e.Number-1]
	case *plan.Call:
		return in.call(e, in.exprs(e.Args, s))
	case *plan.Cast:
		return in.cast(e, in.expr(e.Arg, s))
	case *plan.Logic:
		return in.logic(e, s)
	case *plan.Is:
		return value.Bool(passes(e.Test, in.expr(e.Arg, s)))
	case *plan.Differs:
		args := in.exprs(e.Equal.Args, s)
		if args[0] == nil || args[1] == nil {
			return value.Bool(args[0] != nil || args[1] != nil)
		}
		return not(in.call(e.Equal, args))
	case *plan.NullIf:
		args := in.exprs(e.Equal.Args, s)
		if args[0] != nil && args[1] != nil && isTrue(in.call(e.Equal, args)) {
			return nil
		}
		return args[0]
	case *plan.Case:
		for _, arm := range e.Arms {
			if isTrue(in.expr(arm.When, s)) {
				return in.expr(arm.Then, s)
			}
		}
		return in.expr(e.Else, s)
	case *plan.Coalesce:
		return in.coalesce(e, s)
	case *plan.Extreme:
		return in.extreme(e, s)
	case *plan.Row:
		return in.row(e, s)
	case *plan.Field:
		if whole := in.expr(e.Arg, s); whole != nil {
			return whole.(value.Record)[e.Index]
		}
		return nil
	case *plan.Array:
		return in.array(e.Items, in.exprs(e.Items, s), true)
	case *plan.Quantified:
		return in.quantified(e, s)
	case *plan.Subquery:
		return in.subquery(e, s)
	}
	return in.told(nil, value.CannotTell(fmt.Sprintf("an expression of the kind %T", e)))
}

func (in *Interpreter) exprs(list []plan.Expr, s scope) value.Row {
	row := make(value.Row, len(list))
	for i, e := range list {
		row[i] = in.expr(e, s)
	}
	return row
}

// told returns the value of a scalar step, or ends the evaluation with its error.
func (in *Interpreter) told(v value.Value, err error) value.Value {
	if err != nil && in.guessing && isUntold(err) {
		return nil
	}
	check(err)
	return v
}

func (in *Interpreter) column(e *plan.ColumnRef, s scope) value.Value {
	b := s.find(e.Range)
	switch {
	case b == nil:
		cannotTell("a column of " + e.Range.Alias + ", which has no row")
	case b.padded:
		return nil
	case b.Row[e.Index] == (either{}):
		return in.told(nil, value.CannotTell("which of two equal values GROUP BY keeps"))
	}
	return b.Row[e.Index]
}

func (in *Interpreter) constant(e *plan.Const) value.Value {
	v, known := in.constants[e]
	if known || e.Null {
		return v
	}
	v, err := value.Parse(e.Result, e.Text)
	if err == nil && len(e.Result.Plain().Modifiers) > 0 {
		v, err = value.Store(e.Result, v)
	}
	if err == nil {
		in.constants[e] = v
	}
	return in.told(v, err)
}

func (in *Interpreter) coalesce(e *plan.Coalesce, s scope) value.Value {
	for _, arg := range e.Args {
		if v := in.expr(arg, s); v != nil {
			return v
		}
	}
	return nil
}

// extreme keeps the first of equal arguments, as PostgreSQL does.
func (in *Interpreter) extreme(e *plan.Extreme, s scope) (best value.Value) {
	for _, v := range in.exprs(e.Args, s) {
		if v == nil {
			continue
		}
		if best == nil {
			best = v
			continue
		}
		order, err := value.Compare(e.Result, v, best)
		if err != nil {
			return in.told(nil, err)
		}
		if order != 0 && (order > 0) == e.Greatest {
			best = v
		}
	}
	return best
}

func (in *Interpreter) row(e *plan.Row, s scope) value.Value {
	fields := in.exprs(e.Fields, s)
	if e.Whole != nil {
		b := s.find(e.Whole)
		if b != nil && b.padded {
			return nil
		}
		if b == nil && !slices.ContainsFunc(fields, isPresent) {
			return in.told(nil, value.CannotTell("whether a whole row is NULL, or a row of NULLs"))
		}
	}
	return value.Record(fields)
}

func (in *Interpreter) subquery(e *plan.Subquery, s scope) value.Value {
	result := in.nested(e.Query, s)
	switch e.Kind {
	case plan.Exists:
		return value.Bool(len(result.Rows) > 0)
	case plan.Scalar:
		if len(result.Rows) == 0 {
			return nil
		}
		if len(result.Rows) > 1 && !in.guessing {
			check(errors.New("more than one row returned by a subquery used as an expression"))
		}
		return result.Rows[0][0]
	}
	ordered := isFixed(result.Rows, result.Runs)
	if !ordered && e.Query.Order != nil {
		return in.told(nil, value.CannotTell("the order of the ties in ARRAY(… ORDER BY …)"))
	}
	items := make([]value.Value, len(result.Rows))
	for i, row := range result.Rows {
		items[i] = row[0]
	}
	return in.array([]plan.Expr{e.Query.Outputs[0].Value}, items, ordered)
}

// array makes an array of the values that some expressions gave.
func (in *Interpreter) array(sources []plan.Expr, items []value.Value, ordered bool) value.Value {
	if len(sources) > 0 && sources[0].Type().Plain().Kind == types.Array {
		return in.told(nil, value.CannotTell("an array of arrays"))
	}
	return value.Array{Items: items, Unordered: !ordered}
}

func isPresent(v value.Value) bool { return v != nil }
