package flat

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// The functions of this file make expressions. Each gives nil if a part is nil or PostgreSQL has no such
// operator, so that a failure passes up to the caller.

// Column returns a column of a range.
func Column(r *plan.Range, index int) plan.Expr { return &plan.ColumnRef{Range: r, Index: index} }

// ColumnsAt returns some columns of a range.
func ColumnsAt(r *plan.Range, indexes []int) []plan.Expr {
	return Map(indexes, func(i int) plan.Expr { return Column(r, i) })
}

// AllColumns returns the columns of a range, without an atom's mark.
func AllColumns(r *plan.Range) []plan.Expr {
	all := make([]plan.Expr, Width(r))
	for i := range all {
		all[i] = Column(r, i)
	}
	return all
}

// Complete reports whether no item is nil.
func Complete(list ...plan.Expr) bool { return !slices.Contains(list, nil) }

// Integer returns a constant.
func Integer(digits string) plan.Expr {
	return &plan.Const{Result: types.Builtin("int4"), Text: digits}
}

// Null returns the NULL of a type.
func Null(t types.Type) plan.Expr { return &plan.Const{Result: t, Null: true} }

// Boolean returns a constant.
func Boolean(truth bool) plan.Expr {
	if truth {
		return &plan.Const{Result: types.Builtin("bool"), Text: "true"}
	}
	return &plan.Const{Result: types.Builtin("bool"), Text: "false"}
}

// And joins conditions.
func And(conds ...plan.Expr) plan.Expr { return connect(plan.And, conds) }

// Or joins conditions.
func Or(conds ...plan.Expr) plan.Expr { return connect(plan.Or, conds) }

func connect(op plan.Connective, conds []plan.Expr) plan.Expr {
	switch {
	case !Complete(conds...):
		return nil
	case len(conds) == 0:
		return Boolean(op == plan.And)
	case len(conds) == 1:
		return conds[0]
	}
	return &plan.Logic{Op: op, Args: conds}
}

// Clause is And for a part of a query, which is nil if there are no conditions.
func Clause(conds []plan.Expr) plan.Expr {
	if len(conds) == 0 {
		return nil
	}
	return And(conds...)
}

// Not returns the negation of a condition, with the opposite operator where there is one.
func Not(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case nil:
		return nil
	case *plan.Logic:
		if e.Op == plan.Not {
			return e.Args[0]
		}
		if e.Spelling == plan.AsRows {
			break
		}
		return &plan.Logic{Op: plan.And + plan.Or - e.Op, Args: Map(e.Args, Not), Spelling: e.Spelling}
	case *plan.Is:
		if e.Arg.Type().Plain().Kind != types.Composite {
			return &plan.Is{Arg: e.Arg, Test: e.Test ^ 1} // each predicate is listed beside its opposite
		}
	case *plan.Call:
		if e.Func.Negator != "" && len(e.Args) == 2 {
			if opposite := Operator(e.Func.Negator, e.Args[0], e.Args[1]); opposite != nil {
				return opposite
			}
		}
	}
	return &plan.Logic{Op: plan.Not, Args: []plan.Expr{e}}
}

// Test applies a predicate.
func Test(e plan.Expr, test plan.Predicate) plan.Expr {
	if e == nil {
		return nil
	}
	return &plan.Is{Arg: e, Test: test}
}

// NotNull returns e IS NOT NULL.
func NotNull(e plan.Expr) plan.Expr { return Test(e, plan.IsNotNull) }

// Operator applies a built-in infix operator.
func Operator(symbol string, left, right plan.Expr) plan.Expr {
	if left == nil || right == nil {
		return nil
	}
	call, err := (&typing.Typer{}).Operator(plan.Name{Name: symbol}, left, right)
	if err != nil {
		return nil
	}
	return call
}

// In returns e IN (values).
func In(e plan.Expr, values []plan.Expr) plan.Expr {
	or := Or(Map(values, func(v plan.Expr) plan.Expr { return Operator("=", e, v) })...)
	if list, ok := or.(*plan.Logic); ok {
		list.Spelling = plan.AsIn
	}
	return or
}

