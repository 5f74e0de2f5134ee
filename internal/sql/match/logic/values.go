package logic

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// branches applies a test to each value that a CASE, COALESCE or NULLIF may choose. It gives nil for other expressions.
func (r *Reasoner) branches(e plan.Expr, test func(plan.Expr) *formula) *formula {
	switch e := e.(type) {
	case *plan.Case:
		f := test(e.Else)
		for _, arm := range slices.Backward(e.Arms) {
			f = either(all(r.holds(arm.When), test(arm.Then)), all(not(r.holds(arm.When)), f))
		}
		return f
	case *plan.Coalesce:
		f := either()
		for _, arg := range slices.Backward(e.Args) {
			f = either(test(arg), all(not(r.known(arg)), f))
		}
		return f
	case *plan.NullIf:
		return all(not(r.holds(e.Equal)), test(e.Equal.Args[0]))
	}
	return nil
}

// in says that an expression has one of some values, none of which is NULL.
func (r *Reasoner) in(e plan.Expr, values set) *formula {
	e = flat.Bare(e)
	if p, ok := r.space.Point(e); ok {
		return constant(!values.meet(grid{}.compared(same, p)).empty())
	}
	if f := r.branches(e, func(value plan.Expr) *formula { return r.in(value, values) }); f != nil {
		return f
	}
	if isCondition(e) {
		return either(all(constant(!values.meet(truthSet(true)).empty()), r.holds(e)),
			all(constant(!values.meet(truthSet(false)).empty()), r.fails(e)))
	}
	if extreme, ok := e.(*plan.Extreme); ok {
		return r.extremeIn(extreme, values)
	}
	term := r.space.Term(e)
	if base := r.space.Negated(term); base < term && e.Type().Is("bool") { // the term is the negation of another
		term, values = base, values.others()
	}
	r.grids[term] = gridOf(e.Type())
	literal := &formula{kind: within, term: term, values: values}
	if _, ok := e.(*plan.ColumnRef); ok {
		return literal
	}
	return all(r.known(e), literal)
}

// extremeIn is in for GREATEST and LEAST. GREATEST is above a cut if some argument is, and LEAST is below it likewise.
func (r *Reasoner) extremeIn(e *plan.Extreme, values set) *formula {
	var ranges []*formula
	from, inside := r.known(e), values.low
	for _, c := range values.cuts {
		beyond := set{low: !e.Greatest, cuts: []cut{c}}
		above := either(flat.Map(e.Args, func(arg plan.Expr) *formula { return r.in(arg, beyond) })...)
		if !e.Greatest {
			above = all(r.known(e), not(above))
		}
		if inside {
			ranges = append(ranges, all(from, not(above)))
		}
		from, inside = above, !inside
	}
	if inside {
		ranges = append(ranges, from)
	}
	return either(ranges...)
}

// isCondition reports whether newTruth takes an expression apart.
func isCondition(e plan.Expr) bool {
	switch e.(type) {
	case *plan.Logic, *plan.Is, *plan.Differs:
		return true
	}
	_, _, _, ok := flat.Comparison(e)
	return ok
}

func (r *Reasoner) compare(left, right plan.Expr, outcomes order) *formula {
	if x, by, ok := r.space.Shifted(left); ok {
		if y, same, ok := r.space.Shifted(right); ok && by == same {
			return r.compare(x, y, outcomes)
		}
	}
	a, b := r.space.Term(left), r.space.Term(right)
	r.grids[a], r.grids[b] = gridOf(left.Type()), gridOf(right.Type())
	return all(r.known(left), r.known(right), &formula{kind: compares, term: a, other: b, outcomes: outcomes})
}

func (r *Reasoner) newKnown(e plan.Expr) *formula {
	if c := r.space.Fold(e); c != nil {
		return constant(!c.Null)
	}
	if f := r.branches(e, r.known); f != nil {
		return f
	}
	literal := &formula{kind: within, term: r.space.Term(e), values: notNull()}
	switch e := e.(type) {
	case *plan.Call:
		if args := all(flat.Map(e.Args, r.known)...); e.Func.Strict && givesValue(e) {
			return args
		} else if e.Func.Strict {
			return all(args, literal)
		}
	case *plan.Cast:
		return r.known(e.Arg)
	case *plan.Logic:
		return either(r.holds(e), r.fails(e))
	case *plan.Extreme:
		return either(flat.Map(e.Args, r.known)...)
	case *plan.Is, *plan.Differs, *plan.Array:
		return all()
	case *plan.Subquery:
		if e.Kind != plan.Scalar {
			return all()
		}
	}
	return literal
}

// givesValue reports whether a strict call is taken never to give NULL on values. Those that look into a value may.
func givesValue(call *plan.Call) bool {
	container := func(arg plan.Expr) bool {
		return arg.Type().Plain().Kind != types.Base || arg.Type().Is("json", "jsonb", "xml")
	}
	return call.Func.Origin == plan.Builtin && !call.Func.Is("substring", "regexp_match", "regexp_substr") &&
		(isCondition(call) || !slices.ContainsFunc(call.Args, container))
}

// constraints returns what holds of an atom that is not padded.
func (r *Reasoner) constraints(atom *plan.Range) *formula {
	f := r.atoms[atom]
	if f != nil {
		return f
	}
	f = all(r.known(flat.Mark(atom)))
	r.atoms[atom] = f
	for _, c := range flat.Constraints(atom, plan.NotNull) {
		f.parts = append(f.parts, r.known(flat.Column(atom, c.Columns[0])))
	}
	for _, c := range flat.Constraints(atom, plan.Check) {
		f.parts = append(f.parts, not(r.fails(flat.OnAtom(c.Condition, atom))))
	}
	if q := flat.QueryOf(atom.Source); q != nil {
		b := r.space.Flatten(q)
		inside := r.Rows(b.Root, b.Root).Grouped(b)
		for i, value := range b.Values() {
			if b.Sets == nil && inside.NotNull(value) {
				f.parts = append(f.parts, r.known(flat.Column(atom, i)))
			}
		}
	}
	return f
}
