package saturate

import (
	"encoding/binary"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/search/sat"
)

// A solver is what the search needs of an incremental SAT solver. All but Refutation have the shape of gini's methods.
type solver interface {
	Lit() sat.Lit
	Add(sat.Lit) // the zero literal ends the clause
	SolveWithin(*work.Meter, work.Steps) (sat.Result, error)
	Value(sat.Lit) bool
	Refutation() []sat.Inference
}

// A guide hands the propositional work to a SAT solver.
//
// It takes the first part of the branch, its stem, as given. The solver's variables are facts about the
// elements of the stem (scope.go), and each of its clauses is a lemma about those. The branch follows the
// solver's model, and whatever it then finds out by equations and witnesses becomes more clauses. When no
// model is left, the solver's proof closes the stem, with a cut for each resolution (resolution.go).
type guide struct {
	*search
	scope
	solver solver
	lits   map[fact]sat.Lit // of each even fact
	facts  []fact           // by variable
	lemmas []*lemma         // one for each clause
	added  map[string]bool  // the clauses
	opened map[fact]bool    // the conjunctions and disjunctions whose clauses have been added
	told   map[[2]fact]bool // the facts whose reasons have been added, each with its parent
	seen   int32            // how much of the trail has been looked at

	credit   int  // falls when a conflict is out of scope
	outdated bool // the model breaks a clause
	changed  bool // the branch has not been compared with the latest model
}

// startGuide makes a guide for the branch. It has the clauses of the last guide that suit it.
func (s *search) startGuide() {
	g := &guide{
		search: s, scope: s.newScope(), solver: sat.NewTracing(), lits: map[fact]sat.Lit{}, facts: []fact{none},
		added: map[string]bool{}, opened: map[fact]bool{}, told: map[[2]fact]bool{}, seen: 1, credit: firstCredit,
	}
	if s.guide != nil {
		for _, l := range s.guide.lemmas {
			g.add(l)
		}
	}
	s.guide, s.guided = g, true
}

func (g *guide) lit(f fact) sat.Lit {
	l, ok := g.lits[f&^1]
	if !ok {
		l = g.solver.Lit()
		g.lits[f&^1], g.facts = l, append(g.facts, f&^1)
	}
	return l ^ sat.Lit(f&1)
}

// favours reports whether f is true in the solver's model.
func (g *guide) favours(f fact) bool {
	l, ok := g.lits[f&^1]
	return ok && g.solver.Value(l^sat.Lit(f&1))
}

// add gives the solver the clause that some fact of l is false, if it can say that and does not know it yet.
func (g *guide) add(l *lemma) {
	if l == nil {
		return
	}
	g.meter.Charge(work.Steps(8 + 2*len(l.facts)))
	useless := func(f fact) bool { return !g.inStem(f) && (g.inStem(f^1) || !g.inScope(f)) }
	if slices.ContainsFunc(l.facts, useless) {
		return
	}
	var clause []sat.Lit
	for _, f := range l.facts {
		if !g.inStem(f) {
			clause = append(clause, g.lit(f^1))
		}
	}
	slices.Sort(clause)
	var key []byte
	for _, lit := range clause {
		key = binary.AppendUvarint(key, uint64(lit))
	}
	if g.added[string(key)] {
		return
	}
	g.added[string(key)], g.lemmas = true, append(g.lemmas, l)
	g.outdated = g.outdated || !slices.ContainsFunc(clause, g.solver.Value)
	for _, lit := range clause {
		g.solver.Add(lit)
	}
	g.solver.Add(0)
}

// open adds the clauses that a conjunction implies its parts, or a disjunction one of its arms, and likewise for those.
func (g *guide) open(f fact) {
	kind := g.kind(f)
	if kind != delta0.And && kind != delta0.Or || g.opened[f] || len(g.parts(f)) == 0 {
		return
	}
	g.opened[f] = true
	cases := &lemma{facts: []fact{f}, rules: []rule{{parent: f, cause: byForce}}}
	for i, p := range g.parts(f) {
		part := g.part(f, i)
		closed := g.axiom(part)
		if kind == delta0.And {
			g.add(&lemma{facts: []fact{f, part ^ 1}, base: closed, rules: []rule{{parent: f, cause: byPart}}})
		}
		cases.facts, cases.base, cases.rules[0].arms = append(cases.facts, part^1),
			closed, append(cases.rules[0].arms, closed)
		if kind == delta0.Or && g.failedTest(f, p) {
			g.add(g.explain(g.failure(part), part, none))
		}
		if g.inScope(part) {
			g.open(part)
		}
	}
	if kind == delta0.Or {
		g.add(cases)
	}
}

