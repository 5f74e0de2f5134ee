package bind

import (
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

func (l *level) expr(n *parse.Node) plan.Expr {
	l.charge(1)
	switch {
	case n.ColumnRef != nil:
		return l.columnRef(n.ColumnRef)
	case n.Const != nil:
		return l.constant(n.Const)
	case n.ParamRef != nil:
		return l.param(n.ParamRef.Number, n.ParamRef.Location)
	case n.Operator != nil:
		return l.operation(n.Operator)
	case n.FuncCall != nil:
		return l.call(n.FuncCall)
	case n.TypeCast != nil:
		return l.cast(n.TypeCast)
	case n.CollateClause != nil:
		return l.collate(l.expr(&n.CollateClause.Arg), n.CollateClause.Collname, n.At())
	case n.BoolExpr != nil:
		return l.logic(n.BoolExpr)
	case n.NullTest != nil:
		return nullTest(l.expr(&n.NullTest.Arg), n.NullTest.Nulltesttype == "IS_NULL")
	case n.BooleanTest != nil:
		return l.booleanTest(n.BooleanTest)
	case n.SubLink != nil:
		return l.sublink(n.SubLink)
	case n.CaseExpr != nil:
		return l.caseOf(n.CaseExpr)
	case n.CoalesceExpr != nil:
		return l.coalesce(n.CoalesceExpr)
	case n.MinMaxExpr != nil:
		t, args := l.common(keywordOf(n), l.exprs(n.MinMaxExpr.Args), n.At())
		l.needOrder(t, n.At())
		return &plan.Extreme{Greatest: n.MinMaxExpr.Op == "IS_GREATEST", Args: args, Result: t}
	case n.RowExpr != nil:
		row := rowOf(l.expanded(n.RowExpr.Args))
		l.constructed[row] = true
		return row
	case n.Array != nil:
		return l.array(n.Array, types.Type{})
	case n.Indirection != nil:
		return l.indirection(&n.Indirection.Arg, n.Indirection.Indirection)
	case n.GroupingFunc != nil:
		return l.mask(n.GroupingFunc)
	case n.SQLValueFunction != nil:
		return valueFunction(n)
	case n.XMLExpr != nil:
		return l.xml(n.XMLExpr)
	case n.XMLSerialize != nil:
		return l.xmlSerialize(n.XMLSerialize)
	case n.SetToDefault != nil:
		l.failf(n.At(), "DEFAULT is not allowed in this context")
	case n.MergeSupportFunc != nil:
		l.failf(n.At(), "MERGE_ACTION() can only be used in the RETURNING list of a MERGE command")
	}
	return l.json(n)
}

func (l *level) exprs(list []parse.Node) []plan.Expr {
	values := make([]plan.Expr, len(list))
	for i := range list {
		values[i] = l.expr(&list[i])
	}
	return values
}

// needNoSets fails if a set-returning call has been read since there were so many.
func (l *level) needNoSets(before int, construct string, at int) {
	if l.counts.sets != before {
		l.failf(at, "set-returning functions are not allowed in %s", construct)
	}
}

func (l *level) coalesce(e *parse.Arguments) plan.Expr {
	before := l.counts.sets
	t, args := l.common("COALESCE", l.exprs(e.Args), e.Location)
	l.needNoSets(before, "COALESCE", e.Location)
	return &plan.Coalesce{Args: args, Result: t}
}

func (l *level) logic(e *parse.BoolExpr) plan.Expr {
	logic, word := &plan.Logic{Op: plan.Not}, "NOT"
	switch e.Boolop {
	case "AND_EXPR":
		logic.Op, word = plan.And, "AND"
	case "OR_EXPR":
		logic.Op, word = plan.Or, "OR"
	}
	for i := range e.Args {
		logic.Args = append(logic.Args, l.as("bool", word, &e.Args[i]))
	}
	return logic
}

// connect joins some conditions. One is left as it is.
func connect(op plan.Connective, spelling plan.Spelling, args []plan.Expr) plan.Expr {
	if len(args) == 1 {
		return args[0]
	}
	return &plan.Logic{Op: op, Args: args, Spelling: spelling}
}

func not(e plan.Expr) plan.Expr { return &plan.Logic{Op: plan.Not, Args: []plan.Expr{e}} }

func nullTest(arg plan.Expr, isNull bool) plan.Expr {
	if isNull {
		return &plan.Is{Arg: arg, Test: plan.IsNull}
	}
	return &plan.Is{Arg: arg, Test: plan.IsNotNull}
}

func (l *level) booleanTest(e *parse.BooleanTest) plan.Expr {
	test, words := plan.IsNotNull, "IS NOT UNKNOWN"
	switch e.Booltesttype {
	case "IS_TRUE":
		test, words = plan.IsTrue, "IS TRUE"
	case "IS_NOT_TRUE":
		test, words = plan.IsNotTrue, "IS NOT TRUE"
	case "IS_FALSE":
		test, words = plan.IsFalse, "IS FALSE"
	case "IS_NOT_FALSE":
		test, words = plan.IsNotFalse, "IS NOT FALSE"
	case "IS_UNKNOWN":
		test, words = plan.IsNull, "IS UNKNOWN"
	}
	return &plan.Is{Arg: l.as("bool", words, &e.Arg), Test: test}
}

func (l *level) caseOf(e *parse.CaseExpr) plan.Expr {
	before := l.counts.sets
	c := &plan.Case{Simple: e.Arg != nil, Arms: make([]plan.Arm, len(e.Args))}
	var operand plan.Expr
	if c.Simple {
		operand = l.resolved(l.expr(e.Arg), e.Location)
	}
	results := []plan.Expr{null()} // ELSE has the first say in the common type
	for i := range e.Args {
		arm := &e.Args[i].CaseWhen
		if c.Simple {
			c.Arms[i].When = l.test(plan.Name{Name: "="}, operand, l.expr(&arm.Expr), "CASE/WHEN", arm.Expr.At())
		} else {
			c.Arms[i].When = l.as("bool", "CASE/WHEN", &arm.Expr)
		}
		results = append(results, l.expr(&arm.Result))
	}
	if e.Defresult != nil {
		results[0] = l.expr(e.Defresult)
	}
	l.needNoSets(before, "CASE", e.Location)
	c.Result, results = l.common("CASE", results, e.Location)
	c.Else = results[0]
	for i := range c.Arms {
		c.Arms[i].Then = results[i+1]
	}
	return c
}

func rowOf(values []plan.Expr) *plan.Row {
	fields := make([]types.Field, len(values))
	for i, value := range values {
		fields[i] = types.Field{Name: "f" + strconv.Itoa(i+1), Type: value.Type()}
	}
	return &plan.Row{Fields: values, Result: types.RecordOf(fields...)}
}

// array binds ARRAY[…]. If it stands under a cast to an array, that type is given, and each item is cast.
func (l *level) array(a *parse.Array, castTo types.Type) plan.Expr {
	items, nested := make([]plan.Expr, len(a.Elements)), false
	for i := range a.Elements {
		if inner := a.Elements[i].Array; inner != nil {
			items[i] = l.array(inner, castTo)
		} else {
			items[i] = l.expr(&a.Elements[i])
		}
		nested = nested || items[i].Type().Kind == types.Array
	}
	if castTo.Def != nil {
		to := castTo
		if !nested {
			to = castTo.Element()
		}
		for i := range items {
			items[i] = l.coerce(items[i], to, plan.Explicitly, a.Elements[i].At())
		}
		return &plan.Array{Items: items, Result: castTo}
	}
	if len(items) == 0 {
		l.failf(a.Location, "cannot determine type of empty array")
	}
	t, items := l.common("ARRAY", items, a.Location)
	if !nested {
		t = types.ArrayOf(t)
	}
	return &plan.Array{Items: items, Result: t}
}
