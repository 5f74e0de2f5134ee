// Package idset has immutable sets of small non-negative ids.
//
// A set is a big-endian Patricia tree whose leaves hold 64 ids each (Okasaki and
// Gill, 1998). A changed set shares all but one path with the original, and the
// binary operations skip shared subtrees. So a proof can keep a whole sequent at
// every step at a cost that does not grow with the sequent.
package idset

import (
	"iter"
	"math/bits"
)

// Set is a set of ids. The zero Set is empty.
type Set[T ~int32] struct{ root *node }

// A node holds the ids whose block number, id/64, agrees with prefix above the bit branch.
// A leaf has no branch bit, and holds one block. No node is empty.
type node struct {
	prefix, branch uint32
	ids            uint64
	low, high      *node
}

// Of returns the set of the given ids.
func Of[T ~int32](ids ...T) Set[T] { return Set[T]{}.With(ids...) }

// With returns s with the given ids added.
func (s Set[T]) With(ids ...T) Set[T] {
	for _, id := range ids {
		if !s.Has(id) {
			s.root = union(s.root, leaf(id))
		}
	}
	return s
}

// Without returns s with the given ids removed.
func (s Set[T]) Without(ids ...T) Set[T] {
	for _, id := range ids {
		if s.Has(id) {
			s.root = minus(s.root, leaf(id))
		}
	}
	return s
}

// Union returns the ids in s or t.
func (s Set[T]) Union(t Set[T]) Set[T] { return Set[T]{union(s.root, t.root)} }

// Minus returns the ids in s and not in t.
func (s Set[T]) Minus(t Set[T]) Set[T] { return Set[T]{minus(s.root, t.root)} }

// Intersect returns the ids in both s and t.
func (s Set[T]) Intersect(t Set[T]) Set[T] { return s.Minus(s.Minus(t)) }

// Empty reports whether s has no id.
func (s Set[T]) Empty() bool { return s.root == nil }

// Has reports whether id is in s.
func (s Set[T]) Has(id T) bool {
	block, n := uint32(id)>>6, s.root
	for n != nil && n.branch != 0 {
		n = n.side(block)
	}
	return n != nil && n.prefix == block && n.ids>>(id&63)&1 == 1
}

// Len returns the number of ids in s.
func (s Set[T]) Len() int {
	total := 0
	s.root.leaves(func(n *node) bool { total += bits.OnesCount64(n.ids); return true })
	return total
}

// All yields the ids of s in increasing order.
func (s Set[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		s.root.leaves(func(n *node) bool {
			for rest := n.ids; rest != 0; rest &= rest - 1 {
				if !yield(T(n.prefix<<6) + T(bits.TrailingZeros64(rest))) {
					return false
				}
			}
			return true
		})
	}
}

func leaf[T ~int32](id T) *node { return &node{prefix: uint32(id) >> 6, ids: 1 << (id & 63)} }

func (n *node) leaves(visit func(*node) bool) bool {
	if n == nil {
		return true
	}
	if n.branch == 0 {
		return visit(n)
	}
	return n.low.leaves(visit) && n.high.leaves(visit)
}

func (n *node) side(block uint32) *node {
	if block&n.branch == 0 {
		return n.low
	}
	return n.high
}

// above reports whether all of m belongs under one child of n.
func (n *node) above(m *node) bool {
	return n.branch > m.branch && m.prefix&^(2*n.branch-1) == n.prefix
}

func (n *node) level(m *node) bool { return n.branch == m.branch && n.prefix == m.prefix }

func (n *node) withChildren(low, high *node) *node {
	switch {
	case low == n.low && high == n.high:
		return n
	case low == nil:
		return high
	case high == nil:
		return low
	}
	return &node{prefix: n.prefix, branch: n.branch, low: low, high: high}
}

func (n *node) withIDs(ids uint64) *node {
	switch ids {
	case n.ids:
		return n
	case 0:
		return nil
	}
	return &node{prefix: n.prefix, ids: ids}
}

func union(a, b *node) *node {
	switch {
	case a == nil:
		return b
	case b == nil || a == b:
		return a
	case a.level(b) && a.branch == 0:
		if a.ids|b.ids == b.ids {
			return b
		}
		return a.withIDs(a.ids | b.ids)
	case a.level(b):
		low, high := union(a.low, b.low), union(a.high, b.high)
		if low == b.low && high == b.high {
			return b
		}
		return a.withChildren(low, high)
	case b.above(a):
		return union(b, a)
	case a.above(b) && b.prefix&a.branch == 0:
		return a.withChildren(union(a.low, b), a.high)
	case a.above(b):
		return a.withChildren(a.low, union(a.high, b))
	}
	branch := uint32(1) << (bits.Len32(a.prefix^b.prefix) - 1)
	if a.prefix&branch != 0 {
		a, b = b, a
	}
	return &node{prefix: a.prefix &^ (2*branch - 1), branch: branch, low: a, high: b}
}

func minus(a, b *node) *node {
	switch {
	case a == nil || a == b:
		return nil
	case b == nil:
		return a
	case a.level(b) && a.branch == 0:
		return a.withIDs(a.ids &^ b.ids)
	case a.level(b):
		return a.withChildren(minus(a.low, b.low), minus(a.high, b.high))
	case b.above(a):
		return minus(a, b.side(a.prefix))
	case a.above(b) && b.prefix&a.branch == 0:
		return a.withChildren(minus(a.low, b), a.high)
	case a.above(b):
		return a.withChildren(a.low, minus(a.high, b))
	}
	return a
}
