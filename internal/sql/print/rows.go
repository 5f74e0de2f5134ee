package print

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

func (p *printer) rowOf(fields []plan.Expr) string {
	return either(len(fields) < 2, "ROW(", "(") + strings.Join(p.list(fields), ", ") + ")"
}

// rowComparison returns the operator and the two rows that a condition compares field by field.
func (p *printer) rowComparison(e plan.Expr) (operator string, left, right []plan.Expr, found bool) {
	calls := fieldComparisons(e)
	for _, call := range calls {
		name, args := p.operands(call)
		if name.Schema != "" {
			return "", nil, nil, false
		}
		operator, left, right = name.Name, append(left, args[0]), append(right, args[1])
	}
	return operator, left, right, len(calls) > 0
}

// fieldComparisons returns a comparison for each pair of fields, the last of which has the rows' own operator.
// (a, b) = (c, d) is a = c AND b = d, and (a, b) <= (c, d) is a < c OR (a = c AND b <= d).
func fieldComparisons(e plan.Expr) []*plan.Call {
	if call, isBinary := binary(e); isBinary {
		return []*plan.Call{call}
	}
	l, isLogic := e.(*plan.Logic)
	if !isLogic || l.Op == plan.Not {
		return nil
	}
	var calls []*plan.Call
	for _, arg := range l.Args {
		if call, isBinary := binary(arg); isBinary && call.Func.Name == either(l.Op == plan.And, "=", "<>") {
			calls = append(calls, call)
		}
	}
	if len(calls) == len(l.Args) {
		return calls
	}
	return lexicographic(l)
}

func lexicographic(l *plan.Logic) []*plan.Call {
	if l.Op != plan.Or || len(l.Args) != 2 {
		return nil
	}
	strict, isStrict := binary(l.Args[0])
	tie, isTie := l.Args[1].(*plan.Logic)
	if !isStrict || !isTie || tie.Op != plan.And || len(tie.Args) != 2 ||
		strict.Func.Name != "<" && strict.Func.Name != ">" {
		return nil
	}
	equal, isEqual := binary(tie.Args[0])
	rest := fieldComparisons(tie.Args[1])
	if !isEqual || equal.Func.Name != "=" || !slices.EqualFunc(strict.Args, equal.Args, alike) || len(rest) == 0 ||
		strings.TrimSuffix(rest[len(rest)-1].Func.Name, "=") != strict.Func.Name {
		return nil
	}
	return append([]*plan.Call{strict}, rest...)
}

// quantified writes IN, ANY or ALL, or the negation of one.
func (p *printer) quantified(q *plan.Quantified, negated bool) piece {
	calls := fieldComparisons(q.Test)
	var left []plan.Expr
	var name plan.Name
	for _, call := range calls {
		var args []plan.Expr
		name, args = p.operands(call)
		left = append(left, args[0])
	}
	if len(calls) == 0 {
		return operation(primary, "NULL /* a test that ANY cannot express */")
	}
	word, binds := symbol(name)
	var right string
	if q.Array != nil {
		right = "(" + p.expr(p.arrayOperand(q, calls[0], left[0])).text + ")"
	} else {
		right = p.unnamed(queryOf(q.Over)).bracketed()
	}
	operand := p.rowOf(left)
	if len(left) == 1 {
		operand = p.expr(left[0]).at(max(binds+1, otherOperator))
	}
	if word == "=" && !q.All && q.Array == nil {
		return operation(membership, operand, either(negated, "NOT IN", "IN"), right)
	}
	x := operation(comparison, operand, word, either(q.All, "ALL", "ANY"), right)
	if negated {
		return operation(negation, "NOT", x.text)
	}
	return x
}

// arrayOperand loosens the array of an ANY or an ALL. The operator is chosen for its elements.
func (p *printer) arrayOperand(q *plan.Quantified, test *plan.Call, left plan.Expr) plan.Expr {
	for _, way := range loosenings(q.Array) {
		element := plan.Expr(&plan.Const{Result: unknown(), Null: true})
		if typ, isArray := typing.Element(way.Type()); isArray {
			element = &plan.Const{Result: typ, Null: true}
		}
		got, err := p.typer.Operator(plan.Name{Name: test.Func.Name}, disposable(left), element)
		if err != nil || !got.Func.Same(test.Func) || !alike(test.Args[0], got.Args[0]) {
			continue
		}
		if wanted, _ := typing.Element(q.Array.Type()); way == q.Array ||
			wanted.Def != nil && wanted.Same(got.Args[1].Type()) {
			return way
		}
	}
	return q.Array
}
