package translate

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// estimate bounds expressions that may be outside the fragment. It resolves no scope: a name stands for every column that has it.
type estimate struct {
	*translator
	columns   map[string]extent
	anyColumn extent  // what any name may also stand for
	renamed   bool    // anyColumn covers the names that columns lacks
	rows      float64 // the most that an aggregate can get; 0 if only constants are computed
	guarded   bool    // cautions see to divisors and to the arguments of functions
	fails     bool    // some expression may raise an error
}

// of returns the extent of an expression.
func (e *estimate) of(n *parse.Node) extent {
	if e.meter.Charge(32); n == nil {
		return extent{}
	}
	switch {
	case n.Const != nil:
		return extentOfConstant(n.Const)
	case n.Operator != nil:
		return e.ofOperator(n.Operator)
	case n.TypeCast != nil:
		return e.ofCast(n.TypeCast)
	case n.BoolExpr != nil, n.NullTest != nil, n.BooleanTest != nil, e.rows == 0:
		e.ofAll(n.Operands())
		return extent{}
	case n.ColumnRef != nil:
		return e.ofName(n.ColumnRef.Fields.Last())
	case n.Indirection != nil && slices.ContainsFunc(n.Indirection.Indirection, func(step parse.Node) bool { return step.Star != nil }):
		return unbounded()
	case n.FuncCall != nil:
		return e.ofCall(n.FuncCall)
	case n.SQLValueFunction != nil:
		return extent{size: presentSize, room: dateRoom, time: true}
	case n.CaseExpr != nil:
		e.of(n.CaseExpr.Arg)
		results := []*parse.Node{n.CaseExpr.Defresult}
		for _, arm := range n.CaseExpr.Args {
			e.of(&arm.CaseWhen.Expr)
			results = append(results, &arm.CaseWhen.Result)
		}
		return e.ofChoice(results)
	case n.CoalesceExpr != nil, n.MinMaxExpr != nil:
		return e.ofChoice(n.Operands())
	case n.SubLink != nil:
		return e.ofSubquery(n.SubLink)
	case len(n.Operands()) > 0, n.Array != nil:
		return e.ofAll(n.Operands())
	}
	return unbounded()
}

func (e *estimate) ofAll(nodes []*parse.Node) (all extent) {
	for _, n := range nodes {
		all = all.with(e.of(n))
	}
	return all
}

// ofChoice returns the extent of an expression that is one of several, at the widest of their types.
func (e *estimate) ofChoice(nodes []*parse.Node) (all extent) {
	for _, n := range nodes {
		one := e.of(n)
		all = extent{max(all.size, one.size), max(all.room, one.room), all.time || one.time}
	}
	return all
}

func (e *estimate) ofName(name string) extent {
	own, known := e.columns[name]
	if !known && !e.renamed {
		return unbounded()
	}
	return own.with(e.anyColumn)
}

func (e *estimate) ofSubquery(link *parse.SubLink) extent {
	switch s := link.Subselect.SelectStmt; {
	case link.SubLinkType != "EXPR_SUBLINK" && link.SubLinkType != "ARRAY_SUBLINK":
		return extent{}
	case len(s.TargetList) == 1 && !isStar(&s.TargetList[0].ResTarget.Val):
		return e.of(&s.TargetList[0].ResTarget.Val)
	}
	return unbounded()
}

func extentOfConstant(c *parse.Const) extent {
	switch {
	case c.Ival != nil, c.Fval != nil && layout.Builtin("int4").Fits(c.Fval.Fval):
		return extent{size: sizeOf(spelling(c)), room: math.MaxInt32}
	case c.Fval != nil && layout.Builtin("int8").Fits(c.Fval.Fval):
		return extent{size: sizeOf(c.Fval.Fval), room: bigintRoom}
	case c.Fval != nil:
		if _, ok := layout.Builtin("numeric").Read(c.Fval.Fval); !ok { // it is too long, or not in base ten
			return unbounded()
		}
		return extent{size: sizeOf(c.Fval.Fval), room: numberRoom}
	case c.Sval != nil: // it takes the type of what it stands beside
		return extent{size: sizeOf(c.Sval.Sval), room: math.MaxInt16}
	}
	return extent{}
}

// spelling returns the text of a number or a string.
func spelling(c *parse.Const) string {
	switch {
	case c.Ival != nil:
		return strconv.Itoa(c.Ival.Ival)
	case c.Fval != nil:
		return c.Fval.Fval
	case c.Sval != nil:
		return c.Sval.Sval
	}
	return ""
}

// literalNumber returns the number that an expression spells, with or without casts.
func literalNumber(n *parse.Node) (number float64, ok bool) {
	c := n.Literal()
	if c == nil {
		return 0, false
	}
	number, err := strconv.ParseFloat(spelling(c), 64)
	return number, err == nil
}

