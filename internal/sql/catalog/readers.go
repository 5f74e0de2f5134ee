package catalog

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Readers tells which of some relations depend on a table. With it, a question about a few tables of a large schema
// need not look at every view.
type Readers struct {
	relations []*plan.Relation
	positions map[*plan.Relation][]int // in relations, of those that depend on the key
	always    []int                    // of those that depend on no table, or may read any
}

// NewReaders indexes some relations.
func NewReaders(relations []*plan.Relation) *Readers {
	r := &Readers{relations: relations, positions: map[*plan.Relation][]int{}}
	for i, relation := range relations {
		d := plan.DependenceOf(relation)
		for _, read := range d.Relations {
			r.positions[read] = append(r.positions[read], i)
		}
		if d.Anything || !slices.ContainsFunc(d.Relations, func(read *plan.Relation) bool { return read.Query == nil }) {
			r.always = append(r.always, i)
		}
	}
	return r
}

// Near returns those of the relations that may share a table with a query, in their order.
func (r *Readers) Near(q *plan.Query) (near []*plan.Relation) {
	positions := slices.Clone(r.always)
	for _, read := range plan.DependenceOf(q).Relations {
		positions = append(positions, r.positions[read]...)
	}
	slices.Sort(positions)
	for _, i := range slices.Compact(positions) {
		near = append(near, r.relations[i])
	}
	return near
}
