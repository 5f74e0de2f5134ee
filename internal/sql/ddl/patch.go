package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// eachPart visits once each node of the plans that may mention a relation or hold its rows. If visit
// returns false, the node cannot be patched, and its object is no longer followed.
func (r *reader) eachPart(o *object, visit func(plan.Node) bool) {
	seen := map[plan.Node]bool{}
	for _, user := range reach([]*object{o}, guessed) {
		r.meter.Charge(4)
		if user.plans == nil {
			continue
		}
		followed := true
		for _, root := range user.plans() {
			plan.Inspect(root, func(n plan.Node) bool {
				r.meter.Charge(4)
				if seen[n] {
					return false
				}
				seen[n], followed = true, visit(n) && followed
				return true
			})
		}
		if !followed {
			user.forget("the " + o.String() + " was changed afterwards")
		}
	}
}

// patch visits the plans that may mention a relation. Values of its row type may reach any that is downstream.
func (r *reader) patch(t *relation, visit func(plan.Node) bool) {
	r.reshaped++
	r.eachPart(&t.object, visit)
}

// ranges reports whether a range has the relation's columns.
func (t *relation) ranges(over *plan.Range) bool {
	return over != nil && (over == t.Row || over.Source == t.Relation)
}

// holds reports whether a value of a type has one of another in it.
func holds(t types.Type, part *types.Def) bool {
	switch {
	case t.Def == nil:
		return false
	case t.Def == part:
		return true
	}
	return holds(t.Base, part) || holds(t.Elem, part) ||
		slices.ContainsFunc(t.Fields, func(f types.Field) bool { return holds(f.Type, part) })
}

// fixesLayout reports whether a node depends on the fields of a row type in a way that is not patched.
func fixesLayout(n plan.Node, row *types.Def) bool {
	switch n := n.(type) {
	case *plan.Const:
		return !n.Null && holds(n.Result, row)
	case *plan.Frozen:
		return holds(n.Result, row)
	case *plan.Calls:
		return slices.ContainsFunc(n.Items, func(item plan.CallItem) bool {
			return item.Spread && item.Value.Type().Plain().Def == row
		})
	}
	return false
}

func (r *reader) patchAdded(c *column) {
	t := c.of
	r.patch(t, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Range:
			if n.Source == t.Relation {
				n.Columns = append(slices.Clip(n.Columns), c.field())
			}
		case *plan.Row:
			if n.Result.Def == t.RowType && t.ranges(n.Whole) {
				n.Fields = append(slices.Clip(n.Fields), &plan.ColumnRef{Range: n.Whole, Index: c.index})
			} else if n.Result.Def == t.RowType {
				return false
			}
		}
		return !fixesLayout(n, t.RowType)
	})
}

// patchDropped runs while the column is still there. What used it by name is gone.
func (r *reader) patchDropped(c *column) {
	t := c.of
	var changes []func() // made last, since the types of the nodes depend on them
	r.patch(t, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Range:
			if n.Source == t.Relation {
				changes = append(changes, func() { n.Columns = without(n.Columns, c.index) })
			}
		case *plan.Row:
			if n.Result.Def == t.RowType && t.ranges(n.Whole) {
				n.Fields = without(n.Fields, c.index)
			} else if n.Result.Def == t.RowType {
				return false
			}
		case *plan.Unread:
			t.unname(n)
		case *plan.ColumnRef:
			if t.ranges(n.Range) && n.Index > c.index {
				changes = append(changes, func() { n.Index-- })
			}
			return !t.ranges(n.Range) || n.Index != c.index
		case *plan.Field:
			ofRow := n.Arg.Type().Plain().Def == t.RowType
			if ofRow && n.Index > c.index {
				changes = append(changes, func() { n.Index-- })
			}
			return !ofRow || n.Index != c.index
		}
		return !fixesLayout(n, t.RowType)
	})
	for _, change := range changes {
		change()
	}
}

func without[T any](list []T, i int) []T { return slices.Concat(list[:i], list[i+1:]) }

// patchChanged follows a new name or a new type of a column.
func (r *reader) patchChanged(c *column) {
	t := c.of
	old := t.Row.Columns[c.index]
	t.Row.Columns, t.RowType.Fields = t.fields(), t.fields()
	r.patch(t, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Range:
			if n.Source == t.Relation {
				n.Columns = slices.Clone(n.Columns)
				n.Columns[c.index].Type = c.Type
				if n.Columns[c.index].Name == old.Name {
					n.Columns[c.index].Name = c.Name
				}
			}
		case *plan.Join:
			if slices.Contains(n.Using, old.Name) && old.Name != c.Name {
				n.Using = nil
			}
		case *plan.Unread:
			t.unname(n)
		}
		return old.Type.Identical(c.Type) || !fixesLayout(n, t.RowType)
	})
}

