package logic

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
)

// Numbers is the family of the integers and of numeric. Their arithmetic is exact, or it raises an error.
// A numeric may be NaN or infinite, so x - x need not be 0, and a factor that is not a constant does not distribute.
const Numbers = "number"

// Number returns a finite number.
func (s *Store) Number(n *big.Rat) *Term { return s.Point(Numbers, n) }

// Integer returns a whole number.
func (s *Store) Integer(n int64) *Term { return s.Number(big.NewRat(n, 1)) }

func (t *Term) isNumber() bool { return t.kind == Constant && t.family == Numbers }

func isOne(n *big.Rat) bool { return n.Cmp(big.NewRat(1, 1)) == 0 }

// isShifted reports whether t is x + c, for a whole number c.
func (t *Term) isShifted() bool {
	return t.kind == Linear && len(t.args) == 1 && isOne(t.numbers[0]) && t.numbers[1].IsInt()
}

// shiftedAlike reports whether a is x + c and b is y + c, for one whole number c.
func shiftedAlike(a, b *Term) bool {
	return a.isShifted() && b.isShifted() && a.numbers[1].Cmp(b.numbers[1]) == 0
}

// isRising reports whether t is a × x + c, for a > 0. That keeps the order of all numbers, with NaN last.
func (t *Term) isRising() bool {
	return t.kind == Linear && len(t.args) == 1 && t.numbers[0].Sign() > 0
}

// isScaled reports whether t is c × x.
func (t *Term) isScaled() bool {
	return t.kind == Linear && len(t.args) == 1 && t.numbers[1].Sign() == 0
}

// Add returns a + b.
func (s *Store) Add(a, b *Term) *Term {
	return s.linear([]*Term{a, b}, []*big.Rat{big.NewRat(1, 1), big.NewRat(1, 1), new(big.Rat)})
}

// Negate returns -a.
func (s *Store) Negate(a *Term) *Term { return s.scale(big.NewRat(-1, 1), a) }

func (s *Store) scale(by *big.Rat, a *Term) *Term {
	return s.linear([]*Term{a}, []*big.Rat{by, new(big.Rat)})
}

// sum is a Linear that is being built.
type sum struct {
	args     []*Term
	numbers  []*big.Rat
	constant *big.Rat
}

func (m *sum) add(by *big.Rat, t *Term) {
	times := func(n *big.Rat) *big.Rat { return new(big.Rat).Mul(by, n) }
	if t.isNumber() {
		m.constant.Add(m.constant, times(t.Rank()))
		return
	}
	if t.kind == Linear {
		for i, arg := range t.args {
			m.add(times(t.numbers[i]), arg)
		}
		m.constant.Add(m.constant, times(t.numbers[len(t.args)]))
		return
	}
	for i, arg := range m.args {
		if arg == t && (t.extent < MayBeInfinite || by.Sign()*m.numbers[i].Sign() > 0) {
			m.numbers[i] = new(big.Rat).Add(m.numbers[i], by)
			return
		}
	}
	m.args, m.numbers = append(m.args, t), append(m.numbers, by)
}

// linear returns the sum of the arguments, each times its number, plus the last number. Several totals become one.
func (s *Store) linear(args []*Term, numbers []*big.Rat) *Term {
	return s.strictly(args, len(args), s.Null, func(args []*Term) *Term {
		all := sum{constant: new(big.Rat).Set(numbers[len(args)])}
		for i, arg := range args {
			all.add(numbers[i], arg)
		}
		kept := sum{constant: all.constant}
		var conds []*Term
		var blocks []Block
		totals := len(slices.DeleteFunc(slices.Clone(all.args), func(t *Term) bool { return !s.isSum(t) }))
		for i, arg := range all.args {
			switch by := all.numbers[i]; {
			case by.Sign() == 0 && arg.extent <= Finite:
				conds = append(conds, s.NotNull(arg))
			case totals > 1 && s.isSum(arg):
				blocks = append(blocks, Block{nil, s.True, []*Term{s.scale(by, arg)}})
			default:
				kept.add(by, arg)
			}
		}
		if blocks != nil {
			kept.add(big.NewRat(1, 1), s.Total(blocks))
		}
		return s.If(s.And(conds...), s.finishSum(kept), s.Null)
	})
}

// isSum reports whether t is a total, or a total in one case and 0 in the other.
func (s *Store) isSum(t *Term) bool {
	return t.isTotal() || t.kind == If && t.args[1].isTotal() && t.args[2] == s.Integer(0)
}

