package match

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// mapper searches for ways to map the atoms of a view to those of a goal.
type mapper struct {
	*goal
	view   *view
	byKind map[flat.Term][]*plan.Range
	loose  *flat.Classes // by all the goal's equalities, whatever their zones
	order  []*plan.Range
	spare  map[*plan.Range]bool // the view's atoms that may stay unmapped
	joins  map[*plan.Range][][2]*plan.ColumnRef
	image  map[*plan.Range]*plan.Range
	taken  map[*plan.Range]bool
	tries  int
	found  []*use
}

// mappings returns the uses of a view.
func (g *goal) mappings(v *view, byKind map[flat.Term][]*plan.Range, loose *flat.Classes) []*use {
	s := &mapper{
		goal: g, view: v, byKind: byKind, loose: loose, spare: map[*plan.Range]bool{},
		joins: map[*plan.Range][][2]*plan.ColumnRef{}, image: map[*plan.Range]*plan.Range{},
		taken: map[*plan.Range]bool{},
	}
	atoms, kept := v.body.Root.AllAtoms(), flat.Among(v.body.Root.Atoms)
	for _, atom := range atoms {
		s.spare[atom] = !kept(atom) || len(flat.Links(atoms, atom)) > 0
		if !s.spare[atom] && byKind[g.Kind(atom)] == nil {
			return nil
		}
	}
	for _, z := range v.body.Root.Zones() {
		for _, pair := range flat.Equated(z.Conds) {
			left, right := tableColumn(pair[0]), tableColumn(pair[1])
			if left != nil && right != nil && left.Range != right.Range {
				s.joins[left.Range] = append(s.joins[left.Range], [2]*plan.ColumnRef{left, right})
				s.joins[right.Range] = append(s.joins[right.Range], [2]*plan.ColumnRef{right, left})
			}
		}
	}
	s.sort(atoms)
	s.extend(0)
	return s.found
}

func tableColumn(e plan.Expr) *plan.ColumnRef {
	if c, ok := e.(*plan.ColumnRef); ok && isTable(c.Range) {
		return c
	}
	return nil
}

// sort starts from an atom that must be mapped and follows the joins, so that a wrong choice shows early.
func (s *mapper) sort(atoms []*plan.Range) {
	seen := map[*plan.Range]bool{}
	var visit func(*plan.Range)
	visit = func(atom *plan.Range) {
		if !seen[atom] {
			seen[atom], s.order = true, append(s.order, atom)
			for _, join := range s.joins[atom] {
				visit(join[1].Range)
			}
		}
	}
	for _, atom := range append(flat.Keep(atoms, func(atom *plan.Range) bool { return !s.spare[atom] }), atoms...) {
		visit(atom)
	}
}

// extend maps the atoms from a position on, and reports whether that gave a use that covers them all and lacks no rows.
func (s *mapper) extend(at int) (served bool) {
	s.Meter.Charge(stepsPerTry)
	if at == len(s.order) {
		s.tries++
		u := s.fit(s.view, s.image)
		if u != nil {
			s.found = append(s.found, u)
		}
		return u != nil && len(u.lacks) == 0 && len(u.covers) == len(s.image)
	}
	atom := s.order[at]
	for _, target := range s.byKind[s.Kind(atom)] {
		if s.tries < maxMappings && !s.taken[target] && s.joinsAlike(atom, target) {
			s.image[atom], s.taken[target] = target, true
			served = s.extend(at+1) || served
			s.taken[target] = false
			delete(s.image, atom)
		}
	}
	if !served && s.spare[atom] && s.tries < maxMappings {
		return s.extend(at + 1)
	}
	return served
}

// joinsAlike reports whether the goal has the view's equalities between an atom and those that are mapped.
func (s *mapper) joinsAlike(atom, target *plan.Range) bool {
	return !slices.ContainsFunc(s.joins[atom], func(join [2]*plan.ColumnRef) bool {
		other := s.image[join[1].Range]
		return other != nil && !s.loose.Same(flat.Column(target, join[0].Index), flat.Column(other, join[1].Index))
	})
}

// translated returns a view's body over the goal's atoms, with new atoms for those that are not mapped.
// It gives nil if a source that mentions other atoms is not the one that it is mapped to.
func (g *goal) translated(body *flat.Block, image map[*plan.Range]*plan.Range) *flat.Block {
	atoms, rename := body.Root.AllAtoms(), map[*plan.Range]*plan.Range{}
	for _, atom := range atoms {
		rename[atom] = image[atom]
		if image[atom] == nil {
			rename[atom] = g.NewAtom(atom.Alias, atom.Columns, atom.Source, flat.Origin{})
		}
	}
	moved := map[*plan.Range]*plan.Range{} // the lateral atoms, with their sources over the goal's atoms
	unseen := map[*plan.Range]*plan.Range{}
	replace := func(e plan.Expr) plan.Expr {
		c, ok := e.(*plan.ColumnRef)
		if !ok || image[c.Range] == nil || tableColumn(c) != nil {
			return nil
		}
		target, name := image[c.Range], g.ColumnName(cmp.Or(moved[c.Range], c.Range), c.Index)
		for i := range target.Columns {
			if g.ColumnName(target, i) == name {
				return flat.Column(target, i)
			}
		}
		if unseen[c.Range] == nil {
			unseen[c.Range] = &plan.Range{Columns: c.Range.Columns}
			g.unseen[unseen[c.Range]] = target
		}
		return flat.Column(unseen[c.Range], c.Index)
	}
	for _, atom := range atoms {
		if len(g.FreeColumns(atom.Source)) == 0 {
			continue
		}
		m := g.Mapper(replace)
		for from, to := range rename {
			m.Rename(from, to)
		}
		moved[atom] = g.NewAtom(atom.Alias, atom.Columns, flat.MapSource(m, atom.Source), flat.Origin{})
		target := image[atom]
		if target == nil {
			rename[atom] = moved[atom]
			continue
		}
		classes := g.rows(g.homes[target]).Classes()
		if classes.OfTerm(g.Body(moved[atom].Source)) != classes.OfTerm(g.Body(target.Source)) {
			return nil
		}
	}
	return g.Substitute(body, rename, replace)
}
