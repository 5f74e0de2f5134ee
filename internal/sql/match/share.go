package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// share is what one row of a cover adds to a count or a sum: a value, if the row passes a filter.
type share struct {
	value    plan.Expr
	filter   []plan.Expr
	nullable bool // the value may be NULL
	zero     bool // it is a count that may be 0
}

// orZero returns the share as a value that is never NULL.
func (s *share) orZero() plan.Expr {
	switch {
	case len(s.filter) > 0 && !s.nullable:
		return flat.Case([]plan.Expr{flat.And(s.filter...)}, []plan.Expr{s.value, flat.Integer("0")})
	case s.nullable:
		return flat.Coalesce(flat.When(s.filter, s.value), flat.Integer("0"))
	}
	return s.value
}

// valid returns the share, or nil if a part of it could not be written.
func (s *share) valid() *share {
	if s.value == nil || !flat.Complete(s.filter...) {
		return nil
	}
	return s
}

// times multiplies two values, without overflow in the type of a count.
func (r *rollUp) times(a, b plan.Expr) plan.Expr {
	switch {
	case a == nil || b == nil:
		return nil
	case r.isInteger(a, 1):
		return b
	case r.isInteger(b, 1):
		return a
	}
	return flat.Operator("*", a, b)
}

// weight returns how many rows of the goal a row of the cover stands for, leaving one use aside.
func (r *rollUp) weight(except *use) plan.Expr {
	weight := flat.Integer("1")
	for _, u := range r.cover {
		if u == except && r.countsAll(u) || !r.merges(u) {
			continue
		}
		facts := r.scopeAt(u.home).facts
		at := slices.IndexFunc(r.stored, func(m measure) bool {
			return m.use == u && m.name == "count" && !m.Distinct && flat.Every(m.conds, facts.Imply)
		})
		if at < 0 || !r.countsAll(u) {
			return nil
		}
		count := r.stored[at].column
		if u.home != r.block.Root {
			count = flat.Coalesce(count, flat.Integer("1"))
		}
		weight = r.times(weight, count)
	}
	return weight
}

// countsAll reports whether a use's aggregates see each row of the atoms that it covers, and not only whether there is
// one.
func (r *rollUp) countsAll(u *use) bool {
	return r.deps.from(nil, counted(u.body)).rows(flat.Keep(u.covers, func(atom *plan.Range) bool {
		return !r.block.Semi[atom]
	}))
}

// countShare returns the share in the number of rows that meet some conditions, or nil.
func (r *rollUp) countShare(conds []plan.Expr) *share {
	if s := r.directCount(conds); s != nil {
		return s
	}
	// The rows that meet a condition are all the rows less those that do not.
	hidden := flat.Keep(conds, func(c plan.Expr) bool { return r.rows.cond(c) == nil })
	shown := flat.Keep(conds, func(c plan.Expr) bool { return !slices.Contains(hidden, c) })
	all, others := r.directCount(nil), r.directCount([]plan.Expr{flat.Test(flat.And(hidden...), plan.IsNotTrue)})
	if len(hidden) == 0 || all == nil || others == nil {
		return nil
	}
	return (&share{value: flat.Operator("-", all.orZero(), others.orZero()), filter: flat.Map(shown, r.rows.cond),
		zero: true}).valid()
}

func (r *rollUp) directCount(conds []plan.Expr) *share {
	if m, filter := r.find(measure{name: "count", conds: conds}); m != nil {
		zero := !flat.Every(m.conds, r.scopeAt(m.use.home).facts.Imply) || len(m.use.body.Keys) == 0
		s := &share{
			value: r.times(m.column, r.weight(m.use)), filter: filter, nullable: m.use.home != r.block.Root, zero: zero,
		}
		return s.valid()
	}
	tested := flat.Keep(conds, func(c plan.Expr) bool { return !r.rows.facts.Imply(c) })
	return (&share{value: r.weight(nil), filter: flat.Map(tested, r.rows.cond)}).valid()
}

// sumShare returns the share in the sum of an expression over the rows that meet some conditions, or nil.
// If zeroed is set, it may be 0 where it should be NULL.
func (r *rollUp) sumShare(e plan.Expr, conds []plan.Expr, zeroed bool) *share {
	r.Meter.Charge(stepsPerTry)
	for _, way := range []func(plan.Expr, []plan.Expr, bool) *share{r.storedSum, r.fixedSum, r.caseSum, r.linearSum} {
		if s := way(flat.Bare(e), conds, zeroed); s != nil {
			return s
		}
	}
	return nil
}

