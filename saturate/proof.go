package saturate

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/proof/derive"
)

// A writer spells lemmas out in the higher-level calculus. To assume a formula is
// to have its negation on the right, so each rule of the branch appears as its dual.
type writer struct {
	*search
	build derive.Builder
}

func (s *search) writer() *writer { return &writer{s, derive.Builder{Store: s.store}} }

// write returns the proof of the claim, given the lemma that refutes its facts.
func (s *search) write(claim calculus.Sequent, root *lemma) *calculus.Step {
	w := s.writer()
	proof := w.lemma(root)
	for f := range proof.Right.Minus(claim.Right).All() {
		proof = w.build.NotLeft(f.Not(), proof)
	}
	return proof
}

// fresh returns a new variable for an element of set.
func (w *writer) fresh(set delta0.Term) delta0.Term {
	w.made++
	return w.store.NewVar("y"+strconv.Itoa(w.made), w.store.Type(set).Elem)
}

func (w *writer) terms(e element) []delta0.Term {
	terms, ok := w.variables[e]
	if !ok {
		v := w.fresh(w.term(w.elements[e].set))
		terms = w.store.Leaves([]delta0.Term{v}, v)
		w.variables[e] = terms
	}
	return terms
}

func (w *writer) term(a slot) delta0.Term {
	if e := w.slots[a].element; e != none {
		return w.terms(e)[1+a-w.elements[e].first]
	}
	return w.slots[a].term
}

func (w *writer) formula(f fact) delta0.Formula {
	formula, ok := w.formulaOf[f&^1]
	if !ok {
		switch info := w.info(f); {
		case w.kind(f).Relates():
			formula = w.store.Same(w.term(w.args(f)[0]), w.term(w.args(f)[1]))
		case info.index == renaming:
			formula = w.formula(info.parent)
			for i, a := range w.args(info.parent) {
				formula = w.store.Replace(formula, w.term(a), w.term(w.args(f)[i]))
			}
		case w.kind(info.parent).Quantifies():
			formula = w.store.Instantiate(w.formula(info.parent), w.terms(element(info.index))[0])
		default:
			formula = w.store.Part(w.formula(info.parent), int(info.index))
		}
		w.formulaOf[f&^1] = formula
	}
	return formula ^ delta0.Formula(f&1)
}

func (w *writer) lemma(l *lemma) *calculus.Step {
	if l.proof != nil {
		return l.proof
	}
	switch {
	case l.clash != nil:
		l.proof = w.clash(l.clash)
	case l.resolution != nil:
		l.proof = w.resolution(l.resolution)
	case l.reuse != nil:
		l.proof = w.reuse(l.reuse)
	default:
		l.proof = w.rules(l)
	}
	return l.proof
}

func (w *writer) rules(l *lemma) *calculus.Step {
	// A variable that is newer than those around it is quick to check for freshness.
	for _, r := range slices.Backward(l.rules) {
		if r.cause == byWitness {
			w.terms(r.element)
		}
	}
	proof := w.lemma(l.base)
	for i, r := range l.rules {
		if i == 0 || r.cause != byPart || r.parent != l.rules[i-1].parent {
			proof = w.rule(r, proof)
		}
	}
	return proof
}

func (w *writer) rule(r rule, premise *calculus.Step) *calculus.Step {
	w.meter.Charge(40)
	principal := w.formula(r.parent).Not()
	switch r.cause {
	case byPart:
		return w.build.Or(principal, premise)
	case byInstance:
		return w.build.Exists(principal, w.terms(r.element)[:1:1], premise)
	case byWitness:
		return w.build.Forall(principal, w.terms(r.element)[0], premise)
	case byRewrite:
		return w.rename(principal.Not(), r.renaming, premise)
	}
	premises := make([]*calculus.Step, len(r.arms))
	for i, arm := range r.arms {
		premises[i] = premise
		if arm != nil {
			premises[i] = w.lemma(arm)
		}
	}
	return w.build.And(principal, premises...)
}

// rename gives premise the assumption f with its atoms renamed one by one.
func (w *writer) rename(f delta0.Formula, c *clash, premise *calculus.Step) *calculus.Step {
	k := w.congruence(c)
	var from func(f delta0.Formula, i int) *calculus.Step
	from = func(f delta0.Formula, i int) *calculus.Step {
		if i == len(c.from) {
			return w.build.NotLeft(f, premise)
		}
		t, u := w.term(c.from[i]), w.term(c.to[i])
		if t == u {
			return from(f, i+1)
		}
		equality, next := w.store.Same(t, u), w.store.Replace(f, t, u)
		return k.equate(equality, k.chain(t, u), w.build.Repl(equality, f, next, from(next, i+1)))
	}
	return w.build.NotRight(f.Not(), from(f, 0))
}

func (w *writer) congruence(c *clash) *congruence {
	k := congruence{writer: w, chains: map[[2]delta0.Term][]delta0.Formula{}}
	for i, path := range c.paths {
		chain := make([]delta0.Formula, len(path))
		for j, equation := range path {
			chain[j] = w.formula(equation)
		}
		k.chains[[2]delta0.Term{w.term(c.from[i]), w.term(c.to[i])}] = chain
	}
	return &k
}

func (w *writer) clash(c *clash) *calculus.Step {
	k := w.congruence(c)
	switch {
	case c.denied == none:
		equality := w.store.Same(w.term(c.from[0]), w.term(c.to[0]))
		return k.equate(equality, k.chain(w.store.Sides(equality)), w.build.Distinct(equality))
	case c.assumed != none:
		return k.transfer(w.formula(c.assumed), w.formula(c.denied).Not())
	}
	return k.relate(w.formula(c.denied).Not())
}