// axiom returns the lemma against f and its negation.
func (s *search) axiom(f fact) *lemma {
	return &lemma{facts: []fact{f, f ^ 1}, clash: &clash{assumed: f, denied: f ^ 1}}
}

// observe adds the reasons for the facts in scope that have joined the branch, and the conflict.
func (g *guide) observe() {
	for ; int(g.seen) < len(g.trail); g.seen++ {
		g.meter.Charge(1)
		e := g.trail[g.seen]
		switch f := e.fact; {
		case g.seen < g.stem && g.kind(f) == delta0.Or && !g.isRenamed(g.seen):
			g.open(f)
		case g.seen >= g.stem && g.inScope(f):
			reason := [2]fact{f, e.parent}
			if e.cause != byChoice && !(g.told[reason] && g.favours(f)) {
				g.told[reason] = true
				g.add(g.explain(g.axiom(f), f^1, f))
			}
			g.open(f)
		}
	}
	l := g.explain(g.conflict, none, none)
	g.add(l)
	g.credit++
	if l == nil {
		g.credit -= missCost
	}
}

// isRenamed reports whether the next entry of the stem is the one at place with other names, and so says the same.
func (g *guide) isRenamed(place int32) bool {
	return place+1 < g.stem && g.trail[place+1].cause == byRewrite && g.trail[place+1].parent == g.trail[place].fact
}

// explain restates l with facts of the stem and facts in scope, by putting its reason in the place of any other, and
// of target too. The facts of l are on the branch, but for extra.
// It returns nil if l rests on a choice that is out of scope.
func (g *guide) explain(l *lemma, extra, target fact) *lemma {
	a := analysis{search: g.search, aside: true}
	a.markAll(l, extra)
	explained := &lemma{base: l}
	if extra != none {
		explained.facts = []fact{extra}
	}
	stuck := false
	for len(a.places) > 0 {
		// The latest fact goes first, so that an element is given up only when no other fact mentions it.
		g.meter.Charge(work.Steps(1 + len(a.places)/8))
		latest := slices.Index(a.places, slices.Max(a.places))
		place := a.places[latest]
		a.places = slices.Delete(a.places, latest, latest+1)
		switch e := &g.trail[place]; {
		case stuck || place < g.stem || e.fact != target && g.inScope(e.fact):
			e.marked, explained.facts = false, append(explained.facts, e.fact)
		case e.cause == byChoice:
			e.marked, stuck = false, true
		default:
			a.resolve(place)
		}
	}
	if stuck {
		return nil
	}
	explained.rules = a.rules
	return explained
}

// consult tells the solver of a conflict, and lets it search for the given number of steps. If it
// refutes the stem, that becomes the conflict. The result is the number of steps that it took.
func (g *guide) consult(budget work.Steps) work.Steps {
	g.observe()
	if g.credit < 0 {
		g.guided, g.patience = false, 2*g.patience
		return 0
	}
	if !g.outdated {
		return 0
	}
	start := g.meter.Spent()
	result, err := g.solver.SolveWithin(g.meter, budget)
	if err != nil {
		work.Stop(err)
	}
	g.outdated, g.changed, g.guided = false, true, result == sat.Satisfiable
	if result == sat.Unsatisfiable {
		g.conflict, g.patience = g.refuteStem(), firstPatience
	}
	return g.meter.Spent() - start
}

// agreedLevels returns how many levels of the branch come before the first choice that a new model makes otherwise.
func (g *guide) agreedLevels() int {
	if !g.changed {
		return len(g.levels)
	}
	g.changed = false
	g.meter.Charge(work.Steps(len(g.levels)))
	for i, l := range g.levels {
		if l.trail >= g.stem && g.favours(g.trail[l.trail].fact^1) && (g.inStem(l.split) || g.favours(l.split)) {
			return i
		}
	}
	return len(g.levels)
}
