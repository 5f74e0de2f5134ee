package bind

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

func (l *level) call(c *parse.FuncCall) plan.Expr {
	before, at := l.tallies(), c.Location
	args, names := l.arguments(c.Args)
	if c.WithinGroup {
		for i := range c.Order {
			args = append(args, l.expr(&c.Order[i].SortBy.Node))
		}
	}
	l.Meter.Charge(overloadSteps)
	options := typing.CallOptions{Names: names, Variadic: c.Variadic, Star: c.Star, WithinGroup: c.WithinGroup}
	value, err := l.typer.Call(nameOf(c.Funcname), args, options)
	call, isCall := value.(*plan.Call)
	isCall = isCall && err == nil
	isUndefined, decoration := isCall && isGuessed(call), decorationOf(c)
	if (err != nil || isUndefined) && len(args) == 1 && len(c.Funcname) == 1 && names == nil && decoration == "" {
		if field := l.ownField(args[0], c.Funcname.Last()); field != nil { // a(t) is t.a
			return field
		}
	}
	l.check(at, err)
	switch {
	case isUndefined && decoration != "" && call.Func.Kind == plan.Ordinary:
		call.Func = withKind(call.Func, plan.Aggregating)
	case isCall && len(args) == 1 && args[0] == value, !isCall: // it is a cast
		l.needUndecorated(c)
		return value
	}
	return l.finishCall(c, call, before)
}

// finishCall takes a call whose overload has been chosen. The tallies are from before its arguments were read.
func (l *level) finishCall(c *parse.FuncCall, call *plan.Call, before []tally) plan.Expr {
	if kind := call.Func.Kind; kind != plan.Aggregating && kind != plan.Windowing {
		l.needUndecorated(c)
		l.noteSet(call, c.Location)
		return call
	}
	aggregate := l.aggregate(c, call)
	switch {
	case c.Over != nil:
		return l.windowCall(c, aggregate, before[0])
	case call.Func.Kind == plan.Windowing:
		l.failf(c.Location, "window function %s requires an OVER clause", call.Func.Name)
	}
	return l.noteAggregate(aggregate, before, c.Location)
}

// isGuessed reports whether nothing is known of a call's function, not even what it returns.
func isGuessed(call *plan.Call) bool {
	return call.Func.Origin == plan.Undefined && call.Result.Kind == types.Foreign && call.Result.Name == ""
}

func withKind(f *plan.Function, kind plan.FunctionKind) *plan.Function {
	copied := *f
	copied.Kind = kind
	return &copied
}

// arguments also returns the names of the arguments, with "" for those by position. It is nil if all are.
func (l *level) arguments(list []parse.Node) (args []plan.Expr, names []string) {
	for i := range list {
		named := list[i].NamedArgExpr
		if named == nil {
			if names != nil {
				l.failf(list[i].At(), "positional argument cannot follow named argument")
			}
			args = append(args, l.expr(&list[i]))
			continue
		}
		l.charge(i / 8)
		if slices.Contains(names, named.Name) {
			l.failf(named.Location, "argument name %q used more than once", named.Name)
		}
		if names == nil {
			names = make([]string, len(list))
		}
		args, names[i] = append(args, l.expr(&named.Arg)), named.Name
	}
	return args, names
}

// decorationOf names a part of a call that only an aggregate or a window function may have, or returns "".
func decorationOf(c *parse.FuncCall) string {
	switch {
	case c.Star:
		return c.Funcname.Last() + "(*)"
	case c.Distinct:
		return "DISTINCT"
	case c.WithinGroup:
		return "WITHIN GROUP"
	case c.Order != nil:
		return "ORDER BY"
	case c.Filter != nil:
		return "FILTER"
	case c.Over != nil:
		return "OVER"
	}
	return ""
}

func (b *Binder) needUndecorated(c *parse.FuncCall) {
	switch decoration := decorationOf(c); decoration {
	case "":
	case "OVER":
		b.failf(c.Location, "OVER specified, but %s is not a window function nor an aggregate function",
			c.Funcname.Last())
	default:
		b.failf(c.Location, "%s specified, but %s is not an aggregate function", decoration, c.Funcname.Last())
	}
}

func (l *level) noteSet(call *plan.Call, at int) {
	if !call.Func.ReturnsSet {
		return
	}
	if !l.clause.sets {
		l.failf(at, "set-returning functions are not allowed in %s", l.clause.name)
	}
	l.counts.sets++
}

// callOnValue binds value.name as name(value). It returns nil if no function that is known fits.
func (l *level) callOnValue(name string, value plan.Expr, at int) plan.Expr {
	l.Meter.Charge(overloadSteps)
	result, err := l.typer.Call(plan.Name{Name: name}, []plan.Expr{value}, typing.CallOptions{})
	if err != nil {
		return nil
	}
	call, isCall := result.(*plan.Call)
	switch {
	case !isCall || result == value:
		return result
	case isGuessed(call):
		return nil
	}
	// The value has been read already, so an aggregate must be told what it mentions.
	before, mentioned := l.tallies(), plan.FreeRanges(value)
	for owner := l; owner != nil; owner = owner.outer {
		if slices.ContainsFunc(owner.items, func(it *item) bool { return slices.Contains(mentioned, it.rows) }) {
			owner.counts.columns++
		}
		if slices.Contains(mentioned, &owner.aggregation.results) {
			owner.counts.aggregates++
		}
	}
	return l.finishCall(&parse.FuncCall{Arguments: parse.Arguments{Place: parse.Place{Location: at}}}, call, before)
}
