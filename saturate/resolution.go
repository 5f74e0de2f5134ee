package saturate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/search/sat"
)

// A resolution is the SAT solver's proof that some lemmas leave no model.
type resolution struct {
	clauses []sat.Inference
	lemmas  []*lemma // of the clauses that the solver was given
	facts   []fact   // by variable
}

// refuteStem returns the lemma against the facts of the stem that the solver's proof rests on.
func (g *guide) refuteStem() *lemma {
	l := &lemma{resolution: &resolution{g.solver.Refutation(), g.lemmas, g.facts}}
	for _, c := range l.resolution.clauses {
		if c.Chain == nil {
			l.facts = append(l.facts, g.lemmas[c.Given].facts...)
		}
	}
	l.facts = slices.DeleteFunc(l.facts, func(f fact) bool { return !g.inStem(f) })
	slices.Sort(l.facts)
	l.facts = slices.Compact(l.facts)
	return l
}

// resolution writes each derived clause as one Cut step, with its literals on the right. The facts of the stem
// are on the left, and every clause has them all. That one shared set costs nothing to build or to check.
func (w *writer) resolution(r *resolution) *calculus.Step {
	formulas := make([]delta0.Formula, len(r.facts))
	literal := func(l sat.Lit) delta0.Formula {
		if formulas[l.Var()] == 0 {
			formulas[l.Var()] = w.formula(r.facts[l.Var()])
		}
		return formulas[l.Var()] ^ delta0.Formula(l&1)
	}
	var stem calculus.Sequent
	steps, rights := make([]*calculus.Step, len(r.clauses)), make([]calculus.Formulas, len(r.clauses))
	var clause []delta0.Formula
	for i, c := range r.clauses {
		w.meter.Charge(work.Steps(4 * (len(c.Lits) + len(c.Chain))))
		clause = clause[:0]
		for _, l := range c.Lits {
			clause = append(clause, literal(l))
		}
		rights[i] = idset.Of(clause...)
		if c.Chain != nil {
			continue
		}
		steps[i] = w.lemma(r.lemmas[c.Given])
		for f := range steps[i].Right.Minus(rights[i]).All() {
			steps[i] = w.build.NotLeft(f.Not(), steps[i])
		}
		stem.Members, stem.Left = stem.Members.Union(steps[i].Members), stem.Left.Union(steps[i].Left)
	}
	for i, c := range r.clauses {
		if c.Chain == nil {
			continue
		}
		s := &calculus.Step{Sequent: stem, Rule: calculus.Cut, Premises: make([]*calculus.Step, len(c.Chain))}
		s.Right, s.Cuts = rights[i], make([]delta0.Formula, len(c.Chain)-1)
		for j, link := range c.Chain {
			s.Premises[j] = steps[link.Clause]
			if j < len(s.Cuts) {
				s.Cuts[j] = literal(link.Forces)
			}
		}
		steps[i] = s
	}
	proof := steps[len(steps)-1]
	for f := range stem.Left.All() {
		w.meter.Charge(8)
		proof = w.build.NotRight(f.Not(), proof)
	}
	return proof
}
