package print

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// maxPorted bounds the expressions that are written.
// A plan shares the operand of a BETWEEN or a CASE, and this text cannot.
const maxPorted = 1_000_000

// ported writes an expression for another engine. Only a column has a name of its own there.
func (p *printer) ported(e plan.Expr) piece {
	p.port.written++
	if p.port.written > maxPorted {
		p.port.lack("a query as large as this")
	}
	if p.port.err != nil {
		return operation(primary, "NULL")
	}
	x := p.counterpart(e)
	p.port.typeOf(e.Type())
	if classOf(e.Type()) == "numeric" && p.port.scale(e) > dialect.Scale {
		p.port.lack("a numeric that may have more than six decimals, as a quotient or a column with no declared scale may,")
	}
	if _, isColumn := e.(*plan.ColumnRef); !isColumn {
		x.name = ""
	}
	return x
}

func (p *printer) counterpart(e plan.Expr) piece {
	t := p.port
	switch e := e.(type) {
	case *plan.ColumnRef:
		if name := t.elements[e.Range]; name != "" {
			return operation(primary, name)
		}
	case *plan.Const:
		return t.constant(e)
	case *plan.Frozen:
		return t.lack("a literal that depends on the clock or the time zone")
	case *plan.Param:
		return t.lack("a parameter")
	case *plan.Call:
		return p.portedCall(e)
	case *plan.Cast:
		return p.portedCast(e)
	case *plan.Is:
		if classOf(e.Arg.Type()) == "record" {
			return t.lack("IS NULL on a row")
		}
		if e.Test == plan.IsNull || e.Test == plan.IsNotNull {
			return operation(test, p.expr(e.Arg).at(primary), either(e.Test == plan.IsNull, "IS NULL", "IS NOT NULL"))
		}
		truth := either(e.Test == plan.IsTrue || e.Test == plan.IsNotTrue, "true", "false")
		return p.same(p.expr(e.Arg), operation(primary, truth), e.Test == plan.IsTrue || e.Test == plan.IsFalse)
	case *plan.Differs:
		t.find(e.Equal.Func, e.Equal.Args, e.Equal.Collation)
		return p.same(p.expr(e.Equal.Args[0]), p.expr(e.Equal.Args[1]), false)
	case *plan.NullIf:
		t.find(e.Equal.Func, e.Equal.Args, e.Equal.Collation)
		return application("NULLIF", "", p.list(e.Equal.Args)...)
	case *plan.Case:
		plain := *e
		plain.Simple = false
		return p.choice(&plain)
	case *plan.Extreme:
		t.needOrder(e)
		if len(e.Args) == 1 {
			return p.expr(e.Args[0])
		}
	case *plan.Row:
		if e.Whole != nil {
			return t.lack("a table's whole row as a value")
		}
		return operation(primary, t.record(e.Result, func(i int) string { return p.expr(e.Fields[i]).text }))
	case *plan.Array:
		return operation(primary, t.list(e.Result, p.list(e.Items)))
	case *plan.Quantified:
		return p.portedQuantifier(e)
	case *plan.Subquery:
		if e.Kind == plan.Collect {
			return p.portedCollection(e)
		}
	}
	return p.native(e)
}

func (p *printer) same(a, b piece, wanted bool) piece {
	return operation(test, a.at(primary), either(wanted, "IS NOT DISTINCT FROM", "IS DISTINCT FROM"), b.at(primary))
}

// words is the ways to describe an argument in a signature.
type words struct {
	all    []string // the most exact first
	ofType string   // the most exact of those that say nothing of its value
	hint   string   // for an error about its order
}

var safePattern = regexp.MustCompile(`^([^\\]|\\[\\%_])*$`)

func wordsFor(e plan.Expr, collation *types.Collation) (w words) {
	w.ofType = classOf(e.Type())
	if c, isConst := e.(*plan.Const); isConst && !c.Null && w.ofType == "text" {
		w.all = append(w.all, "'"+strings.ToLower(c.Text)+"'")
		if safePattern.MatchString(c.Text) {
			w.all = append(w.all, "pattern")
		}
	}
	if n, isNatural := natural(e); isNatural {
		w.all = append(w.all, "natural", either(n > 0, "positive", "natural"))
	}
	w.all = append(w.all, w.ofType)
	if w.ofType == "text" && collation.Bytewise() {
		w.all, w.ofType = append(w.all, "bytes"), "bytes"
	} else if w.ofType == "text" {
		w.hint = ` without COLLATE "C"`
	}
	return w
}

