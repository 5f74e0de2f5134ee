package saturate

import (
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/search/sat"
)

// A solver is what the search needs of an incremental SAT solver. The methods have the shape of gini's.
type solver interface {
	Lit() sat.Lit
	Add(sat.Lit) // the zero literal ends the clause
	Assume(...sat.Lit)
	Solve(*work.Meter) (sat.Result, error)
	Value(sat.Lit) bool
	Why([]sat.Lit) []sat.Lit
}

// A guide prunes the search with a SAT solver.
//
// Each fact has a variable, which implies those of its parts, instances and
// witnesses, or one of its arms; each lemma is a clause. The solver may reason by
// cuts, so it sees that a choice is dead long before a cut-free proof of that is
// found. A guided round takes the arms of its model. Once there is no model, the
// core tells which splits a proof needs, and all later rounds put off the others.
type guide struct {
	*search
	active    bool
	solver    solver
	lits      map[fact]sat.Lit
	known     map[[3]int32]bool // the reasons that are clauses already
	split     map[fact]bool     // and the disjunctions that are
	selectors []sat.Lit         // one for each of those that is a real choice
	selected  map[sat.Lit]fact
	core      map[fact]bool // nil until there is no model
}

// coreDelay is how many ranks a split outside the core waits.
const coreDelay rank = 8

func (g *guide) start(s *search) {
	g.search, g.active = s, true
	if g.solver == nil {
		g.solver, g.lits, g.known = sat.New(), map[fact]sat.Lit{}, map[[3]int32]bool{}
		g.split, g.selected = map[fact]bool{}, map[sat.Lit]fact{}
	}
}

func (g *guide) lit(f fact) sat.Lit {
	l, ok := g.lits[f]
	if !ok {
		l = g.solver.Lit()
		g.lits[f] = l
		if _, both := g.lits[f^1]; both {
			g.imply([]fact{f, f ^ 1})
		}
	}
	return l
}

// imply adds the clause that all the premises imply one of the conclusions.
func (g *guide) imply(premises []fact, conclusions ...fact) {
	g.add(g.clause(premises, conclusions))
}

func (g *guide) clause(premises, conclusions []fact) []sat.Lit {
	lits := make([]sat.Lit, 0, len(premises)+len(conclusions)+1)
	for _, f := range premises {
		lits = append(lits, g.lit(f).Not())
	}
	for _, f := range conclusions {
		lits = append(lits, g.lit(f))
	}
	return lits
}

func (g *guide) add(clause []sat.Lit) {
	g.meter.Charge(work.Steps(2 * len(clause)))
	for _, l := range clause {
		g.solver.Add(l)
	}
	g.solver.Add(0)
}

func (g *guide) forbid(l *lemma) {
	if g.active {
		g.imply(l.facts)
	}
}

// observe tells the solver the reason for each fact of a branch that has a conflict, and the conflict.
func (g *guide) observe() {
	if !g.active {
		return
	}
	g.forbid(g.conflict)
	for _, e := range g.trail[1:] {
		g.meter.Charge(1)
		reason := [3]int32{int32(e.fact), int32(e.parent), int32(e.element)}
		if g.known[reason] {
			continue
		}
		g.known[reason] = true
		switch e.cause {
		case byClaim:
			g.imply(nil, e.fact)
		case byPart, byWitness, byBody:
			g.imply([]fact{e.parent}, e.fact)
		case byInstance:
			g.imply([]fact{e.parent, g.elements[e.element].member}, e.fact)
		case byRewrite:
			g.imply(append(g.clash(none, none, g.args(e.parent), g.args(e.fact)).facts, e.parent), e.fact)
		case byChoice, byForce:
			g.observeSplit(e.parent)
		}
	}
	for _, d := range g.splits {
		if f := g.duties[d].fact; !g.split[f] {
			g.observeSplit(f)
		}
	}
}

func (g *guide) observeSplit(f fact) {
	arms := make([]fact, len(g.parts(f)))
	for i, p := range g.parts(f) {
		if arms[i] = g.part(f, i); g.failedTest(f, p) {
			g.forbid(g.failure(arms[i]))
		}
	}
	if g.split[f] {
		return
	}
	g.split[f] = true
	clause := g.clause([]fact{f}, arms)
	if _, only := g.onlyArm(f); !only {
		selector := g.solver.Lit()
		g.selectors, g.selected[selector] = append(g.selectors, selector), f
		clause = append(clause, selector.Not())
	}
	g.add(clause)
}

// solve reports whether the clauses have a model. If not, it finds the core.
func (g *guide) solve() bool {
	g.solver.Assume(g.selectors...)
	result, _ := g.solver.Solve(g.meter)
	g.meter.Charge(0) // if the meter stopped the solver, it stops the search
	if result == sat.Satisfiable {
		return true
	}
	g.core, g.active = map[fact]bool{}, false
	for _, selector := range g.solver.Why(nil) {
		g.core[g.selected[selector]] = true
	}
	return false
}

// favours reports whether the solver's model takes an arm.
func (g *guide) favours(arm fact) bool {
	l, ok := g.lits[arm]
	return g.active && ok && g.solver.Value(l)
}

func (g *guide) delay(split fact) rank {
	if g.core == nil || g.core[split] {
		return 0
	}
	return coreDelay
}
