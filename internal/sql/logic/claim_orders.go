package logic

import (
	"math/big"
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// orderSets is what stands for an order.
type orderSets struct {
	*Order
	// (a, b) with a < b; nil until two values are compared of which neither is a constant with a place
	pairs *nrc.Expr
	below map[*Term]*nrc.Expr // for a constant, the values that are less
	cuts  []*Term             // those constants
}

// maxPairedConstants bounds the constants that get a set only because pairs are compared too.
const maxPairedConstants = 40

func (e *encoder) order(order *Order) *orderSets {
	if e.orders[order.Name] == nil {
		e.orders[order.Name] = &orderSets{Order: order, below: map[*Term]*nrc.Expr{}}
		e.orderList = append(e.orderList, e.orders[order.Name])
	}
	return e.orders[order.Name]
}

func (e *encoder) below(o *orderSets, c *Term) *nrc.Expr {
	if o.below[c] == nil {
		o.below[c], o.cuts = e.declare("below", nrc.SetType(nrc.AtomType)), append(o.cuts, c)
	}
	return o.below[c]
}

func pair(a, b *nrc.Expr) *nrc.Expr {
	return nrc.Record(nrc.TupleType(nrc.AtomType, nrc.AtomType), a, b)
}

// less says that a Less holds, or that it does not.
func (e *encoder) less(f *Term, holds bool) *nrc.Expr {
	o, c := e.order(f.symbol.Order), f.args[1]
	if o.places(c) {
		return e.with(f.args[0], func(x *nrc.Expr) *nrc.Expr {
			if run := e.runBelow(f); holds && run != nil {
				cases := lists.Map(run, func(c *Term) *nrc.Expr { return nrc.Equal(x, constant(c)) })
				return nrc.And(nrc.In(x, e.below(o, c)),
					nrc.Or(append(cases, nrc.In(x, e.below(o, run[len(run)-1])))...))
			}
			return signed(nrc.In(x, e.below(o, c)), holds)
		})
	}
	if o.pairs == nil {
		o.pairs = e.declare("less", nrc.SetType(pair(null(), null()).Type))
	}
	return e.withBoth(f.args, func(a, b *nrc.Expr) *nrc.Expr {
		if holds {
			return nrc.In(pair(a, b), o.pairs)
		}
		return nrc.Or(nrc.Equal(a, null()), nrc.Equal(b, null()), nrc.Equal(a, b), nrc.In(pair(b, a), o.pairs))
	})
}

// maxRun bounds the constants that are listed as the values just below a bound.
const maxRun = 16

// runBelow returns the neighbours below the constant of a Less, downwards, as far as they are mentioned. Nothing
// lies between them. An equation may have put 1.5 in place of an integer, so the order's step alone does not show
// that the operands lie on it.
func (e *encoder) runBelow(f *Term) (run []*Term) {
	c, step := f.args[1], f.symbol.Step
	if step == nil || f.args[0].extent != Whole || !new(big.Rat).Quo(c.Rank(), step).IsInt() {
		return nil
	}
	for len(run) < maxRun {
		c = e.Point(c.family, new(big.Rat).Sub(c.Rank(), step))
		if e.uses[c] == 0 {
			break
		}
		run = append(run, c)
	}
	return run
}

// orderLaws states what is true of an order's sets, once all are known.
func (e *encoder) orderLaws(o *orderSets) {
	constants := slices.DeleteFunc(slices.Clone(e.constants), func(c *Term) bool { return !o.places(c) })
	if o.pairs != nil && len(constants) <= maxPairedConstants {
		for _, c := range constants {
			e.below(o, c)
		}
	}
	slices.SortFunc(o.cuts, compareConstants)
	for i, c := range o.cuts {
		if i+1 < len(o.cuts) {
			e.assume(nrc.Subset(o.below[c], o.below[o.cuts[i+1]]))
		} else {
			e.assume(nrc.Not(nrc.In(null(), o.below[c])))
		}
		if e.uses[c] == 0 {
			constants = append(constants, c)
		}
	}
	for _, c := range constants {
		above, isCut := slices.BinarySearchFunc(o.cuts, c, compareConstants)
		if isCut {
			above++
		}
		if above < len(o.cuts) {
			e.assume(nrc.In(constant(c), o.below[o.cuts[above]]))
		}
		if above > 0 {
			e.assume(nrc.Not(nrc.In(constant(c), o.below[o.cuts[above-1]])))
		}
	}
	if o.pairs != nil {
		e.pairLaws(o)
	}
}

func (e *encoder) pairLaws(o *orderSets) {
	ends := func() (binders []nrc.Binder, low, high *nrc.Expr) {
		binders, p := element(o.pairs)
		return binders, nrc.Project(p, 0), nrc.Project(p, 1)
	}
	first, a, b := ends()
	laws := []*nrc.Expr{nrc.Not(nrc.Equal(a, b)), nrc.Not(nrc.Equal(a, null())), nrc.Not(nrc.Equal(b, null()))}
	for _, c := range o.cuts {
		laws = append(laws, nrc.Implies(nrc.Or(nrc.In(b, o.below[c]), nrc.Equal(b, constant(c))),
			nrc.In(a, o.below[c])))
	}
	e.assume(nrc.Forall(first, nrc.And(laws...)))
	first, a, b = ends()
	second, c, d := ends()
	e.assume(nrc.Forall(append(first, second...), nrc.Implies(nrc.Equal(b, c), nrc.In(pair(a, d), o.pairs))))
}
