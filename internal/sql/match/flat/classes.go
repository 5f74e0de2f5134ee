package flat

import "github.com/nrcprove/nrcprove/internal/sql/plan"

// Classes tells which terms some equalities make equal, also as the operands of larger terms.
type Classes struct {
	space  *Space
	parent map[Term]Term
	known  map[Term]Term
	pairs  [][2]plan.Expr
}

// Classes returns the classes that some pairs of equal expressions give.
func (s *Space) Classes(pairs [][2]plan.Expr) *Classes {
	c := &Classes{space: s, parent: map[Term]Term{}, known: map[Term]Term{}, pairs: pairs}
	// A later pair may change the operands of an earlier one, which a second round makes good.
	for range 2 {
		for _, pair := range pairs {
			if a, b := c.Of(pair[0]), c.Of(pair[1]); a != b {
				c.parent[max(a, b)] = min(a, b)
				clear(c.known)
			}
		}
	}
	return c
}

// Of returns the term that stands for the class of an expression.
func (c *Classes) Of(e plan.Expr) Term { return c.OfTerm(c.space.Term(e)) }

// Same reports whether two expressions are in one class.
func (c *Classes) Same(a, b plan.Expr) bool { return c.Of(a) == c.Of(b) }

// OfTerm returns the term that stands for the class of a term.
func (c *Classes) OfTerm(t Term) Term {
	if len(c.parent) == 0 {
		return t
	}
	class, ok := c.known[t]
	if ok {
		return class
	}
	class = t
	if n := c.space.nodes[t]; len(n.operands) > 0 && n.label.text != "column" {
		class = c.space.intern(n.label, Map(n.operands, c.OfTerm))
	}
	for c.parent[class] != 0 {
		class = c.parent[class]
	}
	c.known[t] = class
	return class
}

// Members returns the expressions that the equalities name.
func (c *Classes) Members() (all []plan.Expr) {
	for _, pair := range c.pairs {
		all = append(all, pair[0], pair[1])
	}
	return all
}
