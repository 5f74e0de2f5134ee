package bind

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

func (l *level) operation(e *parse.Operator) plan.Expr {
	name, at := nameOf(e.Name), e.Location
	switch e.Kind {
	case "AEXPR_OP_ANY", "AEXPR_OP_ALL":
		return l.overArray(name, l.expr(e.Lexpr), l.expr(e.Rexpr), e.Kind == "AEXPR_OP_ALL", at)
	case "AEXPR_DISTINCT":
		return l.differs(e)
	case "AEXPR_NOT_DISTINCT":
		differs := l.differs(e)
		if test, ok := differs.(*plan.Is); ok {
			return nullTest(test.Arg, true)
		}
		return not(differs)
	case "AEXPR_NULLIF":
		return &plan.NullIf{Equal: l.equality(l.expr(e.Lexpr), l.expr(e.Rexpr), "NULLIF", at)}
	case "AEXPR_IN":
		return l.inList(e)
	case "AEXPR_BETWEEN", "AEXPR_NOT_BETWEEN", "AEXPR_BETWEEN_SYM", "AEXPR_NOT_BETWEEN_SYM":
		return l.between(e)
	}
	var left plan.Expr
	if e.Lexpr != nil {
		left = l.expr(e.Lexpr)
		if link := e.Rexpr.SubLink; e.Lexpr.RowExpr != nil && link != nil && link.SubLinkType == "EXPR_SUBLINK" {
			return l.compareWithQuery(name, left.(*plan.Row), link, at)
		}
	}
	right := l.expr(e.Rexpr)
	if e.Lexpr != nil && e.Lexpr.RowExpr != nil && e.Rexpr.RowExpr != nil {
		return l.compareRows(name, left.(*plan.Row).Fields, right.(*plan.Row).Fields, at)
	}
	call := l.operator(name, left, right, at)
	l.noteSet(call, at)
	return call
}

func (b *Binder) operator(name plan.Name, left, right plan.Expr, at int) *plan.Call {
	b.Meter.Charge(overloadSteps)
	call, err := b.typer.Operator(name, left, right)
	b.check(at, err)
	return call
}

// test applies an operator that must give a Boolean.
func (b *Binder) test(name plan.Name, left, right plan.Expr, construct string, at int) plan.Expr {
	call := b.operator(name, left, right, at)
	if call.Func.ReturnsSet {
		b.failf(at, "argument of %s must not return a set", construct)
	}
	return b.demand(call, types.Builtin("bool"), construct, at)
}

func yieldsBoolean(call *plan.Call) bool {
	return !call.Func.ReturnsSet && (call.Result.Is("bool") || isGuessed(call))
}

func (b *Binder) equality(left, right plan.Expr, construct string, at int) *plan.Call {
	call := b.operator(plan.Name{Name: "="}, left, right, at)
	if !yieldsBoolean(call) {
		b.failf(at, "%s requires = operator to yield boolean", construct)
	}
	return call
}

// operand is a bound expression, and whether it was written as a row, which is compared field by field.
type operand struct {
	value plan.Expr
	isRow bool
}

func (l *level) operand(construct string, n *parse.Node) operand {
	return operand{l.single(construct, n), n.RowExpr != nil}
}

// member binds an operand of IN, ANY or ALL. There, unlike beside an operator, a row that is cast still counts as one.
func (l *level) member(n *parse.Node) operand {
	value := l.expr(n)
	row, _ := value.(*plan.Row)
	return operand{value, l.constructed[row] && (n.RowExpr != nil || n.TypeCast != nil)}
}

func (o operand) fields() []plan.Expr { return o.value.(*plan.Row).Fields }

func (b *Binder) compare(operator string, left, right operand, construct string, at int) plan.Expr {
	if left.isRow && right.isRow {
		return b.compareRows(plan.Name{Name: operator}, left.fields(), right.fields(), at)
	}
	return b.test(plan.Name{Name: operator}, left.value, right.value, construct, at)
}

func (b *Binder) needEqualLengths(left, right []plan.Expr, at int) {
	if len(left) != len(right) {
		b.failf(at, "unequal number of entries in row expressions")
	}
}

// compareRows writes out a comparison of two rows.
func (b *Binder) compareRows(name plan.Name, left, right []plan.Expr, at int) plan.Expr {
	b.needEqualLengths(left, right, at)
	if len(left) == 0 {
		b.failf(at, "cannot compare rows of zero length")
	}
	if slices.ContainsFunc(left, hasSets) || slices.ContainsFunc(right, hasSets) {
		b.failf(at, "row comparison operator must not return a set")
	}
	pair := func(operator string, i int) plan.Expr {
		return b.test(plan.Name{Schema: name.Schema, Name: operator}, left[i], right[i], "a row comparison", at)
	}
	switch last := len(left) - 1; name.Name {
	case "=", "<>":
		tests := make([]plan.Expr, len(left))
		for i := range tests {
			tests[i] = pair(name.Name, i)
		}
		if name.Name == "=" {
			return connect(plan.And, plan.AsRows, tests)
		}
		return connect(plan.Or, plan.AsRows, tests)
	case "<", "<=", ">", ">=": // the first pair that is not equal decides
		rest := pair(name.Name, last)
		for i := last - 1; i >= 0; i-- {
			tie := &plan.Logic{Op: plan.And, Args: []plan.Expr{pair("=", i), rest}}
			rest = connect(plan.Or, plan.AsRows, []plan.Expr{pair(name.Name[:1], i), tie})
		}
		return rest
	}
	if len(left) > 1 {
		b.failf(at, "could not determine interpretation of row comparison operator %s", name.Name)
	}
	return pair(name.Name, 0)
}