// find returns the counterpart of a built-in function on some arguments. If there is none, it notes that.
func (t *port) find(f *plan.Function, args []plan.Expr, collation *types.Collation) dialect.Template {
	const mostArguments = 3
	signatures := []string{f.Name + "("}
	for i, arg := range args[:min(len(args), mostArguments+1)] {
		var longer []string
		for _, word := range wordsFor(arg, collation).all {
			longer = append(longer,
				lists.Map(signatures, func(s string) string { return s + either(i > 0, ",", "") + word })...)
		}
		signatures = longer
	}
	for _, signature := range signatures {
		if found := t.Calls[signature+")"]; found != "" && f.Origin == plan.Builtin {
			return found
		}
	}
	name := f.Name
	if word, _ := symbol(plan.Name{Name: name}); f.Kind == plan.Operator {
		name = word
	}
	hint, argTypes := "", lists.Map(args, func(e plan.Expr) string { return e.Type().Unmodified().String() })
	if len(args) > 0 && t.Calls[f.Name+"(bytes"+strings.Repeat(",bytes", len(args)-1)+")"] != "" {
		hint = wordsFor(args[0], collation).hint
	}
	kind := either(f.Kind == plan.Operator, "operator", "function")
	t.lack(fmt.Sprintf("the %s %s(%s)%s", kind, name, strings.Join(argTypes, ", "), hint))
	return "NULL"
}

// applied fills in a counterpart. Extras are pairs of a mark and its text.
func (p *printer) applied(counterpart dialect.Template, args []piece, result types.Type, extras ...string) piece {
	text := string(counterpart)
	if text == "$1" {
		return args[0]
	}
	// An argument that is all of an item in a list needs no brackets.
	for i, arg := range args {
		mark := "$" + string(rune('1'+i))
		for _, around := range [][2]string{{"(", ")"}, {"(", ","}, {"(", " AS"}, {", ", ")"}, {"$D", ")"}} {
			text = strings.ReplaceAll(text, around[0]+mark+around[1], around[0]+"$w"+mark[1:]+around[1])
		}
		extras = append(extras, mark, arg.at(primary), "$w"+mark[1:], arg.text)
	}
	x := piece{text: strings.NewReplacer(append(extras, "$T", p.port.typeOf(result))...).Replace(text), binds: primary}
	if strings.HasPrefix(text, "$") || strings.HasPrefix(text, "-") {
		x.binds = test // the engines rank their operators otherwise than PostgreSQL
	}
	return x
}

func (p *printer) portedCall(c *plan.Call) piece {
	counterpart, args := p.port.find(c.Func, c.Args, c.Collation), lists.Map(c.Args, p.expr)
	isArithmetic := c.Func.Kind == plan.Operator && slices.Contains([]string{"int", "numeric"}, classOf(c.Result))
	for i, arg := range c.Args {
		if isArithmetic && classOf(arg.Type()) == classOf(c.Result) {
			args[i] = p.widened(args[i], arg, c.Result)
		}
	}
	return p.applied(counterpart, args, c.Result)
}

// widened converts a number to the type in which PostgreSQL computes with it, so that the engine overflows no sooner.
func (p *printer) widened(x piece, e plan.Expr, to types.Type) piece {
	if wide := p.port.typeOf(to); wide != p.port.typeOf(e.Type()) ||
		to.Is("numeric") && !strings.HasSuffix(x.text, wide+")") {
		return operation(primary, dialect.Cast(x.text, wide))
	}
	return x
}

func (p *printer) portedCast(c *plan.Cast) piece {
	t, from, to := p.port, c.Arg.Type(), c.Result
	if number, isConst := c.Arg.(*plan.Const); isConst &&
		from.Is("numeric") && to.Kind == types.Base && to.Is("float8") {
		return t.constant(&plan.Const{Result: to, Null: number.Null, Text: number.Text})
	}
	x, counterpart := p.expr(c.Arg), t.Calls["cast("+classOf(from)+","+classOf(to)+")"]
	mayChange := to.Plain().Modifiers != nil && !to.Is("numeric") &&
		!slices.Equal(from.Plain().Modifiers, to.Plain().Modifiers)
	_, isNatural := natural(c)
	switch {
	case typing.IsCollate(c) || isNatural && classOf(to) == "int":
		return x
	case c.Func == nil && !mayChange && to.Plain().Modifiers == nil &&
		to.Kind == types.Array && from.Plain().Kind == types.Array &&
		classOf(from.Element()) == "text" && classOf(to.Element()) == "text":
		return x
	case c.Func != nil || counterpart == "" || mayChange || to.Kind == types.Domain:
		return t.lack(fmt.Sprintf("the cast from %s to %s", from.String(), to.String()))
	}
	return p.applied(counterpart, []piece{x}, to)
}

