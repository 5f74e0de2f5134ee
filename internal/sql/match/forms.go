package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// reshaping returns a block with the same result as another, or nil if it does not apply.
type reshaping func(*flat.Block) *flat.Block

func (m *matcher) viewReshapings() []reshaping {
	return []reshaping{
		m.pushFilters, m.mergeArms, m.mergeSelfJoins, m.joinScalars,
		m.groupLast, m.singleRows, m.joinExists, m.nestJoins,
		m.numberedFirst,
	}
}

func (m *matcher) goalReshapings() []reshaping {
	return append(m.viewReshapings(), m.settleCases, m.dropLookups)
}

// forms returns a block, and what each choice of the reshapings makes of it.
func (m *matcher) forms(b *flat.Block, reshapings []reshaping) []*flat.Block {
	forms := []*flat.Block{b}
	for _, reshape := range reshapings {
		for _, form := range forms {
			if next := reshape(form); next != nil {
				forms = append(forms, next)
			}
		}
	}
	return forms
}

// repeated applies a reshaping as often as it applies.
func repeated(b *flat.Block, once reshaping) (result *flat.Block) {
	for b = once(b); b != nil; b = once(b) {
		result = b
	}
	return result
}

// readByOthers reports whether the source of some atom mentions another.
func (m *matcher) readByOthers(b *flat.Block, atom *plan.Range) bool {
	return slices.ContainsFunc(b.Root.AllAtoms(), func(other *plan.Range) bool {
		return slices.ContainsFunc(m.FreeColumns(other.Source), func(c *plan.ColumnRef) bool { return c.Range == atom })
	})
}

// withColumns returns a copy of a block with expressions in place of an atom's columns.
func (m *matcher) withColumns(b *flat.Block, atom *plan.Range, columns []plan.Expr) *flat.Block {
	return m.Substitute(b, nil, func(e plan.Expr) plan.Expr {
		if c, ok := e.(*plan.ColumnRef); ok && c.Range == atom && c.Index < len(columns) {
			return columns[c.Index]
		}
		return nil
	})
}

// remove takes an atom out of a block, and its zone too if that has nothing else.
func remove(b *flat.Block, atom *plan.Range) {
	for _, z := range b.Root.Zones() {
		z.Atoms = slices.DeleteFunc(z.Atoms, func(r *plan.Range) bool { return r == atom })
	}
	for _, z := range b.Root.Zones() {
		z.Optional = slices.DeleteFunc(z.Optional, func(o *flat.Zone) bool {
			return len(o.AllAtoms()) == 0 && o.Twin == nil
		})
	}
}

// withSource returns a block in which an atom reads another query, flattened anew, or nil.
func (m *matcher) withSource(b *flat.Block, atom *plan.Range, source *plan.Query) *flat.Block {
	if m.readByOthers(b, atom) {
		return nil
	}
	other := m.NewAtom(atom.Alias, atom.Columns, source, flat.Origin{})
	q := m.Emit(m.Substitute(b, map[*plan.Range]*plan.Range{atom: other}, func(plan.Expr) plan.Expr { return nil }))
	if q == nil {
		return nil
	}
	return m.Flatten(q)
}

// mergeSelfJoins drops one of two atoms of a table that are joined on a key.
func (m *matcher) mergeSelfJoins(b *flat.Block) *flat.Block {
	return repeated(b, func(b *flat.Block) *flat.Block {
		atoms := b.Root.Atoms
		for i, later := range atoms {
			for _, earlier := range atoms[:i] {
				if later.Source != earlier.Source || m.readByOthers(b, later) {
					continue
				}
				classes := m.Classes(flat.Equated(b.Root.Conds))
				var twin plan.Mapper
				twin.Rename(later, earlier)
				joined := func(key []plan.Expr) bool {
					return flat.Every(key, func(e plan.Expr) bool { return classes.Same(e, twin.Expr(e)) })
				}
				if slices.ContainsFunc(m.keysOf(later, b.Root.Conds), joined) {
					merged := b.Clone()
					remove(merged, later)
					return m.Substitute(merged, map[*plan.Range]*plan.Range{later: earlier}, func(plan.Expr) plan.Expr {
						return nil
					})
				}
			}
		}
		return nil
	})
}

// settleCases puts in place of a CASE the arm that the block's conditions make it choose.
func (m *matcher) settleCases(b *flat.Block) *flat.Block {
	facts, changed := m.logic.Rows(b.Root, b.Root), false
	settle := m.Mapper(func(e plan.Expr) plan.Expr {
		c, ok := e.(*plan.Case)
		if !ok || len(c.Arms) > maxRelated {
			return nil
		}
		arms := choices(c)
		at := slices.IndexFunc(arms, func(arm plan.Arm) bool { return facts.Allow(arm.When) })
		if at < 0 || !facts.Imply(arms[at].When) {
			return nil
		}
		changed = true
		return flat.As(arms[at].Then, c.Result)
	})
	if b.Grouped || len(b.Root.Conds) == 0 {
		return nil
	}
	if settled := b.Clone().MapTop(settle.Expr); changed {
		return settled
	}
	return nil
}

