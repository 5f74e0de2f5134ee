package eval_test

import (
	"maps"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// naive is the reference evaluator: nested loops, and nothing clever.
func naive(e *nrc.Expr, env nrc.Instance) nrc.Value {
	arg := func(i int) nrc.Value { return naive(e.Args[i], env) }
	var items []nrc.Value
	switch e.Op {
	case nrc.OpVar:
		return env[e.Var]
	case nrc.OpConst:
		return nrc.AtomValue(e.Atom)
	case nrc.OpField:
		return arg(0).Items()[e.Index]
	case nrc.OpRecord, nrc.OpSet:
		for i := range e.Args {
			items = append(items, arg(i))
		}
		if e.Op == nrc.OpRecord {
			return nrc.RecordValue(items...)
		}
	case nrc.OpFor:
		for _, env := range bindings(e.Binders, env) {
			if naiveHolds(e.Args[1], env) {
				items = append(items, naive(e.Args[0], env))
			}
		}
	case nrc.OpUnion:
		items = slices.Concat(arg(0).Items(), arg(1).Items())
	case nrc.OpMinus, nrc.OpIntersect:
		other := arg(1)
		for _, item := range arg(0).Items() {
			if member(item, other) == (e.Op == nrc.OpIntersect) {
				items = append(items, item)
			}
		}
	case nrc.OpFlatten:
		for _, set := range arg(0).Items() {
			items = append(items, set.Items()...)
		}
	case nrc.OpGet:
		if items = arg(0).Items(); len(items) == 1 {
			return items[0]
		}
		return naive(nrc.Default(e.Type), nil)
	case nrc.OpIf:
		if naiveHolds(e.Args[0], env) {
			return arg(1)
		}
		return arg(2)
	case nrc.OpLet:
		return naive(e.Args[0], with(env, e.Binders[0].Var, naive(e.Binders[0].Source, env)))
	default:
		panic("not an expression")
	}
	return nrc.SetValue(items...)
}

func naiveHolds(f *nrc.Expr, env nrc.Instance) bool {
	arg := func(i int) nrc.Value { return naive(f.Args[i], env) }
	holds := func(part *nrc.Expr) bool { return naiveHolds(part, env) }
	switch f.Op {
	case nrc.OpEqual:
		return arg(0).Compare(arg(1)) == 0
	case nrc.OpIn:
		return member(arg(0), arg(1))
	case nrc.OpSubset:
		return len(naive(nrc.Minus(f.Args[0], f.Args[1]), env).Items()) == 0
	case nrc.OpNot:
		return !holds(f.Args[0])
	case nrc.OpAnd:
		return !slices.ContainsFunc(f.Args, func(part *nrc.Expr) bool { return !holds(part) })
	case nrc.OpOr:
		return slices.ContainsFunc(f.Args, holds)
	case nrc.OpImplies:
		return !holds(f.Args[0]) || holds(f.Args[1])
	case nrc.OpIff:
		return holds(f.Args[0]) == holds(f.Args[1])
	case nrc.OpForall:
		return !naiveHolds(nrc.Exists(f.Binders, nrc.Not(f.Args[0])), env)
	case nrc.OpExists:
		return slices.ContainsFunc(bindings(f.Binders, env), func(env nrc.Instance) bool { return naiveHolds(f.Args[0], env) })
	}
	panic("not a formula")
}

func member(item, set nrc.Value) bool {
	return slices.ContainsFunc(set.Items(), func(v nrc.Value) bool { return v.Compare(item) == 0 })
}

func bindings(binders []nrc.Binder, env nrc.Instance) (all []nrc.Instance) {
	if len(binders) == 0 {
		return []nrc.Instance{env}
	}
	for _, row := range naive(binders[0].Source, env).Items() {
		all = append(all, bindings(binders[1:], with(env, binders[0].Var, row))...)
	}
	return all
}

func with(env nrc.Instance, v *nrc.Var, value nrc.Value) nrc.Instance {
	env = maps.Clone(env)
	env[v] = value
	return env
}
