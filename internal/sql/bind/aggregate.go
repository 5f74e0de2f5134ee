package bind

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// aggregation is the aggregates and the GROUPING calls that belong to a level.
// Until its groups are laid out, the columns of two ranges stand in for them.
type aggregation struct {
	calls          exprSet
	maskCalls      []maskCall
	results, masks plan.Range
}

// maskCall is a call of GROUPING.
type maskCall struct {
	args []plan.Expr
	at   int
}

// aggregate binds the rest of a call of an aggregate or a window function, all but OVER.
func (l *level) aggregate(c *parse.FuncCall, call *plan.Call) *plan.Aggregate {
	a := &plan.Aggregate{Func: call.Func, Args: call.Args, Result: call.Result}
	a.Distinct, a.WithinGroup = c.Distinct, c.WithinGroup
	if call.Func.Kind == plan.Aggregating && len(call.Args) == 0 && !c.Star {
		l.failf(c.Location, "%s(*) must be used to call a parameterless aggregate function", call.Func.Name)
	}
	if c.WithinGroup {
		direct := len(call.Args) - len(c.Order)
		a.Args = slices.Clip(call.Args[:direct])
		for i, value := range call.Args[direct:] {
			a.Order = append(a.Order, l.sortKey(&c.Order[i].SortBy, l.resolved(value, c.Location)))
		}
	} else {
		a.Order = l.sortKeys(c.Order)
	}
	a.Filter = l.condition(inFilter, "FILTER", c.Filter)
	if a.Distinct {
		l.checkDistinct(a, c.Location)
	}
	return a
}

func (b *Binder) checkDistinct(a *plan.Aggregate, at int) {
	var args exprSet
	for i := range a.Args {
		a.Args[i] = b.resolved(a.Args[i], at)
		b.needEquality(a.Args[i].Type(), at)
		b.needOrder(a.Args[i].Type(), at)
		args.add(b.Meter, a.Args[i])
	}
	for i, key := range a.Order {
		if args.find(b.Meter, key.Value) >= 0 {
			continue
		}
		// A key may name an argument that had to be converted. It then sorts by the converted value.
		position := slices.IndexFunc(a.Args, func(arg plan.Expr) bool {
			cast, ok := arg.(*plan.Cast)
			return ok && cast.Implicit && plan.Equal(cast.Arg, key.Value)
		})
		if position < 0 {
			b.failf(at, "in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list")
		}
		a.Order[i].Value = a.Args[position]
	}
}

// ownerOf returns the level that an aggregate belongs to: the nearest whose columns its
// arguments mention, or else this one. The tallies are from before the arguments were read.
func (l *level) ownerOf(what string, before []tally, at int) *level {
	switch {
	case l.counts.sets != before[0].sets:
		l.failf(at, "aggregate function calls cannot contain set-returning function calls")
	case l.counts.windows != before[0].windows:
		l.failf(at, "aggregate function calls cannot contain window function calls")
	}
	owner := l
	for candidate, i := l, 0; candidate != nil; candidate, i = candidate.outer, i+1 {
		mentioned := candidate.counts.columns != before[i].columns
		if candidate.counts.aggregates != before[i].aggregates && (candidate == l || mentioned) {
			l.failf(at, "aggregate function calls cannot be nested")
		}
		if mentioned {
			owner = candidate
			break
		}
	}
	if !owner.clause.aggregates {
		l.failf(at, "%s are not allowed in %s", what, owner.clause.name)
	}
	owner.counts.aggregates++
	return owner
}

func isVolatile(n plan.Node) bool { return plan.DependenceOf(n).Volatility == plan.Volatile }

// share returns the position of a call among some others, and adds it if it is new. Two
// volatile calls stay two, except where a later clause repeats one in order to refer to it.
func (l *level) share(calls *exprSet, call plan.Node) (position int, isNew bool) {
	position, isNew = calls.intern(l.Meter, call)
	if !isNew && l.clause != inOrderBy && l.clause != inDistinctOn && isVolatile(call) {
		return calls.add(l.Meter, call), true
	}
	return position, isNew
}

// noteAggregate gives an aggregate to its level, and returns its stand-in.
func (l *level) noteAggregate(a *plan.Aggregate, before []tally, at int) plan.Expr {
	owner := l.ownerOf("aggregate functions", before, at)
	results := &owner.aggregation.results
	position, isNew := owner.share(&owner.aggregation.calls, a)
	if isNew {
		addColumn(results, a.Func.Name, a.Result)
	}
	return &plan.ColumnRef{Range: results, Index: position}
}

// mask binds GROUPING(…).
func (l *level) mask(g *parse.Arguments) plan.Expr {
	if len(g.Args) > maxMask {
		l.failf(g.Location, "GROUPING must have fewer than %d arguments", maxMask+1)
	}
	before := l.tallies()
	args := l.exprs(g.Args)
	own := &l.ownerOf("grouping operations", before, g.Location).aggregation
	l.charge(len(own.maskCalls))
	for i, known := range own.maskCalls {
		if slices.EqualFunc(known.args, args, func(a, b plan.Expr) bool { return plan.Equal(a, b) }) {
			return &plan.ColumnRef{Range: &own.masks, Index: i}
		}
	}
	own.maskCalls = append(own.maskCalls, maskCall{args, g.Location})
	return addColumn(&own.masks, "grouping", types.Builtin("int4"))
}
