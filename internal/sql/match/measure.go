package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// measure is an aggregate that a use has, in a form in which equal ones look alike.
type measure struct {
	*plan.Aggregate
	name   string
	arg    plan.Expr   // nil for a count, and where there are several
	conds  []plan.Expr // the rows that it sees; for a count, those that it counts
	use    *use
	column plan.Expr
	zeroed bool // it is 0 where the aggregate is NULL
}

func (r *rollUp) store(u *use, value, column plan.Expr) {
	if cast, ok := value.(*plan.Cast); ok && cast.Result.Is("int4") && cast.Arg.Type().Is("int8") {
		value = cast.Arg // it keeps the value, or else the view cannot be read at all
	}
	if x, by, ok := r.Shifted(value); ok {
		value, column = x, flat.Plus(column, -by)
	}
	value, zeroed := r.withoutZero(flat.Bare(value))
	c := r.Meaning(value)
	if c == nil || c.Total == nil || r.inflated && !ignoresRepeats(c.Total) {
		return
	}
	r.keep(u, c.Total, column, zeroed)
	if plain := r.withoutDistinct(c.Total, u.body); plain != nil && !r.inflated {
		r.keep(u, plain, column, zeroed)
	}
}

// withoutDistinct returns an aggregate of a block without its DISTINCT if no value comes twice in a group, and
// otherwise nil.
func (r *rollUp) withoutDistinct(a *plan.Aggregate, b *flat.Block) *plan.Aggregate {
	if !a.Distinct || b.Sets != nil || !r.dependencies(b).from(slices.Concat(b.Keys, a.Args), nil).rows(counted(b)) {
		return nil
	}
	plain := *a
	plain.Distinct = false
	return &plain
}

func (r *rollUp) keep(u *use, a *plan.Aggregate, column plan.Expr, zeroed bool) {
	m := r.measureOf(a)
	m.use, m.column, m.zeroed = u, column, zeroed && m.name != "count"
	if m.zeroed && m.name != "sum" {
		return
	}
	if u.home != r.block.Root {
		m.conds = append(m.conds, u.home.Present())
	}
	r.stored = append(r.stored, m)
	if x, by, ok := r.Shifted(m.arg); ok && (m.name == "min" || m.name == "max") {
		m.arg, m.column = x, flat.Plus(column, -by)
		r.stored = append(r.stored, m)
	}
	if m.name != "sum" || m.Distinct {
		return
	}
	if when, then := r.orZero(m.arg); when != nil {
		m.arg, m.conds, m.zeroed = then, slices.Concat(m.conds, flat.Conjuncts(when)), true
		r.stored = append(r.stored, m)
	}
	if r.isInteger(m.arg, 1) && (m.zeroed || len(m.conds) == 0) && len(u.body.Keys) > 0 {
		m.name, m.arg, m.zeroed = "count", nil, false
		r.stored = append(r.stored, m)
	}
}

func (m *matcher) isInteger(e plan.Expr, n float64) bool {
	p, ok := m.Point(e)
	return ok && p.Number == n && flat.Bare(e).Type().Is("int2", "int4", "int8")
}

// withoutZero takes COALESCE(e, 0) apart.
func (m *matcher) withoutZero(e plan.Expr) (plan.Expr, bool) {
	if c, ok := e.(*plan.Coalesce); ok && len(c.Args) == 2 && m.isInteger(c.Args[1], 0) {
		return flat.Bare(c.Args[0]), true
	}
	return e, false
}

// orZero takes CASE WHEN c THEN e ELSE 0 END apart.
func (m *matcher) orZero(e plan.Expr) (when, then plan.Expr) {
	if c, ok := flat.Bare(e).(*plan.Case); ok && len(c.Arms) == 1 && m.isInteger(c.Else, 0) {
		return c.Arms[0].When, c.Arms[0].Then
	}
	return nil, nil
}

func (r *rollUp) measureOf(a *plan.Aggregate) measure {
	m := measure{Aggregate: a, conds: flat.Conjuncts(a.Filter)}
	if a.Func.Origin != plan.Builtin {
		return m
	}
	m.name = a.Func.Name
	if m.name == "every" {
		m.name = "bool_and"
	}
	if len(a.Args) != 1 || !idempotent(a) && !a.Func.Is("sum", "count", "avg") {
		return m
	}
	m.arg = a.Args[0]
	if c, ok := flat.Bare(m.arg).(*plan.Case); ok && len(c.Arms) == 1 && flat.IsNullConst(c.Else) {
		m.arg, m.conds = c.Arms[0].Then, append(m.conds, flat.Conjuncts(c.Arms[0].When)...)
	}
	if m.name == "count" && !a.Distinct {
		m.arg, m.conds = nil, append(m.conds, flat.NotNull(m.arg))
	}
	return m
}

// find returns a stored measure like a wanted one, and tests for the wanted conditions that it does not have.
func (r *rollUp) find(wanted measure) (found *measure, filter []plan.Expr) {
	facts := r.rows.facts
	if wanted.arg != nil {
		facts = facts.With(flat.NotNull(wanted.arg))
	}
	classes, narrow := facts.Classes(), facts.With(wanted.conds...)
	for i, m := range r.stored {
		distinct := m.Distinct && !idempotent(m.Aggregate)
		if m.name != wanted.name || distinct != (wanted.Aggregate != nil && wanted.Distinct) ||
			classes.Of(m.arg) != classes.Of(wanted.arg) ||
			!flat.Every(m.conds, narrow.Imply) {
			continue
		}
		wide := facts.With(m.conds...)
		rest := flat.Map(flat.Keep(wanted.conds, func(c plan.Expr) bool { return !wide.Imply(c) }), r.rows.cond)
		if flat.Complete(rest...) && (found == nil || len(rest) < len(filter)) {
			found, filter = &r.stored[i], rest
		}
	}
	return found, filter
}
