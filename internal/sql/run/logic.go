package run

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func isTrue(v value.Value) bool  { return v == value.Bool(true) }
func isFalse(v value.Value) bool { return v == value.Bool(false) }

func not(v value.Value) value.Value {
	if v == nil {
		return nil
	}
	return value.Bool(isFalse(v))
}

// holds reports whether a row passes a condition, which may be absent.
func (in *Interpreter) holds(condition plan.Expr, s scope) bool {
	if condition == nil {
		return true
	}
	v := in.expr(condition, s)
	return isTrue(v) || v == nil && in.guessing
}

func passes(test plan.Predicate, v value.Value) bool {
	fields := []value.Value{v}
	if record, ok := v.(value.Record); ok {
		fields = record
	}
	switch test {
	case plan.IsNull:
		return !slices.ContainsFunc(fields, isPresent)
	case plan.IsNotNull:
		return !slices.ContainsFunc(fields, func(v value.Value) bool { return v == nil })
	case plan.IsTrue:
		return isTrue(v)
	case plan.IsNotTrue:
		return !isTrue(v)
	case plan.IsFalse:
		return isFalse(v)
	}
	return !isFalse(v)
}

// joined is the AND of some truth values if all is set, and otherwise their OR.
func joined(all bool, truths []value.Value) value.Value {
	var result value.Value = value.Bool(all)
	for _, v := range truths {
		if v == value.Bool(!all) {
			return v
		}
		if v == nil {
			result = nil
		}
	}
	return result
}

// logic evaluates every operand. One that cannot be told does not matter if another decides the result,
// provided that it cannot raise an error.
func (in *Interpreter) logic(e *plan.Logic, s scope) value.Value {
	if e.Op == plan.Not {
		return not(in.expr(e.Args[0], s))
	}
	var doubt error
	truths := make([]value.Value, len(e.Args))
	for i, arg := range e.Args {
		err := attempt(func() { truths[i] = in.expr(arg, s) })
		if err != nil && mayRaise(arg) {
			work.Stop(err)
		}
		if doubt == nil {
			doubt = err
		}
	}
	result := joined(e.Op == plan.And, truths)
	if doubt != nil && result == nil {
		work.Stop(doubt)
	}
	return result
}

func (in *Interpreter) quantified(e *plan.Quantified, s scope) value.Value {
	var rows []value.Row
	if e.Array == nil {
		rows = in.source(e.Over, s)
	} else {
		array := in.expr(e.Array, s)
		if array == nil {
			return nil
		}
		for _, element := range array.(value.Array).Items {
			rows = append(rows, value.Row{element})
		}
	}
	inner := s.with(e.Over, nil)
	truths := make([]value.Value, len(rows))
	for i, row := range rows {
		inner[len(s)].Row = row
		truths[i] = in.expr(e.Test, inner)
	}
	return joined(e.All, truths)
}
