package saturate

import (
	"context"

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

// Search looks for a proof of claim, or for a countermodel. The error is the meter's.
//
// A membership of the claim must be the only one of a variable, which is newer than that of its set.
// If the claim has any, a Model only tells that there is no proof.
func Search(meter *work.Meter, store *delta0.Store, claim calculus.Sequent) (Result, error) {
	return SearchCopies(meter, store, claim, nil)
}

// SearchCopies is Search for a claim about two copies of a problem. The map takes each variable that only the first copy
// has to its counterpart in the second. No cut of the proof mixes the two, so a rewriting can be extracted from it.
func SearchCopies(meter *work.Meter, store *delta0.Store, claim calculus.Sequent, primed map[delta0.Term]delta0.Term) (Result, error) {
	t := &task{primed: primed, hypotheses: claim.Left, usesSAT: meter.Context().Value(withoutSAT{}) == nil}
	return t.search(meter, store, claim)
}

// SearchWithoutCuts is Search with no use of the SAT solver.
func SearchWithoutCuts(meter *work.Meter, store *delta0.Store, claim calculus.Sequent) (Result, error) {
	return (&task{hypotheses: claim.Left}).search(meter, store, claim)
}

type withoutSAT struct{}

// WithoutSAT returns a context under which searches do not use the SAT solver, so that their proofs have no cuts.
func WithoutSAT(ctx context.Context) context.Context {
	return context.WithValue(ctx, withoutSAT{}, true)
}

// A task is what a search shares with the searches that it starts for subgoals.
type task struct {
	primed     map[delta0.Term]delta0.Term
	hypotheses calculus.Formulas
	usesSAT    bool
	subgoals   subgoals
}

func (t *task) search(meter *work.Meter, store *delta0.Store, claim calculus.Sequent) (Result, error) {
	s := newSearch(meter, store)
	s.task = t
	defer store.Heed(meter)()
	err := work.Run(func() { s.run(claim) })
	return s.result, err
}

type search struct {
	*task
	shapeTable
	evaluator
	result     Result
	explicit   bool   // see explicitRound
	guide      *guide // the latest, or nil
	guided     bool   // the guide's stem is on the branch, and the round follows it
	goals      []fact // the negated right of the claim
	novelty    novelty
	bump       float32    // what a conflict adds to an activity
	expansions int        // since the last fair step
	leastAge   int32      // of what is assumed now
	wasted     work.Steps // on subgoals that were not proved

	// What every branch shares.
	slots     []slotInfo
	named     map[delta0.Term]slot
	elements  []elementInfo
	facts     []factInfo
	arguments []slot
	buckets   []fact // open addressing over facts
	formulaOf map[fact]delta0.Formula
	waiting   []waitList
	variables map[element][]delta0.Term // an element's variable, and then its leaves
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
		variables: map[element][]delta0.Term{},
		waiting:   make([]waitList, 1),
		trail:     make([]entry, 1),
		fairPlace: 1, bump: 1,
	}
	s.shapeTable = newShapeTable(meter, store, s.nameSlot)
	s.newSlot(slotInfo{}, false)
	return s
}
