package flat

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// stepsPerNode is what is charged for each expression or range that is visited.
const stepsPerNode = 5

// Space holds what the blocks of one question share. Its methods must be called under work.Run.
type Space struct {
	Meter    *work.Meter
	computed map[*plan.Range]*Computed
	origins  map[*plan.Range]Origin
	columns  map[plan.Expr][]*plan.ColumnRef
	terms
}

// NewSpace returns an empty space.
func NewSpace(meter *work.Meter) *Space {
	return &Space{
		Meter: meter, computed: map[*plan.Range]*Computed{}, origins: map[*plan.Range]Origin{},
		columns: map[plan.Expr][]*plan.ColumnRef{}, terms: newTerms(),
	}
}

// Origin tells how an atom was written.
type Origin struct {
	View   *plan.Relation // the view whose query is the atom's source
	Listed bool           // it is a set-returning call of the select list
	Whole  bool           // its whole row is used as a record
}

// markName is the name of the last column of each atom, which is NULL only where an outer join pads the atom.
const markName = "\x00present"

// NewAtom returns an atom with the given columns, and its mark.
func (s *Space) NewAtom(alias string, columns []types.Field, source plan.Source, origin Origin) *plan.Range {
	if n := len(columns); n == 0 || columns[n-1].Name != markName {
		columns = append(slices.Clip(columns), types.Field{Name: markName, Type: types.Builtin("bool")})
	}
	atom := &plan.Range{Alias: alias, Columns: columns, Source: source}
	s.origins[atom] = origin
	return atom
}

// Origin returns how an atom was written.
func (s *Space) Origin(atom *plan.Range) Origin { return s.origins[atom] }

// Width returns the number of a range's columns, without an atom's mark.
func Width(r *plan.Range) int {
	if n := len(r.Columns); n > 0 && r.Columns[n-1].Name == markName {
		return n - 1
	}
	return len(r.Columns)
}

// Mark returns the column of an atom that is NULL just where the atom is padded. No SQL can name it.
func Mark(atom *plan.Range) plan.Expr { return Column(atom, len(atom.Columns)-1) }

// Present returns the condition that an atom is not padded.
func Present(atom *plan.Range) plan.Expr { return NotNull(Mark(atom)) }

// Computed is what a computed column stands for. Just one field is set.
type Computed struct {
	Total  *plan.Aggregate
	Window *plan.WindowCall
	Mask   []plan.Expr // the arguments of GROUPING
}

// Compute returns a new column that stands for c.
func (s *Space) Compute(c Computed) *plan.ColumnRef {
	result := types.Builtin("int4")
	if c.Total != nil {
		result = c.Total.Result
	} else if c.Window != nil {
		result = c.Window.Result
	}
	r := &plan.Range{Columns: []types.Field{{Type: result}}}
	s.computed[r] = &c
	return &plan.ColumnRef{Range: r}
}

// Meaning returns what an expression stands for if it is a computed column, and otherwise nil.
func (s *Space) Meaning(e plan.Expr) *Computed {
	if column, ok := e.(*plan.ColumnRef); ok {
		return s.computed[column.Range]
	}
	return nil
}

// Totals returns the aggregates that a block may mention.
func (s *Space) Totals(b *Block) []plan.Expr {
	return Keep(Map(b.Computed, first), func(e plan.Expr) bool { return s.Meaning(e).Total != nil })
}

// Windows returns the window calls that a block may mention.
func (s *Space) Windows(b *Block) []plan.Expr {
	return Keep(Map(b.Computed, first), func(e plan.Expr) bool { return s.Meaning(e).Window != nil })
}

func first(r *plan.Range) plan.Expr { return Column(r, 0) }

// Map returns c with f applied to each of its expressions.
func (c Computed) Map(f func(plan.Expr) plan.Expr) Computed {
	optional := func(e plan.Expr) plan.Expr {
		if e == nil {
			return nil
		}
		return f(e)
	}
	aggregate := func(a plan.Aggregate) *plan.Aggregate {
		a.Args, a.Order, a.Filter = Map(a.Args, f), MapOrder(a.Order, f), optional(a.Filter)
		return &a
	}
	switch {
	case c.Total != nil:
		return Computed{Total: aggregate(*c.Total)}
	case c.Window != nil:
		w := *c.Window
		w.Aggregate, w.Partition, w.Sort = *aggregate(w.Aggregate), Map(w.Partition, f), MapOrder(w.Sort, f)
		w.Frame.Start.Offset, w.Frame.End.Offset = optional(w.Frame.Start.Offset), optional(w.Frame.End.Offset)
		return Computed{Window: &w}
	}
	return Computed{Mask: Map(c.Mask, f)}
}

