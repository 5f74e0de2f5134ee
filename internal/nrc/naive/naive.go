// Package naive evaluates terms of NRC by nested loops, as their definitions say. It is trusted: it
// confirms counterexamples, and is the reference for the fast evaluator, package eval.
//
// It has no index, and remembers no result. Its one economy is to make each test as soon as the variables of
// that test have values, and to take those variables together. Without that, a join of fifty tables would never end.
package naive

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Eval returns the value of the expression e. The instance must give each free variable a value of its type.
// The error is the meter's, or says that a value is missing.
func Eval(meter *work.Meter, e *nrc.Expr, instance nrc.Instance) (v nrc.Value, err error) {
	err = work.Run(func() { v = newEvaluator(meter, instance).value(e) })
	return v, err
}

// Holds is Eval for a formula.
func Holds(meter *work.Meter, f *nrc.Expr, instance nrc.Instance) (holds bool, err error) {
	err = work.Run(func() { holds = newEvaluator(meter, instance).holds(f) })
	return holds, err
}

type evaluator struct {
	meter       *work.Meter
	free, bound nrc.Instance
	schedules   map[*nrc.Expr]schedule // of each loop
}

func newEvaluator(meter *work.Meter, instance nrc.Instance) *evaluator {
	return &evaluator{meter: meter, free: instance, bound: nrc.Instance{}, schedules: map[*nrc.Expr]schedule{}}
}

func (ev *evaluator) value(e *nrc.Expr) nrc.Value {
	ev.meter.Charge(1)
	switch e.Op {
	case nrc.OpVar:
		return ev.variable(e.Var)
	case nrc.OpConst:
		return nrc.AtomValue(e.Atom)
	case nrc.OpField:
		return ev.value(e.Args[0]).Items()[e.Index]
	case nrc.OpRecord:
		return nrc.RecordValue(ev.values(e.Args)...)
	case nrc.OpSet:
		return nrc.SetValue(ev.values(e.Args)...)
	case nrc.OpFor:
		return ev.comprehension(e)
	case nrc.OpUnion:
		return ev.union(ev.values(e.Args))
	case nrc.OpFlatten:
		return ev.union(ev.value(e.Args[0]).Items())
	case nrc.OpIntersect:
		return ev.filter(e, true)
	case nrc.OpMinus:
		return ev.filter(e, false)
	case nrc.OpGet:
		if items := ev.value(e.Args[0]).Items(); len(items) == 1 {
			return items[0]
		}
		return ev.value(nrc.Default(e.Type))
	case nrc.OpIf:
		if ev.holds(e.Args[0]) {
			return ev.value(e.Args[1])
		}
		return ev.value(e.Args[2])
	case nrc.OpLet:
		defer ev.bind(e.Binders[0].Var, ev.value(e.Binders[0].Source))()
		return ev.value(e.Args[0])
	}
	panic(fmt.Sprintf("naive: operator %d makes no expression", e.Op))
}

func (ev *evaluator) holds(f *nrc.Expr) bool {
	ev.meter.Charge(1)
	stop := func() bool { return false }
	switch f.Op {
	case nrc.OpEqual:
		return ev.value(f.Args[0]).Compare(ev.value(f.Args[1])) == 0
	case nrc.OpIn:
		return ev.value(f.Args[1]).Contains(ev.value(f.Args[0]))
	case nrc.OpSubset:
		return len(ev.filter(f, false).Items()) == 0
	case nrc.OpNot:
		return !ev.holds(f.Args[0])
	case nrc.OpAnd:
		return !slices.ContainsFunc(f.Args, func(part *nrc.Expr) bool { return !ev.holds(part) })
	case nrc.OpOr:
		return slices.ContainsFunc(f.Args, ev.holds)
	case nrc.OpImplies:
		return !ev.holds(f.Args[0]) || ev.holds(f.Args[1])
	case nrc.OpIff:
		return ev.holds(f.Args[0]) == ev.holds(f.Args[1])
	case nrc.OpExists:
		return !ev.loop(f, test{f.Args[0], true}, stop)
	case nrc.OpForall:
		return ev.loop(f, test{f.Args[0], false}, stop)
	}
	panic(fmt.Sprintf("naive: operator %d makes no formula", f.Op))
}

func (ev *evaluator) variable(v *nrc.Var) nrc.Value {
	if value, ok := ev.bound[v]; ok {
		return value
	}
	value, ok := ev.free[v]
	if !ok {
		work.Stop(fmt.Errorf("no value for %s", nrc.QuoteName(v.Name)))
	}
	return value
}

// bind gives v a value, until undo is called.
func (ev *evaluator) bind(v *nrc.Var, value nrc.Value) (undo func()) {
	outer, had := ev.bound[v]
	ev.bound[v] = value
	if had {
		return func() { ev.bound[v] = outer }
	}
	return func() { delete(ev.bound, v) }
}

func (ev *evaluator) values(exprs []*nrc.Expr) []nrc.Value {
	values := make([]nrc.Value, len(exprs))
	for i, e := range exprs {
		values[i] = ev.value(e)
	}
	return values
}

func (ev *evaluator) set(items []nrc.Value) nrc.Value {
	ev.meter.Charge(work.Steps(2 * len(items)))
	return nrc.SetValue(items...)
}

func (ev *evaluator) union(sets []nrc.Value) nrc.Value {
	var items []nrc.Value
	for _, set := range sets {
		items = append(items, set.Items()...)
	}
	return ev.set(items)
}

// filter returns the items of the first operand of e that are in the second, or those that are not.
func (ev *evaluator) filter(e *nrc.Expr, inside bool) nrc.Value {
	first, second := ev.value(e.Args[0]), ev.value(e.Args[1])
	var items []nrc.Value
	for _, item := range first.Items() {
		ev.meter.Charge(2)
		if second.Contains(item) == inside {
			items = append(items, item)
		}
	}
	return ev.set(items)
}

func (ev *evaluator) comprehension(e *nrc.Expr) nrc.Value {
	const spare = 1024 // repeats are dropped now and then, so that they cannot fill the memory
	var items []nrc.Value
	distinct := 0
	ev.loop(e, test{e.Args[1], true}, func() bool {
		items = append(items, ev.value(e.Args[0]))
		if len(items) > 2*distinct+spare {
			items = ev.set(items).Items()
			distinct = len(items)
		}
		return true
	})
	return ev.set(items)
}
