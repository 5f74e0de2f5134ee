// Package settle shares the work on an SQL question among the searches for a rewriting and for a counterexample.
// It is not trusted: what it returns was made by package certify or by package confirm.
//
// The work goes in rounds. In each, every search gets a budget of counted steps, several times its last one,
// so the same question always gets the same answer, and an easy one gets it at once.
package settle

import (
	"context"
	"errors"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/abstract"
	"github.com/nrcprove/nrcprove/internal/sql/bag"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/collide"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/sql/match"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/print"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Round counts the rounds, from 0.
type Round int

// The budgets of the first round. A million steps take some tens of milliseconds.
const (
	guessSteps      work.Steps = 8_000_000 // to make guesses
	certifySteps    work.Steps = 8_000_000 // to read and to prove one
	obligationSteps work.Steps = 300_000   // for one of its obligations; most take a hundredth of that
	abstractSteps   work.Steps = 4_000_000
	collideSteps    work.Steps = 1_000_000
	guesses                    = 6 // that are tried
	weakerGuesses              = 3 // that are tried after one has been proved, but not exact
	growth                     = 5
	lastGrowth      Round      = 12 // after which the budgets would overflow
)

// hopefulDatabases is how many databases a search that has met an obstacle tries, before its budget stops growing.
// Most counterexamples are among the first hundred.
const hopefulDatabases = 5000

// Scale returns the budget of this round, given that of the first.
func (r Round) Scale(first work.Steps) work.Steps {
	for range min(r, lastGrowth) {
		first *= growth
	}
	return first
}

// Search is the state of the work on one question.
// The errors of its methods are the context's cause, or faults in this program.
type Search struct {
	// Certificate is the best rewriting so far, or nil.
	Certificate *certify.Certificate
	// Pair is valid once a counterexample is found.
	Pair confirm.Pair
	// Obstacle says what kept a likely answer from being proved or confirmed, or is nil.
	Obstacle error
	// Readers, if set, is an index of the visible relations. The first guesses then use only those near the target.
	Readers *catalog.Readers

	ctx      context.Context
	question *catalog.Question
	collider *collide.Searcher
	flaw     error            // see Suspect
	tried    map[string]Round // for each text, the round after the last in which it was tried
}

// New returns a search that has not begun.
func New(ctx context.Context, q *catalog.Question) *Search {
	return &Search{ctx: ctx, question: q, tried: map[string]Round{}}
}

// Exact reports whether an exact rewriting has been found.
func (s *Search) Exact() bool { return s.Certificate != nil && s.Certificate.Exact() }

// Guess tries the rewritings that package match suggests, until one is exact.
func (s *Search) Guess(round Round) error {
	left := int(round.Scale(guesses))
	q := *s.question
	if round == 0 && s.Readers != nil {
		q.Visible = s.Readers.Near(q.Target.Query)
	}
	for candidate := range match.Candidates(work.NewMeter(s.ctx, round.Scale(guessSteps)), &q) {
		if err := s.Try(round, s.text(candidate)); err != nil {
			return err
		}
		if s.Certificate != nil {
			left = min(left, weakerGuesses+1)
		}
		left--
		if s.Exact() || left == 0 {
			return nil
		}
	}
	return context.Cause(s.ctx)
}

// Try tries to certify the text of a rewriting.
func (s *Search) Try(round Round, text string) error {
	if s.tried[text] > round {
		return nil
	}
	s.tried[text] = round + 1
	meter := work.NewMeter(s.ctx, round.Scale(certifySteps))
	rewriting, err := certify.Read(meter, s.question, "rewriting", text)
	if err != nil { // a guess need not even be valid
		return context.Cause(s.ctx)
	}
	c, err := rewriting.Best(meter, equal.Search(round.Scale(obligationSteps)))
	if err == nil && (s.Certificate == nil || better(c, s.Certificate)) {
		s.Certificate = c
	}
	return s.passOver(err)
}

func better(a, b *certify.Certificate) bool {
	return !b.Exact() && (a.Exact() || !a.Regroups() && (b.Regroups() || a.Sameness() > b.Sameness()))
}

// TryVariants is Try for a rewriting that may be right only as a set. It also tries ways to make it exact.
func (s *Search) TryVariants(round Round, q *plan.Query) error {
	for _, variant := range variants(q, s.question.Target.Query) {
		if err := s.Try(round, s.text(variant)); err != nil || s.Exact() {
			return err
		}
	}
	return nil
}

// Abstract runs the paper's pipeline with functions and order made abstract, and tries the rewritings and the
// databases that it suggests.
func (s *Search) Abstract(round Round) error {
	for finding := range abstract.Find(work.NewMeter(s.ctx, round.Scale(abstractSteps)), s.question) {
		var err error
		if finding.Rewriting != nil {
			err = s.TryVariants(round, finding.Rewriting)
		} else if s.Certificate == nil {
			err = s.Refute(0, [2]value.Database(finding.Seeds))
		}
		if err != nil || s.Exact() || s.Pair.Valid() {
			return err
		}
	}
	return context.Cause(s.ctx)
}

// Refute looks for a counterexample, first among some seeds.
// One whose views agree only as sets is taken if nothing better turns up in this round.
func (s *Search) Refute(round Round, seeds ...[2]value.Database) error {
	if s.collider == nil {
		s.collider = collide.NewSearcher(s.question)
	}
	for _, seed := range seeds {
		s.noteFlaw(seed)
	}
	if s.Obstacle != nil && s.collider.Tried() >= hopefulDatabases {
		round = 0
	}
	var err error
	s.Pair, err = s.collider.Run(work.NewMeter(s.ctx, round.Scale(collideSteps)), seeds...)
	if err != nil {
		s.Pair = s.collider.Best()
	}
	if s.Pair.Valid() {
		return nil
	}
	err = s.passOver(err)
	if s.Obstacle == nil && s.flaw != nil && s.collider.Tried() >= hopefulDatabases {
		s.Obstacle = s.flaw
	}
	return err
}

// Suspect notes why a suggested counterexample was of no use.
// That becomes the obstacle if the search goes on in vain, and meets no other.
func (s *Search) Suspect(flaw error) {
	if s.flaw == nil {
		s.flaw = flaw
	}
}

// noteFlaw suspects a view or a constraint that raises an error on a seed, or a broken constraint that
// no proof may assume.
func (s *Search) noteFlaw(seed [2]value.Database) {
	if s.Obstacle != nil {
		return
	}
	_, err := confirm.Counterexample(work.NewMeter(s.ctx, collideSteps), s.question, seed[0], seed[1])
	fault, ok := errors.AsType[*run.Fault](err)
	if !ok || !errors.Is(err, confirm.ErrRejected) || fault.Relation == nil {
		return
	}
	k := fault.Constraint
	if k == nil && fault.Relation.Query != nil || k != nil && (k.Doubtful || !errors.Is(fault, run.ErrBroken)) {
		s.Suspect(&confirm.Obstacle{What: fault.What, Place: fault.Place, Relation: fault.Relation, Err: fault.Err})
	}
}

// passOver drops an error that only says that a search has not succeeded, and notes any obstacle in it.
func (s *Search) passOver(err error) error {
	obstacle, err := setback(s.ctx, err)
	if obstacle != nil && s.Obstacle == nil {
		s.Obstacle = obstacle
	}
	return err
}

// setback sorts the error of a search into what was in its way, and what must end the run.
func setback(ctx context.Context, err error) (obstacle, fatal error) {
	if o, ok := errors.AsType[*confirm.Obstacle](err); ok {
		obstacle = o
	} else if u, ok := errors.AsType[bag.Unsupported](err); ok {
		obstacle = u
	}
	if err == nil {
		return nil, nil
	}
	if obstacle != nil || errors.Is(err, work.ErrSpent) || errors.Is(err, equal.ErrNoProof) || ctx.Err() != nil {
		return obstacle, context.Cause(ctx)
	}
	return nil, err
}

func (s *Search) text(q *plan.Query) string {
	return print.Printer{Scope: s.question.Catalog.Scope}.Query(q)
}
