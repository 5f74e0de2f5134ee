package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/match/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// assembly makes a rewriting from a cover.
type assembly struct {
	*goal
	cover  []*use // in the order of their homes
	offers map[*use][]offer
	scopes map[*flat.Zone]*scope
	deps   *dependencies // of the goal and the uses
	// retested has the goal's conditions that the rewriting tests itself.
	retested []plan.Expr
	// missing is the column of the goal that was last found to be lacking.
	missing *plan.ColumnRef
}

// assemble returns the rewriting that reads some uses. Failing that, it may name a column that they lack.
func (g *goal) assemble(cover []*use) (*plan.Query, *plan.ColumnRef) {
	a := &assembly{goal: g, offers: map[*use][]offer{}, scopes: map[*flat.Zone]*scope{}, deps: g.deps.clone()}
	for _, z := range g.block.Root.Zones() {
		a.cover = append(a.cover, flat.Keep(cover, func(u *use) bool { return u.home == z })...)
	}
	a.cover = flat.Map(a.cover, g.placed)
	for _, u := range a.cover {
		if !a.admit(u) {
			return nil, a.missing
		}
	}
	root := &flat.Zone{}
	if !a.build(g.block.Root, root) {
		return nil, a.missing
	}
	a.missing = nil
	if q := a.finish(root); q != nil {
		return q, nil
	}
	return nil, a.missing
}

// admit notes what a use offers and which of its values fix which others.
func (a *assembly) admit(u *use) bool {
	var padded func(*plan.Range) bool
	if u.home != a.block.Root {
		inside := u.home.Holds()
		padded = func(r *plan.Range) bool { return inside(r) || a.homes[r] == nil && !a.around[r] }
	}
	a.deps.add(u.body, padded)
	computed := flat.Among(u.body.Computed)
	for i, value := range u.body.Values() {
		if value != nil && !a.Mentions(value, computed) {
			a.offers[u] = append(a.offers[u], offer{value, u.columns[i]})
		}
	}
	// The key that a left join finds along a foreign key is the foreign key, even where that is NULL.
	for _, z := range u.body.Root.Optional {
		if link, ok := flat.Followed(u.body.Root, z); ok && len(link.From) == 1 {
			for _, o := range a.offers[u] {
				if a.Term(o.meaning) == a.Term(link.To[0]) {
					a.offers[u] = append(a.offers[u], offer{link.From[0], o.column})
				}
			}
		}
	}
	for _, guard := range u.guards {
		own, inside := a.newScope(u.home, a.known(a.outer, u), a.offers[u]), guard.zone.Holds()
		tests := flat.Map(guard.conds, own.cond)
		if !flat.Complete(tests...) {
			return false
		}
		a.offers[u] = flat.Keep(flat.Map(a.offers[u], func(o offer) offer {
			if flat.Strict(o.meaning, inside) {
				o.column = flat.When(tests, o.column)
			} else if a.Mentions(o.meaning, inside) {
				o.column = nil
			}
			return o
		}), func(o offer) bool { return o.column != nil })
	}
	return true
}

// offersAt returns what some uses offer in the rows where a zone is not padded.
func (a *assembly) offersAt(z *flat.Zone, uses []*use) (offers []offer) {
	for _, u := range uses {
		if within(z, u.home) {
			offers = append(offers, a.offers[u]...)
			continue
		}
		inside := u.home.Holds()
		for _, o := range a.offers[u] {
			if !flat.Strict(o.meaning, inside) {
				o.meaning = flat.When([]plan.Expr{u.home.Present()}, o.meaning)
			}
			if o.meaning != nil {
				offers = append(offers, o)
			}
		}
	}
	return offers
}

// enforced returns what holds in a zone once some of the uses are joined, before any condition is tested again.
func (a *assembly) enforced(z *flat.Zone, uses []*use) *logic.Facts {
	facts := a.logic.Around(a.block.Root, z).And(a.outer)
	for _, u := range uses {
		if within(z, u.home) {
			facts = a.known(facts, u)
		}
		if slices.Contains(u.absorbs, z) {
			facts = facts.With(z.Conds...).With(u.body.Root.Homes()[z.Atoms[0]].Conds...)
		}
	}
	for _, child := range z.Children() {
		facts = facts.Optional(child)
	}
	return facts
}

