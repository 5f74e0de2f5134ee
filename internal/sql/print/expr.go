package print

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// expr writes an expression so that, standing alone, it has its type.
func (p *printer) expr(e plan.Expr) piece {
	if p.port != nil {
		return p.ported(e)
	}
	return p.native(e)
}

// native writes an expression in PostgreSQL's own syntax.
func (p *printer) native(e plan.Expr) piece {
	switch e := e.(type) {
	case *plan.ColumnRef:
		return p.column(e)
	case *plan.Const:
		return literal(e)
	case *plan.Frozen:
		return literal(&plan.Const{Result: e.Result, Text: e.Text})
	case *plan.Param:
		return typed(operation(subscriptable, "$"+strconv.Itoa(e.Number)), e.Result)
	case *plan.Call:
		return p.call(e)
	case *plan.Cast:
		return p.cast(e)
	case *plan.Logic:
		return p.logic(e)
	case *plan.Is:
		return p.is(e)
	case *plan.Differs:
		return p.differs(e, "IS DISTINCT FROM")
	case *plan.NullIf:
		_, args := p.operands(e.Equal)
		return application("NULLIF", "nullif", p.list(args)...)
	case *plan.Case:
		return p.choice(e)
	case *plan.Coalesce:
		if name, found := p.block.shortName(e); found {
			return p.bareName(name)
		}
		return application("COALESCE", "coalesce", p.list(p.unified(e.Args))...)
	case *plan.Extreme:
		word := either(e.Greatest, "GREATEST", "LEAST")
		return application(word, strings.ToLower(word), p.list(p.unified(e.Args))...)
	case *plan.Row:
		return p.row(e)
	case *plan.Field:
		name := e.Arg.Type().Plain().Fields[e.Index].Name
		return piece{text: "(" + p.expr(e.Arg).text + ")." + p.name(name), binds: primary, name: name}
	case *plan.Array:
		return p.array(e)
	case *plan.Quantified:
		return p.quantified(e, false)
	}
	return p.subquery(e.(*plan.Subquery))
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func (p *printer) list(exprs []plan.Expr) []string { return texts(lists.Map(exprs, p.expr)) }

// resolved writes an expression for a place where a literal with no type becomes a text.
func (p *printer) resolved(e plan.Expr) piece { return p.expr(untypedText(e)) }

func untypedText(e plan.Expr) plan.Expr {
	if c, isConst := e.(*plan.Const); isConst && c.Result.Same(types.Builtin("text")) {
		return loosest(c)
	}
	return e
}

var (
	numeral   = regexp.MustCompile(`^-?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][+-]?\d+)?$`)
	bitString = regexp.MustCompile(`^[bx][[:xdigit:]]*$`)
)

// isPlainLiteral reports whether a constant has its type when it is written with no quotes.
func isPlainLiteral(e plan.Expr) bool {
	c, isConst := e.(*plan.Const)
	if !isConst || c.Null || c.Result.Kind != types.Base {
		return false
	}
	if !numeral.MatchString(c.Text) || c.Text == "-0" {
		return c.Result.Is("bool")
	}
	if _, err := strconv.ParseInt(c.Text, 10, 32); err == nil {
		return c.Result.Is("int4")
	}
	if _, err := strconv.ParseInt(c.Text, 10, 64); err == nil {
		return c.Result.Is("int8")
	}
	return c.Result.Is("numeric")
}

func literal(c *plan.Const) piece {
	switch {
	case c.Null:
		return typed(operation(primary, "NULL"), c.Result)
	case c.Result.Is("bit") && bitString.MatchString(c.Text):
		return operation(primary, strings.ToUpper(c.Text[:1])+layout.Quote(c.Text[1:]))
	case isPlainLiteral(c) && strings.HasPrefix(c.Text, "-"):
		return operation(sign, c.Text)
	case isPlainLiteral(c):
		return operation(primary, c.Text)
	}
	return typed(operation(primary, layout.Quote(c.Text)), c.Result)
}

// typed writes a cast, unless the type is one that cannot be named.
func typed(x piece, to types.Type) piece {
	if to.Is("unknown") || isNameless(to) {
		return x
	}
	result := piece{text: x.at(typecast) + "::" + to.String(), binds: typecast, name: x.name, weak: x.weak}
	isString := x.binds == primary && strings.HasPrefix(x.text, "'")
	if isString && to.Kind == types.Base && to.Modifiers == nil &&
		to.Is("date", "time", "timestamp", "timestamptz", "interval") {
		result.text = strings.ToUpper(to.Name) + " " + x.text
	}
	if x.weak {
		for result.name = to.Name; to.Kind == types.Array; result.name = to.Name {
			to = to.Elem
		}
	}
	return result
}

func (p *printer) cast(c *plan.Cast) piece {
	if !typing.IsCollate(c) {
		return typed(p.expr(p.convertedTo(c.Arg, c, plan.Explicitly)), c.Result)
	}
	name := `"default"`
	if collation := c.Result.Collation; collation != nil {
		name = qualified(plan.Name{Schema: collation.Schema, Name: collation.Name}, types.Builtins, "public")
	}
	x := p.resolved(c.Arg)
	x.text, x.binds = x.at(collate)+" COLLATE "+name, collate
	return x
}

// qualified writes a name, with its schema unless that is one of the implied ones.
func qualified(name plan.Name, implied ...string) string {
	if name.Schema == "" || slices.Contains(implied, name.Schema) {
		return layout.Identifier(name.Name)
	}
	return layout.Identifier(name.Schema) + "." + layout.Identifier(name.Name)
}

func (p *printer) choice(c *plan.Case) piece {
	if len(c.Arms) == 0 {
		return p.expr(c.Else)
	}
	results, tests := []plan.Expr{c.Else}, []plan.Expr{} // ELSE counts first when the type is chosen
	for _, arm := range c.Arms {
		results, tests = append(results, arm.Then), append(tests, arm.When)
	}
	results = p.unified(results)
	x, head := piece{binds: primary, name: "case", weak: true}, "CASE"
	var lines []string
	if operand, values, found := p.sharedOperand(tests, "="); c.Simple && found && !isUnknown(operand) {
		head, lines = "CASE "+p.expr(operand).text, p.list(values)
	} else {
		lines = texts(lists.Map(tests, p.condition))
	}
	for i := range lines {
		lines[i] = "WHEN " + lines[i] + " THEN " + p.expr(results[i+1]).text
	}
	if last := p.expr(results[0]); last.text != "NULL" {
		lines = append(lines, "ELSE "+last.text)
		if !last.weak {
			x.name, x.weak = last.name, false
		}
	}
	x.text = head + " " + strings.Join(lines, " ") + " END"
	if !fits(x.text, inlineWidth) {
		x.text = head + indent(newline+strings.Join(lines, newline)) + newline + "END"
	}
	return x
}

func (p *printer) row(r *plan.Row) piece {
	if n := p.ranges[r.Whole]; n != nil {
		x := p.bareName(n.alias)
		if r.Result.Name != "" && !n.rowType.Same(r.Result) {
			return typed(x, r.Result)
		}
		return x
	}
	if r.Result.Name == "" {
		return application("ROW", "row", p.list(r.Fields)...)
	}
	fields := lists.Map(r.Fields, func(e plan.Expr) plan.Expr { return p.converted(e, plan.Explicitly) })
	return typed(application("ROW", "row", p.list(fields)...), r.Result)
}

func (p *printer) array(a *plan.Array) piece {
	x := piece{text: "ARRAY[]", binds: primary, name: "array"}
	if len(a.Items) == 0 {
		return typed(x, a.Result)
	}
	x.text = "ARRAY[" + strings.Join(p.list(p.unified(a.Items)), ", ") + "]"
	return x
}

func (p *printer) subquery(s *plan.Subquery) piece {
	written := p.unnamed(s.Query)
	switch s.Kind {
	case plan.Exists:
		return piece{text: "EXISTS " + written.bracketed(), binds: primary, name: "exists"}
	case plan.Collect:
		return piece{text: "ARRAY" + written.bracketed(), binds: primary, name: "array"}
	}
	return piece{text: written.bracketed(), binds: subscriptable, name: written.first}
}
