package abstract

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// template is an expression as a function of some of its parts. All the rest of it reads no column.
type template struct {
	model plan.Expr
	args  []plan.Expr // the model's own
}

// templateOf returns an operation as a function of those of its operands that are not constant.
func templateOf(e plan.Expr) template {
	return template{e, slices.DeleteFunc(slices.Clone(operands(e)), isConstant)}
}

// coarsened takes the strict functions below a strict function into its template, so that lower(a || b) is one lookup
// and not two. A test is left alone, since a view may well show its operand.
func (a *abstraction) coarsened(t template) template {
	mergeable := func(e plan.Expr) bool { return isStrict(e) && !e.Type().Is("bool") }
	if !a.coarse || !mergeable(t.model) {
		return t
	}
	var leaves func(e plan.Expr) []plan.Expr
	leaves = func(e plan.Expr) (all []plan.Expr) {
		a.meter.Charge(64)
		if e != t.model && (!mergeable(e) || a.follows(e)) {
			return []plan.Expr{e}
		}
		a.merged = a.merged || e != t.model
		for _, arg := range templateOf(e).args {
			all = append(all, leaves(arg)...)
		}
		return all
	}
	return template{t.model, leaves(t.model)}
}

// isStrict reports whether an expression is an operation that gives NULL if an operand is NULL.
func isStrict(e plan.Expr) bool {
	call, isCall := e.(*plan.Call)
	_, isCast := e.(*plan.Cast)
	return isCast || isCall && call.Func.Strict
}

func (t template) apply(args []plan.Expr) plan.Expr {
	m := plan.Mapper{Replace: func(e plan.Expr) plan.Expr {
		if i := slices.Index(t.args, e); i >= 0 {
			return args[i]
		}
		return nil
	}}
	return m.Expr(t.model)
}

// generic applies the template to columns of no table, of the given types.
func (t template) generic(of []types.Type) plan.Expr {
	r := &plan.Range{}
	for _, typ := range of {
		r.Columns = append(r.Columns, types.Field{Type: typ})
	}
	return t.apply(columnsOf(r))
}

func (t template) same(u template) bool {
	alike := func(a, b plan.Expr) bool { return a.Type().Plain().Same(b.Type().Plain()) }
	return slices.EqualFunc(t.args, u.args, alike) && plan.Equal(t.apply(u.args), u.model)
}
