package parse

import (
	"iter"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// Parts is what makes columns in a statement, wherever in it that stands.
type Parts struct {
	Selects   []*Select // each side of a set operation too
	Outermost int       // how many of them, at the front, are the statement's own query and its sides
	Functions []RangeFunction
	// Levels bounds how many select lists a value can pass through.
	Levels int
	// Renames says that an alias or a WITH lists names for columns.
	Renames bool
}

// Parts looks through the whole tree, the kinds of node that Node omits included. It must run under work.Run.
func (s *Statement) Parts(meter *work.Meter) Parts {
	d := newDecoder(meter)
	p := Parts{
		Functions: valuesOf[RangeFunction](d, s.tree, `"RangeFunction":`),
		Renames:   strings.Contains(s.tree, `colnames":`),
	}
	for _, query := range valuesOf[*Select](d, s.tree, `"SelectStmt":`) {
		if p.add(query); p.Levels == 0 {
			p.Outermost = len(p.Selects)
		}
		p.Levels++
	}
	return p
}

func (p *Parts) add(query *Select) {
	if p.Selects = append(p.Selects, query); query.Larg != nil {
		p.add(query.Larg)
		p.add(query.Rarg)
	}
}

// Operators yields each operator in the whole tree. It must run under work.Run.
func (s *Statement) Operators(meter *work.Meter) iter.Seq[*Operator] {
	return eachValueOf[*Operator](newDecoder(meter), s.tree, `"A_Expr":`)
}

// Operands returns the expressions directly inside one, but for those of a subquery or of a node that has no structure here.
func (n *Node) Operands() (operands []*Node) {
	var list []Node
	switch {
	case n.Operator != nil:
		operands = []*Node{n.Operator.Lexpr, n.Operator.Rexpr}
	case n.TypeCast != nil:
		operands = []*Node{&n.TypeCast.Arg}
	case n.Indirection != nil:
		operands = []*Node{&n.Indirection.Arg}
	case n.NullTest != nil:
		operands = []*Node{&n.NullTest.Arg}
	case n.BooleanTest != nil:
		operands = []*Node{&n.BooleanTest.Arg}
	case n.CaseExpr != nil:
		operands = []*Node{n.CaseExpr.Arg, n.CaseExpr.Defresult}
		for _, arm := range n.CaseExpr.Args {
			list = append(list, arm.CaseWhen.Expr, arm.CaseWhen.Result)
		}
	case n.BoolExpr != nil:
		list = n.BoolExpr.Args
	case n.FuncCall != nil:
		list = n.FuncCall.Args
	case n.CoalesceExpr != nil:
		list = n.CoalesceExpr.Args
	case n.MinMaxExpr != nil:
		list = n.MinMaxExpr.Args
	case n.RowExpr != nil:
		list = n.RowExpr.Args
	case n.Array != nil:
		list = n.Array.Elements
	case n.List != nil:
		list = n.List.Items
	}
	for i := range list {
		operands = append(operands, &list[i])
	}
	return slices.DeleteFunc(operands, func(operand *Node) bool { return operand == nil })
}