// nestJoins moves a left join inside the earlier one on which alone it depends.
func (m *matcher) nestJoins(b *flat.Block) *flat.Block {
	return repeated(b, func(b *flat.Block) *flat.Block {
		if len(b.Root.Optional) < 2 {
			return nil
		}
		nested, local := b.Clone(), b.Root.Holds()
		zones := nested.Root.Optional
		for i, later := range zones {
			own := later.Holds()
			for _, earlier := range zones[:i] {
				inside := earlier.Holds()
				elsewhere := func(r *plan.Range) bool { return local(r) && !own(r) && !inside(r) }
				if later.Twin == nil && earlier.Twin == nil && flat.Rejects(flat.And(later.Conds...), inside) &&
					!m.Mentions(flat.And(later.Conds...), elsewhere) {
					earlier.Optional, nested.Root.Optional = append(earlier.Optional, later),
						slices.Delete(zones, i, i+1)
					flat.Tighten(nested.Root)
					return nested
				}
			}
		}
		return nil
	})
}

// dropLookups drops the joins that neither filter nor repeat rows, and whose columns are not needed.
func (m *matcher) dropLookups(b *flat.Block) *flat.Block {
	return repeated(b, func(b *flat.Block) *flat.Block {
		for _, z := range b.Root.Zones() {
			for _, atom := range z.Atoms {
				if m.readByOthers(b, atom) {
					continue
				}
				if fewer := m.withoutParent(b, z, atom); fewer != nil {
					return fewer
				}
				if fewer := m.withoutOptional(b, z, atom); fewer != nil {
					return fewer
				}
			}
		}
		return nil
	})
}

func (m *matcher) mentionsAtom(b *flat.Block, atom *plan.Range) bool {
	return slices.ContainsFunc(m.Exprs(b), func(e plan.Expr) bool {
		return m.Mentions(e, func(r *plan.Range) bool { return r == atom })
	})
}

// withoutParent drops an atom that a foreign key leads to, if only its key is read.
func (m *matcher) withoutParent(b *flat.Block, z *flat.Zone, atom *plan.Range) *flat.Block {
	links := flat.Links(z.Atoms, atom)
	if len(links) == 0 {
		return nil
	}
	classes := m.Classes(flat.Equated(z.Conds))
	for _, link := range links {
		columns := make([]plan.Expr, flat.Width(atom))
		for i, from := range link.From {
			if classes.Same(from, link.To[i]) {
				columns[link.To[i].(*plan.ColumnRef).Index] = flat.As(from, link.To[i].Type())
			}
		}
		if len(flat.Keep(columns, func(e plan.Expr) bool { return e != nil })) < len(link.From) {
			continue
		}
		if fewer := m.withColumns(b, atom, columns); !m.mentionsAtom(fewer, atom) {
			home := fewer.Root.Homes()[atom]
			home.Conds = flat.Map(home.Conds, func(c plan.Expr) plan.Expr {
				if symbol, left, right, _ := flat.Comparison(c); symbol == "=" && m.Term(left) == m.Term(right) {
					return flat.NotNull(left)
				}
				return c
			})
			remove(fewer, atom)
			return fewer
		}
	}
	return nil
}

// withoutOptional drops a left join on a key if nothing reads its columns.
func (m *matcher) withoutOptional(b *flat.Block, z *flat.Zone, atom *plan.Range) *flat.Block {
	if z == b.Root || len(z.AllAtoms()) > 1 || fullJoinOf(b.Root, z) != nil {
		return nil
	}
	fewer := b.Clone()
	remove(fewer, atom)
	if m.mentionsAtom(fewer, atom) || !m.dependencies(b).from(nil, fewer.Root.AllAtoms()).wholly[atom] {
		return nil
	}
	return fewer
}

// joinExists writes EXISTS and IN as joins whose rows are not counted, and NOT EXISTS as a left
// join that finds nothing.
func (m *matcher) joinExists(b *flat.Block) *flat.Block {
	return repeated(b, func(b *flat.Block) *flat.Block {
		for i, cond := range b.Root.Conds {
			q, negated := m.existence(b, cond)
			if q == nil {
				continue
			}
			inner := m.Flatten(q)
			if inner.Grouped && len(inner.Keys) == 0 || inner.Having != nil || inner.Sets != nil || inner.Paged() ||
				len(inner.Root.Atoms) == 0 {
				continue
			}
			joined := b.Clone()
			joined.Root.Conds = slices.Delete(joined.Root.Conds, i, i+1)
			for _, atom := range inner.Root.AllAtoms() {
				joined.Semi[atom] = true
			}
			if negated {
				joined.Root.Optional = append(joined.Root.Optional, inner.Root)
				joined.Root.Conds = append(joined.Root.Conds, flat.Not(inner.Root.Present()))
			} else {
				joined.Root.Absorb(inner.Root)
			}
			flat.Tighten(joined.Root)
			return joined
		}
		return nil
	})
}

// existence returns the query that a condition asks to have a row, or to have none.
func (m *matcher) existence(b *flat.Block, cond plan.Expr) (q *plan.Query, negated bool) {
	if not, ok := cond.(*plan.Logic); ok && not.Op == plan.Not {
		cond, negated = not.Args[0], true
	}
	if in, ok := cond.(*plan.Quantified); ok && in.Array == nil {
		some := *in
		if in.All {
			some.All, some.Test, negated = false, flat.Not(in.Test), !negated
		}
		exists := flat.AsExists(&some)
		if negated { // NOT IN is NOT EXISTS only if its test is never NULL
			tested := m.Flatten(&plan.Query{From: exists.Query.From, Outputs: []plan.Output{{Value: some.Test}}})
			facts := m.logic.Rows(tested.Root, tested.Root).Atoms(b.Root.Atoms...).With(b.Root.Conds...)
			if !facts.NotNull(tested.Outputs[0].Value) {
				return nil, false
			}
		}
		cond = exists
	}
	if exists, ok := cond.(*plan.Subquery); ok && exists.Kind == plan.Exists {
		return exists.Query, negated
	}
	return nil, false
}