func (r *rollUp) storedSum(e plan.Expr, conds []plan.Expr, zeroed bool) *share {
	m, filter := r.find(measure{name: "sum", arg: e, conds: conds})
	if m == nil {
		return nil
	}
	there := r.scopeAt(m.use.home).facts
	filled := there.NotNull(e) && flat.Every(m.conds, there.Imply) && len(m.use.body.Keys) > 0
	if m.zeroed && !zeroed && !filled {
		count := r.countShare(append(slices.Clip(m.conds), flat.NotNull(e)))
		if count == nil {
			return nil
		}
		filter = slices.Concat(filter, count.filter, []plan.Expr{flat.Operator(">", count.value, flat.Integer("0"))})
	}
	nullable := !filled && !m.zeroed || m.use.home != r.block.Root
	return (&share{value: r.times(m.column, r.weight(m.use)), filter: filter, nullable: nullable}).valid()
}

// fixedSum multiplies a value that is the same in all the rows of a share by their number.
func (r *rollUp) fixedSum(e plan.Expr, conds []plan.Expr, zeroed bool) *share {
	value := r.rows.value(e)
	if value == nil {
		return nil
	}
	count := r.countShare(conds)
	if count == nil {
		return nil
	}
	if value.Type().Is("int8") && !r.isInteger(count.value, 1) {
		value = flat.As(value, types.Builtin("numeric"))
	}
	s := &share{value: r.times(value, count.value), filter: count.filter, nullable: count.nullable ||
		!r.rows.facts.NotNull(e)}
	if count.zero && !zeroed {
		s.filter = append(slices.Clip(s.filter), flat.Operator(">", count.value, flat.Integer("0")))
	}
	return s.valid()
}

// caseSum takes the sum of a CASE or a COALESCE apart.
func (r *rollUp) caseSum(e plan.Expr, conds []plan.Expr, zeroed bool) *share {
	when, then := r.orZero(e)
	if inner, ok := r.withoutZero(e); ok {
		when, then = flat.NotNull(inner), inner
	}
	filter := flat.Map(conds, r.rows.cond)
	if when != nil && flat.Complete(filter...) && (zeroed || r.rows.facts.With(when).NotNull(then)) && r.filled() {
		if s := r.sumShare(then, flat.Conjuncts(when), true); s != nil {
			return (&share{value: s.orZero(), filter: filter}).valid()
		}
	}
	c, ok := e.(*plan.Case)
	if !ok {
		return nil
	}
	var tests, values []plan.Expr
	for i, arm := range choices(c) {
		if i < len(c.Arms) {
			tests = append(tests, r.rows.cond(arm.When))
		}
		if flat.IsNullConst(arm.Then) || r.isInteger(arm.Then, 0) && len(conds) == 0 {
			values = append(values, arm.Then)
		} else if s := r.sumShare(arm.Then, conds, zeroed); s != nil {
			values = append(values, flat.When(s.filter, s.value))
		} else {
			return nil
		}
	}
	return (&share{value: flat.Case(tests, values), nullable: true}).valid()
}

// filled reports whether each row of the cover stands for at least one of the goal, as that of a grand total need not.
func (r *rollUp) filled() bool {
	return flat.Every(r.cover, func(u *use) bool { return !u.body.Grouped || len(u.body.Keys) > 0 })
}

// linearSum takes a fixed factor out of a sum, and adds or subtracts the sums of values that are never NULL.
func (r *rollUp) linearSum(e plan.Expr, conds []plan.Expr, zeroed bool) *share {
	call, ok := e.(*plan.Call)
	if !ok || !call.Result.Is("int2", "int4", "int8", "numeric") {
		return nil
	} else if len(call.Args) == 1 && call.Func.Is("-") {
		return r.linearSum(flat.Operator("*", flat.Integer("-1"), call.Args[0]), conds, zeroed)
	} else if len(call.Args) != 2 {
		return nil
	}
	if call.Func.Is("*") {
		for i, arg := range call.Args {
			if factor := r.rows.value(flat.Bare(arg)); factor != nil {
				if s := r.sumShare(call.Args[1-i], conds, zeroed); s != nil {
					return (&share{value: r.times(factor, s.value), filter: s.filter, nullable: true}).valid()
				}
			}
		}
	}
	if !call.Func.Is("+", "-") {
		return nil
	}
	both := append(slices.Clip(conds), flat.NotNull(e))
	left, right := r.sumShare(call.Args[0], both, zeroed), r.sumShare(call.Args[1], both, zeroed)
	if left == nil || right == nil {
		return nil
	}
	filter := slices.Concat(left.filter, flat.Keep(right.filter, func(c plan.Expr) bool {
		return !slices.Contains(r.Terms(left.filter), r.Term(c))
	}))
	return (&share{value: flat.Operator(call.Func.Name, left.value, right.value), filter: filter,
		nullable: left.nullable || right.nullable}).valid()
}
