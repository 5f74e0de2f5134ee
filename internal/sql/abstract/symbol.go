package abstract

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// site is a place where an operation is replaced.
type site interface {
	// operands returns the parts of the operation that its replacement reads.
	operands() []plan.Expr
	// replacement returns an expression of the fragment, in which the operands are m's copies.
	replacement(a *abstraction, m *plan.Mapper) plan.Expr
}

// symbol is a function of which nothing is known. Its table has a row for each argument at which a test
// is true. For any other function it has the result too, and the arguments are its key.
type symbol struct {
	template
	strict bool
	inputs []*class
	result *class
	users  []*plan.Relation // the views and tables that use it, with nil for the target
	table  *plan.Relation
}

// application is a use of a symbol.
type application struct {
	*symbol
	given   []plan.Expr
	keys    []plan.Expr // those of them that can be compared
	negated bool
}

// applicationOf notes a use of a function.
func (a *abstraction) applicationOf(e plan.Expr, user *plan.Relation) *application {
	plain, negated := a.oriented(e)
	t := a.coarsened(templateOf(plain))
	a.meter.Charge(steps(64 * len(a.symbols)))
	i := slices.IndexFunc(a.symbols, func(s *symbol) bool { return s.same(t) })
	if i < 0 {
		i, a.symbols = len(a.symbols), append(a.symbols, a.newSymbol(t))
	}
	s := a.symbols[i]
	if !slices.Contains(s.users, user) {
		s.users = append(s.users, user)
	}
	for i, arg := range t.args {
		a.link(s.inputs[i], arg)
	}
	a.link(s.result, e)
	use := &application{s, t.args, a.comparable(t.args), negated}
	use.cover()
	return use
}

// oriented writes an operator through the one of its kin that stands for them all: > as <, and NOT LIKE as LIKE.
func (a *abstraction) oriented(e plan.Expr) (_ plan.Expr, negated bool) {
	c, ok := e.(*plan.Call)
	if !ok || c.Func.Kind != plan.Operator || len(c.Args) != 2 {
		return e, false
	}
	name, left, right := c.Func.Name, c.Args[0], c.Args[1]
	switch {
	case c.Func.Is(">", "<=", ">="):
		if name != ">=" {
			left, right = right, left
		}
		name, negated = "<", name != ">"
	case c.Func.Negator != "" && (name == "<>" || strings.HasPrefix(name, "!")):
		name, negated = c.Func.Negator, true
	default:
		return e, false
	}
	plain, err := a.typer.Operator(plan.Name{Name: name}, left, right)
	if err != nil || !slices.Equal(plain.Args, []plan.Expr{left, right}) {
		return e, false
	}
	return plain, negated
}

func (a *abstraction) newSymbol(t template) *symbol {
	s := &symbol{template: t, result: &class{}}
	s.result.results = []*symbol{s}
	for range t.args {
		s.inputs = append(s.inputs, &class{})
	}
	call, isCall := t.model.(*plan.Call)
	s.strict = isStrict(t.model)

	args := typesOf(a.comparable(t.args))
	columns := args
	if !s.isTest() {
		columns = append(slices.Clip(args), t.model.Type())
	}
	s.table = a.hiddenTable(columns)
	row := columnsOf(s.table.Row)
	for i := range columns {
		if s.strict && (i < len(args) || isTotal(t)) {
			constrain(s.table, plan.Constraint{Kind: plan.NotNull, Columns: []int{i}})
		}
	}
	if !s.isTest() {
		constrain(s.table, plan.Constraint{Kind: plan.Unique, Keys: row[:len(args)], NullsEqual: true})
	} else if isCall && call.Func.Is("<") && len(args) == 2 {
		constrain(s.table, plan.Constraint{
			Kind: plan.Check, Condition: negation(hasRow(s.table, []plan.Expr{row[1], row[0]}, true)),
		})
	}
	return s
}

// isTotal guesses whether a strict function gives NULL only for NULL. Those that look for something may not find it.
func isTotal(t template) bool {
	total := true
	plan.Inspect(t.generic(typesOf(t.args)), func(n plan.Node) bool {
		if c, ok := n.(*plan.Call); ok {
			searched := func(arg plan.Expr) bool {
				return arg.Type().Plain().Kind == types.Array || arg.Type().Is("json", "jsonb")
			}
			total = total && c.Func.Origin == plan.Builtin &&
				!slices.ContainsFunc(c.Args, searched) && !strings.HasPrefix(c.Func.Name, "regexp_")
		}
		return total
	})
	return total
}

func (s *symbol) isTest() bool { return s.model.Type().Is("bool") }

// isComputable reports whether a rewriting may apply the symbol to a view's columns.
func (s *symbol) isComputable() bool {
	d := plan.DependenceOf(s.generic(typesOf(s.args)))
	return len(s.args) > 0 && !d.Anything && len(d.Relations) == 0 && d.Volatility <= plan.Stable
}

func (use *application) operands() []plan.Expr { return use.given }

func (use *application) replacement(_ *abstraction, m *plan.Mapper) plan.Expr {
	args := m.Exprs(use.keys)
	if !use.isTest() {
		q, r := matching(use.table, args, use.strict)
		q.Outputs = []plan.Output{{Name: "result", Value: &plan.ColumnRef{Range: r, Index: len(args)}}}
		return &plan.Subquery{Kind: plan.Scalar, Query: q, Result: q.Outputs[0].Value.Type()}
	}
	test := hasRow(use.table, args, use.strict)
	if use.strict {
		test = strictly(args, test)
	}
	if use.negated {
		return negation(test)
	}
	return test
}

// cover says that a function's table has a row for each row of a table, if it is applied to columns of that.
func (use *application) cover() {
	if use.isTest() || !use.strict || len(use.keys) == 0 {
		return
	}
	var table *plan.Relation
	key := plan.Constraint{Kind: plan.ForeignKey, Target: use.table}
	for i, arg := range use.keys {
		column, ok := uncast(arg).(*plan.ColumnRef)
		if !ok {
			return
		}
		own, _ := column.Range.Source.(*plan.Relation)
		if own == nil || own.Query != nil || table != nil && own != table {
			return
		}
		table, key.Columns, key.TargetColumns = own, append(key.Columns, column.Index), append(key.TargetColumns, i)
	}
	if !slices.ContainsFunc(table.Constraints, func(c *plan.Constraint) bool {
		return c.Target == key.Target && slices.Equal(c.Columns, key.Columns)
	}) {
		constrain(table, key)
	}
}

// uncast returns an expression without the conversions that were not written.
func uncast(e plan.Expr) plan.Expr {
	for {
		cast, ok := e.(*plan.Cast)
		if !ok || !cast.Implicit {
			return e
		}
		e = cast.Arg
	}
}

func constrain(r *plan.Relation, c plan.Constraint) { r.Constraints = append(r.Constraints, &c) }
