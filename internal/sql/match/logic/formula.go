// Package logic decides, quickly and roughly, what follows from conditions. It is not trusted.
//
// A condition becomes a formula whose literals say that a term lies in a set of ranges, or how two terms compare.
// A small backtracking search looks for a way to make formulas true. It knows NULL, order, time buckets and the
// constraints of tables. When it gives up, nothing follows.
package logic

import (
	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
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
		for x, by, ok := r.space.Shifted(left); ok; x, by, ok = r.space.Shifted(left) {
			left, p.Number = x, p.Number-by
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