// scopeAt returns the scope of the rows in which a zone is not padded, once all its conditions hold.
func (a *assembly) scopeAt(z *flat.Zone) *scope {
	if a.scopes[z] == nil {
		a.scopes[z] = a.newScope(z, a.enforced(z, a.cover).With(z.Conds...), a.offersAt(z, a.cover))
	}
	return a.scopes[z]
}

func (a *assembly) absorbed(z *flat.Zone) bool {
	return len(z.Atoms) == 0 && z != a.block.Root && flat.Every(z.Children(), a.absorbed) ||
		slices.ContainsFunc(a.cover, func(u *use) bool { return slices.Contains(u.absorbs, z) })
}

// build fills in the zone of the rewriting that stands for a zone of the goal.
func (a *assembly) build(z, out *flat.Zone) bool {
	start := len(a.retested)
	for i, u := range a.cover {
		if u.home != z {
			continue
		}
		links := a.links(u, a.cover[:i])
		if !a.close(u) || !flat.Complete(links...) {
			return false
		}
		out.Atoms, out.Conds = append(out.Atoms, u.ranges...), slices.Concat(out.Conds, links, u.filters)
	}
	tests := a.residual(z)
	for _, u := range a.cover {
		if u.home == z {
			tests = append(tests, a.unpadded(u, a.retested[start:])...)
		}
	}
	out.Conds = append(out.Conds, tests...)
	return flat.Complete(tests...) && a.buildOptional(z, out)
}

func (a *assembly) buildOptional(z, out *flat.Zone) bool {
	for _, o := range z.Optional {
		side := &flat.Zone{}
		if !a.build(o, side) {
			return false
		}
		if o.Twin != nil {
			side.Twin = &flat.Zone{}
			if !a.build(o.Twin, side.Twin) {
				return false
			}
		}
		switch {
		case !a.absorbed(o) && o.Twin != nil:
			both := a.newScope(z, a.outer, append(a.offersAt(o, a.cover), a.offersAt(o.Twin, a.cover)...))
			side.On = flat.Map(o.On, both.cond)
			out.Optional = append(out.Optional, side)
			if !flat.Complete(side.On...) {
				return false
			}
		case !a.absorbed(o):
			out.Optional = append(out.Optional, side)
		default: // what is left to join are uses that were added for their columns, and zones further in
			for _, rest := range []*flat.Zone{side, side.Twin} {
				if rest != nil && len(rest.Atoms) > 0 {
					out.Optional = append(out.Optional, &flat.Zone{Atoms: rest.Atoms, Conds: rest.Conds})
				}
				if rest != nil {
					out.Optional = append(out.Optional, rest.Optional...)
				}
			}
		}
	}
	return true
}

// placed returns a use as it stands in a cover. If its source mentions other atoms, it gets a
// range of its own, whose source close can make mention their uses.
func (g *goal) placed(u *use) *use {
	if u.opens == nil || !u.lateral(g) {
		return u
	}
	c, r := *u, u.ranges[0]
	own := g.NewRange(r.Alias, r.Columns, r.Source, g.Origin(r))
	c.reading = reading{ranges: []*plan.Range{own}, columns: flat.AllColumns(own)}
	return &c
}

// lateral reports whether the use's source still has expressions of the goal.
func (u *use) lateral(g *goal) bool {
	switch u.ranges[0].Source.(type) {
	case *plan.Calls, *plan.Values, *plan.Unread:
		return u.ranges[0].Source == u.opens.Source
	}
	return slices.ContainsFunc(g.FreeColumns(u.ranges[0].Source), g.owns)
}

// close makes the source of a use mention the other uses in place of their atoms, and reports whether it could.
func (a *assembly) close(u *use) bool {
	if u.opens == nil || !u.lateral(a.goal) {
		return true
	}
	others := flat.Keep(a.cover, func(other *use) bool { return other != u })
	s, r := a.newScope(u.home, a.enforced(u.home, others), a.offersAt(u.home, others)), u.ranges[0]
	failed := false
	m := s.closer(&failed)
	if r.Source == u.opens.Source { // it has not been rewritten, so its subqueries must be
		m.Replace = func(e plan.Expr) plan.Expr {
			value := s.value(e)
			failed = failed || value == nil
			if failed {
				return e
			}
			return value
		}
	}
	r.Source = flat.MapSource(m, r.Source)
	return !failed
}

func (g *goal) owns(c *plan.ColumnRef) bool { return g.deps.local[c.Range] }
