package logic

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
)

// Tidy returns a block that is the same multiset, with as few variables as its equations and the unique keys allow.
func (s *Store) Tidy(b Block) Block {
	for {
		b = s.settle(b)
		solved := s.solveByUnique(b)
		if solved == nil {
			return s.withoutWitnessed(b)
		}
		b = s.remove(solved, b)
	}
}

// withoutWitnessed drops each conjunct that asks for some rows, if the block's own rows plainly are such.
// So a row of a group need not say that the group exists.
func (s *Store) withoutWitnessed(b Block) Block {
	for _, f := range b.Cond.Conjuncts() {
		if f.kind != Exists || len(b.Vars) == 0 {
			continue
		}
		rest := s.And(slices.DeleteFunc(slices.Clone(b.Cond.Conjuncts()), func(g *Term) bool { return g == f })...)
		if s.witnesses(rest, s.Open(f)) {
			b.Cond = rest
		}
	}
	return b
}

// witnesses reports whether a formula has all the conjuncts of a block, with the keys of its first rows of the same
// relations for the variables.
func (s *Store) witnesses(known *Term, wanted Block) bool {
	own, values := wanted.own(), Mapping{}
	for _, f := range wanted.Cond.Conjuncts() {
		at := slices.IndexFunc(known.Conjuncts(), func(g *Term) bool { return g.kind == Has && g.symbol == f.symbol })
		for i := 0; at >= 0 && f.kind == Has && i < len(f.args); i++ {
			if own[f.args[i]] {
				values[f.args[i]] = known.Conjuncts()[at].args[i]
			}
		}
	}
	return len(values) == len(own) &&
		!slices.ContainsFunc(s.Replace(values, wanted.Cond).Conjuncts(), func(f *Term) bool {
			return !known.hasConjunct(f)
		})
}

// settle is Tidy without the unique keys.
func (s *Store) settle(b Block) Block {
	for range maxPasses + len(b.Vars) {
		if b.Cond == s.False {
			return Block{nil, s.False, b.Outs}
		}
		if solved := solve(b); len(solved) > 0 {
			b = s.remove(solved, b)
			continue
		}
		next := s.propagate(b)
		if next.Cond == b.Cond {
			return next
		}
		b = next
	}
	return b
}

// maxPasses bounds how often a condition is simplified by its own conjuncts. Stopping early is harmless.
const maxPasses = 12

func (s *Store) remove(solved Mapping, b Block) Block {
	for _, f := range b.Cond.Conjuncts() {
		if f.kind == Has && s.Solved != nil &&
			slices.ContainsFunc(f.args, func(v *Term) bool { return solved[v] != nil }) {
			s.Solved(f.symbol)
		}
	}
	return s.ReplaceIn(solved, b)
}

// solve returns values for variables that the condition equates with terms. No value mentions one of those variables.
// Values that mention none of the block's variables go first.
func solve(b Block) Mapping {
	own := b.own()
	for _, outerOnly := range []bool{true, false} {
		solved, gone, needed := Mapping{}, variables{}, variables{}
		for _, f := range b.Cond.Conjuncts() {
			for i := 1; f.kind == Equal && i >= 0; i-- {
				x, value := f.args[i], f.args[1-i]
				if !own[x] || gone[x] || needed[x] || value.Mentions(x) ||
					gone.in(value) || outerOnly && own.in(value) {
					continue
				}
				solved[x], gone[x] = value, true
				for _, v := range value.free {
					needed[v] = true
				}
			}
		}
		if len(solved) > 0 {
			return solved
		}
	}
	return nil
}

// propagate simplifies the inside of each conjunct, and the outputs, by the conjuncts. Each is true there, and a term
// over the block's variables gives way to an equal one from outside.
// A conjunct is never used on itself, since only proper parts are replaced.
func (s *Store) propagate(b Block) Block {
	own, known, pins := b.own(), Mapping{}, map[*Term]*Term{}
	for _, f := range b.Cond.Conjuncts() {
		known[f], known[s.Not(f)] = s.True, s.False
		if f.kind == Has && f.symbol.KeysNotNull {
			for _, key := range f.args {
				// The test must be of the key itself. One of a part of it could be used on that very key.
				if null := s.IsNull(key); null.kind == Equal &&
					slices.Contains(null.args, key) && !b.Cond.hasConjunct(null) {
					known[null], known[s.Not(null)] = s.False, s.True
				}
			}
		}
		for i := 0; f.kind == Equal && i < 2; i++ {
			inner, outer := f.args[i], f.args[1-i]
			if own.in(inner) && !own.in(outer) && outer != s.Null && (pins[inner] == nil || outer.kind == Constant) {
				known[inner], pins[inner] = outer, f
			}
		}
	}
	r := s.replacer(known, false)
	conjuncts := lists.Map(b.Cond.Conjuncts(), func(f *Term) *Term {
		atom := f
		if f.kind == Not {
			atom = f.args[0]
		}
		for i := 0; f.kind == Equal && i < 2; i++ {
			if pins[f.args[i]] == f {
				return s.Equal(r.inside(f.args[i]), r.term(f.args[1-i]))
			}
		}
		if atom != f {
			return s.Not(r.inside(atom))
		}
		return r.inside(f)
	})
	return Block{b.Vars, s.And(conjuncts...), lists.Map(b.Outs, r.term)}
}

// solveByUnique returns values for the variables in the key of a row whose unique values are fixed by
// the other variables.
func (s *Store) solveByUnique(b Block) Mapping {
	own := b.own()
	for _, has := range b.Cond.Conjuncts() {
		if has.kind != Has {
			continue
		}
		vars := slices.DeleteFunc(slices.Clone(has.args), func(t *Term) bool { return !own[t] })
		for i := 0; len(vars) > 0 && i < len(has.symbol.Uniques); i++ {
			unique := has.symbol.Uniques[i]
			values := s.fixedValues(b, unique, has, vars)
			if values == nil {
				continue
			}
			solved := Mapping{}
			for j, part := range has.args {
				if own[part] {
					solved[part] = s.Apply(unique.Inverses[j], values...)
				}
			}
			return solved
		}
	}
	return nil
}

// fixedValues returns the unique values of a row as terms without vars, or nil unless the block's condition shows them
// and the unique's own.
func (s *Store) fixedValues(b Block, unique Unique, has *Term, vars []*Term) []*Term {
	row := s.ReplaceIn(Pairing(unique.Key, has.args), Block{nil, unique.Cond, unique.Values})
	fixed := slices.Clone(row.Outs)
	for i, value := range row.Outs {
		for _, f := range b.Cond.Conjuncts() {
			if f.kind != Equal {
				continue
			}
			if at := slices.Index(f.args, value); at >= 0 && !f.args[1-at].Mentions(vars...) {
				fixed[i] = f.args[1-at]
			}
		}
		if fixed[i].Mentions(vars...) {
			return nil
		}
	}
	shown := func(f *Term) bool { return f == s.True || b.Cond.hasConjunct(f) }
	for _, f := range row.Cond.Conjuncts() {
		if !shown(f) && !shown(s.Replace(Pairing(row.Outs, fixed), f)) {
			return nil
		}
	}
	return fixed
}
