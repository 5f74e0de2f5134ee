package syntax

import "github.com/nrcprove/nrcprove/internal/nrc"

// depths holds, for each variable, the depth of the term that it stands for or ranges over.
// Later stages follow a name into its definition, so a chain of short definitions is as deep as one long term.
type depths map[*nrc.Var]int

// of returns the depth of e with its names written out. Each bound variable counts as a level.
func (known depths) of(e *nrc.Expr) int {
	if e.Op == nrc.OpVar {
		return 1 + known[e.Var]
	}
	deepest := 0
	for _, b := range e.Binders {
		known[b.Var] = known.of(b.Source)
		deepest = max(deepest, known[b.Var])
	}
	for _, arg := range e.Args {
		deepest = max(deepest, known.of(arg))
	}
	for _, b := range e.Binders {
		delete(known, b.Var)
	}
	return 1 + len(e.Binders) + deepest
}

// limitDepth returns the depth of a whole term, and refuses one that is too deep.
func (c *checker) limitDepth(e *nrc.Expr, start int) int {
	depth := c.depths.of(e)
	if depth > MaxChain {
		c.failf(start, "with its names written out, this is nested or chained more deeply than the limit of %d", MaxChain)
	}
	return depth
}
