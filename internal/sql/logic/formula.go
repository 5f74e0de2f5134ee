package logic

import (
	"math/big"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
)

// Conjuncts returns the parts of a conjunction, or else the formula alone.
func (t *Term) Conjuncts() []*Term {
	if t.kind == And {
		return t.args
	}
	return []*Term{t}
}

// Not negates a formula.
func (s *Store) Not(f *Term) *Term {
	known := s.negations[f]
	if known != nil {
		return known
	}
	switch f.kind {
	case Not:
		known = f.args[0]
	case And:
		known = s.Or(lists.Map(f.args, s.Not)...)
	case Or:
		known = s.And(lists.Map(f.args, s.Not)...)
	default:
		known = s.intern(Term{kind: Not, args: []*Term{f}})
	}
	s.negations[f] = known
	return known
}

// And is the conjunction of formulas.
func (s *Store) And(parts ...*Term) *Term { return s.connect(And, s.False, parts) }

// Or is the disjunction of formulas. A conjunct that they all have is taken out of them.
func (s *Store) Or(parts ...*Term) *Term {
	whole := s.connect(Or, s.True, parts)
	if whole.kind != Or || whole == s.False {
		return whole
	}
	shared := slices.Clone(whole.args[0].Conjuncts())
	for _, arm := range whole.args[1:] {
		shared = slices.DeleteFunc(shared, func(f *Term) bool { return !arm.hasConjunct(f) })
	}
	if len(shared) == 0 {
		return whole
	}
	common := s.And(shared...)
	return s.And(common, s.Or(lists.Map(whole.args, func(arm *Term) *Term {
		return s.And(slices.DeleteFunc(slices.Clone(arm.Conjuncts()), common.hasConjunct)...)
	})...))
}

func (t *Term) hasConjunct(f *Term) bool {
	_, found := slices.BinarySearchFunc(t.Conjuncts(), f, byShape)
	return found
}

// connect joins formulas by And or Or. The deciding formula is the one that settles the whole.
func (s *Store) connect(kind Kind, deciding *Term, parts []*Term) *Term {
	var flat []*Term
	for _, f := range parts {
		if f.kind == kind {
			flat = append(flat, f.args...)
		} else {
			flat = append(flat, f)
		}
	}
	slices.SortFunc(flat, byShape)
	flat = slices.Compact(flat)
	for _, f := range flat {
		if f == deciding {
			return deciding
		}
		if f.kind == Not {
			if _, both := slices.BinarySearchFunc(flat, f.args[0], byShape); both {
				return deciding
			}
		}
	}
	if len(flat) == 1 {
		return flat[0]
	}
	return s.intern(Term{kind: kind, args: flat})
}

// Implies says that if a holds, so does b.
func (s *Store) Implies(a, b *Term) *Term { return s.Or(s.Not(a), b) }

func (s *Store) iff(a, b *Term) *Term { return s.choose(a, b, s.Not(b)) }

// choose is If for formulas.
func (s *Store) choose(cond, yes, no *Term) *Term {
	switch {
	case yes == no:
		return yes
	case yes == s.True:
		return s.Or(cond, no)
	case no == s.True:
		return s.Or(s.Not(cond), yes)
	}
	return s.Or(s.And(cond, yes), s.And(s.Not(cond), no))
}

func (s *Store) truth(holds bool) *Term {
	if holds {
		return s.True
	}
	return s.False
}

