package bind

import (
	"hash/fnv"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// exprSet is a list of expressions or calls, in which one that is plan.Equal to another is found quickly.
type exprSet struct {
	list    []plan.Node
	buckets map[uint64][]int
	hashes  map[plan.Node]uint64
}

// find returns the position of a node, or -1.
func (s *exprSet) find(meter *work.Meter, n plan.Node) int {
	if len(s.list) == 0 {
		return -1
	}
	for _, i := range s.buckets[s.hash(meter, n)] {
		meter.Charge(nodeSteps)
		if s.list[i] == n || plan.Equal(s.list[i], n) {
			return i
		}
	}
	return -1
}

// add appends a node, and returns its position.
func (s *exprSet) add(meter *work.Meter, n plan.Node) int {
	if s.list == nil {
		s.buckets, s.hashes = map[uint64][]int{}, map[plan.Node]uint64{}
	}
	h := s.hash(meter, n)
	s.buckets[h], s.list = append(s.buckets[h], len(s.list)), append(s.list, n)
	return len(s.list) - 1
}

// intern returns the position of a node, and adds it if it is new.
func (s *exprSet) intern(meter *work.Meter, n plan.Node) (position int, isNew bool) {
	position = s.find(meter, n)
	if position >= 0 {
		return position, false
	}
	return s.add(meter, n), true
}

// hash is the same for equal nodes. It takes a node's parts as a set, since Inspect passes over one that is repeated.
func (s *exprSet) hash(meter *work.Meter, n plan.Node) uint64 {
	if h, ok := s.hashes[n]; ok {
		return h
	}
	meter.Charge(nodeSteps)
	var parts []uint64
	plan.Inspect(n, func(part plan.Node) bool {
		if part != n {
			parts = append(parts, s.hash(meter, part))
		}
		return part == n
	})
	slices.Sort(parts)
	h := ownHash(n)
	for _, part := range slices.Compact(parts) {
		h = (h ^ part) * 0x9e3779b97f4a7c15
		h ^= h >> 32
	}
	s.hashes[n] = h
	return h
}

func ownHash(n plan.Node) uint64 {
	text, number := "", 0
	switch n := n.(type) {
	case *plan.ColumnRef:
		number = n.Index
	case *plan.Const:
		text = n.Text
	case *plan.Param:
		number = n.Number
	case *plan.Call:
		text = n.Func.Name
	case *plan.Aggregate:
		text = n.Func.Name
	case *plan.Field:
		number = n.Index
	case *plan.Relation:
		text = n.Name
	}
	h := fnv.New64a()
	h.Write([]byte(text))
	return h.Sum64() + uint64(number)
}
