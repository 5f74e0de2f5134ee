package saturate

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// To show that two inner sets are equal takes two inclusions, and each of those asks the same of the sets inside
// them, with other elements. So the work would double with each level. Instead, a question that comes up twice is
// put as a claim of its own, a subgoal: the same formula holds of any such rows, if they agree in the same atoms.
// If a search proves that, the proof serves each time, under a renaming.

// subgoals is what the searches of one task know of subgoals.
type subgoals struct {
	byText    map[string]*subgoal
	variables map[rowPlace]delta0.Term // so that equal subgoals are equal sequents
}

// A rowPlace is the set of a subgoal's row, and its position among the rows.
type rowPlace struct {
	set      delta0.Term
	position int
}

type subgoal struct {
	proof   *calculus.Step
	retry   work.Steps // a search for it needs a budget above this
	pending bool       // it is being searched
}

// A setting is a disjunction of the branch, with the rows that it is about.
type setting struct {
	fact  fact      // with its atoms called by their names in the rows
	rows  []element // those that hold its arguments, at any depth, each after the one that holds it
	equal [][2]slot // the atoms of the rows that equal an earlier one, or an atom of the claim
}

// A reuse closes a branch with the proof of a subgoal.
type reuse struct {
	proof     *calculus.Step
	renamings []calculus.Renaming
	equations *clash // those behind the equal atoms
}

// closesBySubgoal reports whether the proof of a subgoal refutes the disjunction f, and if so makes that the conflict.
func (s *search) closesBySubgoal(f fact) bool {
	if s.spent() < subgoalStart && s.subgoals.byText == nil || !s.asksOfNestedSets(f) {
		return false
	}
	if s.subgoals.byText == nil {
		s.subgoals = subgoals{map[string]*subgoal{}, map[rowPlace]delta0.Term{}}
	}
	at := s.settingOf(f)
	claim, renamings, text := s.generalise(at)
	g := s.subgoals.byText[text]
	if g == nil {
		s.subgoals.byText[text] = &subgoal{}
		return false
	}
	if g.proof == nil {
		s.attempt(g, claim)
	}
	if g.proof == nil {
		return false
	}
	var from, to []slot
	for _, pair := range at.equal {
		from, to = append(from, pair[0]), append(to, pair[1])
	}
	equations, renaming := s.clash(none, none, from, to), s.clash(none, none, s.args(f), s.args(at.fact))
	l := &lemma{
		base:  &lemma{reuse: &reuse{g.proof, renamings, equations.clash}},
		facts: slices.Concat(equations.facts, renaming.facts, []fact{f}),
	}
	if at.fact != f {
		l.rules = []rule{{parent: f, cause: byRewrite, renaming: renaming.clash}}
	}
	for _, e := range at.rows {
		l.facts = append(l.facts, s.elements[e].member)
	}
	for h := range g.proof.Left.All() {
		l.facts = append(l.facts, s.given(h))
	}
	s.conflict = l
	return true
}

// asksOfNestedSets reports whether f is part of the goal, and is about an inner set that has sets in it.
// Once there has been such a question, any inner set will do.
func (s *search) asksOfNestedSets(f fact) bool {
	if !s.trail[s.place(f)].goal && s.kind(f) != delta0.NotEquiv || slices.Contains(s.goals, f) {
		return false
	}
	begun := s.subgoals.byText != nil
	return slices.ContainsFunc(s.args(f), func(a slot) bool {
		return s.slots[a].element != none && (s.slots[a].nested || begun && s.classOf(a).contents != nil)
	})
}

func (s *search) settingOf(f fact) (at setting) {
	first := map[slot]slot{} // by class of atoms, its name in the subgoal
	enter := func(a slot) {
		start := len(at.rows)
		for e := s.slots[a].element; e != none && !slices.Contains(at.rows, e); e = s.slots[s.elements[e].set].element {
			at.rows = append(at.rows, e)
		}
		slices.Reverse(at.rows[start:])
		for _, e := range at.rows[start:] {
			at.equal = s.equalAtoms(at.equal, e, first)
		}
	}
	args := slices.Clone(s.args(f))
	for _, a := range args {
		if s.classOf(a).contents != nil {
			enter(a)
		}
	}
	for i, a := range args {
		if s.classOf(a).contents != nil || s.slots[a].element == none {
			continue
		}
		if first[s.rep[a]] == none {
			enter(a)
		}
		args[i] = first[s.rep[a]]
	}
	at.fact = s.fact(s.shapeOf(f), args, f, renaming)
	return at
}