// Inputs returns the expressions of c.
func (c Computed) Inputs() (all []plan.Expr) {
	c.Map(func(e plan.Expr) plan.Expr {
		all = append(all, e)
		return e
	})
	return all
}

// Columns returns the columns that an expression mentions and does not bind. The result must not be changed.
func (s *Space) Columns(e plan.Expr) []*plan.ColumnRef {
	if column, ok := e.(*plan.ColumnRef); ok {
		return []*plan.ColumnRef{column}
	}
	found, ok := s.columns[e]
	if !ok {
		found = s.FreeColumns(e)
		s.columns[e] = found
	}
	return found
}

// FreeColumns returns the columns that a node mentions and does not bind, each once.
func (s *Space) FreeColumns(root plan.Node) (found []*plan.ColumnRef) {
	bound, seen := map[*plan.Range]bool{}, map[plan.ColumnRef]bool{}
	plan.Inspect(root, func(n plan.Node) bool {
		s.Meter.Charge(stepsPerNode)
		switch n := n.(type) {
		case *plan.Range:
			bound[n] = true
		case *plan.ColumnRef:
			if !bound[n.Range] && !seen[*n] {
				seen[*n], found = true, append(found, n)
			}
		}
		return true
	})
	return found
}

// Mentions reports whether an expression has a column of a range that passes the test.
func (s *Space) Mentions(e plan.Expr, test func(*plan.Range) bool) bool {
	return slices.ContainsFunc(s.Columns(e), func(c *plan.ColumnRef) bool { return test(c.Range) })
}

// Prune drops the computed columns that a block no longer mentions.
func (s *Space) Prune(b *Block) {
	own, used := Among(b.Computed), map[*plan.Range]bool{}
	for pending := b.Top(); len(pending) > 0; pending = pending[1:] {
		for _, c := range s.Columns(pending[0]) {
			if own(c.Range) && !used[c.Range] {
				used[c.Range], pending = true, append(pending, s.Meaning(c).Inputs()...)
			}
		}
	}
	b.Computed = Keep(b.Computed, func(r *plan.Range) bool { return used[r] })
}

// Exprs returns all the expressions of a block, apart from those in its atoms' sources.
func (s *Space) Exprs(b *Block) []plan.Expr {
	all := slices.Concat(b.Top(), b.Keys)
	for _, r := range b.Computed {
		all = append(all, s.computed[r].Inputs()...)
	}
	for _, z := range b.Root.Zones() {
		all = append(append(all, z.Conds...), z.On...)
	}
	return all
}

// Mapper returns a mapper that asks replace about each expression, and that shares the queries of a WITH
// with the original unless they mention an outer row.
func (s *Space) Mapper(replace func(plan.Expr) plan.Expr) *plan.Mapper {
	return &plan.Mapper{
		Replace: func(e plan.Expr) plan.Expr {
			s.Meter.Charge(stepsPerNode)
			return replace(e)
		},
		ReplaceSource: func(source plan.Source) plan.Source {
			switch source.(type) {
			case *plan.With, *plan.Recursion:
				if len(s.FreeColumns(source)) == 0 {
					return source
				}
			}
			return nil
		},
	}
}

// MapSource copies a source with a mapper.
func MapSource(m *plan.Mapper, source plan.Source) plan.Source {
	return m.From(&plan.Range{Source: source}).(*plan.Range).Source
}

// Substitute returns a copy of a block in which each atom has become what rename gives, and each
// expression for which replace gives something has become that. The sources of atoms are left alone.
func (s *Space) Substitute(b *Block, rename map[*plan.Range]*plan.Range, replace func(plan.Expr) plan.Expr) *Block {
	m := s.Mapper(replace)
	for from, to := range rename {
		m.Rename(from, to)
	}
	for _, r := range b.Computed {
		if moved := s.computed[r].Map(m.Expr); !slices.EqualFunc(moved.Inputs(), s.computed[r].Inputs(), same) {
			m.Rename(r, s.Compute(moved).Range)
		}
	}
	c := b.mapped(m.Renamed, m.Expr)
	s.Prune(c)
	return c
}

func same(a, b plan.Expr) bool { return plan.Equal(a, b) }

// NewRange returns a range with no mark that Emit will write as an atom of some origin was written.
func (s *Space) NewRange(alias string, columns []types.Field, source plan.Source, origin Origin) *plan.Range {
	r := Over(alias, columns, source)
	if origin.Listed {
		s.origins[r] = origin
	}
	return r
}