// unname keeps a source whose text names the relation, or its columns, from being taken for a later
// one with the same text.
func (t *relation) unname(u *plan.Unread) {
	if t.sequence || slices.Contains(u.Reads.Relations, t.Relation) {
		u.Template = ""
	}
}

func (r *reader) patchRenamed(t *relation) {
	r.patch(t, func(n plan.Node) bool {
		if u, ok := n.(*plan.Unread); ok {
			t.unname(u)
		}
		return true
	})
}

// patchLabel follows RENAME VALUE.
func (r *reader) patchLabel(t *userType, old, label string) {
	r.reshaped++
	r.eachPart(&t.object, func(n plan.Node) bool {
		c, ok := n.(*plan.Const)
		if !ok || c.Null || c.Result.Plain().Def != t.Def {
			return !ok || c.Null || !holds(c.Result, t.Def)
		}
		if c.Text == old {
			c.Text = label
		}
		return true
	})
	rules := map[*object]*rule{}
	for _, table := range r.tables {
		for _, own := range table.rules {
			rules[&own.object] = own
		}
	}
	for _, other := range r.userTypes {
		if other.domain != nil {
			for _, own := range other.domain.rules {
				rules[&own.object] = own
			}
		}
	}
	for _, user := range reach([]*object{&t.object}, guessed) {
		r.meter.Charge(16)
		if own := rules[user]; own != nil && slices.ContainsFunc(own.plans(), seesLabels(t.Def)) {
			own.makeDoubtful("a label was renamed, so older rows may break it")
		}
	}
}

// seesLabels returns the test of whether a plan does more with the values of an enumerated type than to compare them.
func seesLabels(enum *types.Def) func(plan.Node) bool {
	isLabelled := func(e plan.Expr) bool { return holds(e.Type(), enum) }
	return func(root plan.Node) (sees bool) {
		plan.Inspect(root, func(n plan.Node) bool {
			switch n := n.(type) {
			case *plan.Cast:
				sees = sees || isLabelled(n.Arg) != isLabelled(n)
			case *plan.Call:
				compares := n.Func.Is("=", "<>", "<", "<=", ">", ">=")
				sees = sees || !compares && slices.ContainsFunc(n.Args, isLabelled)
			}
			return !sees
		})
		return sees
	}
}

// retypeRule chooses the operators and functions of a constraint anew, after a column has changed its type.
// The constants and casts keep their types, as they do in the text that PostgreSQL reads back.
func (r *reader) retypeRule(own *rule, c *column) {
	changed := map[plan.Expr]bool{}
	anyChanged := func(parts ...plan.Expr) bool {
		return slices.ContainsFunc(parts, func(e plan.Expr) bool { return changed[e] })
	}
	m := &plan.Mapper{}
	m.Replace = func(e plan.Expr) plan.Expr {
		switch copied := m.Inside(e).(type) {
		case *plan.ColumnRef:
			changed[copied] = copied.Range == c.of.Row && copied.Index == c.index
			return copied
		case *plan.Logic, *plan.Is:
			return copied
		case *plan.Cast:
			if anyChanged(copied.Arg) {
				return r.coerce(copied.Arg, copied.Result, plan.Explicitly, 0)
			}
			return copied
		case *plan.Call:
			if !anyChanged(copied.Args...) {
				return copied
			}
			chosen := r.chooseAgain(copied)
			changed[chosen] = changed[chosen] || !chosen.Type().Same(e.Type()) ||
				chosen.Type().Collation != e.Type().Collation
			return chosen
		default:
			plan.Inspect(copied, func(n plan.Node) bool {
				if part, ok := n.(plan.Expr); ok && changed[part] {
					r.failf(0, "a column that it uses has another type now")
				}
				return true
			})
			return copied
		}
	}
	fault := attempt(func() {
		own.Keys, own.Condition = m.Exprs(own.Keys), m.Expr(own.Condition)
		if own.Condition != nil && !own.Condition.Type().Is("bool") || own.form == generated {
			r.failf(0, "a column that it uses has another type now")
		}
	})
	if fault != nil {
		own.forget(fault.Message)
	}
	for _, root := range own.plans() {
		r.needPlan(&own.object, root, own.on)
	}
}

func (r *reader) chooseAgain(c *plan.Call) plan.Expr {
	name := plan.Name{Name: c.Func.Name}
	if c.Func.Origin == plan.Defined {
		name.Schema = c.Func.Schema
	}
	if c.Func.Kind == plan.Operator {
		args := append([]plan.Expr{nil}, c.Args...)
		return r.operator(name, args[len(args)-2], args[len(args)-1], 0)
	} else if c.Func.Kind != plan.Ordinary {
		r.failf(0, "a column that it uses has another type now")
	}
	chosen, err := r.typer().Call(name, c.Args, typing.CallOptions{Variadic: c.Variadic})
	r.check(0, err)
	return chosen
}