// Equal says that two values are the same atom. NULL equals NULL.
func (s *Store) Equal(a, b *Term) *Term {
	if a == s.Null || a.kind == Constant && b != s.Null {
		a, b = b, a
	}
	switch {
	case a == b:
		return s.True
	case b == s.Null:
		return s.IsNull(a)
	case a.kind == Constant:
		return s.False
	case b.kind == Constant && a.kind == If:
		return s.choose(a.args[0], s.Equal(a.args[1], b), s.Equal(a.args[2], b))
	case a.kind == Apply && a.symbol == b.symbol && a.symbol.Constructs:
		return s.AllEqual(a.args, b.args)
	case b.isNumber() && a.isShifted():
		return s.Equal(a.args[0], s.Number(new(big.Rat).Sub(b.Rank(), a.numbers[1])))
	case shiftedAlike(a, b):
		return s.Equal(a.args[0], b.args[0])
	case b.isNumber() && b.Rank().Sign() == 0 && a.isCount():
		return s.Not(s.Any(s.Blocks(a)))
	}
	return s.intern(Term{kind: Equal, args: []*Term{a, b}})
}

// AllEqual says that two lists of values are the same.
func (s *Store) AllEqual(a, b []*Term) *Term {
	parts := make([]*Term, len(a))
	for i := range a {
		parts[i] = s.Equal(a[i], b[i])
	}
	return s.And(parts...)
}

// Less says that a comes before b in an order, and that neither is NULL.
func (s *Store) Less(order *Symbol, a, b *Term) *Term {
	return s.strictly([]*Term{a, b}, 2, s.False, func(args []*Term) *Term { return s.less(order, args[0], args[1]) })
}

// less puts a constant whose place is known on the right.
func (s *Store) less(order *Symbol, a, b *Term) *Term {
	switch {
	case a == b:
		return s.False
	case order.Order.places(a) && order.Order.places(b):
		return s.truth(compareConstants(a, b) < 0)
	case order.Order.places(a) && order.Step != nil:
		next := s.Point(a.family, new(big.Rat).Add(a.Rank(), order.Step))
		return s.And(s.NotNull(b), s.Not(s.Less(order, b, next)))
	case order.Order.places(a):
		return s.And(s.NotNull(b), s.Not(s.Less(order, b, a)), s.Not(s.Equal(a, b)))
	case order.Order.Family == Numbers && max(a.extent, b.extent) <= Finite && s.isSum(a) && s.isSum(b):
		return s.Less(order, s.Integer(0), s.Add(b, s.Negate(a)))
	case order.Order.Family == Numbers && shiftedAlike(a, b):
		return s.Less(order, a.args[0], b.args[0])
	case !order.Order.places(b):
	case a.kind == If:
		return s.choose(a.args[0], s.Less(order, a.args[1], b), s.Less(order, a.args[2], b))
	case b.isNumber() && a.isShifted():
		return s.Less(order, a.args[0], s.Number(new(big.Rat).Sub(b.Rank(), a.numbers[1])))
	case b.isNumber() && a.isCount() && b.Rank().Cmp(big.NewRat(1, 1)) <= 0:
		return s.And(s.truth(b.Rank().Sign() > 0), s.Not(s.Any(s.Blocks(a))))
	case b.family == Moments && a.kind == Apply && a.symbol.bucket != 0:
		return s.Less(s.Dense(order.Order), a.args[0], s.ceiling(a.symbol.bucket, b))
	}
	return s.intern(Term{kind: Less, symbol: order, args: []*Term{a, b}})
}

// Dense returns the symbol of an order, for operands of which nothing more is known.
func (s *Store) Dense(order *Order) *Symbol {
	return s.Symbol(Symbol{Name: "order of " + order.Name, Order: order})
}

// Discrete returns the symbol of an order whose constants have ranks, for operands that lie on multiples of a step.
func (s *Store) Discrete(order *Order, step int64) *Symbol {
	return s.Symbol(Symbol{Name: "steps of " + order.Name, Order: s.Dense(order).Order, Step: big.NewRat(step, 1)})
}

// places reports whether t is a constant whose place in the order is known.
func (o *Order) places(t *Term) bool { return t.kind == Constant && t.family == o.Family }

func compareConstants(a, b *Term) int {
	if a.Rank() != nil {
		return a.Rank().Cmp(b.Rank())
	}
	return strings.Compare(a.text, b.text)
}
