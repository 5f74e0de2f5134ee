package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// surelySafe returns a formula under which an expression on one row raises no error, though it may be outside the fragment.
func (t *translator) surelySafe(n *parse.Node, in *scope) *nrc.Expr {
	t.meter.Charge(16)
	var operands []parse.Node
	itself := truth(true)
	switch {
	case n == nil, n.Const != nil:
	case n.ColumnRef != nil:
		itself = truth(t.translates(n, in))
	case n.BoolExpr != nil: // AND and OR go from left to right, and stop once they know
		for _, arg := range slices.Backward(n.BoolExpr.Args) {
			stops, no := t.surelyDecides(&arg, in)
			if n.BoolExpr.Boolop == "AND_EXPR" {
				stops = no
			}
			itself = and(t.surelySafe(&arg, in), or(stops, itself))
		}
	case n.TypeCast != nil:
		operands = []parse.Node{n.TypeCast.Arg}
		if !t.castNeverFails(*n.TypeCast, in.asColumns()) && !t.translates(n, in) {
			itself = and(t.surelyNull(n, in), truth(t.typeNamed(&n.TypeCast.TypeName, nil).Domain == "")) // a domain may reject NULL too
		}
	case n.Operator != nil:
		e := n.Operator
		if itself = and(t.surelySafe(e.Lexpr, in), t.surelySafe(e.Rexpr, in)); t.operatorMayFail(e, in) {
			itself = and(itself, t.surelyNull(n, in))
		}
	case n.FuncCall != nil:
		operands, itself = n.FuncCall.Args, t.callIsSafe(n.FuncCall, in)
	case n.CaseExpr != nil:
		itself = and(t.surelySafe(n.CaseExpr.Arg, in), t.surelySafe(n.CaseExpr.Defresult, in))
		for _, arm := range n.CaseExpr.Args {
			operands = append(operands, arm.CaseWhen.Expr, arm.CaseWhen.Result)
		}
	case n.NullTest != nil:
		itself = t.surelySafe(&n.NullTest.Arg, in)
	case n.BooleanTest != nil:
		itself = t.surelySafe(&n.BooleanTest.Arg, in)
	case n.CoalesceExpr != nil:
		operands = n.CoalesceExpr.Args
	case n.List != nil:
		operands = n.List.Items
	case n.SQLValueFunction == nil:
		itself = truth(t.translates(n, in))
	}
	parts := []*nrc.Expr{itself}
	for i := range operands {
		parts = append(parts, t.surelySafe(&operands[i], in))
	}
	return and(parts...)
}

func (t *translator) translates(n *parse.Node, in *scope) bool {
	return t.attempt(t.statement, func() { t.expression(n, in) }) == nil
}

// surelyDecides returns formulas under which a condition is true, and false. Both are false if it is outside the fragment.
func (t *translator) surelyDecides(n *parse.Node, in *scope) (yes, no *nrc.Expr) {
	v := value{yes: truth(false), no: truth(false)}
	t.attempt(t.statement, func() { v = t.condition(n, in) })
	return v.yes, v.no
}

func (s *scope) asColumns() []*column {
	columns := make([]*column, len(s.columns))
	for i, c := range s.columns {
		columns[i] = &column{name: c.name, typ: c.typ}
	}
	return columns
}

// operatorMayFail takes a constant divisor or pattern to be a good one.
func (t *translator) operatorMayFail(e *parse.Operator, in *scope) bool {
	name, right := e.Name.Builtin(), e.Rexpr
	if right.TypeCast != nil {
		right = &right.TypeCast.Arg
	}
	return t.operators[name] || strings.Contains(name, ".") || name == "^" || name == "|/" || e.MayEndInEscape() ||
		right.Const == nil && slices.Contains([]string{"/", "%", "~", "~*", "!~", "!~*"}, name) ||
		slices.Contains(pickyOperators, name) && t.mayReject(name, e.Lexpr, in)
}

// pickyOperators raise no error on numbers, but do on some values of other types.
var pickyOperators = []string{"-", "#-", "&", "|", "#"}

// failsOn reports whether a picky operator may fail on a type: nothing can be removed
// from a document that is a scalar, and bit strings and addresses must have one length.
func failsOn(operator string, typ *layout.Type) bool {
	return typ.Any(func(u *layout.Type) bool {
		if strings.HasSuffix(operator, "-") {
			return isJSON(u)
		}
		return u.Family == "varbit" || u.Family == "inet" || u.Family == "cidr"
	})
}