// Call applies a built-in function or aggregate. With no arguments it makes count(*).
func Call(name string, args ...plan.Expr) plan.Expr {
	if !Complete(args...) {
		return nil
	}
	call, err := (&typing.Typer{}).Call(plan.Name{Name: name}, args, typing.CallOptions{Star: len(args) == 0})
	if err != nil {
		return nil
	}
	return call
}

// Total returns a computed column for a built-in aggregate over the rows that meet some conditions.
func (s *Space) Total(name string, filter []plan.Expr, args ...plan.Expr) plan.Expr {
	call, ok := Call(name, args...).(*plan.Call)
	if !ok || !Complete(filter...) {
		return nil
	}
	return s.Compute(Computed{Total: &plan.Aggregate{Func: call.Func, Args: call.Args, Filter: Clause(filter),
		Result: call.Result}})
}

func common(values []plan.Expr) (types.Type, []plan.Expr) {
	if !Complete(values...) {
		return types.Type{}, nil
	}
	result, values, err := (&typing.Typer{}).Common("CASE", values)
	if err != nil {
		return types.Type{}, nil
	}
	return result, values
}

// Coalesce returns COALESCE(e, otherwise).
func Coalesce(e, otherwise plan.Expr) plan.Expr {
	result, args := common([]plan.Expr{e, otherwise})
	if args == nil {
		return nil
	}
	return &plan.Coalesce{Args: args, Result: result}
}

// Case returns a CASE. There is one value more than there are conditions, for ELSE.
func Case(conds, values []plan.Expr) plan.Expr {
	if len(conds) == 0 {
		return values[0]
	}
	result, values := common(values)
	if values == nil || !Complete(conds...) {
		return nil
	}
	c := &plan.Case{Else: values[len(conds)], Result: result}
	for i, cond := range conds {
		c.Arms = append(c.Arms, plan.Arm{When: cond, Then: values[i]})
	}
	return c
}

// When returns an expression that is e where all the conditions hold, and otherwise NULL.
func When(conds []plan.Expr, e plan.Expr) plan.Expr {
	if len(conds) == 0 || e == nil {
		return e
	}
	return Case([]plan.Expr{And(conds...)}, []plan.Expr{e, Null(e.Type())})
}

// As converts an expression to a type, if it has another.
func As(e plan.Expr, to types.Type) plan.Expr {
	if e == nil {
		return nil
	}
	if e.Type().Same(to) && (len(to.Modifiers) == 0 || slices.Equal(e.Type().Modifiers, to.Modifiers)) {
		return e
	}
	if bare := Bare(e); bare != e && !isDatePart(bare) {
		return As(bare, to)
	}
	converted, err := (&typing.Typer{}).Coerce(e, to, plan.Explicitly)
	if err != nil {
		return nil
	}
	return converted
}

// Alike returns the test that two values are equal or both NULL. Unlike IS NOT DISTINCT FROM, an equality
// of arrays lets PostgreSQL hash or sort for a join.
func Alike(left, right plan.Expr) plan.Expr {
	right = As(right, left.Type().Unmodified())
	if right == nil {
		return nil
	}
	if left.Type().Plain().Kind == types.Array {
		equal, ok := Operator("=", left, right).(*plan.Call)
		if !ok {
			return nil
		}
		return Not(&plan.Differs{Equal: equal})
	}
	boxed := func(e plan.Expr) plan.Expr {
		return &plan.Array{Items: []plan.Expr{e}, Result: types.ArrayOf(e.Type())}
	}
	return Operator("=", boxed(left), boxed(right))
}

// Over returns a range over a query or a set operation.
func Over(alias string, columns []types.Field, source plan.Source) *plan.Range {
	return &plan.Range{Alias: alias, Columns: columns, Source: source}
}

// Select returns the query that selects every column of a range.
func Select(r *plan.Range) *plan.Query {
	q := &plan.Query{From: []plan.From{r}}
	for i, column := range AllColumns(r) {
		q.Outputs = append(q.Outputs, plan.Output{Name: r.Columns[i].Name, Value: column})
	}
	return q
}

// Combine returns a set operation on two queries whose columns have the same types.
func Combine(kind plan.SetOpKind, all bool, left, right *plan.Query) *plan.Query {
	return Select(Over("", left.Columns(), &plan.SetOp{Kind: kind, All: all, Left: left, Right: right}))
}
