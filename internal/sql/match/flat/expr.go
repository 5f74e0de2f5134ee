package flat

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Conjuncts returns the conditions that a condition, which may be nil, joins by AND.
// BETWEEN, NOT IN and a comparison of rows stay whole.
func Conjuncts(e plan.Expr) (all []plan.Expr) {
	if and, ok := e.(*plan.Logic); ok && and.Op == plan.And && and.Spelling == plan.Plainly {
		for _, arg := range and.Args {
			all = append(all, Conjuncts(arg)...)
		}
		return all
	}
	if c, ok := e.(*plan.Const); e == nil || ok && !c.Null && c.Text == "true" {
		return nil
	}
	return []plan.Expr{e}
}

// Operands returns the expressions just below e. It does not look into a subquery, or into ANY or ALL.
func Operands(e plan.Expr) (all []plan.Expr) {
	switch e := e.(type) {
	case *plan.Differs:
		return e.Equal.Args
	case *plan.NullIf:
		return e.Equal.Args
	case *plan.Case:
		for _, arm := range e.Arms {
			all = append(all, arm.When, arm.Then)
		}
		return append(all, e.Else)
	case *plan.Coalesce:
		return e.Args
	case *plan.Extreme:
		return e.Args
	case *plan.Row:
		return e.Fields
	case *plan.Array:
		return e.Items
	case *plan.Call:
		return e.Args
	case *plan.Logic:
		return e.Args
	case *plan.Cast:
		return []plan.Expr{e.Arg}
	case *plan.Is:
		return []plan.Expr{e.Arg}
	case *plan.Field:
		return []plan.Expr{e.Arg}
	}
	return nil
}

// MapOperands returns e with f applied to each of its Operands, or nil if f gives nil for one.
func MapOperands(e plan.Expr, f func(plan.Expr) plan.Expr) plan.Expr {
	switch e.(type) {
	case *plan.Subquery, *plan.Quantified, *plan.ColumnRef, *plan.Const:
		return e
	}
	failed := false
	m := plan.Mapper{Replace: func(operand plan.Expr) plan.Expr {
		if !failed {
			if replaced := f(operand); replaced != nil {
				return replaced
			}
		}
		failed = true
		return operand
	}}
	if copied := m.Inside(e); !failed {
		return copied
	}
	return nil
}

// Binds reports whether an expression has variables of its own: it is a subquery, or ANY or ALL.
func Binds(e plan.Expr) bool {
	switch e.(type) {
	case *plan.Subquery, *plan.Quantified:
		return true
	}
	return false
}

// HasQuery reports whether a subquery occurs in an expression.
func HasQuery(e plan.Expr) (found bool) {
	plan.Inspect(e, func(n plan.Node) bool {
		_, isQuery := n.(*plan.Query)
		found = found || isQuery
		return !found
	})
	return found
}

// Bare returns an expression without the casts round it that keep every value and the order of values.
func Bare(e plan.Expr) plan.Expr {
	cast, ok := e.(*plan.Cast)
	if !ok {
		return e
	}
	arg := Bare(cast.Arg)
	if !widens(arg.Type().Plain(), cast.Result.Plain()) && !(cast.Result.Is("int4", "int8") && isDatePart(arg)) &&
		!widens(cast.Arg.Type().Plain(), cast.Result.Plain()) {
		return e
	}
	return arg
}

// isDatePart reports whether an expression takes a field of a time that is a small whole number.
func isDatePart(e plan.Expr) bool {
	call, ok := e.(*plan.Call)
	if !ok || !call.Func.Is("extract", "date_part") {
		return false
	}
	field, ok := call.Args[0].(*plan.Const)
	return ok && slices.Contains([]string{"year", "quarter", "month", "week", "day", "dow", "isodow", "doy", "hour",
		"minute"}, field.Text)
}

func widens(from, to types.Type) bool {
	if from.Identical(to) {
		return true
	}
	if len(to.Modifiers) > 0 || from.Collation != to.Collation {
		return false
	}
	return from.Same(to) || from.Is("int2") && to.Is("int4") || from.Is("int2", "int4") && to.Is("int8") ||
		from.Is("int2", "int4", "int8") && to.Is("numeric") || from.Is("date") && to.Is("timestamp") ||
		from.Is("text", "varchar") && to.Is("text", "varchar")
}

// Comparison returns the symbol and the bare operands of a built-in comparison.
func Comparison(e plan.Expr) (symbol string, left, right plan.Expr, ok bool) {
	call, ok := e.(*plan.Call)
	if !ok || len(call.Args) != 2 || !call.Func.Is("=", "<>", "<", "<=", ">", ">=") {
		return "", nil, nil, false
	}
	return call.Func.Name, Bare(call.Args[0]), Bare(call.Args[1]), true
}