// equalAtoms appends a pair for each atom of e whose class has a name in first, and gives the other
// classes their names.
func (s *search) equalAtoms(pairs [][2]slot, e element, first map[slot]slot) [][2]slot {
	info := &s.elements[e]
	s.meter.Charge(work.Steps(4 * info.width))
	for a := info.first; a < info.first+slot(info.width); a++ {
		c := s.classOf(a)
		if s.slots[c.oldest].element == none {
			first[s.rep[a]] = c.oldest
		}
		switch name := first[s.rep[a]]; {
		case c.contents != nil:
		case name != none:
			pairs = append(pairs, [2]slot{name, a})
		default:
			first[s.rep[a]] = a
		}
	}
	return pairs
}

// generalise returns the subgoal of a setting, the renamings that lead from it back to the setting,
// and a text that identifies it.
func (s *search) generalise(at setting) (claim calculus.Sequent, back []calculus.Renaming, text string) {
	w, to := s.writer(), map[delta0.Term]delta0.Term{}
	var ids []byte
	for i, e := range at.rows {
		place := rowPlace{s.store.SubstituteTerm(w.term(s.elements[e].set), to), i}
		if s.subgoals.variables[place] == 0 {
			s.subgoals.variables[place] = w.fresh(place.set)
		}
		ours, theirs := w.terms(e)[0], s.subgoals.variables[place]
		to[ours], back = theirs, append(back, calculus.Renaming{From: theirs, To: ours})
		claim.Members, ids = claim.Members.With(s.store.Member(theirs, place.set)),
			binary.AppendVarint(ids, -int64(theirs))
	}
	claim.Left, claim.Right = s.hypotheses, idset.Of(s.store.Substitute(w.formula(at.fact).Not(), to))
	for _, pair := range at.equal {
		claim.Right = claim.Right.With(s.store.Substitute(s.store.Same(w.term(pair[0]), w.term(pair[1])).Not(), to))
	}
	for f := range claim.Right.All() {
		s.meter.Charge(40)
		ids = binary.AppendVarint(ids, int64(f))
	}
	return claim, back, string(ids)
}

// attempt searches for a proof of g, unless that has cost too much already.
func (s *search) attempt(g *subgoal, claim calculus.Sequent) {
	start, budget := s.meter.Spent(), subgoalBudget+s.spent()
	if g.pending || budget <= g.retry || s.wasted*wastedShare > s.spent() {
		return
	}
	g.pending = true
	found, err := s.task.search(s.meter, s.store, claim, Options{Budget: budget})
	g.pending, g.proof, g.retry = false, found.Proof, work.Unlimited
	if errors.Is(err, ErrGaveUp) {
		g.retry = budgetGrowth * budget
	} else if err != nil {
		work.Stop(err)
	}
	if g.proof == nil {
		s.wasted += s.meter.Spent() - start
	} else {
		s.start += s.meter.Spent() - start // progress is not held against the budget
	}
	s.result.Rounds, s.result.Instances = s.result.Rounds+found.Rounds, s.result.Instances+found.Instances
}

// assumeMembers gives the branch an element for each membership of the claim.
func (s *search) assumeMembers(members calculus.Members) {
	for _, m := range slices.SortedFunc(members.All(), func(a, b delta0.Member) int {
		x, _ := s.store.Membership(a)
		y, _ := s.store.Membership(b)
		return int(x - y)
	}) {
		v, set := s.store.Membership(m)
		leaves := s.store.Leaves(nil, v)
		met := slices.ContainsFunc(leaves, func(t delta0.Term) bool { return s.named[t] != none })
		if met || s.store.TermKind(v) != delta0.Variable {
			work.Stop(fmt.Errorf("the search cannot start from the membership of %s", s.store.TermString(v)))
		}
		e := s.newElement(s.nameSlot(set), s.store.Type(v), none)
		s.variables[e] = append([]delta0.Term{v}, leaves...)
		for i, leaf := range leaves {
			s.named[leaf] = s.elements[e].first + slot(i)
		}
		s.record(entry{fact: s.elements[e].member, element: e})
		s.addElement(e)
	}
}

// reuse writes the proof of a subgoal for the rows of one branch.
func (w *writer) reuse(r *reuse) *calculus.Step {
	proof, k := w.build.Rename(r.renamings, r.proof), w.congruence(r.equations)
	for f := range proof.Left.All() {
		proof = w.build.NotRight(f.Not(), proof)
	}
	for i, a := range r.equations.from {
		w.meter.Charge(40)
		t, u := w.term(a), w.term(r.equations.to[i])
		equality := w.store.Same(t, u)
		proof = k.equate(equality, k.chain(t, u), w.build.NotLeft(equality, proof))
	}
	return proof
}
