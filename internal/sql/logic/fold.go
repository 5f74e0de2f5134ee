package logic

import (
	"math/big"
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
)

// Law says what is known of a fold, which is a function of a multiset. Databases are finite, so these laws hold.
// Only a total has a meaning on no rows: whoever makes another fold tests for that case.
// The outputs of those from Least on are never NULL.
type Law uint8

// The laws.
const (
	Opaque   Law = iota
	Summing      // it adds the outputs that are not NULL
	Picking      // it is one of the outputs
	Least        // it is the first of the outputs in an order
	Greatest     // or the last
	Merging      // as bit_or: it may be computed in parts, and ignores duplicates
	Chaining     // as bit_xor: it may be computed in parts
)

// IgnoresDuplicates reports whether a fold is a function of the set of its rows.
func (l Law) IgnoresDuplicates() bool { return l >= Least && l != Chaining }

// Fold applies a fold. If its result may depend on the order in which PostgreSQL meets the rows, choice
// is a constant that stands for that order. Otherwise it is Null.
func (s *Store) Fold(f *Symbol, choice *Term, blocks []Block) *Term {
	if f.Law == Summing {
		return s.Total(blocks)
	}
	var flat []Block
	rises := func(t *Term) bool {
		return (f.Law == Least || f.Law == Greatest) && f.Order.Family == Numbers && t.isRising()
	}
	for pending := slices.Clone(blocks); len(pending) > 0; {
		b := s.Tidy(pending[0])
		pending = pending[1:]
		switch {
		case b.Cond == s.False:
		case f.Law >= Least && b.Outs[0].kind == Fold && b.Outs[0].symbol == f:
			for _, inner := range s.Blocks(b.Outs[0]) {
				pending = append(pending,
					Block{slices.Concat(b.Vars, inner.Vars), s.And(b.Cond, inner.Cond), inner.Outs})
			}
		case f.Law >= Least && rises(b.Outs[0]) && b.Outs[0].args[0].symbol == f:
			for _, inner := range s.Blocks(b.Outs[0].args[0]) {
				outs := []*Term{s.linear(inner.Outs, b.Outs[0].numbers)}
				pending = append(pending, Block{slices.Concat(b.Vars, inner.Vars), s.And(b.Cond, inner.Cond), outs})
			}
		default:
			flat = append(flat, b)
		}
	}
	if (f.Law == Picking || f.Law.IgnoresDuplicates()) && len(flat) > 0 {
		only := flat[0].Outs[0]
		if !slices.ContainsFunc(flat, func(b Block) bool { return b.Outs[0] != only || only.Mentions(b.Vars...) }) {
			return only
		}
		unlike := func(b Block) bool { return !rises(b.Outs[0]) || !slices.Equal(b.Outs[0].label(), only.label()) }
		if !slices.ContainsFunc(flat, unlike) {
			inner := s.Fold(f, choice, lists.Map(flat, func(b Block) Block { return b.With(b.Outs[0].args) }))
			return s.linear([]*Term{inner}, only.numbers)
		}
	}
	return s.closeFold(f, choice, flat)
}

func (s *Store) closeFold(f *Symbol, choice *Term, blocks []Block) *Term {
	extent := f.Extent
	if f.Law != Opaque {
		extent = widest(lists.Map(blocks, func(b Block) *Term { return b.Outs[0] }))
	}
	return s.intern(Term{
		kind: Fold, symbol: f, args: append([]*Term{choice}, lists.Map(blocks, s.Identity)...), extent: extent,
	})
}

func (t *Term) isTotal() bool { return t.kind == Fold && t.symbol.Law == Summing }

// isCount reports whether t is a total of positive integers.
func (t *Term) isCount() bool {
	return t.isTotal() && !slices.ContainsFunc(t.args[1:], func(b *Term) bool {
		weight := b.args[1]
		return !weight.isNumber() || !weight.Rank().IsInt() || weight.Rank().Sign() <= 0
	})
}

