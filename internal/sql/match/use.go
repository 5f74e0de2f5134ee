package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/match/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// use is one item of a rewriting's FROM list, with what its rows are in terms of the goal.
type use struct {
	view *view // nil if it reads a subquery of the rewriting
	reading
	// body is over the goal's atoms, and over extra ones that lose no rows. Its root zone lies in home.
	body *flat.Block
	home *flat.Zone
	// covers has the goal's atoms that it stands for. It may have others too, of the zones round its home.
	covers []*plan.Range
	// absorbs has the goal's zones whose outer joins it has already made.
	absorbs []*flat.Zone
	// required has the view's optional zones whose padded rows must be dropped, each as its atoms.
	required [][]*plan.Range
	// guards has, for the zones that the goal joins on more conditions than the view, those conditions.
	guards []guard
	lacks  []plan.Expr // the view's conditions that the goal's do not imply
	spread bool        // it has several rows for one of its groups
	opens  *plan.Range // the atom whose own source it reads, which may mention other atoms
}

// guard is the conditions without which a zone counts as padded.
type guard struct {
	zone  *flat.Zone
	conds []plan.Expr
}

// fit returns the use that a mapping gives, with the outermost home that works, or nil.
func (g *goal) fit(v *view, image map[*plan.Range]*plan.Range) *use {
	if len(image) == 0 {
		return nil
	}
	body := g.translated(v.body, image)
	if body == nil {
		return nil
	}
	mapped := flat.Keep(body.Root.AllAtoms(), func(atom *plan.Range) bool { return g.homes[atom] != nil })
	isMapped := flat.Among(mapped)
	for _, home := range g.block.Root.Zones() {
		fullJoin := slices.ContainsFunc(home.Optional, func(o *flat.Zone) bool { return o.Twin != nil })
		if !fullJoin && !slices.ContainsFunc(home.Atoms, isMapped) {
			continue
		}
		u := &use{view: v, body: body.Clone(), home: home, covers: flat.Keep(mapped, home.Holds())}
		if g.align(u, mapped) && g.compare(u) {
			u.reading = v.fresh()
			if table, ok := u.covers[0].Source.(*plan.Relation); ok && len(u.covers) == 1 &&
				u.covers[0].Alias != table.Name {
				u.ranges[0].Alias = u.covers[0].Alias
			}
			return u
		}
	}
	return nil
}

// align makes inner joins of the view's outer joins to atoms that the goal does not pad at the use's home.
func (g *goal) align(u *use, mapped []*plan.Range) bool {
	path, root := g.block.Root.Path(u.home), u.body.Root
	for _, atom := range mapped {
		if !slices.Contains(path, g.homes[atom]) {
			if !within(g.homes[atom], u.home) {
				return false
			}
			continue
		}
		for !slices.Contains(root.Atoms, atom) {
			child := root.Path(root.Homes()[atom])[1]
			u.required = append(u.required, child.AllAtoms())
			root.Require(child)
		}
	}
	flat.Tighten(root)
	return len(u.covers) > 0 && flat.Every(root.Atoms, func(atom *plan.Range) bool {
		return g.homes[atom] == nil || slices.Contains(path, g.homes[atom])
	})
}

// compare checks that the view's outer joins are the goal's, and notes the conditions by which it lacks rows.
func (g *goal) compare(u *use) bool {
	root := u.body.Root
	facts := g.withExtras(g.rows(u.home), u, root)
	if facts == nil {
		return false
	}
	for _, w := range root.Zones()[1:] {
		if !slices.ContainsFunc(w.AllAtoms(), func(atom *plan.Range) bool { return g.homes[atom] != nil }) {
			if fullJoinOf(root, w) != nil {
				return false
			}
			facts = facts.Optional(w)
		} else if !g.absorb(u, w) {
			return false
		}
	}
	u.lacks = flat.Keep(root.Conds, func(c plan.Expr) bool { return !facts.Imply(c) })
	extra := func(r *plan.Range) bool { return g.homes[r] == nil }
	if len(u.lacks) == 0 {
		return true
	} else if u.home != g.block.Root || slices.ContainsFunc(u.lacks, func(c plan.Expr) bool {
		return g.Mentions(c, extra)
	}) {
		return false
	}
	g.narrower = true
	return facts.Allow(u.lacks...)
}

