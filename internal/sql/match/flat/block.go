// Package flat brings queries to a form in which they are easy to compare, and back. It is not trusted.
//
// A Block is a SELECT whose views, subqueries and WITH queries have been merged into it as far as they can be.
// What is left in its FROM list are atoms: tables, and sources that cannot be merged. Every expression of a block,
// even one that comes after the grouping, is written over the atoms and over computed columns, each of which
// stands for one aggregate or window call. A Term names an expression up to spelling.
package flat

import (
	"maps"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Block is a flattened SELECT. Its parts apply in the order of the fields.
type Block struct {
	Root *Zone
	// Semi has the atoms that are only tested for a match, so that their rows do not multiply the block's.
	Semi map[*plan.Range]bool

	Grouped bool
	Keys    []plan.Expr
	Sets    [][]int // nil for the one set of all the keys
	Having  []plan.Expr

	// Computed has a range for each aggregate, GROUPING call and window call that the later parts may mention.
	Computed []*plan.Range

	Outputs       []plan.Output
	Distinct      bool
	DistinctOn    []plan.Expr
	Order         []plan.SortKey
	Offset, Limit plan.Expr
	WithTies      bool
}

// Zone is a set of atoms that an outer join keeps or pads together.
type Zone struct {
	Atoms []*plan.Range
	// Conds hold of each row in which the zone is not padded. For a left join they include its ON.
	Conds    []plan.Expr
	Optional []*Zone // left-joined in this order, after the atoms
	// Twin makes an optional zone the left side of a full join, whose right side it is and whose condition is On.
	Twin *Zone
	On   []plan.Expr
}

// Children returns the zones just inside z, with both sides of each full join.
func (z *Zone) Children() (children []*Zone) {
	for _, o := range z.Optional {
		children = append(children, o)
		if o.Twin != nil {
			children = append(children, o.Twin)
		}
	}
	return children
}

// Zones returns z and all the zones inside it, each before its children.
func (z *Zone) Zones() []*Zone {
	all := []*Zone{z}
	for _, child := range z.Children() {
		all = append(all, child.Zones()...)
	}
	return all
}

// AllAtoms returns the atoms of z and of the zones inside it.
func (z *Zone) AllAtoms() (atoms []*plan.Range) {
	for _, inner := range z.Zones() {
		atoms = append(atoms, inner.Atoms...)
	}
	return atoms
}

// Holds returns a test for the atoms of z and of the zones inside it.
func (z *Zone) Holds() func(*plan.Range) bool { return Among(z.AllAtoms()) }

// Among returns a test for some ranges.
func Among(ranges []*plan.Range) func(*plan.Range) bool {
	set := make(map[*plan.Range]bool, len(ranges))
	for _, r := range ranges {
		set[r] = true
	}
	return func(r *plan.Range) bool { return set[r] }
}

// Path returns the zones from z down to one inside it, or nil if it is not there.
func (z *Zone) Path(to *Zone) []*Zone {
	if z == to {
		return []*Zone{z}
	}
	for _, child := range z.Children() {
		if rest := child.Path(to); rest != nil {
			return append([]*Zone{z}, rest...)
		}
	}
	return nil
}

// Homes returns the zone of each atom.
func (z *Zone) Homes() map[*plan.Range]*Zone {
	homes := map[*plan.Range]*Zone{}
	for _, inner := range z.Zones() {
		for _, atom := range inner.Atoms {
			homes[atom] = inner
		}
	}
	return homes
}

// Present returns the condition that the zone is not padded.
func (z *Zone) Present() plan.Expr {
	if len(z.Atoms) > 0 {
		return Present(z.Atoms[0])
	}
	var sides []plan.Expr
	for _, child := range z.Children() {
		sides = append(sides, child.Present())
	}
	return Or(sides...)
}

// Absorb adds all that another zone has.
func (z *Zone) Absorb(other *Zone) {
	z.Atoms = append(z.Atoms, other.Atoms...)
	z.Conds = append(z.Conds, other.Conds...)
	z.Optional = append(z.Optional, other.Optional...)
}

// Require keeps only the rows in which a child of z is not padded, which makes the child a part of z.
func (z *Zone) Require(child *Zone) {
	at := slices.IndexFunc(z.Optional, func(o *Zone) bool { return o == child || o.Twin == child })
	first := z.Optional[at]
	instead := slices.Clone(child.Optional)
	if other := first.Twin; other != nil {
		if other == child {
			other = first
		}
		instead = append(instead, &Zone{Atoms: other.Atoms, Conds: slices.Concat(other.Conds, first.On),
			Optional: other.Optional})
	}
	z.Atoms, z.Conds = slices.Concat(z.Atoms, child.Atoms), slices.Concat(z.Conds, child.Conds)
	z.Optional = slices.Concat(z.Optional[:at], instead, z.Optional[at+1:])
}

func (z *Zone) mapped(atom func(*plan.Range) *plan.Range, expr func(plan.Expr) plan.Expr) *Zone {
	if z == nil {
		return nil
	}
	return &Zone{
		Atoms: Map(z.Atoms, atom), Conds: Map(z.Conds, expr), On: Map(z.On, expr), Twin: z.Twin.mapped(atom, expr),
		Optional: Map(z.Optional, func(o *Zone) *Zone { return o.mapped(atom, expr) }),
	}
}

// Clone returns a copy that can be changed freely. It has the same atoms and expressions.
func (b *Block) Clone() *Block {
	return b.mapped(func(r *plan.Range) *plan.Range { return r }, func(e plan.Expr) plan.Expr { return e })
}

func (b *Block) mapped(atom func(*plan.Range) *plan.Range, expr func(plan.Expr) plan.Expr) *Block {
	c := b.MapTop(expr)
	c.Root, c.Keys, c.Computed = b.Root.mapped(atom, expr), Map(b.Keys, expr), Map(b.Computed, atom)
	c.Semi = map[*plan.Range]bool{}
	for r := range maps.Keys(b.Semi) {
		c.Semi[atom(r)] = true
	}
	return c
}

// MapTop returns a shallow copy in which f has replaced the expressions that come after the grouping.
func (b *Block) MapTop(f func(plan.Expr) plan.Expr) *Block {
	c := *b
	optional := func(e plan.Expr) plan.Expr {
		if e == nil {
			return nil
		}
		return f(e)
	}
	c.Having, c.DistinctOn, c.Order = Map(b.Having, f), Map(b.DistinctOn, f), MapOrder(b.Order, f)
	c.Outputs = Map(b.Outputs, func(o plan.Output) plan.Output {
		return plan.Output{Name: o.Name, Value: optional(o.Value)}
	})
	c.Offset, c.Limit = optional(b.Offset), optional(b.Limit)
	return &c
}

// Top returns the expressions that come after the grouping.
func (b *Block) Top() (all []plan.Expr) {
	b.MapTop(func(e plan.Expr) plan.Expr {
		all = append(all, e)
		return e
	})
	return all
}

// Values returns the expressions of the outputs.
func (b *Block) Values() []plan.Expr {
	return Map(b.Outputs, func(o plan.Output) plan.Expr { return o.Value })
}

// Paged reports whether the block has a LIMIT or an OFFSET.
func (b *Block) Paged() bool { return b.Limit != nil || b.Offset != nil }

// Map applies f to each item. It keeps nil.
func Map[T, U any](list []T, f func(T) U) []U {
	if list == nil {
		return nil
	}
	all := make([]U, len(list))
	for i, item := range list {
		all[i] = f(item)
	}
	return all
}

// Keep returns the items that pass a test, in a new slice.
func Keep[T any](list []T, test func(T) bool) (kept []T) {
	for _, item := range list {
		if test(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// Every reports whether all the items pass a test.
func Every[T any](list []T, test func(T) bool) bool {
	return !slices.ContainsFunc(list, func(item T) bool { return !test(item) })
}

// MapOrder applies f to the value of each sort key.
func MapOrder(keys []plan.SortKey, f func(plan.Expr) plan.Expr) []plan.SortKey {
	return Map(keys, func(k plan.SortKey) plan.SortKey {
		k.Value = f(k.Value)
		return k
	})
}