// Total returns the sum of the one output of a multiset, over the rows where that is not NULL. It is 0 on no rows.
func (s *Store) Total(blocks []Block) *Term {
	var flat []Block
	for pending := slices.Clone(blocks); len(pending) > 0; {
		b := pending[0]
		pending = pending[1:]
		b = s.Tidy(Block{b.Vars, s.And(b.Cond, s.NotNull(b.Outs[0])), b.Outs})
		if b.Cond == s.False || b.Outs[0] == s.Integer(0) {
			continue
		}
		if parts := s.splitTotal(b); parts != nil {
			pending = append(pending, parts...)
		} else {
			flat = append(flat, b)
		}
	}
	flat = s.netted(flat)
	if slices.ContainsFunc(flat, func(b Block) bool { return len(b.Vars) > 0 }) {
		return s.closeFold(s.Symbol(Symbol{Name: "total", Law: Summing, NotNull: true}), s.Null, flat)
	}
	total := s.Integer(0)
	for _, b := range flat {
		total = s.Add(total, s.If(b.Cond, b.Outs[0], s.Integer(0)))
	}
	return total
}

// netted drops from a total each block that plainly takes back some of the rows of another, and those rows with it.
func (s *Store) netted(blocks []Block) []Block {
	for i, taken := range blocks {
		if by, _ := taken.Outs[0].factors(); by.Sign() >= 0 || taken.Outs[0].extent > Finite {
			continue
		}
		for j, added := range blocks {
			if i == j || len(added.Vars) != len(taken.Vars) {
				continue
			}
			taken := s.ReplaceIn(Pairing(taken.SortedVars(), added.SortedVars()), taken)
			if s.Negate(taken.Outs[0]) != added.Outs[0] ||
				s.Tidy(Block{added.Vars, s.And(taken.Cond, s.Not(added.Cond)), nil}).Cond != s.False {
				continue
			}
			rest := slices.Clone(blocks)
			rest[j] = s.Tidy(Block{added.Vars, s.And(added.Cond, s.Not(taken.Cond)), added.Outs})
			return s.netted(slices.DeleteFunc(slices.Delete(rest, i, i+1), func(b Block) bool {
				return b.Cond == s.False
			}))
		}
	}
	return blocks
}

// splitTotal returns blocks with simpler outputs and the same total, or nil. The block's output is not NULL.
func (s *Store) splitTotal(b Block) (parts []Block) {
	out := b.Outs[0]
	add := func(cond, out *Term, vars ...*Term) {
		parts = append(parts, Block{slices.Concat(b.Vars, vars), s.And(b.Cond, cond), []*Term{out}})
	}
	if out.kind == Linear && !out.isScaled() {
		for i, arg := range out.args {
			add(s.True, s.scale(out.numbers[i], arg))
		}
		add(s.True, s.Number(out.numbers[len(out.args)]))
		return parts
	}
	by, factors := out.factors()
	at := slices.IndexFunc(factors, func(t *Term) bool {
		return t.isTotal() || t.kind == If && (t.folds || len(factors) == 1)
	})
	if at < 0 {
		return nil
	}
	inner, rest := factors[at], s.Multiply(append(slices.Delete(slices.Clone(factors), at, at+1), s.Number(by))...)
	if inner.kind == If {
		add(inner.args[0], s.Multiply(rest, inner.args[1]))
		add(s.Not(inner.args[0]), s.Multiply(rest, inner.args[2]))
		return parts
	}
	// A factor distributes over a sum, unless an infinity may meet terms of both signs.
	// NaN times an empty sum is not 0.
	if rest.extent > Finite && !inner.isCount() && max(rest.extent, inner.extent) == MayBeInfinite {
		return nil
	}
	blocks := s.Blocks(inner)
	for _, row := range blocks {
		add(row.Cond, s.Multiply(rest, row.Outs[0]), row.Vars...)
	}
	if rest.extent > Finite {
		add(s.Not(s.Any(blocks)), s.scale(new(big.Rat), rest))
	}
	return parts
}

