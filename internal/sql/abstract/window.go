package abstract

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// window makes the view through which a rewriting reads a visible relation.
func (a *abstraction) window(original *plan.Relation) *window {
	w := &window{original: original, row: rangeOver(a.relation(original))}
	columns := slices.DeleteFunc(columnsOf(w.row), func(e plan.Expr) bool { return isUseless(a.classOf(e)) })
	var computed []plan.Expr
	for _, column := range columns {
		if c := a.classOf(column); len(c.bounds) > 0 {
			for _, s := range a.scaleOf(c).steps {
				computed = append(computed, a.applied(s.example.template, []plan.Expr{column})...)
			}
		}
	}
	for _, s := range a.symbols {
		if s.isComputable() && (len(s.users) > 1 || s.users[0] == nil || s.isTest()) {
			computed = append(computed, a.applications(s, nil, slices.Concat(columns, computed))...)
		}
	}
	w.shown = slices.Concat(columns, computed[:min(len(computed), maxComputed)])
	q := &plan.Query{From: []plan.From{w.row}}
	for i, e := range w.shown {
		q.Outputs = append(q.Outputs, plan.Output{Name: "c" + strconv.Itoa(i), Value: e})
	}
	w.view = newRelation("w"+strconv.Itoa(len(a.windows)), q.Columns())
	w.view.Query = q
	a.define(w.view)
	return w
}

// isUseless reports whether a class holds only the results of functions that nothing else in the question has.
func isUseless(c *class) bool {
	return len(c.stored) == 0 && len(c.results) > 0 && !slices.ContainsFunc(c.results, func(s *symbol) bool {
		return len(s.users) > 1 || s.users[0] == nil
	})
}

// applications applies a symbol to each list of columns that starts with chosen, and has the classes of its arguments.
func (a *abstraction) applications(s *symbol, chosen, columns []plan.Expr) (all []plan.Expr) {
	if len(chosen) == len(s.inputs) {
		applied := a.applied(s.template, chosen)
		for _, e := range applied {
			a.link(s.result, e)
		}
		return applied
	}
	for _, column := range columns {
		a.meter.Charge(4)
		if a.classOf(column) == s.inputs[len(chosen)].root() &&
			!slices.Contains(chosen, column) && len(all) < maxComputed {
			all = append(all, a.applications(s, append(slices.Clip(chosen), column), columns)...)
		}
	}
	return all
}

// applied returns a template at some arguments, or nothing if their types do not suit it.
func (a *abstraction) applied(t template, args []plan.Expr) []plan.Expr {
	args = slices.Clone(args)
	for i, own := range t.args {
		converted, err := a.typer.Coerce(args[i], own.Type().Plain().Unmodified(), plan.Implicitly)
		if err != nil {
			return nil
		}
		args[i] = converted
	}
	return []plan.Expr{t.apply(args)}
}

// scope finds the windows by their names, and all else as the question does.
type scope struct {
	plan.Scope
	windows []*window
}

func (s scope) Relation(name plan.Name) (plan.Source, []types.Field) {
	for _, w := range s.windows {
		if w.view.Name == name.Name {
			return w.view, w.view.Row.Columns
		}
	}
	return nil, nil
}
