package abstract

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// class is a set of columns and expressions among which a value may pass. Only the fields of a root count.
type class struct {
	parent    *class
	stored    []storedColumn
	constants []plan.Expr
	bounds    []*bound  // its comparisons with constants
	results   []*symbol // the functions whose values it holds
	scale     *scale    // made once all its bounds are known
}

type storedColumn struct {
	table *plan.Relation
	index int
}

func (c *class) root() *class {
	for c.parent != nil {
		if c.parent.parent != nil {
			c.parent = c.parent.parent
		}
		c = c.parent
	}
	return c
}

// join merges two classes.
func (c *class) join(other *class) {
	c, other = c.root(), other.root()
	if c != other {
		other.parent = c
		c.stored, c.constants = append(c.stored, other.stored...), append(c.constants, other.constants...)
		c.bounds, c.results = append(c.bounds, other.bounds...), append(c.results, other.results...)
	}
}

// columnClass returns the class of a column of a range.
func (a *abstraction) columnClass(r *plan.Range, i int) *class {
	if relation, ok := r.Source.(*plan.Relation); ok {
		r = relation.Row
	}
	column := plan.ColumnRef{Range: r, Index: i}
	if a.columnClasses[column] == nil {
		a.columnClasses[column] = &class{}
	}
	return a.columnClasses[column].root()
}

// classOf returns the class of an expression. The elements of an array are in the array's class.
func (a *abstraction) classOf(e plan.Expr) *class {
	if c, ok := e.(*plan.ColumnRef); ok {
		return a.columnClass(c.Range, c.Index)
	}
	if a.classes[e] == nil {
		a.classes[e] = &class{}
	}
	return a.classes[e].root()
}

func (a *abstraction) link(c *class, list ...plan.Expr) {
	for _, e := range list {
		c.join(a.classOf(e))
	}
}

// survey notes the classes, the functions and the bounds of a lowered query or condition, which belongs to user.
func (a *abstraction) survey(root plan.Node, user *plan.Relation) {
	plan.Inspect(root, func(n plan.Node) bool {
		a.meter.Charge(16)
		switch n := n.(type) {
		case *plan.Range:
			a.surveyRange(n)
		case *plan.Grouping:
			for i, key := range n.Keys {
				a.link(a.columnClass(n.Range, i), key)
			}
			for i, call := range n.Aggregates {
				a.link(a.columnClass(n.Range, len(n.Keys)+i), call.Args...)
			}
		case *plan.Case:
			for _, arm := range n.Arms {
				a.link(a.classOf(n), arm.Then, n.Else)
			}
		case *plan.Coalesce:
			a.link(a.classOf(n), n.Args...)
		case *plan.NullIf:
			a.link(a.classOf(n), n.Equal.Args...)
		case *plan.Array:
			a.link(a.classOf(n), n.Items...)
		case *plan.Quantified:
			if n.Array != nil {
				a.link(a.columnClass(n.Over, 0), n.Array)
			}
		case *plan.Subquery:
			if n.Kind != plan.Exists {
				a.link(a.classOf(n), outputs(n.Query)...)
			}
		case *plan.Call, *plan.Cast, *plan.Extreme, *plan.Const, *plan.Frozen, *plan.Param:
			return a.surveyOperation(n.(plan.Expr), user)
		}
		return true
	})
}

func (a *abstraction) surveyRange(r *plan.Range) {
	linkRow := func(values []plan.Expr) {
		for i, e := range values[:min(len(values), len(r.Columns))] {
			a.link(a.columnClass(r, i), e)
		}
	}
	switch s := r.Source.(type) {
	case *plan.Query:
		linkRow(outputs(s))
	case *plan.With:
		linkRow(outputs(s.Query))
	case *plan.SetOp:
		linkRow(outputs(s.Left))
		linkRow(outputs(s.Right))
	case *plan.Values:
		for _, row := range s.Rows {
			linkRow(row)
		}
	case *plan.Calls:
		a.followed[s.Items[0].Value] = true
		if !s.Items[0].Spread {
			linkRow(operands(s.Items[0].Value))
		}
	}
}

// surveyOperation decides what stands for a function, an operator, a cast or a constant.
// It reports whether that is itself.
func (a *abstraction) surveyOperation(e plan.Expr, user *plan.Relation) (stays bool) {
	if a.sites[e] != nil || a.followed[e] {
		return a.followed[e]
	}
	if a.follows(e) {
		a.followed[e] = true
		a.surveyFollowed(e)
		return true
	}
	if b := a.boundOf(e); b != nil {
		c := a.classOf(b.subject)
		a.sites[e], c.bounds = b, append(c.bounds, b)
	} else {
		a.sites[e] = a.applicationOf(e, user)
	}
	for _, arg := range a.sites[e].operands() {
		a.survey(arg, user)
	}
	return false
}

func (a *abstraction) surveyFollowed(e plan.Expr) {
	call, isCall := e.(*plan.Call)
	switch {
	case isCall && call.Func.Is("=", "<>", "@>", "<@", "&&"):
		a.link(a.classOf(call.Args[0]), call.Args[1])
	case isCall && !call.Func.Is("array_remove"):
	case isConstant(e):
		c := a.classOf(e)
		c.constants = append(c.constants, e)
	default:
		a.link(a.classOf(e), operands(e)...)
	}
}

// follows reports whether the translation follows an operation, whatever its open operands are.
func (a *abstraction) follows(e plan.Expr) bool {
	t := templateOf(e)
	of := typesOf(t.args)
	if call, ok := e.(*plan.Call); ok && strings.HasSuffix(call.Func.Name, "_build_object") {
		for i, typ := range of {
			if typ.Is("json", "jsonb") && mayBeBuilt(t.args[i]) {
				of[i] = types.Builtin("text")
			}
		}
	}
	return a.probe.Follows(t.generic(of))
}

// mayBeBuilt reports whether a document may be one that a query builds, whose shape the translation then knows.
func mayBeBuilt(e plan.Expr) bool {
	if column, ok := e.(*plan.ColumnRef); ok {
		table, stored := column.Range.Source.(*plan.Relation)
		return !stored || table.Query != nil
	}
	call, ok := e.(*plan.Call)
	return !ok || strings.HasSuffix(call.Func.Name, "_build_object") || call.Func.Is("to_json", "to_jsonb")
}

// comparable returns those of some expressions whose types have an equality in the fragment.
func (a *abstraction) comparable(list []plan.Expr) []plan.Expr {
	return slices.DeleteFunc(slices.Clone(list), func(e plan.Expr) bool { return !a.isComparable(e.Type()) })
}

func (a *abstraction) isComparable(typ types.Type) bool {
	columns := columnsOf(&plan.Range{Columns: []types.Field{{Type: typ}, {Type: typ}}})
	return a.probe.Follows(compared("=", columns[0], columns[1]))
}
