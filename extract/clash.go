package extract

import (
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// A literal is an occurrence of an atomic formula. The branch assumes its negation.
type literal struct {
	formula delta0.Formula
	role    role
}

// equalities remembers how ≠ steps derived their literals. A derived literal mixes
// the two sides, so a leaf goes back to the literals that it came from.
type equalities struct {
	origins [][2]literal // by role, from firstDerived
	derived map[[2]literal]role
}

func (p *pass) literal(formula delta0.Formula) literal { return literal{formula, p.roles[formula]} }

// derive returns the role of what an equality makes of another literal.
func (e *equalities) derive(equality, rewritten literal) role {
	origin := [2]literal{equality, rewritten}
	r, ok := e.derived[origin]
	if !ok {
		if e.derived == nil {
			e.derived = map[[2]literal]role{}
		}
		r = firstDerived + role(len(e.origins))
		e.origins, e.derived[origin] = append(e.origins, origin), r
	}
	return r
}

// originals returns the Left and Right literals that l comes from.
func (e *equalities) originals(l literal) []literal {
	var found []literal
	seen := make(map[literal]bool, 8)
	for todo := append(make([]literal, 0, 8), l); len(todo) > 0; {
		l, todo = todo[len(todo)-1], todo[:len(todo)-1]
		switch {
		case seen[l]:
		case l.role < firstDerived:
			found = append(found, l)
		default:
			todo = append(todo, e.origins[l.role-firstDerived][:]...)
		}
		seen[l] = true
	}
	return found
}

// An edge is an assumed equality, seen from one of its terms.
type edge struct {
	to   delta0.Term
	side role
}

// A chain is a path of Left and Right equalities between two terms.
type chain struct {
	from, to delta0.Term
	toward   map[delta0.Term]edge
}

// explain returns the chain behind l. If l comes from an assumed disequality, the chain joins its terms, and the side
// is that disequality's. Otherwise it joins the terms of l, and the side is Right, which suits two different constants.
func (p *pass) explain(l literal) (chain, role) {
	from, to := p.store.Sides(l.formula)
	side, edges := right, make(map[delta0.Term][]edge, 8)
	originals := p.originals(l)
	p.meter.Charge(work.Steps(8 * len(originals)))
	for _, o := range originals {
		if t, u := p.store.Sides(o.formula); p.store.Kind(o.formula) == delta0.Equal {
			from, to, side = t, u, o.role
		} else {
			edges[t], edges[u] = append(edges[t], edge{u, o.role}), append(edges[u], edge{t, o.role})
		}
	}
	return chain{from, to, shortestPaths(edges, to)}, side
}

// clash returns θ for a branch on which the given side assumes that the ends of c differ.
func (p *pass) clash(c chain, side role) term {
	var stretches []term
	for at := c.from; at != c.to; {
		start := at
		for at != c.to && c.toward[at].side != side {
			at = c.toward[at].to
		}
		if at == start {
			at = c.toward[at].to
		} else {
			stretches = append(stretches, p.equal(p.path(start), p.path(at)))
		}
	}
	return side.other().orient(p.and(stretches...))
}

// owner returns a side that knows both ends of c, if there is one.
func (p *pass) owner(c chain) (role, bool) {
	first, last := c.toward[c.from].side, right
	for at := c.from; at != c.to; at = c.toward[at].to {
		last = c.toward[at].side
	}
	if c.from != c.to && (first == last || p.common(c.to)) {
		return first, true
	}
	return last, p.common(c.from)
}

// settle visits a shared step after giving a side, where it can, to each derived equality in its sequent. That side in
// effect splits on the equality, and where it fails the branch clashes.
// So the step is not visited again for each derivation.
func (p *pass) settle(s *calculus.Step) result {
	type settled struct {
		literal
		side  role
		theta term
	}
	var all []settled
	for formula := range s.Right.All() {
		if l := p.literal(formula); l.role >= firstDerived && p.store.Kind(formula) == delta0.NotEqual {
			c, _ := p.explain(l)
			if side, ok := p.owner(c); ok {
				all, p.roles[formula] = append(all, settled{l, side, p.clash(c, side)}), side
			}
		}
	}
	r := p.recall(s)
	for _, e := range all {
		dual := e.side.other()
		p.roles[e.formula], r.theta = e.role, dual.orient(p.and(dual.orient(e.theta), dual.orient(r.theta)))
	}
	return r
}

// shortestPaths returns, for each term that is connected to end, the first edge on its way there.
func shortestPaths(edges map[delta0.Term][]edge, end delta0.Term) map[delta0.Term]edge {
	toward := map[delta0.Term]edge{end: {}}
	for queue := []delta0.Term{end}; len(queue) > 0; queue = queue[1:] {
		for _, e := range edges[queue[0]] {
			if _, seen := toward[e.to]; !seen {
				toward[e.to] = edge{queue[0], e.side}
				queue = append(queue, e.to)
			}
		}
	}
	return toward
}
