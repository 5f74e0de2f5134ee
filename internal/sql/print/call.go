package print

import (
	"regexp"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

func (p *printer) call(c *plan.Call) piece {
	switch c.Func.Kind {
	case plan.Operator:
		return p.operator(c)
	case plan.Form:
		return p.form(c)
	}
	name, args, labels := p.arguments(c)
	pieces := lists.Map(args, p.expr)
	if x, found := specialSyntax(c.Func, pieces); found && labels == nil {
		return x
	}
	list := texts(pieces)
	for i, label := range labels {
		list[len(list)-len(labels)+i] = layout.Identifier(label) + " => " + list[len(list)-len(labels)+i]
	}
	if c.Variadic && len(args) == len(c.Args) {
		list[len(list)-1] = "VARIADIC " + list[len(list)-1]
	}
	return application(functionName(name), name.Name, list...)
}

// arguments leaves out the arguments that are defaults, if the call then means the same.
// Those that come after a gap must be named, and labels has their names.
func (p *printer) arguments(c *plan.Call) (name plan.Name, args []plan.Expr, labels []string) {
	f := c.Func
	required := len(f.Args) - len(f.Defaults)
	for i, arg := range c.Args {
		switch {
		case i >= required && i < len(f.Args) && len(c.Args) == len(f.Args) && alike(arg, f.Defaults[i-required]):
			continue
		case len(args) < i && i < len(f.ArgNames):
			labels = append(labels, f.ArgNames[i])
		}
		args = append(args, arg)
	}
	if len(args) < len(c.Args) {
		name, args, found := p.resolve(c, args, typing.CallOptions{Names: labels})
		if found || p.typer.Scope == nil && f.Origin == plan.Defined && !slices.Contains(labels, "") && f.ArgNames != nil {
			return name, args, labels
		}
	}
	name, args, _ = p.resolve(c, c.Args, typing.CallOptions{Variadic: c.Variadic})
	return name, args, nil
}

func functionName(name plan.Name) string {
	if name.Schema == "" &&
		slices.Contains([]string{"left", "right", "substring", "overlay", "current_schema"}, name.Name) {
		return name.Name // these keywords may be called like any function
	}
	return qualified(name)
}

var plainField = regexp.MustCompile(`^'(century|day|decade|dow|doy|epoch|hour|isodow|isoyear|milliseconds|microseconds|` +
	`millennium|minute|month|quarter|second|timezone|week|year)'$`)

// specialSyntax writes the built-in functions that the standard gives a syntax of their own.
func specialSyntax(f *plan.Function, args []piece) (piece, bool) {
	switch {
	case f.Is("extract") && strings.HasPrefix(args[0].text, "'") && args[0].binds == primary:
		field := plainField.ReplaceAllString(args[0].text, "$1")
		return application("extract", f.Name, field+" FROM "+args[1].text), true
	case f.Is("position"):
		return application("position", f.Name, args[1].at(otherOperator)+" IN "+args[0].at(otherOperator)), true
	case f.Is("btrim") && len(args) == 1:
		return application("trim", f.Name, args[0].text), true
	case f.Is("timezone") && len(args) == 2:
		return piece{
			text: args[1].at(atTimeZone) + " AT TIME ZONE " + args[0].at(typecast), binds: atTimeZone, name: f.Name,
		}, true
	case f.Is("overlaps"):
		text := "(" + args[0].text + ", " + args[1].text + ") OVERLAPS (" + args[2].text + ", " + args[3].text + ")"
		return piece{text: text, binds: test, name: f.Name}, true
	}
	return piece{}, false
}

var keywordForm = regexp.MustCompile(`^([A-Z_]+)(\(.*\))?$`)

func (p *printer) form(c *plan.Call) piece {
	args := p.templateArguments(c.Args)
	x := piece{text: filled(c.Func.Name, args), binds: test}
	if match := keywordForm.FindStringSubmatch(c.Func.Name); match != nil {
		x.binds = primary
		if match[1] != "CAST" {
			x.name = strings.ToLower(match[1])
		}
	} else if strings.HasPrefix(c.Func.Name, "($1)[") {
		x.binds, x.name, x.weak = primary, args[0].name, args[0].weak
	} else if strings.HasPrefix(c.Func.Name, "($1).") {
		x.binds = primary
	}
	return x
}

func (p *printer) templateArguments(args []plan.Expr) []piece {
	return lists.Map(args, func(e plan.Expr) piece { return p.resolved(withoutImplicitCasts(e)) })
}

func withoutImplicitCasts(e plan.Expr) plan.Expr {
	if cast, isCast := e.(*plan.Cast); isCast && cast.Implicit {
		return withoutImplicitCasts(cast.Arg)
	}
	return e
}

// symbol writes an operator's name, and tells how tightly it binds between two operands.
func symbol(name plan.Name) (string, precedence) {
	if name.Schema != "" {
		return "OPERATOR(" + layout.Identifier(name.Schema) + "." + name.Name + ")", otherOperator
	}
	switch name.Name {
	case "=", "<>", "<", "<=", ">", ">=":
		return name.Name, comparison
	case "~~", "~~*", "!~~", "!~~*":
		return either(name.Name[0] == '!', "NOT ", "") + either(strings.HasSuffix(name.Name, "*"), "ILIKE", "LIKE"),
			membership
	case "+", "-":
		return name.Name, sum
	case "*", "/", "%":
		return name.Name, product
	case "^":
		return name.Name, power
	}
	return name.Name, otherOperator
}

func (p *printer) operator(c *plan.Call) piece {
	name, args := p.operands(c)
	word, binds := symbol(name)
	if len(args) == 1 {
		return p.prefix(word, binds, args[0])
	}
	left := p.expr(args[0])
	if pattern, isCall := args[1].(*plan.Call); isCall && name.Schema == "" {
		if name.Name == "~" || name.Name == "!~" {
			if pattern.Func.Is("similar_to_escape") {
				return p.escaped(left, either(name.Name == "~", "SIMILAR TO", "NOT SIMILAR TO"), pattern)
			}
		} else if binds == membership && pattern.Func.Is("like_escape") {
			return p.escaped(left, word, pattern)
		}
	}
	leftBinds := binds
	if binds <= membership { // these do not associate
		leftBinds++
	}
	return operation(binds, left.at(leftBinds), word, p.expr(args[1]).at(binds+1))
}

func (p *printer) prefix(word string, binds precedence, arg plan.Expr) piece {
	x := p.expr(arg)
	if binds != sum {
		return operation(otherOperator, word, x.at(typecast))
	}
	if word == "-" && isPlainLiteral(arg) { // the grammar would make one constant of the two
		x = typed(x, arg.Type())
	}
	return operation(sign, word+x.at(typecast))
}

// escaped writes LIKE or SIMILAR TO, from the call that translates its pattern.
func (p *printer) escaped(left piece, word string, pattern *plan.Call) piece {
	_, args, _ := p.arguments(pattern)
	parts := lists.Map(args, func(e plan.Expr) string { return p.expr(e).at(otherOperator) })
	return operation(membership, left.at(otherOperator), word, strings.Join(parts, " ESCAPE "))
}

// aggregate writes a call of an aggregate or of a window function. Over is its OVER clause after a space, or empty.
func (p *printer) aggregate(a *plan.Aggregate, over string) piece {
	if p.port != nil {
		return p.portedAggregate(a, over)
	}
	call := &plan.Call{Func: a.Func, Args: slices.Clone(a.Args), Result: a.Result}
	order := slices.Clone(a.Order)
	if a.WithinGroup {
		for _, key := range order {
			call.Args = append(call.Args, key.Value)
		}
	}
	isStar := len(call.Args) == 0 && a.Func.Kind == plan.Aggregating
	name, args, _ := p.resolve(call, call.Args, typing.CallOptions{Star: isStar, WithinGroup: a.WithinGroup})
	for i, arg := range args[len(a.Args):] {
		order[i].Value = arg
	}
	for i, arg := range a.Args {
		isKey := func(key plan.SortKey) bool { return alike(arg, key.Value) }
		if a.Distinct && slices.ContainsFunc(order, isKey) { // the two must be written alike
			args[i] = arg
		}
	}
	inside := either(a.Distinct, "DISTINCT ", "") + either(isStar, "*", strings.Join(p.list(args[:len(a.Args)]), ", "))
	after := ""
	if sorting := "ORDER BY " + p.sortKeys(order); a.WithinGroup {
		after = " WITHIN GROUP (" + sorting + ")"
	} else if len(order) > 0 {
		inside += " " + sorting
	}
	if a.Filter != nil {
		after += " FILTER (WHERE " + p.condition(a.Filter).text + ")"
	}
	x := application(functionName(name), name.Name, inside)
	x.text += after + over
	return x
}

// columnDefinitions writes the columns of a call that returns records of no declared type, or nothing.
func columnDefinitions(item plan.CallItem, names []string) string {
	call, isCall := item.Value.(*plan.Call)
	if !isCall || !item.Spread || call.Result.Name != "" || call.Func.Result.Kind == types.Composite ||
		!call.Func.Result.Is("record") && !isNameless(call.Func.Result) {
		return ""
	}
	definitions := make([]string, len(call.Result.Fields))
	for i, field := range call.Result.Fields {
		if isNameless(field.Type) {
			return ""
		}
		definitions[i] = layout.Identifier(names[i]) + " " + field.Type.String()
	}
	return "(" + strings.Join(definitions, ", ") + ")"
}
