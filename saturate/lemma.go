package saturate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/limit/grow"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// A lemma is a set of facts that cannot all hold, with the outline of a proof of that. It is
// a clash, the SAT solver's proof, the proof of a subgoal, or an earlier lemma and the rules that lead down from it.
type lemma struct {
	facts      []fact
	clash      *clash
	resolution *resolution
	reuse      *reuse
	base       *lemma
	rules      []rule
	proof      *calculus.Step
	kept       bool // it waits for its facts, to close later branches
}

// A clash closes a branch by equations alone. If denied is none, they join two
// constants. If only assumed is, they join the sides of denied, or that is ⊥.
// Otherwise they join the arguments of two facts with opposite shapes.
type clash struct {
	assumed, denied fact
	from, to        []slot
	paths           [][]fact
}

// A rule replaces a fact of a lemma by the reason for it.
type rule struct {
	parent   fact
	cause    cause
	element  element
	renaming *clash   // for byRewrite: the equations between the parent's arguments and the new ones
	arms     []*lemma // for byForce; nil at the arm that was forced
}

func (s *search) clash(assumed, denied fact, from, to []slot) *lemma {
	if assumed != none && s.kind(assumed).Relates() && !s.same(from[0], to[0]) {
		to = []slot{to[1], to[0]}
	}
	c := &clash{assumed: assumed, denied: denied, from: from, to: to, paths: make([][]fact, len(from))}
	l := &lemma{clash: c, facts: slices.DeleteFunc([]fact{assumed, denied}, func(f fact) bool { return f == none })}
	for i := range from {
		c.paths[i] = s.path(from[i], to[i])
		l.facts = append(l.facts, c.paths[i]...)
	}
	return l
}

// failure returns the lemma against t ≠ u or t ≢ u for two slots of one class.
func (s *search) failure(test fact) *lemma {
	return s.clash(none, test, s.args(test)[:1], s.args(test)[1:])
}

// A waitList holds what waits for one fact to be assumed.
type waitList struct {
	lemmas []*lemma
	splits []dutyID // those with the fact or its negation for an arm
}

func (s *search) waitListOf(f fact) *waitList {
	list := &s.info(f).waiting[f&1]
	if *list == 0 {
		*list = int32(len(s.waiting))
		s.waiting = grow.PushUnder(s.meter, s.waiting, waitList{})
	}
	return &s.waiting[*list]
}

// await makes a lemma wait for one of its facts. Each waits for a fact that is
// not on the branch, so it costs nothing until that one comes.
func (s *search) await(l *lemma, f fact) {
	list := s.waitListOf(f)
	list.lemmas = append(list.lemmas, l)
}

// missing returns a fact of l, other than except, that is not on the branch.
func (s *search) missing(l *lemma, except fact) fact {
	for i, f := range l.facts {
		if f != except && !s.holds(f) {
			s.meter.Charge(work.Steps(1 + i/4))
			l.facts[0], l.facts[i] = f, l.facts[0]
			return f
		}
	}
	return none
}

// refutation returns a lemma that f would complete. Those that lack another fact go to wait for that.
func (s *search) refutation(f fact) *lemma {
	list := s.info(f).waiting[f&1]
	for len(s.waiting[list].lemmas) > 0 {
		l := s.waiting[list].lemmas[len(s.waiting[list].lemmas)-1]
		other := s.missing(l, f)
		if other == none {
			return l
		}
		shorten(&s.waiting[list].lemmas)
		s.await(l, other)
	}
	return nil
}

// announce tells the lemmas and splits that wait for f that it has come.
func (s *search) announce(f fact) {
	s.conflict = s.refutation(f)
	for _, d := range s.waiting[s.info(f).waiting[f&1]].splits {
		if state := s.duties[d].state; state == scheduled || state == watched && s.explicit {
			s.requeue(d)
		}
	}
}

// An analysis walks a conflict down the trail. The marked entries are the facts of the lemma so far.
type analysis struct {
	*search
	places []int32 // of the marked entries, and of some that no longer are
	base   *lemma
	rules  []rule
	aside  bool // it only explains something to the guide, so it learns nothing
}