// Equated returns the pairs of expressions that some conditions make equal.
func Equated(conds []plan.Expr) (pairs [][2]plan.Expr) {
	for _, cond := range conds {
		if logic, ok := cond.(*plan.Logic); ok &&
			(logic.Op == plan.And || logic.Op == plan.Or && len(logic.Args) == 1) {
			pairs = append(pairs, Equated(logic.Args)...)
		} else if symbol, left, right, _ := Comparison(cond); symbol == "=" {
			pairs = append(pairs, [2]plan.Expr{left, right})
		}
	}
	return pairs
}

// IsNullConst reports whether an expression is the constant NULL.
func IsNullConst(e plan.Expr) bool {
	c, ok := Bare(e).(*plan.Const)
	return ok && c.Null
}

// Strict reports whether an expression is NULL when the ranges that pass the test are padded.
func Strict(e plan.Expr, padded func(*plan.Range) bool) bool {
	strict := func(e plan.Expr) bool { return Strict(e, padded) }
	switch e := e.(type) {
	case *plan.ColumnRef:
		return padded(e.Range)
	case *plan.Const:
		return e.Null
	case *plan.Call:
		return e.Func.Strict && slices.ContainsFunc(e.Args, strict)
	case *plan.NullIf:
		return strict(e.Equal.Args[0])
	case *plan.Row:
		return e.Whole != nil && padded(e.Whole)
	case *plan.Cast, *plan.Field, *plan.Logic, *plan.Coalesce, *plan.Extreme:
		return Every(Operands(e), strict)
	case *plan.Case:
		return strict(e.Else) &&
			Every(e.Arms, func(a plan.Arm) bool { return strict(a.Then) || Rejects(a.When, padded) })
	}
	return false
}

// Rejects reports whether a condition cannot be true when the ranges that pass the test are padded.
func Rejects(e plan.Expr, padded func(*plan.Range) bool) bool { return never(e, true, padded) }

func never(e plan.Expr, outcome bool, padded func(*plan.Range) bool) bool {
	switch e := e.(type) {
	case *plan.Logic:
		if e.Op == plan.Not {
			return never(e.Args[0], !outcome, padded)
		}
		test := func(arg plan.Expr) bool { return never(arg, outcome, padded) }
		if (e.Op == plan.And) == outcome {
			return slices.ContainsFunc(e.Args, test)
		}
		return Every(e.Args, test)
	case *plan.Is:
		onNull := e.Test == plan.IsNull || e.Test == plan.IsNotTrue || e.Test == plan.IsNotFalse
		return onNull != outcome && Strict(e.Arg, padded)
	case *plan.Quantified:
		return e.All != outcome && never(e.Test, outcome, padded)
	}
	return Strict(e, padded)
}

// Unfold returns the definition of a generated column or the body of a call of a simple function, and otherwise nil.
func (s *Space) Unfold(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.ColumnRef:
		table, ok := e.Range.Source.(*plan.Relation)
		if ok && e.Index < len(table.Columns) && table.Columns[e.Index].Generated != nil {
			return OnAtom(table.Columns[e.Index].Generated, e.Range)
		}
	case *plan.Call:
		if e.Func.Body == nil || e.Func.Variadic {
			return nil
		}
		return s.Mapper(func(part plan.Expr) plan.Expr {
			if p, ok := part.(*plan.Param); ok && p.Number <= len(e.Args) {
				return e.Args[p.Number-1]
			}
			return nil
		}).Expr(e.Func.Body)
	}
	return nil
}

// OnAtom returns an expression of a table's constraint or column, which may be nil, as one about an atom of that table.
func OnAtom(e plan.Expr, atom *plan.Range) plan.Expr {
	var m plan.Mapper
	m.Rename(atom.Source.(*plan.Relation).Row, atom)
	return m.Expr(e)
}

// Constraints returns the dependable constraints of one kind on an atom.
func Constraints(atom *plan.Range, kind plan.ConstraintKind) []*plan.Constraint {
	table, ok := atom.Source.(*plan.Relation)
	if !ok {
		return nil
	}
	return Keep(table.Constraints, func(c *plan.Constraint) bool { return c.Kind == kind && !c.Doubtful })
}

// Link is a foreign key between two atoms: each of From, unless one is NULL, equals the same item of To in some row.
type Link struct{ From, To []plan.Expr }

// Links returns the foreign keys from some atoms to the table of another.
func Links(atoms []*plan.Range, target *plan.Range) (links []Link) {
	for _, atom := range atoms {
		for _, c := range Constraints(atom, plan.ForeignKey) {
			if atom != target && plan.Source(c.Target) == target.Source {
				links = append(links, Link{ColumnsAt(atom, c.Columns), ColumnsAt(target, c.TargetColumns)})
			}
		}
	}
	return links
}

// AsExists returns a test with the same rows passing as one of ANY over a subquery, or nil for any other expression.
func AsExists(e plan.Expr) *plan.Subquery {
	in, ok := e.(*plan.Quantified)
	if !ok || in.All || in.Array != nil {
		return nil
	}
	return &plan.Subquery{
		Kind: plan.Exists, Query: &plan.Query{From: []plan.From{in.Over}, Where: in.Test}, Result: in.Type(),
	}
}
