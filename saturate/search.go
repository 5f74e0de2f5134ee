package saturate

import (
	"cmp"
	"context"
	"errors"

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
	return SearchWith(meter, store, claim, Options{})
}

// Options adjust a search.
type Options struct {
	// Primed is for a claim about two copies of a problem. It takes each variable that only the first has to its
	// counterpart in the second. No cut of the proof will mix the two, so a rewriting can be extracted from it.
	Primed map[delta0.Term]delta0.Term
	// NoCuts does without the SAT solver, so that the search makes no cut.
	NoCuts bool
	// Budget, if it is not zero, ends the search with ErrGaveUp after about that many steps.
	Budget work.Steps
	// OtherWay is called once, if the search takes long. Any proof or error that it returns is the result.
	OtherWay func() (*calculus.Step, error)
}

// ErrGaveUp says that a search has spent the budget of its Options, though its meter may go on.
var ErrGaveUp = errors.New("the search has spent its budget")

// SearchWith is Search with options.
func SearchWith(meter *work.Meter, store *delta0.Store, claim calculus.Sequent, options Options) (Result, error) {
	t := &task{
		primed: options.Primed, hypotheses: claim.Left,
		usesSAT: !options.NoCuts && meter.Context().Value(withoutSAT{}) == nil,
	}
	return t.search(meter, store, claim, options)
}

type withoutSAT struct{}

// WithoutSAT returns a context under which no search uses the SAT solver. It serves to measure what the solver gains.
func WithoutSAT(ctx context.Context) context.Context {
	return context.WithValue(ctx, withoutSAT{}, true)
}

// A task is what a search shares with the searches that it starts for subgoals.
type task struct {
	primed     map[delta0.Term]delta0.Term
	hypotheses calculus.Formulas
	usesSAT    bool
	subgoals   subgoals
	made       int // how many variables the proof has been given
}

func (t *task) search(meter *work.Meter, store *delta0.Store, claim calculus.Sequent, options Options) (Result, error) {
	s := newSearch(meter, store)
	s.task, s.start, s.budget, s.otherWay = t, meter.Spent(), cmp.Or(options.Budget, work.Unlimited), options.OtherWay
	defer store.Heed(meter)()
	err := work.Run(func() { s.run(claim) })
	if s.result.Proof != nil {
		err = nil
	}
	return s.result, err
}

func (s *search) spent() work.Steps { return s.meter.Spent() - s.start }

// heedOptions ends the search if its budget is spent, and tries the caller's other way when that is due.
func (s *search) heedOptions() {
	if s.spent() > s.budget {
		work.Stop(ErrGaveUp)
	}
	if otherWay := s.otherWay; otherWay != nil && s.spent() > otherWayAfter {
		proof, err := otherWay()
		s.otherWay, s.result.Proof = nil, proof
		if proof != nil || err != nil {
			work.Stop(cmp.Or(err, ErrGaveUp))
		}
	}
}

type search struct {
	*task
	shapeTable
	evaluator
	result     Result
	explicit   bool   // see explicitRound
	guide      *guide // the latest, or nil
	patience   int    // how many conflicts pass before there is a new guide
	guided     bool   // the guide's stem is on the branch, and the round follows it
	goals      []fact // the negated right of the claim
	novelty    novelty
	demand     demand
	bump       float32    // what a conflict adds to an activity
	expansions int        // since the last fair step
	leastAge   int32      // of what is assumed now
	start      work.Steps // on the meter
	budget     work.Steps
	otherWay   func() (*calculus.Step, error)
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
		fairPlace: 1, bump: 1, patience: firstPatience,
	}
	s.shapeTable = newShapeTable(meter, store, s.nameSlot)
	s.newSlot(slotInfo{}, false)
	return s
}
