package saturate

import (
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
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
	defer store.Heed(meter)()
	err := work.Run(func() { s.run(claim) })
	return s.result, err
}

type search struct {
	shapeTable
	evaluator
	result     Result
	explicit   bool // see explicitRound
	guide      guide
	novelty    novelty
	bump       float32 // what a conflict adds to an activity
	expansions int     // since the last fair step
	leastAge   int32   // of what is assumed now

	// What every branch shares.
	slots     []slotInfo
	named     map[delta0.Term]slot
	elements  []elementInfo
	facts     []factInfo
	arguments []slot
	buckets   []fact // open addressing over facts
	formulaOf map[fact]delta0.Formula
	waiting   []waitList
	meetings  map[slot]*meeting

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

	// The way back.
	levels       []level
	undos        []undo
	mergers      []merger
	savedWatches [][]watch
}

func newSearch(meter *work.Meter, store *delta0.Store) *search {
	s := &search{
		named:     map[delta0.Term]slot{},
		elements:  make([]elementInfo, 1),
		facts:     make([]factInfo, 1),
		buckets:   make([]fact, 512),
		formulaOf: map[fact]delta0.Formula{},
		waiting:   make([]waitList, 1),
		trail:     make([]entry, 1),
		fairPlace: 1, bump: 1,
	}
	s.shapeTable = newShapeTable(meter, store, s.nameSlot)
	s.newSlot(slotInfo{}, false)
	return s
}