func (p *printer) portedAggregate(a *plan.Aggregate, over string) piece {
	t := p.port
	var collation *types.Collation
	if len(a.Args) > 0 {
		collation = a.Args[0].Type().Plain().Collation
	}
	counterpart, args, order := t.find(a.Func, a.Args, collation), lists.Map(a.Args, p.expr), ""
	if len(a.Order) > 0 {
		order = " ORDER BY " + p.sortKeys(a.Order)
		if !strings.Contains(string(counterpart), "$O") {
			t.lack(fmt.Sprintf("ORDER BY inside %s", a.Func.Name))
		}
	}
	if a.Filter != nil {
		over = " FILTER (WHERE " + p.expr(a.Filter).text + ")" + over
	}
	for _, e := range append(slices.Clone(a.Args), a.Filter) {
		t.examinePlace("an aggregate", e)
	}
	if a.Func.Is("sum") && a.Result.Is("numeric") && classOf(a.Args[0].Type()) == "int" {
		args[0] = p.widened(args[0], a.Args[0], a.Result)
	}
	return p.applied(counterpart, args, a.Result, "$D", either(a.Distinct, "DISTINCT ", ""), "$O", order, "$W", over)
}

// portedIn restores an IN whose items all have the type of its operand.
func (p *printer) portedIn(l *plan.Logic) (piece, bool) {
	operator, word := inWords(l)
	var operand plan.Expr
	var items []plan.Expr
	for _, e := range l.Args {
		c, isCall := e.(*plan.Call)
		if l.Spelling != plan.AsIn || !isCall || !c.Func.Is(operator) ||
			operand != nil && !plan.Equal(operand, c.Args[0]) ||
			!c.Args[0].Type().Same(c.Args[1].Type()) || classOf(c.Args[0].Type()) == "array" {
			return piece{}, false
		}
		p.port.find(c.Func, c.Args, c.Collation)
		operand, items = c.Args[0], append(items, c.Args[1])
	}
	return operation(test, p.expr(operand).at(primary), word, "("+strings.Join(p.list(items), ", ")+")"), true
}

func (p *printer) portedQuantifier(q *plan.Quantified) piece {
	t := p.port
	if q.Array != nil {
		if len(subqueriesIn(q.Test)) > 0 {
			return t.lack("a subquery beside ANY or ALL over an array")
		}
		t.elements[q.Over] = t.fresh("x")
		defer delete(t.elements, q.Over)
		not := either(q.All, "NOT ", "")
		return operation(negation,
			not+t.Some.Of(p.expr(q.Array).text, t.elements[q.Over], not+p.expr(q.Test).at(primary)))
	}
	test, isCall := q.Test.(*plan.Call)
	switch {
	case !isCall || !test.Func.Is(either(q.All, "<>", "=")):
		return t.lack("a comparison with a subquery other than IN or NOT IN on one column")
	case !t.Decorrelates && !t.filters[q]: // elsewhere it would be false where it should be NULL
		return t.lack("IN over a subquery, unless it is a conjunct of WHERE or HAVING,")
	case classOf(test.Args[0].Type()) == "array":
		return t.lack("IN on arrays")
	}
	t.find(test.Func, test.Args, test.Collation)
	if cast, isCast := test.Args[1].(*plan.Cast); isCast { // the engine makes the same one
		t.elements[q.Over] = "x"
		p.expr(cast)
	}
	rows := p.unnamed(queryOf(q.Over)).bracketed()
	return operation(negation, p.expr(test.Args[0]).at(primary), either(q.All, "NOT IN", "IN"), rows)
}

// portedCollection writes ARRAY(SELECT …).
func (p *printer) portedCollection(s *plan.Subquery) piece {
	t := p.port
	if len(s.Query.Order) > 0 {
		return t.lack("ORDER BY inside ARRAY(SELECT …)")
	}
	alias, rows := t.fresh("t"), p.query(s.Query, outputsOf(s.Query), []string{"element"}).bracketed()
	list := t.CollectedAtoms.Of(alias + "." + t.Name("element"))
	return operation(primary, "coalesce((SELECT "+list+" FROM "+rows+" "+alias+"), "+t.list(s.Result, nil)+")")
}

// unnesting writes a call in FROM, without its alias.
func (p *printer) unnesting(calls *plan.Calls) string {
	item := calls.Items[0]
	call, isCall := item.Value.(*plan.Call)
	switch {
	case !isCall || len(calls.Items) > 1 || calls.Ordinality:
		return p.port.lack("ROWS FROM, WITH ORDINALITY or an expression in FROM").text
	case !call.Func.Is("unnest") || classOf(call.Args[0].Type()) != "array":
		return p.port.lack(fmt.Sprintf("the function %s in FROM", call.Func.Name)).text
	case item.Spread:
		return p.port.Fields.Of(p.expr(call.Args[0]).text)
	}
	return p.port.Elements.Of(p.expr(call.Args[0]).text)
}

func (t *port) constant(c *plan.Const) piece {
	typ := c.Result
	if typ.Is("unknown") {
		typ = types.Builtin("text")
	}
	if c.Null {
		return operation(primary, t.literal(typ, nil))
	}
	v, err := value.Parse(typ, c.Text)
	if err != nil {
		return t.lack(fmt.Sprintf("this constant of type %s", typ.String()))
	}
	text := t.literal(typ, v)
	if strings.HasPrefix(text, "-") {
		return operation(sign, text)
	}
	return operation(primary, text)
}