func (e *estimate) ofCast(c *parse.TypeCast) extent {
	from, to := e.of(&c.Arg), layout.Opaque("unknown")
	e.attempt(e.statement, func() { to = e.typeNamed(&c.TypeName, nil) })
	if to.Kind == layout.Array {
		to = to.Elem
	}
	if from.isEmpty() {
		return from
	}
	if to.Name == "interval" && len(c.TypeName.Typmods) > 0 { // they can name the unit, as in INTERVAL '1' YEAR
		from.size *= 366
	}
	result := extentAt(to, from.size)
	if number, ok := literalNumber(&c.Arg); ok && to.Family == layout.Number && c.Arg.Const != nil {
		e.fails = e.fails || !to.Fits(spelling(c.Arg.Const)) && !to.Fits(strconv.FormatFloat(math.Round(number), 'f', 0, 64))
	} else if !c.Arg.IsLiteral() && (to.Family == layout.Number || strings.HasPrefix(to.Name, "float")) {
		e.checked(result)
	}
	return result
}

func (e *estimate) ofOperator(o *parse.Operator) extent {
	a, b, name := e.of(o.Lexpr), e.of(o.Rexpr), o.Name.Builtin()
	switch {
	case o.Kind == "AEXPR_NULLIF":
		return a
	case o.Kind != "AEXPR_OP", slices.Contains(strings.Fields("= <> < <= > >= ~~ ~~* !~~ !~~* -> ->> && @> <@"), name):
		return extent{}
	case name == "||":
		return a.with(b)
	case b.isEmpty(), a.isEmpty() && o.Lexpr != nil:
		return extent{}
	}
	result := extent{room: max(a.room, b.room), time: a.time || b.time}
	if result.time {
		result.room = intervalRoom
	}
	switch divisor, written := literalNumber(o.Rexpr); name {
	case "+", "-", "@":
		if result.size = a.size + b.size; result.time {
			result.room = dateRoom
		}
	case "*":
		result.size = a.size * b.size
	case "/", "%":
		if result.size = a.size * b.size; written && math.Abs(divisor) >= 1 {
			result.size = a.size
		}
		e.fails = e.fails || written && divisor == 0 || !written && !e.guarded && !excludesZero(o.Rexpr)
	case "^":
		result.size, result.room = math.Pow(a.size, b.size), numberRoom
	default:
		return unbounded()
	}
	return e.checked(result)
}

// excludesZero recognises NULLIF(x, 0).
func excludesZero(n *parse.Node) bool {
	for n.TypeCast != nil && len(n.TypeCast.TypeName.Typmods) == 0 && slices.Contains([]string{"numeric", "float8"}, n.TypeCast.TypeName.Names.Builtin()) {
		n = &n.TypeCast.Arg
	}
	if n.Operator == nil || n.Operator.Kind != "AEXPR_NULLIF" {
		return false
	}
	number, ok := literalNumber(n.Operator.Rexpr)
	return ok && number == 0
}

func (e *estimate) checked(result extent) extent {
	e.fails = e.fails || result.size > result.room
	return result
}

func (e *estimate) ofCall(c *parse.FuncCall) extent {
	const longest = 1<<30 - 1 // no text or array is longer
	args, computed := extent{}, false
	for i := range c.Args {
		arg := e.of(&c.Args[i])
		args, computed = args.with(arg), computed || !c.Args[i].IsLiteral() && !arg.isEmpty() && arg != unbounded()
	}
	name := c.Funcname.Builtin()
	if _, own := e.functions[name]; own {
		return unbounded()
	}
	switch name {
	case "count", "row_number", "rank", "dense_rank":
		return extent{size: e.rows, room: bigintRoom}
	case "length", "char_length", "character_length", "octet_length", "cardinality", "array_length":
		return extent{size: longest, room: math.MaxInt32}
	case "now":
		return extent{size: presentSize, room: dateRoom, time: true}
	case "concat", "concat_ws", "format", "string_agg", "to_char", "left", "right", "replace", "btrim", "md5", "jsonb_agg", "json_agg", "to_jsonb", "to_json":
		return extent{}
	}
	if args.isEmpty() {
		return args
	}
	switch name {
	case "sum", "avg":
		total := extent{size: args.size * e.rows, room: max(args.room, bigintRoom), time: args.time}
		if total.time {
			total.room = intervalRoom
		}
		if e.checked(total); name == "avg" {
			total.size = args.size
		}
		return total
	case "int4range", "int8range": // a bound may be moved up by one
		e.checked(extent{size: args.size + 1, room: extentAt(layout.Builtin(strings.TrimSuffix(name, "range")), 0).room})
	case "abs":
		return e.checked(args)
	case "age":
		return e.checked(extent{size: args.size + max(args.size, presentSize), room: intervalRoom, time: true})
	case "extract", "date_part": // the largest field is a count of seconds since 1970, or of microseconds
		return extent{size: 86400 * (args.size + presentSize), room: numberRoom}
	case "round", "trunc", "ceil", "floor":
		return extent{size: 2 * args.size, room: numberRoom}
	case "min", "max", "lag", "lead", "first_value", "last_value", "lower", "upper", "date_trunc",
		"array_agg", "array_remove", "unnest", "generate_series":
		return args
	}
	// Emptying the tables does not keep a number from a function if an aggregate gives it, as in ln(count(*)).
	e.fails = e.fails || computed && !e.guarded && !neverFails(c) && !strings.Contains(name, "_build_")
	return unbounded()
}
