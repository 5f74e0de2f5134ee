package delta0

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/data"
)

// Formula is a Δ0 formula in a Store. The zero Formula is none.
type Formula int32

// True is the empty conjunction and False the empty disjunction, in every store.
const (
	True  Formula = 2
	False Formula = 3
)

// Not returns the negation of f, in negation normal form.
func (f Formula) Not() Formula { return f ^ 1 }

// Kind is the outermost connective of a formula.
type Kind uint8

// The connectives, each followed by its dual.
const (
	Equal    Kind = iota // t = u, on atoms
	NotEqual             // t ≠ u
	Equiv                // t ≡ u, on sets: a conjunction of two inclusions
	NotEquiv             // t ≢ u: a disjunction
	And
	Or
	Exists
	Forall
)

// Atomic reports whether formulas of this kind have no parts.
func (k Kind) Atomic() bool { return k <= NotEqual }

// Relates reports whether formulas of this kind are between two terms.
func (k Kind) Relates() bool { return k <= NotEquiv }

// Conjunctive reports whether formulas of this kind hold when all their Parts do.
func (k Kind) Conjunctive() bool { return k == And || k == Equiv }

// Disjunctive reports whether formulas of this kind hold when one of their Parts does.
func (k Kind) Disjunctive() bool { return k == Or || k == NotEquiv }

// Quantifies reports whether the kind is Exists or Forall.
func (k Kind) Quantifies() bool { return k >= Exists }

// A node is the even formula of a dual pair.
type node struct {
	kind   Kind
	a, b   int32 // two terms; or a set and a body; or the start and length of a run of Store.parts
	loose  int32 // how many quantifiers the formula needs around it
	newest Term  // its greatest free variable
	hash   uint32
}

func mix(h uint32, x int32) uint32 {
	h = (h ^ uint32(x)) * 0x9e3779b1
	return h ^ h>>15
}

// intern returns the formula of n, whose operands are parts if it is a conjunction.
func (s *Store) intern(n node, parts []Formula) Formula {
	s.worked(1 + len(parts))
	n.hash = mix(mix(uint32(n.kind), n.a), n.b)
	for _, p := range parts {
		n.hash = mix(n.hash, int32(p))
	}
	mask := uint32(len(s.buckets) - 1)
	at := n.hash & mask
	for ; s.buckets[at] != 0; at = (at + 1) & mask {
		old := &s.nodes[s.buckets[at]]
		if old.hash == n.hash && old.kind == n.kind && old.b == n.b &&
			(n.kind == And && slices.Equal(s.parts[old.a:old.a+old.b], parts) || n.kind != And && old.a == n.a) {
			return Formula(s.buckets[at] << 1)
		}
	}
	if n.kind == And {
		n.a = int32(len(s.parts))
		s.parts = append(s.parts, parts...)
	}
	id := int32(len(s.nodes))
	s.buckets[at] = id
	s.nodes = push(s.nodes, n)
	if 2*len(s.nodes) > len(s.buckets) {
		s.rehash()
	}
	return Formula(id << 1)
}

func (s *Store) rehash() {
	buckets := make([]int32, 4*len(s.buckets))
	mask := uint32(len(buckets) - 1)
	for id := 1; id < len(s.nodes); id++ {
		s.worked(8) // each may touch a new page
		at := s.nodes[id].hash & mask
		for buckets[at] != 0 {
			at = (at + 1) & mask
		}
		buckets[at] = int32(id)
	}
	s.buckets = buckets
}

func (s *Store) relate(kind Kind, t, u Term) Formula {
	looseT, freeT := s.reach(t)
	looseU, freeU := s.reach(u)
	return s.intern(node{
		kind: kind, a: int32(t), b: int32(u), loose: max(looseT, looseU), newest: max(freeT, freeU),
	}, nil)
}

// Same returns t ≡ u for two terms of one type: an equality of atoms, an Equiv
// of sets, or for records the conjunction of those over their Leaves.
func (s *Store) Same(t, u Term) Formula {
	if s.terms[t].sort != s.terms[u].sort || s.Type(t).Kind == data.KindBool {
		panic(fmt.Sprintf("delta0: %s and %s cannot be compared", s.TermString(t), s.TermString(u)))
	}
	switch s.Type(t).Kind {
	case data.KindAtom:
		return s.relate(Equal, t, u)
	case data.KindSet:
		return s.relate(Equiv, t, u)
	}
	left, right := s.Leaves(nil, t), s.Leaves(nil, u)
	if len(left) == 1 {
		return s.Same(left[0], right[0])
	}
	parts := make([]Formula, len(left))
	for i := range parts {
		parts[i] = s.Same(left[i], right[i])
	}
	return s.And(parts...)
}

