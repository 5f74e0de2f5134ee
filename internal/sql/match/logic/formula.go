// Package logic decides, quickly and roughly, what follows from conditions. It is not trusted.
//
// A condition becomes a formula whose literals say that a term lies in a set of ranges, or how two terms compare.
// A small backtracking search looks for a way to make formulas true. It knows NULL, order, time buckets and the
// constraints of tables. When it gives up, nothing follows.
package logic

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

type formulaKind uint8

const (
	allOf    formulaKind = iota
	oneOf                // of its parts
	within               // the value of term is in values
	compares             // term and other are not NULL, and compare as outcomes allows
)

// formula has no negation: each literal has an opposite.
type formula struct {
	kind        formulaKind
	parts       []*formula
	term, other flat.Term
	values      set
	outcomes    order
	opposite    *formula
}

func all(parts ...*formula) *formula    { return &formula{kind: allOf, parts: parts} }
func either(parts ...*formula) *formula { return &formula{kind: oneOf, parts: parts} }

func constant(truth bool) *formula {
	if truth {
		return all()
	}
	return either()
}

// not returns the opposite of a formula. A comparison stands only beside literals
// that say its terms are not NULL, so its opposite need not allow for NULL.
func not(f *formula) *formula {
	if f.opposite == nil {
		g := &formula{kind: f.kind, term: f.term, other: f.other, opposite: f}
		switch f.kind {
		case allOf, oneOf:
			g.kind, g.parts = allOf+oneOf-f.kind, flat.Map(f.parts, not)
		case within:
			g.values = f.values.complement()
		case compares:
			g.outcomes = anyOrder &^ f.outcomes
		}
		f.opposite = g
	}
	return f.opposite
}

// outcome is what a formula says of an expression.
type outcome uint8

const (
	isTrue outcome = iota
	isFalse
	isValue // it is not NULL
)

type claim struct {
	expr plan.Expr
	is   outcome
}

// Reasoner turns the expressions of one space into formulas.
type Reasoner struct {
	space    *flat.Space
	formulas map[claim]*formula
	atoms    map[*plan.Range]*formula
	grids    map[flat.Term]grid
}

// New returns a reasoner.
func New(space *flat.Space) *Reasoner {
	return &Reasoner{space, map[claim]*formula{}, map[*plan.Range]*formula{}, map[flat.Term]grid{}}
}

func (r *Reasoner) holds(e plan.Expr) *formula { return r.formula(e, isTrue) }
func (r *Reasoner) fails(e plan.Expr) *formula { return r.formula(e, isFalse) }
func (r *Reasoner) known(e plan.Expr) *formula { return r.formula(e, isValue) }

func (r *Reasoner) formula(e plan.Expr, is outcome) *formula {
	f := r.formulas[claim{e, is}]
	if f == nil {
		r.space.Meter.Charge(stepsPerLiteral)
		if is == isValue {
			f = r.newKnown(flat.Bare(e))
		} else {
			f = r.newTruth(flat.Bare(e), is == isTrue)
		}
		r.formulas[claim{e, is}] = f
	}
	return f
}

func (r *Reasoner) is(e plan.Expr, truth bool) *formula {
	if truth {
		return r.holds(e)
	}
	return r.fails(e)
}

func (r *Reasoner) newTruth(e plan.Expr, truth bool) *formula {
	if subject, values, ok := r.membership(e); ok {
		if !truth {
			values = values.others()
		}
		return r.in(subject, values)
	}
	if symbol, left, right, ok := flat.Comparison(e); ok {
		outcomes := orderOf(symbol)
		if !truth {
			outcomes = anyOrder &^ outcomes
		}
		return r.compare(left, right, outcomes)
	}
	switch e := e.(type) {
	case *plan.Logic:
		if e.Op == plan.Not {
			return r.is(e.Args[0], !truth)
		}
		parts := flat.Map(e.Args, func(arg plan.Expr) *formula { return r.is(arg, truth) })
		if (e.Op == plan.And) == truth {
			return all(parts...)
		}
		return either(parts...)
	case *plan.Is:
		f := r.formula(e.Arg, [...]outcome{isValue, isTrue, isFalse}[e.Test/2])
		if positive := e.Test == plan.IsNotNull || e.Test == plan.IsTrue || e.Test == plan.IsFalse; positive != truth {
			return not(f)
		}
		return f
	case *plan.Differs:
		alike := either(r.holds(e.Equal), all(not(r.known(e.Equal.Args[0])), not(r.known(e.Equal.Args[1]))))
		if truth {
			return not(alike)
		}
		return alike
	case *plan.Quantified:
		if f := r.quantified(e, truth); f != nil {
			return f
		}
	}
	return r.in(e, truthSet(truth))
}

// quantified reads ANY over a listed array as OR, and over a subquery as EXISTS, where it can.
func (r *Reasoner) quantified(e *plan.Quantified, truth bool) *formula {
	if items, ok := r.space.Items(e.Array); ok {
		tests := flat.Map(items, func(item plan.Expr) plan.Expr {
			return r.space.Mapper(func(part plan.Expr) plan.Expr {
				if c, ok := part.(*plan.ColumnRef); ok && c.Range == e.Over {
					return item
				}
				return nil
			}).Expr(e.Test)
		})
		if e.All {
			return r.is(flat.And(tests...), truth)
		}
		return r.is(flat.Or(tests...), truth)
	}
	if exists := flat.AsExists(e); exists != nil && truth {
		return all(r.in(exists, truthSet(true)), not(r.in(e, truthSet(false))))
	}
	return nil
}

func truthSet(truth bool) set {
	if truth {
		return grid{1, 2}.compared(same, flat.Point{Number: 1})
	}
	return grid{1, 2}.compared(same, flat.Point{})
}

// membership recognises a condition that is true when one expression is in a set, and false for its other values.
func (r *Reasoner) membership(e plan.Expr) (subject plan.Expr, values set, ok bool) {
	if symbol, left, right, ok := flat.Comparison(e); ok {
		outcomes := orderOf(symbol)
		if _, ok := r.space.Point(left); ok {
			left, right, outcomes = right, left, outcomes.swapped()
		}
		p, ok := r.space.Point(right)
		if !ok {
			return nil, set{}, false
		}
		values := gridOf(left.Type()).compared(outcomes, p)
		for b, ok := r.BucketOf(left); ok && b.grows(); b, ok = r.BucketOf(left) {
			left, values = b.Of, b.timesOf(values)
		}
		return left, values, true
	}
	logic, ok := e.(*plan.Logic)
	if !ok || len(logic.Args) == 0 {
		return nil, set{}, false
	}
	sets := make([]set, len(logic.Args))
	for i, arg := range logic.Args {
		var of plan.Expr
		of, sets[i], ok = r.membership(arg)
		if !ok || i > 0 && r.space.Term(of) != r.space.Term(subject) {
			return nil, set{}, false
		}
		subject = of
	}
	switch logic.Op {
	case plan.And:
		return subject, meetAll(sets), true
	case plan.Or:
		return subject, joinAll(sets), true
	}
	return subject, sets[0].others(), true
}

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
	if extreme, ok := e.(*plan.Extreme); ok && len(values.cuts) == 1 {
		if values.high() == extreme.Greatest {
			return either(flat.Map(extreme.Args, func(arg plan.Expr) *formula { return r.in(arg, values) })...)
		}
		return all(r.known(e), not(r.in(e, values.others())))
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
