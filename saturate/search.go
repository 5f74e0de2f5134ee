package saturate

import (
	"github.com/nrcprove/nrcprove/internal/calculus"
	"github.com/nrcprove/nrcprove/internal/delta0"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/work"
)

// Result is what a search found. Unless the meter stopped it, one of Proof and Model is set.
type Result struct {
	// Proof is in the higher-level calculus. It has not been checked.
	Proof *calculus.Step
	// Model makes the claim false. It has not been confirmed. A variable that it lacks may have any value.
	Model map[delta0.Term]nrc.Value
	// Rounds counts the branches grown from the root, and Instances the instances of a ∀ on them.
	Rounds, Instances int
}

// Search looks for a proof of claim, which has no memberships, or for a countermodel.
// The error is the meter's.
func Search(meter *work.Meter, store *delta0.Store, claim calculus.Sequent) (Result, error) {
	s := newSearch(meter, store)
	err := work.Run(func() { s.run(claim) })
	return s.result, err
}

type search struct {
	shapeTable
	evaluator
	strategy
	result Result

	// What every branch shares.
	slots     []slotInfo
	named     map[delta0.Term]slot
	elements  []elementInfo
	facts     []factInfo
	arguments []slot
	buckets   []fact // open addressing over facts
	formulaOf map[fact]delta0.Formula
	waiting   [][]*lemma

	// The branch.
	trail     []entry
	forcings  []forcing
	conflict  *lemma
	rep       []slot
	classes   []class
	merges    int64 // grows whenever the classes change
	duties    []duty
	woken     queue
	stale     bool // a set of the sequent was merged, which no key's watch tells
	agenda    []queue
	soonest   int32 // no earlier queue of the agenda has a duty
	splits    []dutyID
	fairPlace int32
	values    []truth

	// The way back.
	levels       []level
	undos        []undo
	mergers      []merger
	savedWatches [][]watch
}

func newSearch(meter *work.Meter, store *delta0.Store) *search {
	s := &search{
		shapeTable: newShapeTable(meter, store),
		named:      map[delta0.Term]slot{},
		elements:   make([]elementInfo, 1),
		facts:      make([]factInfo, 1),
		buckets:    make([]fact, 512),
		formulaOf:  map[fact]delta0.Formula{},
		waiting:    make([][]*lemma, 1),
		trail:      make([]entry, 1),
		fairPlace:  1,
	}
	s.newSlot(slotInfo{}, false)
	return s
}

func (s *search) run(claim calculus.Sequent) {
	s.strategy = strategy{inner: 0, outer: 3, split: 3, goalFirst: true}
	s.result.Rounds++
	s.open(none)
	for f := range claim.Right.All() {
		s.assume(entry{fact: s.given(f.Not()), goal: true})
	}
	for f := range claim.Left.All() {
		s.assume(entry{fact: s.given(f)})
	}
	for taken := 1; ; taken++ {
		for s.propagate(); s.conflict != nil; s.propagate() {
			split, root := s.backtrack()
			if root != nil {
				s.result.Proof = s.write(claim, root)
				return
			}
			s.branch(split, s.survey(split, true))
		}
		if taken%fairShare == 0 {
			s.fairStep()
			continue
		}
		d, ok := s.take()
		if !ok {
			s.result.Model = s.model()
			return
		}
		s.expand(d)
	}
}
