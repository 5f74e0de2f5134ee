package print

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// condition writes an expression for a place that converts it to boolean.
func (p *printer) condition(e plan.Expr) piece { return p.expr(p.converted(e, plan.OnAssignment)) }

func (p *printer) logic(l *plan.Logic) piece {
	switch {
	case l.Op == plan.Not:
		return p.not(l.Args[0])
	case len(l.Args) == 0:
		return operation(primary, either(l.Op == plan.And, "true", "false"))
	}
	if x, found := p.spelled(l); found {
		return x
	}
	if len(l.Args) == 1 {
		return p.condition(l.Args[0])
	}
	word, binds := "AND", conjunction
	if l.Op == plan.Or {
		word, binds = "OR", disjunction
	}
	return operation(binds, strings.Join(p.operandsOf(l, binds), " "+word+" "))
}

func (p *printer) operandsOf(l *plan.Logic, binds precedence) []string {
	return lists.Map(l.Args, func(e plan.Expr) string { return p.condition(e).at(binds + 1) })
}

// clause writes WHERE, HAVING or ON. A long conjunction is broken before an AND.
func (p *printer) clause(keyword string, e plan.Expr) string {
	l, isLogic := e.(*plan.Logic)
	if !isLogic || l.Op == plan.Not || len(l.Args) < 2 {
		return keyword + " " + p.condition(e).text
	}
	switch x, isSpelled := p.spelled(l); {
	case isSpelled:
		return keyword + " " + x.text
	case l.Op == plan.Or:
		return wrapped(keyword, p.operandsOf(l, disjunction), "", "OR ")
	}
	return wrapped(keyword, p.operandsOf(l, conjunction), "", "AND ")
}

func (p *printer) not(e plan.Expr) piece {
	if p.port != nil {
		return operation(negation, "NOT", p.expr(e).at(primary))
	}
	switch e := e.(type) {
	case *plan.Differs:
		return p.differs(e, "IS NOT DISTINCT FROM")
	case *plan.Quantified:
		return p.quantified(e, true)
	}
	return operation(negation, "NOT", p.condition(e).at(negation))
}

func (p *printer) is(e *plan.Is) piece {
	words := [...]string{
		plan.IsNull: "IS NULL", plan.IsNotNull: "IS NOT NULL", plan.IsTrue: "IS TRUE",
		plan.IsNotTrue: "IS NOT TRUE", plan.IsFalse: "IS FALSE", plan.IsNotFalse: "IS NOT FALSE",
	}
	arg := e.Arg
	if e.Test != plan.IsNull && e.Test != plan.IsNotNull {
		arg = p.converted(arg, plan.OnAssignment)
	}
	return operation(test, p.expr(arg).at(membership), words[e.Test])
}

func (p *printer) differs(e *plan.Differs, words string) piece {
	_, args := p.operands(e.Equal)
	if slices.ContainsFunc(args, isBareNull) { // that would be read as IS NULL
		args = e.Equal.Args
	}
	return operation(test, p.expr(args[0]).at(membership), words, p.expr(args[1]).at(membership))
}

func isBareNull(e plan.Expr) bool {
	c, isConst := e.(*plan.Const)
	return isConst && c.Null && isUnknown(c)
}

// spelled restores IN, BETWEEN or a comparison of rows, if the condition still has that shape.
func (p *printer) spelled(l *plan.Logic) (piece, bool) {
	if p.port != nil {
		return p.portedIn(l)
	}
	switch l.Spelling {
	case plan.Plainly:
		return p.rowsIn(l)
	case plan.AsIn:
		return p.in(l)
	case plan.AsBetween:
		return p.between(l)
	case plan.AsRows:
		if word, left, right, found := p.rowComparison(l); found {
			return operation(comparison, p.rowOf(left), word, p.rowOf(right)), true
		}
	}
	return piece{}, false
}

// binary returns the call if the expression applies an operator to two operands.
func binary(e plan.Expr) (*plan.Call, bool) {
	call, isCall := withoutImplicitCasts(e).(*plan.Call) // the result of an unknown operator is cast to boolean
	return call, isCall && call.Func.Kind == plan.Operator && len(call.Args) == 2
}

