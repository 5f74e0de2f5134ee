package simplify

import (
	"maps"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A table may follow from its views and a second hidden table, that one from its views and a third, and so on.
// One proof about them all tells every way through the chain, field by field. Each link alone has a small
// rewriting that keeps rows whole, and putting those into each other gives a term that grows only
// with the chain's length.

// link is a hidden table, with the problem in which the later tables of the chain are inputs.
type link struct {
	table   *nrc.Var
	problem *nrc.Problem
}

// throughChain returns the query with each hidden table replaced by its rewriting from the next, or nil.
func (s *search) throughChain() *nrc.Expr {
	if s.prove == nil {
		return nil
	}
	links := chainOf(s.Meter, s.spec.Problem, s.target)
	values := map[*nrc.Var]*nrc.Expr{}
	for _, l := range links {
		values[l.table] = s.rewriteIn(l.problem, nrc.Ref(l.table))
		if values[l.table] == nil {
			return nil
		}
	}
	if links == nil {
		return nil
	}
	done := map[*nrc.Expr]*nrc.Expr{}
	var replace func(e *nrc.Expr) *nrc.Expr
	replace = func(e *nrc.Expr) *nrc.Expr {
		if values[e.Var] != nil {
			e = values[e.Var]
			return replace(e)
		}
		if done[e] == nil {
			done[e] = mapParts(e, replace)
		}
		return done[e]
	}
	query, _ := s.folded()
	return replace(query)
}

// names is a set of declared names.
type names map[*nrc.Var]bool

// mentioned returns the names that the terms mention, directly or through definitions.
func mentioned(meter *work.Meter, decls map[*nrc.Var]*nrc.Decl, terms ...*nrc.Expr) names {
	found := names{}
	for len(terms) > 0 {
		var bodies []*nrc.Expr
		nrc.Walk(func(e *nrc.Expr) {
			meter.Charge(2)
			if d := decls[e.Var]; d != nil && !found[d.Var] {
				found[d.Var] = true
				if d.Body != nil {
					bodies = append(bodies, d.Body)
				}
			}
		}, terms...)
		terms = bodies
	}
	return found
}

// chainOf gives each hidden table that the target needs the views over it that no earlier table has taken. The other
// hidden tables in those views are needed in turn. It returns nil if a table gets no view, or if none needs another.
func chainOf(meter *work.Meter, p *nrc.Problem, target *nrc.Decl) (links []link) {
	decls, reads := map[*nrc.Var]*nrc.Decl{}, map[*nrc.Expr]names{}
	var views []*nrc.Decl
	for _, d := range p.Decls {
		decls[d.Var] = d
		if d.Role == nrc.RoleView {
			views, reads[d.Body] = append(views, d), mentioned(meter, decls, d.Body)
		}
	}
	for _, c := range p.Constraints {
		reads[c.Formula] = mentioned(meter, decls, c.Formula)
	}
	isHiddenTable := func(d *nrc.Decl) bool { return d.Role.Stored() && !d.Role.Visible() }
	var tables []*nrc.Var
	need := func(among names) {
		for _, d := range p.Decls {
			if among[d.Var] && isHiddenTable(d) && !slices.Contains(tables, d.Var) {
				tables = append(tables, d.Var)
			}
		}
	}
	need(mentioned(meter, decls, nrc.Ref(target.Var)))
	direct := len(tables)
	for len(links) < len(tables) && len(tables) <= maxChain {
		meter.Charge(work.Steps(len(p.Decls) + len(p.Constraints)))
		table, near := tables[len(links)], names{}
		views = slices.DeleteFunc(views, func(d *nrc.Decl) bool {
			if reads[d.Body][table] {
				near[d.Var] = true
				maps.Copy(near, reads[d.Body])
			}
			return reads[d.Body][table]
		})
		if len(near) == 0 {
			return nil
		}
		need(near)
		own := &nrc.Problem{}
		for _, d := range p.Decls {
			if near[d.Var] && isHiddenTable(d) && d.Var != table {
				own.Decls = append(own.Decls, &nrc.Decl{Var: d.Var, Role: nrc.RoleInput})
			} else if near[d.Var] {
				own.Decls = append(own.Decls, d)
			}
		}
		for _, c := range p.Constraints {
			if reads[c.Formula].within(near) {
				own.Constraints = append(own.Constraints, c)
			}
		}
		links = append(links, link{table, own})
	}
	if len(tables) == direct || len(tables) > maxChain {
		return nil
	}
	return links
}

func (n names) within(others names) bool {
	for name := range n {
		if !others[name] {
			return false
		}
	}
	return true
}
