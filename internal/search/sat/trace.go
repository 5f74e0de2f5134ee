package sat

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/grow"
)

// Inference is one clause of a refutation.
type Inference struct {
	// Lits is the clause.
	Lits []Lit
	// Given counts the clauses that were added before this one. It means something only if there is no Chain.
	Given int
	// Chain derives the clause by unit propagation. Take Lits to be false. Then the clause of each
	// link in turn has only its Forces left, until that of the last link has nothing left.
	Chain []Link
}

// Link is one clause of a chain.
type Link struct {
	Clause ClauseID
	Forces Lit // zero in the last link
}

// ClauseID is the position of a clause in a refutation.
type ClauseID int32

// A trace has every clause that a solver was given or has derived, deleted ones too.
type trace struct {
	all     []Inference
	given   int
	pairs   map[[2]Lit]ClauseID // the clauses of two literals, which have no place in the arena
	units   []ClauseID          // by variable: the clause that gives it its value at level 0
	named   int                 // how much of the trail has its units
	empty   ClauseID
	visited []ClauseID // by variable: 1 + the last clause whose derivation met it
	chain   []Link     // scratch
}

// NewTracing is New for a solver that can give a Refutation. Its memory grows with its work.
func NewTracing() *Solver {
	s := New()
	s.trace = &trace{pairs: map[[2]Lit]ClauseID{}}
	return s
}

// Refutation returns the clauses that lead to the empty one, which is last. The solver
// must be a tracing one, and have found its clauses Unsatisfiable with no assumption.
func (s *Solver) Refutation() []Inference {
	all := s.trace.all[:s.trace.empty+1]
	needed := make([]bool, len(all))
	needed[len(all)-1] = true
	for id, inference := range slices.Backward(all) {
		if needed[id] {
			for _, link := range inference.Chain {
				needed[link.Clause] = true
			}
		}
	}
	var proof []Inference
	moved := make([]ClauseID, len(all))
	for id, inference := range all {
		if !needed[id] {
			continue
		}
		inference.Chain = slices.Clone(inference.Chain)
		for i, link := range inference.Chain {
			inference.Chain[i].Clause = moved[link.Clause]
		}
		moved[id], proof = ClauseID(len(proof)), append(proof, inference)
	}
	return proof
}

func (t *trace) add(inference Inference) ClauseID {
	inference.Lits, inference.Chain = slices.Clone(inference.Lits), slices.Clone(inference.Chain)
	t.all = grow.Push(t.all, inference)
	return ClauseID(len(t.all) - 1)
}

// noteGiven records a clause that is being added.
func (s *Solver) noteGiven(lits []Lit) ClauseID {
	if s.trace == nil {
		return 0
	}
	s.trace.given++
	return s.trace.add(Inference{Lits: lits, Given: s.trace.given - 1})
}

// noteDerived records a clause that follows from another, whose further literals are false on the trail.
func (s *Solver) noteDerived(lits []Lit, from ClauseID) ClauseID {
	t := s.trace
	if t == nil {
		return 0
	}
	s.nameUnits()
	id := s.derive(lits, from)
	switch len(lits) {
	case 0:
		t.empty = id
	case 1:
		t.units[lits[0].Var()] = id
	case 2:
		t.pairs[pairOf(lits[0], lits[1])] = id
	}
	return id
}

// nameUnits gives a clause of its own to each literal that propagation has set at level 0.
func (s *Solver) nameUnits() {
	t := s.trace
	for len(t.units) < len(s.vars) {
		t.units, t.visited = append(t.units, 0), append(t.visited, 0)
	}
	for ; t.named < len(s.trail) && s.vars[s.trail[t.named].Var()].level == 0; t.named++ {
		l := s.trail[t.named]
		if reason := s.vars[l.Var()].reason; reason != noClause {
			t.units[l.Var()] = s.derive([]Lit{l}, s.idOf(reason, l))
		}
	}
}

func (s *Solver) derive(lits []Lit, from ClauseID) ClauseID {
	t := s.trace
	id := t.add(Inference{Lits: lits})
	for _, l := range lits {
		t.visited[l.Var()] = id + 1
	}
	t.chain = t.chain[:0]
	s.falsify(from, id+1)
	if len(t.chain) == 0 {
		return from
	}
	s.ticks += 4 * len(t.chain)
	t.all[id].Chain = slices.Concat(t.chain, []Link{{Clause: from}})
	return id
}

// falsify adds to the chain the reasons why the literals of a clause are false, each after those that it rests on.
func (s *Solver) falsify(id, stamp ClauseID) {
	t := s.trace
	for _, l := range t.all[id].Lits {
		v := l.Var()
		if t.visited[v] == stamp {
			continue
		}
		t.visited[v] = stamp
		reason := t.units[v]
		if s.vars[v].level > 0 {
			reason = s.idOf(s.vars[v].reason, l.Not())
			s.falsify(reason, stamp)
		}
		t.chain = append(t.chain, Link{reason, l.Not()})
	}
}

// idOf returns the place in the trace of a clause that has the literal l.
func (s *Solver) idOf(c clause, l Lit) ClauseID {
	switch {
	case s.trace == nil:
		return 0
	case c&binary != 0:
		return s.trace.pairs[pairOf(l, Lit(c&^binary))]
	}
	return ClauseID(s.arena[c+2])
}

func pairOf(a, b Lit) [2]Lit { return [2]Lit{min(a, b), max(a, b)} }