// sharedOperand finds one left operand from which all the tests can be made, with a right operand for each.
// The tests use the operators in turn.
func (p *printer) sharedOperand(tests []plan.Expr, operators ...string) (plan.Expr, []plan.Expr, bool) {
	calls := make([]*plan.Call, len(tests))
	for i, e := range tests {
		var isBinary bool
		calls[i], isBinary = binary(e)
		if !isBinary || calls[i].Func.Name != operators[i%len(operators)] {
			return nil, nil, false
		}
	}
	for _, left := range loosenings(calls[0].Args[0]) {
		var rights []plan.Expr
		for _, call := range calls {
			ways := loosenings(call.Args[1])
			i := slices.IndexFunc(ways, func(right plan.Expr) bool { return p.applies(call, left, right) })
			if i < 0 {
				break
			}
			rights = append(rights, ways[i])
		}
		if len(rights) == len(calls) {
			return left, rights, true
		}
	}
	return p.sharedAsWritten(calls)
}

// sharedAsWritten is sharedOperand for operators that cannot be looked up, for want of a Scope.
func (p *printer) sharedAsWritten(calls []*plan.Call) (plan.Expr, []plan.Expr, bool) {
	left := asWritten(calls[0].Args[0])
	differs := func(c *plan.Call) bool { return c.Func.Origin == plan.Builtin || !alike(left, asWritten(c.Args[0])) }
	rights := lists.Map(calls, func(c *plan.Call) plan.Expr { return asWritten(c.Args[1]) })
	return left, rights, p.typer.Scope == nil && !slices.ContainsFunc(calls, differs)
}

// inWords returns the operator that an IN or a NOT IN applies to each item, and its keywords.
func inWords(l *plan.Logic) (operator, word string) {
	if l.Op == plan.And {
		return "<>", "NOT IN"
	}
	return "=", "IN"
}

func (p *printer) in(l *plan.Logic) (piece, bool) {
	operator, word := inWords(l)
	left, items, found := p.sharedOperand(l.Args, operator)
	if !found {
		return piece{}, false
	}
	if loose := lists.Map(items, loosest); p.listConverts(l.Args, left, loose) {
		items = loose
	}
	return operation(membership, p.expr(left).at(otherOperator), word, "("+strings.Join(p.list(items), ", ")+")"), true
}

// listConverts reports whether the tests come from converting the items of an IN to a type in common with its operand.
func (p *printer) listConverts(tests []plan.Expr, left plan.Expr, items []plan.Expr) bool {
	_, all, err := p.typer.Common("IN", lists.Map(append([]plan.Expr{left}, items...), disposable))
	return err == nil && len(items) > 1 && slices.EqualFunc(tests, all[1:], func(e, item plan.Expr) bool {
		call, _ := binary(e)
		return p.applies(call, left, item)
	})
}

// rowsIn writes an IN whose operand and items are rows.
func (p *printer) rowsIn(l *plan.Logic) (piece, bool) {
	operator, word := inWords(l)
	var operand []plan.Expr
	var items [][]plan.Expr
	for _, e := range l.Args {
		if item, isLogic := e.(*plan.Logic); !isLogic || item.Spelling != plan.AsRows {
			return piece{}, false
		}
		found, left, right, isRows := p.rowComparison(e)
		if !isRows || len(left) < 2 || found != operator || operand != nil && !slices.EqualFunc(operand, left, alike) {
			return piece{}, false
		}
		operand, items = left, append(items, right)
	}
	return operation(membership, p.rowOf(operand), word, "("+strings.Join(lists.Map(items, p.rowOf), ", ")+")"), true
}

func (p *printer) between(l *plan.Logic) (piece, bool) {
	operators, word := []string{">=", "<="}, "BETWEEN"
	if l.Op == plan.Or {
		operators, word = []string{"<", ">"}, "NOT BETWEEN"
	}
	operand, bounds, found := p.sharedOperand(l.Args, operators...)
	if !found || len(bounds) != 2 {
		return piece{}, false
	}
	low, high := p.expr(bounds[0]).at(otherOperator), p.expr(bounds[1]).at(otherOperator)
	return operation(membership, p.expr(operand).at(otherOperator), word, low, "AND", high), true
}
