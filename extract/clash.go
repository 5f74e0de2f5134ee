package extract

import (
	"github.com/nrcprove/nrcprove/internal/delta0"
	"github.com/nrcprove/nrcprove/internal/work"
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

// clash returns θ for a leaf that closes on l.
func (p *pass) clash(l literal) term {
	// Two different constants count as a Right disequality.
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
	toward := shortestPaths(edges, to)
	var stretches []term
	for from != to {
		start := from
		for from != to && toward[from].side != side {
			from = toward[from].to
		}
		if from == start {
			from = toward[from].to
		} else {
			stretches = append(stretches, p.equal(p.path(start), p.path(from)))
		}
	}
	return side.other().orient(p.and(stretches...))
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