// mayReject reports whether a picky operator may fail on its left operand, though that may be outside the fragment.
func (t *translator) mayReject(operator string, n *parse.Node, in *scope) bool {
	t.meter.Charge(16)
	switch {
	case n == nil, n.Const != nil, n.SQLValueFunction != nil:
		return false
	case n.ColumnRef != nil:
		return failsOn(operator, t.expression(n, in).typ)
	case n.TypeCast != nil:
		return failsOn(operator, t.typeNamed(&n.TypeCast.TypeName, nil))
	case n.Operator != nil:
		return t.mayReject(operator, n.Operator.Lexpr, in)
	case n.FuncCall != nil, n.CoalesceExpr != nil:
		return slices.ContainsFunc(n.Operands(), func(operand *parse.Node) bool { return t.mayReject(operator, operand, in) })
	}
	return true
}

// callIsSafe returns a formula under which a function raises no error of its own.
func (t *translator) callIsSafe(c *parse.FuncCall, in *scope) *nrc.Expr {
	name := c.Funcname.Builtin()
	if _, own := t.functions[name]; own || strings.Contains(name, ".") || strings.HasSuffix(name, "_build_object") || name == "format" {
		return truth(false)
	}
	if strings.HasSuffix(name, "range") && len(c.Args) == 3 && !c.Args[2].IsLiteral() { // it says which bounds belong
		return truth(false)
	}
	cases := []*nrc.Expr{truth(neverFails(c))}
	for i := range c.Args { // PostgreSQL's other functions accept NULL
		cases = append(cases, t.surelyNull(&c.Args[i], in))
	}
	if strings.HasSuffix(name, "range") && len(c.Args) > 1 { // it fails if its bounds are out of order
		t.attempt(t.statement, func() {
			cases = append(cases, t.equals(t.expression(&c.Args[0], in), t.expression(&c.Args[1], in), c.Location).yes)
		})
	}
	return or(cases...)
}

// castNeverFails accepts casts of literals, to text, and those by which pg_dump shows arithmetic on columns of mixed types.
func (t *translator) castNeverFails(cast parse.TypeCast, columns []*column) bool {
	t.meter.Charge(work.Steps(1 + len(columns)))
	to := cast.TypeName.Names.Builtin()
	if cast.Arg.Const != nil && len(t.types[cast.TypeName.Names.Last()]) > 0 { // a domain may reject it
		return t.translates(&parse.Node{TypeCast: &cast}, &scope{})
	}
	toText, toArray := to == "text" || to == "varchar", len(cast.TypeName.ArrayBounds) > 0
	if cast.Arg.Const != nil || toText && (!toArray || isBuiltArray(&cast.Arg)) {
		return true
	}
	if len(cast.TypeName.Typmods) == 0 && (to == "numeric" || to == "float8") && isArithmetic(&cast.Arg) {
		return true
	}
	if cast.Arg.ColumnRef == nil || len(cast.TypeName.Typmods) > 0 {
		return false
	}
	meant := slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return c.name != cast.Arg.ColumnRef.Fields.Last() })
	return len(meant) > 0 && all(meant, func(c *column) bool {
		if toArray { // any other value would be read as the text of an array
			return toText && c.typ.Kind == layout.Array && c.typ.JSON == ""
		}
		switch c.typ.Family {
		case layout.Number:
			return to == "numeric" || to == "float8"
		case "date", "timestamp", "timestamptz":
			return to == "date" || to == "timestamp" || to == "timestamptz"
		}
		return false
	})
}

func isBuiltArray(n *parse.Node) bool {
	return n.Array != nil && all(n.Array.Elements, func(e parse.Node) bool { return e.Array == nil }) ||
		n.FuncCall != nil && n.FuncCall.Funcname.Builtin() == "array_agg"
}

// isArithmetic reports whether an expression is of a kind that never gives a text or a document.
func isArithmetic(n *parse.Node) bool {
	return n.Operator != nil && slices.Contains([]string{"+", "*"}, n.Operator.Name.Builtin()) ||
		n.FuncCall != nil && slices.Contains([]string{"count", "sum", "avg"}, n.FuncCall.Funcname.Builtin())
}

// neverFails reports whether a call of one of PostgreSQL's functions is known to raise no error on the values of a counterexample.
func neverFails(c *parse.FuncCall) bool {
	function := c.Funcname.Builtin()
	switch function { // a unit, a time zone, a weight or a format is taken to be a good one only if it is written out
	case "date_trunc", "date_part", "extract":
		return len(c.Args) > 1 && c.Args[0].IsLiteral() && (len(c.Args) == 2 || c.Args[2].IsLiteral())
	case "setweight", "to_char":
		return len(c.Args) == 2 && c.Args[1].IsLiteral()
	}
	return slices.Contains(strings.Fields(`count sum avg min max bool_and bool_or every string_agg jsonb_agg json_agg row_number rank dense_rank
		lag lead first_value last_value lower upper initcap length char_length btrim ltrim rtrim concat concat_ws replace left right md5
		abs round ceil floor now age cardinality array_length array_remove array_to_string unnest
		to_jsonb to_json character_length octet_length reverse translate to_tsvector jsonb_typeof num_nulls num_nonnulls`), function)
}