// foldLaws says what is true of a fold's value and its rows.
func (s *Store) foldLaws(t *Term) *Term {
	blocks, law := s.Blocks(t), t.symbol.Law
	// The test that keeps NULLs out may have been left to the formula around the fold, and these
	// laws must hold anywhere.
	for i, b := range blocks {
		if law >= Least {
			blocks[i].Cond = s.And(b.Cond, s.NotNull(b.Outs[0]))
		}
	}
	nonEmpty := s.Any(blocks)
	var laws []*Term
	if law == Picking || law == Least || law == Greatest {
		laws = append(laws, s.Implies(nonEmpty,
			s.anyWhere(blocks, func(b Block) *Term { return s.Equal(b.Outs[0], t) })))
	}
	if law == Least || law == Greatest {
		laws = append(laws, s.Not(s.anyWhere(blocks, func(b Block) *Term {
			if law == Least {
				return s.Less(s.Dense(t.symbol.Order), b.Outs[0], t)
			}
			return s.Less(s.Dense(t.symbol.Order), t, b.Outs[0])
		})))
	}
	if law != Summing {
		return s.And(laws...)
	}
	// The constructors would turn these comparisons back into the very formulas that they are linked with.
	order := s.Discrete(&Order{Numbers, Numbers}, 1)
	below := func(n int64) *Term { return s.intern(Term{kind: Less, symbol: order, args: []*Term{t, s.Integer(n)}}) }
	laws = append(laws, s.Or(nonEmpty, s.intern(Term{kind: Equal, args: []*Term{t, s.Integer(0)}})))
	if t.isCount() {
		laws = append(laws, s.Implies(nonEmpty, s.Not(below(1))))
	}
	if t.isCount() && len(blocks) <= maxPairedBlocks {
		laws = append(laws, s.iff(below(2), s.Not(s.several(blocks))))
	}
	return s.And(laws...)
}

// maxPairedBlocks bounds the blocks of a count that is compared with 2, since that looks at every pair of them.
const maxPairedBlocks = 4

func (s *Store) anyWhere(blocks []Block, test func(Block) *Term) *Term {
	return s.Any(lists.Map(blocks, func(b Block) Block { return Block{b.Vars, s.And(b.Cond, test(b)), nil} }))
}

// several says that a count is at least 2.
func (s *Store) several(blocks []Block) *Term {
	var ways []Block
	for i, b := range blocks {
		other := s.Fresh(b)
		apart := s.Or(s.Not(s.AllEqual(b.Vars, other.Vars)), s.truth(b.Outs[0] != s.Integer(1)))
		ways = append(ways, Block{slices.Concat(b.Vars, other.Vars), s.And(b.Cond, other.Cond, apart), nil})
		for _, other := range blocks[:i] {
			ways = append(ways, Block{slices.Concat(b.Vars, other.Vars), s.And(b.Cond, other.Cond), nil})
		}
	}
	return s.Any(ways)
}

// lift returns a fold as a function of the values that it takes from outside: a term that is the same for folds that
// differ only in those, and the values.
func (s *Store) lift(fold *Term) (function *Term, args []*Term) {
	holes := Mapping{}
	Walk(func(t *Term) bool {
		if t.IsFormula() || !t.Free() || t.loops || t == s.Null {
			return true
		}
		holes[t], args = s.Point("hole", big.NewRat(int64(len(args)), 1)), append(args, t)
		return false
	}, fold.args...)
	return s.withArgs(fold, lists.Map(fold.args, s.replacer(holes, true).term)), args
}

// Subtracted splits the blocks of a total: it is the total of added, less that of taken, which is finite.
func (s *Store) Subtracted(blocks []Block) (added, taken []Block) {
	for _, b := range blocks {
		if by, _ := b.Outs[0].factors(); by.Sign() < 0 && b.Outs[0].extent <= Finite {
			taken = append(taken, b.With([]*Term{s.Negate(b.Outs[0])}))
		} else {
			added = append(added, b)
		}
	}
	return added, taken
}
