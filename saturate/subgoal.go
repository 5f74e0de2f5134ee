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
// put as a claim of its own, a subgoal: any two sets that lie in such rows, which agree in such atoms, are equal.
// If a search proves that, the proof serves each time, under a renaming.

// subgoals has the subgoals met so far, by a text that describes them.
type subgoals map[string]*subgoal

type subgoal struct {
	rows    []delta0.Term // its variables, once it has been searched
	proof   *calculus.Step
	retry   work.Steps // a search for it needs a budget above this
	pending bool       // it is being searched
}

// A setting is where the two sets of a ≢ lie on the branch.
type setting struct {
	sides []slot
	rows  []element // those that hold either set, at any depth, each after the one that holds it
	equal [][2]slot // the atoms of the rows that equal an earlier one, or an atom of the claim
}

// A reuse closes a branch with the proof of a subgoal.
type reuse struct {
	setting
	subgoal   *subgoal
	equations *clash // those behind the equal atoms
}

// closesBySubgoal reports whether f is a ≢ that the proof of a subgoal refutes, and if so makes that the conflict.
func (s *search) closesBySubgoal(f fact) bool {
	if s.kind(f) != delta0.NotEquiv || s.spent() < subgoalStart && s.subgoals == nil || slices.Contains(s.goals, f) {
		return false
	}
	at := s.settingOf(f)
	if len(at.rows) == 0 {
		return false
	}
	text := s.describeSetting(at)
	g := s.subgoals[text]
	if g == nil {
		if s.subgoals == nil {
			s.subgoals = subgoals{}
		}
		s.subgoals[text] = &subgoal{}
		return false
	}
	if g.proof == nil {
		s.attempt(g, at)
	}
	if g.proof == nil {
		return false
	}
	var from, to []slot
	for _, pair := range at.equal {
		from, to = append(from, pair[0]), append(to, pair[1])
	}
	equations := s.clash(none, none, from, to)
	l := &lemma{facts: append(equations.facts, f), reuse: &reuse{at, g, equations.clash}}
	for _, e := range at.rows {
		l.facts = append(l.facts, s.elements[e].member)
	}
	for h := range g.proof.Left.All() {
		l.facts = append(l.facts, s.given(h))
	}
	s.conflict = l
	return true
}

func (s *search) settingOf(f fact) setting {
	at := setting{sides: slices.Clone(s.args(f))}
	for _, a := range at.sides {
		start := len(at.rows)
		for e := s.slots[a].element; e != none && !slices.Contains(at.rows, e); e = s.slots[s.elements[e].set].element {
			at.rows = append(at.rows, e)
		}
		slices.Reverse(at.rows[start:])
	}
	first := map[slot]slot{} // by class
	for _, e := range at.rows {
		info := &s.elements[e]
		s.meter.Charge(work.Steps(4 * info.width))
		for a := info.first; a < info.first+slot(info.width); a++ {
			switch c := s.classOf(a); {
			case c.contents != nil:
			case s.slots[c.oldest].element == none:
				at.equal = append(at.equal, [2]slot{c.oldest, a})
			case first[s.rep[a]] != none:
				at.equal = append(at.equal, [2]slot{first[s.rep[a]], a})
			default:
				first[s.rep[a]] = a
			}
		}
	}
	return at
}

// locate returns the position among the rows of the one that has a, and which leaf that is. For a term of the claim it returns -1.
func (s *search) locate(at setting, a slot) (row, leaf int) {
	e := s.slots[a].element
	return slices.Index(at.rows, e), int(a - s.elements[e].first)
}

// describeSetting returns a text that is the same for settings that differ only in their elements.
func (s *search) describeSetting(at setting) string {
	text := binary.AppendUvarint(nil, uint64(len(at.rows)))
	slots := slices.Clone(at.sides)
	for _, e := range at.rows {
		slots = append(slots, s.elements[e].set)
	}
	for _, pair := range at.equal {
		slots = append(slots, pair[:]...)
	}
	for _, a := range slots {
		row, leaf := s.locate(at, a)
		if row < 0 {
			leaf = int(s.slots[a].term)
		}
		text = binary.AppendVarint(binary.AppendVarint(text, int64(row)), int64(leaf))
	}
	return string(text)
}

// attempt searches for a proof of g, unless that has cost too much already.
func (s *search) attempt(g *subgoal, at setting) {
	start := s.meter.Spent()
	budget := subgoalBudget + s.spent()
	if g.pending || budget <= g.retry || s.wasted*wastedShare > s.spent() {
		return
	}
	g.rows = nil
	term := func(a slot) delta0.Term {
		row, leaf := s.locate(at, a)
		if row < 0 {
			return s.slots[a].term
		}
		return s.store.Leaves(nil, g.rows[row])[leaf]
	}
	claim := calculus.Sequent{Left: s.hypotheses}
	for _, e := range at.rows {
		set := term(s.elements[e].set)
		row := s.store.NewVar("row", s.store.Type(set).Elem)
		g.rows, claim.Members = append(g.rows, row), claim.Members.With(s.store.Member(row, set))
	}
	claim.Right = idset.Of(s.store.Same(term(at.sides[0]), term(at.sides[1])))
	for _, pair := range at.equal {
		claim.Right = claim.Right.With(s.store.Same(term(pair[0]), term(pair[1])).Not())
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
		if s.store.TermKind(v) != delta0.Variable || slices.ContainsFunc(leaves, func(t delta0.Term) bool { return s.named[t] != none }) {
			work.Stop(fmt.Errorf("the search cannot start from the membership of %s in %s", s.store.TermString(v), s.store.TermString(set)))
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
	renamings := make([]calculus.Renaming, len(r.rows))
	for i, e := range r.rows {
		renamings[i] = calculus.Renaming{From: r.subgoal.rows[i], To: w.terms(e)[0]}
	}
	proof, k := w.build.Rename(renamings, r.subgoal.proof), w.congruence(r.equations)
	for f := range proof.Left.All() {
		proof = w.build.NotRight(f.Not(), proof)
	}
	for _, pair := range r.equal {
		w.meter.Charge(40)
		t, u := w.term(pair[0]), w.term(pair[1])
		equality := w.store.Same(t, u)
		proof = k.equate(equality, k.chain(t, u), w.build.NotLeft(equality, proof))
	}
	return proof
}
