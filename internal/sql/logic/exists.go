package logic

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
)

// Exists says that some atoms for the variables make a formula true. Where it can, it makes each
// variable part of a key that a conjunct Has, so that the kernel's quantifiers can range over rows.
func (s *Store) Exists(vars []*Term, body *Term) *Term {
	if len(vars) == 0 {
		return body
	}
	b := s.settle(Block{Vars: vars, Cond: body})
	conjuncts := b.Cond.Conjuncts()
	for _, x := range b.Vars {
		at := slices.IndexFunc(conjuncts, func(f *Term) bool { return limits(f, x) })
		if at < 0 || slices.ContainsFunc(conjuncts, func(f *Term) bool { return f.kind == Has && slices.Contains(f.args, x) }) {
			continue
		}
		rest := s.And(slices.Delete(slices.Clone(conjuncts), at, at+1)...)
		switch f := conjuncts[at]; f.kind {
		case Exists:
			inner := s.Open(f)
			return s.Exists(slices.Concat(b.Vars, inner.Vars), s.And(rest, inner.Cond))
		case Or:
			return s.Or(lists.Map(f.args, func(arm *Term) *Term { return s.Exists(b.Vars, s.And(rest, arm)) })...)
		}
	}
	return s.narrow(b)
}

// limits reports whether a formula can be true only for the atoms of x that some relation or equation gives.
func limits(f, x *Term) bool {
	inside := func(part *Term) bool { return limits(part, x) }
	switch {
	case !f.Mentions(x):
		return false
	case f.kind == Has, f.kind == Equal:
		return slices.Contains(f.args, x)
	case f.kind == And, f.kind == Exists:
		return slices.ContainsFunc(f.args, inside)
	}
	return f.kind == Or && !slices.ContainsFunc(f.args, func(arm *Term) bool { return !inside(arm) })
}

// narrow gives each group of conjuncts that share variables a quantifier of its own.
func (s *Store) narrow(b Block) *Term {
	own := b.own()
	var parts []*Term
	for left := slices.Clone(b.Cond.Conjuncts()); len(left) > 0; {
		group, vars := []*Term{left[0]}, variables{}
		left = left[1:]
		for i := 0; i < len(group); i++ {
			s.meter.Charge(1)
			grown := false
			for _, v := range group[i].free {
				if own[v] && !vars[v] {
					vars[v], grown = true, true
				}
			}
			if grown {
				left = slices.DeleteFunc(left, func(f *Term) bool {
					if vars.in(f) {
						group = append(group, f)
					}
					return vars.in(f)
				})
			}
		}
		part := Block{
			slices.DeleteFunc(slices.Clone(b.Vars), func(v *Term) bool { return !vars[v] }), s.And(group...), nil,
		}
		if len(part.Vars) > 0 {
			part.Cond = s.close(Exists, part)
		}
		parts = append(parts, part.Cond)
	}
	return s.And(parts...)
}

// Any says that a multiset has a row.
func (s *Store) Any(blocks []Block) *Term {
	return s.Or(lists.Map(blocks, func(b Block) *Term { return s.Exists(b.Vars, b.Cond) })...)
}

// Matching returns the rows of a multiset whose first outputs are the given values, which must not
// mention its variables.
func (s *Store) Matching(blocks []Block, values []*Term) []Block {
	return lists.Map(blocks, func(b Block) Block {
		return Block{b.Vars, s.And(b.Cond, s.AllEqual(b.Outs[:len(values)], values)), b.Outs}
	})
}

// Distinct returns each list of the first width outputs of a multiset, once.
// Its outputs are its variables, so it is not tidy.
func (s *Store) Distinct(blocks []Block, width int) Block {
	vars := make([]*Term, width)
	for i := range vars {
		vars[i] = s.Variable(widest(lists.Map(blocks, func(b Block) *Term { return b.Outs[i] })))
	}
	return Block{vars, s.Any(s.Matching(blocks, vars)), vars}
}
