package delta0

import (
	"encoding/binary"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/data"
)

// Store holds terms, formulas and memberships. It is not safe for concurrent use:
// even reading a formula's parts may add to it.
type Store struct {
	terms     []termNode
	blocks    map[[2]int32]Term // the later blocks of projections, by record and first field
	constants map[data.Atom]Term
	atoms     []data.Atom
	names     []string

	nodes     []node
	parts     []Formula          // the operands of every conjunction
	buckets   []int32            // open addressing over nodes; 0 is free
	instances map[uint64]Formula // by quantifier and term
	free      map[Formula][]Term // of the larger formulas

	members   []membership
	memberIDs map[membership]Member

	types      []*data.Type
	fieldSorts [][]sort
	bounds     [][]Term // by sort and de Bruijn index
	sorts      map[*data.Type]sort
	shapeOf    map[string]sort

	look      func()
	unwatched int // the work since look was last due
}

// NewStore returns a store that holds only True and False.
func NewStore() *Store {
	s := &Store{
		terms:     make([]termNode, 1, 128),
		blocks:    map[[2]int32]Term{},
		constants: map[data.Atom]Term{},
		nodes:     make([]node, 1, 128),
		buckets:   make([]int32, 256),
		instances: map[uint64]Formula{},
		free:      map[Formula][]Term{},
		memberIDs: map[membership]Member{},
		sorts:     map[*data.Type]sort{},
		shapeOf:   map[string]sort{},
	}
	s.sortOf(data.BoolType) // the zero Term gets this type, which has no equality
	s.And()
	return s
}

// watchEvery is about how many formulas are handled between two calls of the function given to Watch.
const watchEvery = 4096

// Watch has long operations call look now and then, until stop is called.
// If look panics, the operation is abandoned and the store stays sound.
func (s *Store) Watch(look func()) (stop func()) {
	outer := s.look
	s.look, s.unwatched = look, 0
	return func() { s.look = outer }
}

// Heed is Watch for a meter of work.
func (s *Store) Heed(meter interface{ Look() }) (stop func()) { return s.Watch(meter.Look) }

// worked counts n formulas. It may be called only where the store is consistent.
func (s *Store) worked(n int) {
	s.unwatched += n
	if s.unwatched >= watchEvery {
		s.unwatched = 0
		if s.look != nil {
			s.look()
		}
	}
}

// push is append for a slice that may become very long. It copies piece by piece, since one
// long copy cannot be preempted, and would hold up every goroutine past a deadline.
func push[T any](items []T, item T) []T {
	const piece = 1 << 14
	if len(items) == cap(items) {
		larger := make([]T, 0, 2*cap(items))
		for part := range slices.Chunk(items, piece) {
			larger = append(larger, part...)
		}
		items = larger
	}
	return append(items, item)
}

// A sort stands for a type, whatever order its fields were written in.
type sort int32

func (s *Store) sortOf(t *data.Type) sort {
	if known, ok := s.sorts[t]; ok {
		return known
	}
	key := append(make([]byte, 0, 64), byte(t.Kind))
	if t.Kind == data.KindSet {
		key = binary.AppendUvarint(key, uint64(s.sortOf(t.Elem)))
	}
	for _, f := range t.Fields {
		key = binary.AppendUvarint(key, uint64(s.sortOf(f.Type)))
		key = append(binary.AppendUvarint(key, uint64(len(f.Name))), f.Name...)
	}
	id, ok := s.shapeOf[string(key)]
	if !ok {
		id = sort(len(s.types))
		fields := make([]sort, len(t.Fields))
		for i, f := range t.Fields {
			fields[i] = s.sortOf(f.Type)
		}
		s.types, s.fieldSorts, s.bounds = append(s.types, t), append(s.fieldSorts, fields), append(s.bounds, nil)
		s.shapeOf[string(key)] = id
	}
	s.sorts[t] = id
	return id
}

// Member is a membership t ∈ b, an item of the paper's ∈-contexts.
type Member int32

type membership struct{ element, set Term }

// Member returns the membership element ∈ set.
func (s *Store) Member(element, set Term) Member {
	key := membership{element, set}
	id, ok := s.memberIDs[key]
	if !ok {
		id = Member(len(s.members))
		s.members = append(s.members, key)
		s.memberIDs[key] = id
	}
	return id
}

// WellFormedMember reports whether m is a membership of this store, between closed terms of the right types.
func (s *Store) WellFormedMember(m Member) bool {
	if m < 0 || int(m) >= len(s.members) {
		return false
	}
	element, set := s.Membership(m)
	return s.WellFormedTerm(element) && s.WellFormedTerm(set) && s.Fits(element, set)
}

// Membership returns the two sides of m.
func (s *Store) Membership(m Member) (element, set Term) {
	return s.members[m].element, s.members[m].set
}