// differs binds IS DISTINCT FROM.
func (l *level) differs(e *parse.Operator) plan.Expr {
	const construct = "IS DISTINCT FROM"
	left, right := l.expr(e.Lexpr), l.expr(e.Rexpr)
	isNull := func(n *parse.Node) bool { return n.Const != nil && n.Const.Isnull }
	// A comparison with NULL needs no equality. But IS NULL would look at the fields of a composite value.
	plain := func(value plan.Expr) bool { return kindOf(value) != types.Composite && kindOf(value) != types.Foreign }
	switch {
	case isNull(e.Rexpr) && plain(left):
		return nullTest(left, false)
	case isNull(e.Lexpr) && plain(right):
		return nullTest(right, false)
	case e.Lexpr.RowExpr == nil || e.Rexpr.RowExpr == nil:
		return &plan.Differs{Equal: l.equality(left, right, construct, e.Location)}
	}
	lefts, rights := left.(*plan.Row).Fields, right.(*plan.Row).Fields
	l.needEqualLengths(lefts, rights, e.Location)
	tests := make([]plan.Expr, len(lefts))
	for i := range tests {
		tests[i] = &plan.Differs{Equal: l.equality(lefts[i], rights[i], construct, e.Location)}
	}
	return connect(plan.Or, plan.Plainly, tests)
}

func (l *level) between(e *parse.Operator) plan.Expr {
	bounds := e.Rexpr.List.Items
	value, low, high := l.operand("AND", e.Lexpr), l.operand("AND", &bounds[0]), l.operand("AND", &bounds[1])
	within, either, fromLow, fromHigh := plan.And, plan.Or, ">=", "<="
	if strings.Contains(e.Kind, "NOT") {
		within, either, fromLow, fromHigh = plan.Or, plan.And, "<", ">"
	}
	bounded := func(low, high operand) plan.Expr {
		return connect(within, plan.AsBetween, []plan.Expr{
			l.compare(fromLow, value, low, "BETWEEN", e.Location),
			l.compare(fromHigh, value, high, "BETWEEN", e.Location),
		})
	}
	if strings.HasSuffix(e.Kind, "_SYM") {
		return connect(either, plan.Plainly, []plan.Expr{bounded(low, high), bounded(high, low)})
	}
	return bounded(low, high)
}

// inList binds IN with a list. Two or more items that do not depend on the row
// first get the type that they have in common with the left side, if there is one.
func (l *level) inList(e *parse.Operator) plan.Expr {
	left, list := l.member(e.Lexpr), e.Rexpr.List.Items
	items, fixed := make([]operand, len(list)), []plan.Expr{left.value}
	var positions []int
	asArray := make([]bool, len(list))
	for i := range list {
		before := l.counts.columns
		items[i] = l.member(&list[i])
		if l.counts.columns == before {
			fixed, positions = append(fixed, items[i].value), append(positions, i)
		}
	}
	if len(positions) > 1 {
		t, converted, err := l.typer.Common("IN", fixed)
		if err == nil && t.Name != "" && t.Kind != types.Foreign && !t.Is("record") { // so it has an array type
			for i, position := range positions {
				items[position], asArray[position] = operand{value: converted[i+1]}, true
			}
		}
	}
	logic := &plan.Logic{Op: plan.Or, Spelling: plan.AsIn}
	if e.Name.Last() == "<>" {
		logic.Op = plan.And
	}
	for i, item := range items {
		test := l.compare(e.Name.Last(), left, item, "IN", list[i].At())
		if l.counts.sets > 0 && !asArray[i] && hasSets(test) {
			l.failf(e.Location, "argument of IN must not return a set")
		}
		if left.isRow && item.isRow {
			logic.Spelling = plan.Plainly
		}
		logic.Args = append(logic.Args, test)
	}
	return logic
}

// overArray binds ANY or ALL over an array.
func (b *Binder) overArray(name plan.Name, left, array plan.Expr, all bool, at int) plan.Expr {
	if isUnknown(array) { // the operator says what its elements are
		element := b.resolved(b.operator(name, left, null(), at).Args[1], at).Type().Unmodified()
		if element.Plain().Kind == types.Array {
			b.failf(at, "could not find array type for data type %s", element)
		}
		array = b.coerce(array, types.ArrayOf(element), plan.Implicitly, at)
	}
	t := array.Type().Plain()
	element := undefined()
	switch {
	case t.Kind == types.Array, t.Is("int2vector", "oidvector"):
		element = elementOf(t)
	case t.Kind != types.Foreign:
		b.failf(at, "op ANY/ALL (array) requires array on right side")
	}
	over := &plan.Range{}
	call := b.operator(name, left, addColumn(over, "element", element), at)
	if !yieldsBoolean(call) {
		b.failf(at, "op ANY/ALL (array) requires operator to yield boolean")
	}
	return &plan.Quantified{
		All: all, Over: over, Array: array, Test: b.demand(call, types.Builtin("bool"), "ANY/ALL", at),
	}
}