func (s *Store) finishSum(m sum) *Term {
	switch {
	case len(m.args) == 0:
		return s.Number(m.constant)
	case len(m.args) == 1 && isOne(m.numbers[0]) && m.constant.Sign() == 0:
		return m.args[0]
	}
	numbers, extent := append(m.numbers, m.constant), widest(m.args)
	if slices.ContainsFunc(numbers, func(n *big.Rat) bool { return !n.IsInt() }) {
		extent = max(extent, Finite)
	}
	return s.intern(Term{kind: Linear, args: m.args, numbers: numbers, extent: extent})
}

func widest(terms []*Term) Extent {
	extent := Whole
	for _, t := range terms {
		extent = max(extent, t.extent)
	}
	return extent
}

func sortedSum(args []*Term, numbers []*big.Rat) ([]*Term, []*big.Rat) {
	order := make([]int, len(args))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(numbers[i].Cmp(numbers[j]), byShape(args[i], args[j])) })
	return lists.Map(order, func(i int) *Term { return args[i] }),
		append(lists.Map(order, func(i int) *big.Rat { return numbers[i] }), numbers[len(args)])
}

// Multiply returns the product of numbers.
func (s *Store) Multiply(args ...*Term) *Term {
	return s.strictly(args, len(args), s.Null, func(args []*Term) *Term {
		by, factors := big.NewRat(1, 1), []*Term{}
		for _, arg := range args {
			coefficient, more := arg.factors()
			by, factors = new(big.Rat).Mul(by, coefficient), append(factors, more...)
		}
		switch len(factors) {
		case 0:
			return s.Number(by)
		case 1:
			if factors[0].isTotal() && by.Sign() != 0 && !isOne(by) {
				return s.timesTotal(s.Number(by), factors[0])
			}
			return s.scale(by, factors[0])
		}
		if at := slices.IndexFunc(factors, (*Term).isTotal); at >= 0 && widest(factors) <= Finite {
			total := factors[at]
			return s.timesTotal(s.Multiply(append(slices.Delete(factors, at, at+1), s.Number(by))...), total)
		}
		return s.scale(by, s.intern(Term{kind: Product, args: factors, extent: widest(factors)}))
	})
}

// timesTotal takes a factor into a total. Both are finite, or the factor is a constant other than 0.
func (s *Store) timesTotal(factor, total *Term) *Term {
	blocks := lists.Map(s.Blocks(total), func(b Block) Block { return b.With([]*Term{s.Multiply(factor, b.Outs[0])}) })
	return s.If(s.NotNull(factor), s.Total(blocks), s.Null)
}

// maxCases bounds the operands of a sum that is split into cases, since each may double them.
const maxCases = 3

// inCases returns a short sum as a choice between two sums, if an operand chooses a constant in one case.
// Otherwise it returns nil.
func (s *Store) inCases(t *Term) *Term {
	at := slices.IndexFunc(t.args, func(arg *Term) bool {
		return arg.kind == If && slices.ContainsFunc(arg.args, (*Term).isNumber)
	})
	if t.kind != Linear || len(t.args) > maxCases || at < 0 {
		return nil
	}
	choice := t.args[at].args
	with := func(value *Term) *Term {
		return s.linear(slices.Replace(slices.Clone(t.args), at, at+1, value), t.numbers)
	}
	return s.If(choice[0], with(choice[1]), with(choice[2]))
}

// factors returns a number as a coefficient times other numbers.
func (t *Term) factors() (*big.Rat, []*Term) {
	switch {
	case t.isNumber():
		return t.Rank(), nil
	case t.isScaled():
		_, factors := t.args[0].factors()
		return t.numbers[0], factors
	case t.kind == Product:
		return big.NewRat(1, 1), t.args
	}
	return big.NewRat(1, 1), []*Term{t}
}

// shiftLaws says how sum, which is x plus a whole number, compares with the numbers with which some terms
// compare a variable. The constructors apply these laws wherever a sum is in sight, but a variable such as the
// key of a group may hide one.
func (s *Store) shiftLaws(by *big.Rat, x, sum *Term, terms []*Term) *Term {
	var laws []*Term
	order := s.Dense(&Order{Numbers, Numbers})
	for _, t := range terms {
		if t.kind != Less && t.kind != Equal ||
			!slices.ContainsFunc(t.args, func(v *Term) bool { return v.kind == Variable || v.kind == bound }) {
			continue
		}
		if at := slices.IndexFunc(t.args, (*Term).isNumber); at >= 0 {
			c, less := t.args[at], s.Number(new(big.Rat).Sub(t.args[at].Rank(), by))
			laws = append(laws, s.iff(s.Less(order, sum, c), s.Less(order, x, less)),
				s.iff(s.Equal(sum, c), s.Equal(x, less)))
		}
	}
	return s.And(laws...)
}
