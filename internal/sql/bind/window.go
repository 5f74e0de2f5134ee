package bind

import (
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// windowing is the windows of a level.
type windowing struct {
	named   map[string]*namedWindow
	calls   exprSet
	results plan.Range
	unused  []plan.Expr // what the WINDOW clause mentions, which must be grouped even if no call uses it
}

// namedWindow is an item of a WINDOW clause. It is bound when it is first needed.
type namedWindow struct {
	*parse.Window
	bound *plan.WindowCall // without a function
}

func (l *level) declareWindows(s *parse.Select) {
	l.windowing.named = map[string]*namedWindow{}
	for i := range s.WindowClause {
		w := &s.WindowClause[i].WindowDef
		switch {
		case l.windowing.named[w.Name] != nil:
			l.failf(w.Location, "window %q is already defined", w.Name)
		case w.Refname != "" && l.windowing.named[w.Refname] == nil:
			l.failf(w.Location, "window %q does not exist", w.Refname)
		}
		l.windowing.named[w.Name] = &namedWindow{Window: w}
	}
}

func (l *level) finishWindows(s *parse.Select, q *plan.Query) {
	own := &l.windowing
	for i := range s.WindowClause {
		w := l.windowNamed(s.WindowClause[i].WindowDef.Name, 0).bound
		own.unused = append(own.unused, w.Partition...)
		for _, key := range w.Sort {
			own.unused = append(own.unused, key.Value)
		}
	}
	if own.calls.list != nil {
		q.Windows = &plan.Windows{Range: &own.results}
		for _, call := range own.calls.list {
			q.Windows.Calls = append(q.Windows.Calls, call.(*plan.WindowCall))
		}
	}
}

// windowCall binds OVER. The tally is from before the arguments were read.
func (l *level) windowCall(c *parse.FuncCall, a *plan.Aggregate, before tally) plan.Expr {
	at := c.Location
	switch {
	case !l.clause.windows:
		l.failf(at, "window functions are not allowed in %s", l.clause.name)
	case l.counts.windows != before.windows:
		l.failf(at, "window function calls cannot be nested")
	case l.counts.sets != before.sets:
		l.failf(at, "window function calls cannot contain set-returning function calls")
	case a.WithinGroup:
		l.failf(at, "OVER is not supported for ordered-set aggregate %s", a.Func.Name)
	case a.Distinct:
		l.failf(at, "DISTINCT is not implemented for window functions")
	case a.Order != nil:
		l.failf(at, "aggregate ORDER BY is not implemented for window functions")
	case a.Filter != nil && a.Func.Kind == plan.Windowing:
		l.failf(at, "FILTER is not implemented for non-aggregate window functions")
	}
	var call plan.WindowCall
	if c.Over.Name != "" {
		call = *l.windowNamed(c.Over.Name, c.Over.Location).bound
	} else {
		call = *l.window(c.Over)
	}
	call.Aggregate = *a
	l.counts.windows++
	position, isNew := l.share(&l.windowing.calls, &call)
	if isNew {
		addColumn(&l.windowing.results, a.Func.Name, a.Result)
	}
	return &plan.ColumnRef{Range: &l.windowing.results, Index: position}
}

func (l *level) windowNamed(name string, at int) *namedWindow {
	w := l.windowing.named[name]
	if w == nil {
		l.failf(at, "window %q does not exist", name)
	}
	if w.bound == nil {
		w.bound = l.window(w.Window)
	}
	return w
}

func (l *level) window(w *parse.Window) *plan.WindowCall {
	defer l.enter(inWindow)()
	call := &plan.WindowCall{Sort: l.sortKeys(w.OrderClause)}
	for i, key := range l.exprs(w.PartitionClause) {
		key = l.resolved(key, w.Location)
		l.needEquality(key.Type(), w.PartitionClause[i].At())
		call.Partition = append(call.Partition, key)
	}
	if w.Refname != "" {
		base := l.windowNamed(w.Refname, w.Location)
		switch {
		case call.Partition != nil:
			l.failf(w.Location, "cannot override PARTITION BY clause of window %q", w.Refname)
		case call.Sort != nil && base.bound.Sort != nil:
			l.failf(w.Location, "cannot override ORDER BY clause of window %q", w.Refname)
		case base.FrameOptions&parse.FrameWritten != 0:
			l.failf(w.Location, "cannot copy window %q because it has a frame clause", w.Refname)
		case call.Sort == nil:
			call.Sort = base.bound.Sort
		}
		call.Partition = base.bound.Partition
	}
	call.Frame = frameOf(w.FrameOptions)
	if call.Frame.Unit == plan.ByGroups && call.Sort == nil {
		l.failf(w.Location, "GROUPS mode requires an ORDER BY clause")
	}
	call.Frame.Start.Offset, call.Frame.End.Offset = l.frameOffset(call, w.StartOffset),
		l.frameOffset(call, w.EndOffset)
	return call
}

// frameOf returns a frame without its offsets.
func frameOf(options parse.FrameOptions) (frame plan.Frame) {
	has := func(flag parse.FrameOptions) bool { return options&flag != 0 }
	bound := func(preceding, current, following parse.FrameOptions, unbounded plan.BoundKind) plan.Bound {
		switch {
		case has(preceding):
			return plan.Bound{Kind: plan.Preceding}
		case has(current):
			return plan.Bound{Kind: plan.CurrentRow}
		case has(following):
			return plan.Bound{Kind: plan.Following}
		}
		return plan.Bound{Kind: unbounded}
	}
	frame.Start = bound(parse.StartPreceding, parse.StartCurrentRow, parse.StartFollowing, plan.UnboundedPreceding)
	frame.End = bound(parse.EndPreceding, parse.EndCurrentRow, parse.EndFollowing, plan.UnboundedFollowing)
	switch {
	case has(parse.FrameRows):
		frame.Unit = plan.ByRows
	case has(parse.FrameGroups):
		frame.Unit = plan.ByGroups
	}
	switch {
	case has(parse.ExcludeCurrentRow):
		frame.Exclude = plan.ExcludeCurrentRow
	case has(parse.ExcludeGroup):
		frame.Exclude = plan.ExcludeGroup
	case has(parse.ExcludeTies):
		frame.Exclude = plan.ExcludeTies
	}
	return frame
}

func (l *level) frameOffset(call *plan.WindowCall, n *parse.Node) plan.Expr {
	switch {
	case n == nil:
		return nil
	case call.Frame.Unit == plan.ByRows:
		return l.demand(l.constantAt("ROWS", n), types.Builtin("int8"), "ROWS", n.At())
	case call.Frame.Unit == plan.ByGroups:
		return l.demand(l.constantAt("GROUPS", n), types.Builtin("int8"), "GROUPS", n.At())
	case len(call.Sort) != 1:
		l.failf(n.At(), "RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column")
	}
	const unsupported = "RANGE with offset PRECEDING/FOLLOWING is not supported for column type %s"
	offset, key := l.constantAt("RANGE", n), call.Sort[0].Value.Type().Plain()
	to := key.Unmodified()
	switch {
	case key.Kind == types.Foreign:
		return l.resolved(offset, n.At())
	case key.Is("int2", "int4") && offset.Type().Is("int2", "int4", "int8"):
		to = offset.Type().Plain()
	case key.Is("float4", "float8"):
		to = types.Builtin("float8")
	case key.Is("date", "time", "timetz", "timestamp", "timestamptz", "interval"):
		to = types.Builtin("interval")
	case !key.Is("int2", "int4", "int8", "numeric"):
		l.failf(n.At(), unsupported, to)
	}
	converted, err := l.typer.Coerce(offset, to, plan.Implicitly)
	if err != nil && !isUnknown(offset) {
		l.failf(n.At(), unsupported+" and offset type %s", key.Unmodified(), offset.Type().Unmodified())
	}
	l.check(n.At(), err)
	return converted
}