// fullJoinOf returns the first side of the full join of which a zone is a side, or nil.
func fullJoinOf(root, z *flat.Zone) *flat.Zone {
	if z.Twin != nil {
		return z
	}
	zones := root.Zones()
	if at := slices.IndexFunc(zones, func(o *flat.Zone) bool { return o.Twin == z }); at >= 0 {
		return zones[at]
	}
	return nil
}

// withExtras adds the facts about the atoms of a view's zone that the goal does not
// have. It gives nil unless foreign keys give each row of the goal one row of each.
func (g *goal) withExtras(facts *logic.Facts, u *use, w *flat.Zone) *logic.Facts {
	extras := flat.Keep(w.Atoms, func(atom *plan.Range) bool { return g.homes[atom] == nil })
	if len(extras) == 0 {
		return facts
	}
	classes := facts.With(w.Conds...).Classes()
	reached := flat.Keep(u.body.Root.AllAtoms(), func(atom *plan.Range) bool { return !slices.Contains(extras, atom) })
	for progress := true; progress; {
		before := len(extras)
		extras = slices.DeleteFunc(extras, func(extra *plan.Range) bool {
			for _, link := range flat.Links(reached, extra) {
				equalities := make([]plan.Expr, len(link.From))
				for i, from := range link.From {
					if classes.Same(from, link.To[i]) && facts.NotNull(from) {
						equalities[i] = flat.Operator("=", from, link.To[i])
					}
				}
				if flat.Complete(equalities...) {
					facts, reached = facts.Atoms(extra).With(equalities...), append(reached, extra)
					return true
				}
			}
			return false
		})
		progress = len(extras) < before
	}
	if len(extras) > 0 {
		return nil
	}
	return facts
}

// absorb reports whether an optional zone of the view is one of the goal, and notes that.
func (g *goal) absorb(u *use, w *flat.Zone) bool {
	mapped := flat.Keep(w.Atoms, func(atom *plan.Range) bool { return g.homes[atom] != nil })
	if len(mapped) == 0 {
		return len(w.Atoms) == 0 // the sides of its full join are compared in their turn
	}
	z := g.homes[mapped[0]]
	if len(z.Atoms) != len(mapped) || !flat.Every(mapped, flat.Among(z.Atoms)) {
		return false
	}
	theirs, ours := fullJoinOf(u.body.Root, w), fullJoinOf(g.block.Root, z)
	if (theirs == nil) != (ours == nil) || ours != nil &&
		!g.logic.Nothing().Equivalent(flat.And(theirs.On...), flat.And(ours.On...)) {
		return false
	}
	if facts := g.withExtras(g.rows(z), u, w); facts == nil || !flat.Every(w.Conds, facts.Imply) {
		return false
	}
	facts := g.logic.Around(g.block.Root, z).With(w.Conds...)
	for _, child := range z.Children() {
		facts = facts.Optional(child)
	}
	u.absorbs = append(u.absorbs, z)
	more := flat.Keep(z.Conds, func(c plan.Expr) bool { return !facts.Imply(c) })
	if len(more) == 0 {
		return true
	}
	// A join that finds at most one row can be made stricter afterwards, by blanking the row that it found.
	others := flat.Keep(u.body.Root.AllAtoms(), func(atom *plan.Range) bool { return !slices.Contains(w.Atoms, atom) })
	u.guards = append(u.guards, guard{z, more})
	return ours == nil && len(z.Optional) == 0 && !u.body.Grouped &&
		g.dependencies(u.body).from(nil, others).rows(w.Atoms)
}

// known returns some facts with what holds of the use's rows, given that the goal's conditions hold in the zones it
// absorbs.
func (g *goal) known(facts *logic.Facts, u *use) *logic.Facts {
	root := u.body.Root
	facts = facts.Atoms(root.Atoms...).With(root.Conds...)
	for _, w := range root.Children() {
		if !slices.ContainsFunc(w.AllAtoms(), func(atom *plan.Range) bool { return g.homes[atom] != nil }) {
			facts = facts.Optional(w)
		}
	}
	return facts
}

// identity returns what tells the use's rows apart: its keys if it is grouped, and otherwise its atoms.
func (u *use) identity() (keys []plan.Expr, atoms []*plan.Range) {
	if u.body.Grouped {
		return u.body.Keys, nil
	}
	return nil, counted(u.body)
}