// backtrack turns the conflict into a lemma against the latest choice that it needs,
// and retracts that choice and all later ones. It returns the fact that was split
// there; or none, with the lemma that refutes the claim's own facts.
func (s *search) backtrack() (fact, *lemma) {
	a := analysis{search: s, base: s.conflict}
	a.markAll(s.conflict, none)
	s.decay()
	for place := int32(len(s.trail)) - 1; place > 0; place-- {
		e := &s.trail[place]
		switch {
		case e.cause == byChoice && e.marked:
			l := a.learn()
			s.info(e.parent).activity += s.bump
			for _, f := range l.facts {
				s.trail[s.place(f)].marked = false
			}
			return s.retract(), nil
		case e.cause == byChoice:
			s.retract()
		case e.marked && e.cause != byClaim:
			a.resolve(place)
		}
	}
	return none, &lemma{base: a.base, rules: a.rules}
}

func (a *analysis) mark(f fact) {
	if e := &a.trail[a.place(f)]; !e.marked {
		e.marked = true
		a.places = append(a.places, a.place(f))
	}
}

func (a *analysis) markAll(l *lemma, except fact) {
	for _, f := range l.facts {
		if f != except {
			a.mark(f)
		}
	}
}

func (a *analysis) resolve(place int32) {
	a.meter.Charge(4)
	e := &a.trail[place]
	r := rule{parent: e.parent, cause: e.cause, element: e.element}
	var lemmas []*lemma
	if e.cause == byForce {
		lemmas = a.forcedBy(place)
	}
	// What was proved by cases is worth keeping, both above the split and below it.
	keep := lemmas != nil && !a.aside && len(a.levels) > 1
	if keep {
		a.learn()
	}
	e.marked = false
	if !a.aside && (e.cause == byWitness || e.cause == byRewrite || e.cause == byForce) {
		a.info(e.parent).activity += a.bump
	}
	switch e.cause {
	case byBody:
		a.mark(a.elements[e.element].member)
		return
	case byInstance:
		a.mark(a.elements[e.element].member)
	case byRewrite:
		l := a.clash(none, none, a.args(e.parent), a.args(e.fact))
		a.markAll(l, none)
		r.renaming = l.clash
	case byForce:
		r.arms = a.otherArms(e.parent, int(e.arm), lemmas)
	}
	a.mark(e.parent)
	a.rules = append(a.rules, r)
	if keep {
		a.learn()
	}
}

func (s *search) forcedBy(place int32) []*lemma {
	i, found := slices.BinarySearchFunc(s.forcings, place, func(f forcing, place int32) int {
		return int(f.place - place)
	})
	if !found {
		return nil
	}
	return s.forcings[i].lemmas
}

// otherArms returns a lemma against each arm of f but the one taken, and marks their facts.
func (a *analysis) otherArms(f fact, taken int, known []*lemma) []*lemma {
	arms := make([]*lemma, len(a.parts(f)))
	copy(arms, known)
	arms[taken] = nil
	for i := range arms {
		if i != taken {
			arm := a.part(f, i)
			if arms[i] == nil {
				arms[i] = a.failure(arm)
			}
			a.markAll(arms[i], arm)
		}
	}
	return arms
}

// learn keeps the lemma so far. It waits for its latest fact, which is about to be retracted.
func (a *analysis) learn() *lemma {
	a.places = slices.DeleteFunc(a.places, func(place int32) bool {
		return int(place) >= len(a.trail) || !a.trail[place].marked
	})
	if len(a.rules) == 0 && a.base.kept {
		return a.base
	}
	a.meter.Charge(work.Steps(4 + len(a.places)/2))
	l := &lemma{kept: true, base: a.base, rules: a.rules, facts: make([]fact, len(a.places))}
	for i, place := range a.places {
		l.facts[i] = a.trail[place].fact
	}
	a.await(l, a.trail[slices.Max(a.places)].fact)
	a.base, a.rules = l, nil
	return l
}