// And returns the conjunction of exactly these parts.
func (s *Store) And(parts ...Formula) Formula {
	n := node{kind: And, b: int32(len(parts))}
	for _, p := range parts {
		if p < True {
			panic("delta0: a part is no formula")
		}
		n.loose, n.newest = max(n.loose, s.nodes[p>>1].loose), max(n.newest, s.nodes[p>>1].newest)
	}
	return s.intern(n, parts)
}

// Or returns the disjunction of exactly these parts.
func (s *Store) Or(parts ...Formula) Formula { return s.And(negated(parts)...).Not() }

func negated(parts []Formula) []Formula {
	dual := make([]Formula, len(parts))
	for i, p := range parts {
		dual[i] = p.Not()
	}
	return dual
}

// exists returns the quantifier over set whose body already has Bound terms.
func (s *Store) exists(set Term, body Formula) Formula {
	loose, free := s.reach(set)
	inner := s.nodes[body>>1]
	loose, free = max(loose, inner.loose-1), max(free, inner.newest)
	return s.intern(node{kind: Exists, a: int32(set), b: int32(body), loose: loose, newest: free}, nil)
}

// Kind returns the outermost connective of f.
func (s *Store) Kind(f Formula) Kind { return s.nodes[f>>1].kind | Kind(f&1) }

// Sides returns the two terms of a formula whose kind Relates.
func (s *Store) Sides(f Formula) (Term, Term) { return Term(s.nodes[f>>1].a), Term(s.nodes[f>>1].b) }

// Range returns the set that a quantifier ranges over.
func (s *Store) Range(f Formula) Term { return Term(s.nodes[f>>1].a) }

// Body returns the body of a quantifier, in which its variable is Bound. Most callers want Instantiate.
func (s *Store) Body(f Formula) Formula { return Formula(s.nodes[f>>1].b) ^ f&1 }

// Closed reports whether every Bound term in f is under its quantifier.
func (s *Store) Closed(f Formula) bool { return s.nodes[f>>1].loose == 0 }

// WellFormed reports whether f is a closed formula of this store. It is then well typed: see the package comment.
func (s *Store) WellFormed(f Formula) bool { return s.Has(f) && s.Closed(f) }

// Has reports whether f is a formula of this store, closed or not.
func (s *Store) Has(f Formula) bool { return f >= True && int(f>>1) < len(s.nodes) }

func (s *Store) mustBeClosed(f Formula) {
	if !s.WellFormed(f) {
		panic("delta0: " + s.String(f) + " is not closed")
	}
}

// Len returns the number of parts of a conjunctive or disjunctive formula.
func (s *Store) Len(f Formula) int {
	if n := &s.nodes[f>>1]; n.kind == And {
		return int(n.b)
	}
	return 2
}

// Part returns a part of a conjunctive or disjunctive formula. The parts of t ≡ u,
// which must be closed, are ∀x∈t ∃y∈u. x ≡ y and ∀y∈u ∃x∈t. x ≡ y.
func (s *Store) Part(f Formula, i int) Formula {
	if n := &s.nodes[f>>1]; n.kind == And {
		return s.parts[int(n.a)+i] ^ f&1
	}
	s.mustBeClosed(f)
	t, u := s.Sides(f)
	element := s.sortOf(s.Type(t).Elem)
	outer, inner := s.bound(1, element), s.bound(0, element)
	if i == 0 {
		return s.exists(t, s.exists(u, s.Same(outer, inner)).Not()).Not() ^ f&1
	}
	return s.exists(u, s.exists(t, s.Same(inner, outer)).Not()).Not() ^ f&1
}

// Parts returns every Part of f.
func (s *Store) Parts(f Formula) []Formula {
	parts := make([]Formula, s.Len(f))
	for i := range parts {
		parts[i] = s.Part(f, i)
	}
	return parts
}

// Subset returns t ⊆ u for two sets of one type.
func (s *Store) Subset(t, u Term) Formula { return s.Part(s.Same(t, u), 0) }

// All returns a formula equivalent to the conjunction of parts, with nested
// conjunctions flattened and repeated or trivial parts left out.
func (s *Store) All(parts ...Formula) Formula {
	var flat []Formula
	seen := make(map[Formula]bool, 8)
	for _, p := range parts {
		inner := []Formula{p}
		if s.Kind(p) == And {
			inner = s.Parts(p)
		}
		for _, q := range inner {
			s.worked(1)
			if q == False || seen[q.Not()] {
				return False
			}
			if !seen[q] {
				seen[q] = true
				flat = append(flat, q)
			}
		}
	}
	if len(flat) == 1 {
		return flat[0]
	}
	return s.And(flat...)
}

// Any is to disjunction what All is to conjunction.
func (s *Store) Any(parts ...Formula) Formula { return s.All(negated(parts)...).Not() }
