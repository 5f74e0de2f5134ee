package sat

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/grow"
)

// Lit is a variable or its negation. The zero Lit is not a literal: it ends a clause.
type Lit uint32

// Not returns the opposite literal.
func (l Lit) Not() Lit { return l ^ 1 }

// IsPos reports whether l is a variable, and not the negation of one.
func (l Lit) IsPos() bool { return l&1 == 0 }

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(l >> 1) }

// Var numbers the variables from 1, in the order in which they were made.
type Var uint32

// Pos returns the literal that says v is true.
func (v Var) Pos() Lit { return Lit(v << 1) }

type truth int8

const (
	isFalse truth = iota - 1
	isOpen
	isTrue
)

// variable is what the search knows of a variable, apart from its value.
type variable struct {
	activity float32
	level    int32
	reason   clause
	heapAt   int32 // its position in the heap plus one, or 0
	phase    bool
	mark     mark
}

// Solver holds clauses, and what it has learnt from them. It is not safe for concurrent use.
type Solver struct {
	values []truth // of each literal
	vars   []variable
	order  order
	clauses

	trail      []Lit
	levels     []int // where each decision level starts on the trail
	propagated int   // how much of the trail has been propagated
	refuted    bool  // the clauses alone are contradictory

	adding  []Lit
	assumed []Lit
	failed  []Lit
	model   []truth

	analysis
	trace      *trace // nil unless it is tracing
	restarts   int
	reductions int
	ticks      int // work that is not yet on the meter
}

// New returns a solver with no variable and no clause.
func New() *Solver { return &Solver{order: order{bump: 1}} }

// Reset forgets every variable and clause, and keeps the memory. It ends any tracing.
func (s *Solver) Reset() {
	*s = Solver{
		values: s.values[:0], vars: s.vars[:0], trail: s.trail[:0], levels: s.levels[:0], model: s.model[:0],
		adding: s.adding[:0], order: order{bump: 1, heap: s.order.heap[:0]},
		clauses: clauses{arena: s.arena[:0], lists: s.lists[:0], watches: s.watches[:0]},
	}
}

// Lit returns the positive literal of a new variable.
func (s *Solver) Lit() Lit {
	for {
		s.vars = append(grow.Room(s.vars, 1), variable{})
		s.values = append(grow.Room(s.values, 2), isOpen, isOpen)
		s.lists = append(grow.Room(s.lists, 2), watchList{}, watchList{})
		if len(s.vars) > 1 { // variable 0 is never used
			return Var(len(s.vars) - 1).Pos()
		}
	}
}

// Add adds a literal to the clause being built. The zero Lit ends the clause.
func (s *Solver) Add(l Lit) {
	if l != 0 {
		s.adding = append(s.adding, l)
		return
	}
	lits := s.adding
	s.adding = s.adding[:0]
	slices.Sort(lits)
	given := s.noteGiven(lits)
	if s.refuted {
		return
	}
	kept := lits[:0]
	var last Lit
	for _, l := range lits {
		if s.values[l] == isTrue || l == last.Not() {
			return
		}
		if s.values[l] == isOpen && l != last {
			kept = append(kept, l)
		}
		last = l
	}
	id := s.noteDerived(kept, given)
	switch len(kept) {
	case 0:
		s.refuted = true
	case 1:
		s.assign(kept[0], noClause)
	default:
		slices.Reverse(kept) // watch the newest variables, which are decided last
		s.attach(kept, 0, id)
	}
}

// Assume makes the literals true for the next Solve only, however that ends.
func (s *Solver) Assume(lits ...Lit) { s.assumed = append(s.assumed, lits...) }

// Value reports whether l is true in the last model found. A newer variable is false.
func (s *Solver) Value(l Lit) bool {
	if int(l) >= len(s.model) {
		return !l.IsPos()
	}
	return s.model[l] == isTrue
}

// Why appends, after an Unsatisfiable result, some of the assumptions that together contradict the clauses.
func (s *Solver) Why(dst []Lit) []Lit { return append(dst, s.failed...) }

func (s *Solver) assign(l Lit, reason clause) {
	s.values[l], s.values[l.Not()] = isTrue, isFalse
	v := &s.vars[l.Var()]
	v.level, v.reason = int32(len(s.levels)), reason
	s.trail = append(s.trail, l)
}

// backtrack undoes every decision level above the given one.
func (s *Solver) backtrack(level int) {
	if len(s.levels) <= level {
		return
	}
	start := s.levels[level]
	for _, l := range s.trail[start:] {
		s.values[l], s.values[l.Not()] = isOpen, isOpen
		s.vars[l.Var()].phase = l.IsPos()
		s.reopen(l.Var())
	}
	s.ticks += len(s.trail) - start
	s.trail, s.levels, s.propagated = s.trail[:start], s.levels[:level], start
}
