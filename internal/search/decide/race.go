package decide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"golang.org/x/sync/errgroup"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/search/fold"
	"github.com/nrcprove/nrcprove/internal/search/refute"
	"github.com/nrcprove/nrcprove/saturate"
)

const (
	// headStart is how long the proof search runs alone. Most proofs end sooner, and never pay for a second thread.
	headStart work.Steps = 8000
	// The bounded search's counterexamples are smaller, so it may take this many times the proof search's steps.
	handicap = 2
	// A countermodel of more than smallModel rows is slow to shrink and stays large.
	// The bounded search gets steps for each row.
	smallModel             = 8
	stepsPerRow work.Steps = 1000
)

// finding is what a search found, still unchecked.
type finding struct {
	proof             *calculus.Step
	candidate         refute.Candidate
	rounds, instances int
	steps             work.Steps
	bulk              work.Steps // what it is worth spending to find a smaller candidate
}

// allowance is how many steps the bounded search may take, to beat this finding of the proof search.
func (f finding) allowance() work.Steps { return max(handicap*(f.steps-headStart), f.bulk) }

// search returns a proof, a candidate, or the error that stopped it.
type search func(*work.Meter) (finding, error)

func (q question) prove(meter *work.Meter) (finding, error) {
	var options saturate.Options
	if q.star != nil {
		options.Primed, options.OtherWay = q.star.Primed,
			func() (*calculus.Step, error) { return fold.Prove(meter, q.star) }
	}
	result, err := saturate.SearchWith(meter, q.store, q.needed, options)
	found := finding{proof: result.Proof, rounds: result.Rounds, instances: result.Instances}
	if err == nil && result.Proof == nil {
		found.candidate = q.read(result.Model)
		if rows := found.candidate.Rows(); rows > smallModel {
			found.bulk = stepsPerRow * work.Steps(rows)
		}
	}
	return found, err
}

func (q question) refute(meter *work.Meter) (finding, error) {
	candidate, err := q.finite.Search(meter)
	return finding{candidate: candidate}, err
}

// errPanic marks a search that crashed.
var errPanic = errors.New("a search failed")

// run counts the search's steps, and turns its panic into an error.
func (s search) run(meter *work.Meter) (found finding, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%w: %v\n%s", errPanic, r, debug.Stack())
		}
		found.steps = meter.Spent()
	}()
	return s(meter)
}

// race runs first on this goroutine and, after the head start, second on another. Only first can find
// a proof. A search that finds a candidate lets the other run only for as long as that could still win.
func race(ctx context.Context, budget work.Steps, first, second search) (finding, error) {
	group, ctx := errgroup.WithContext(ctx)
	firstMeter, secondMeter := work.NewMeter(ctx, budget), work.NewMeter(ctx, budget)
	var late finding
	lateErr, started := work.ErrSpent, false
	runSecond := func() error {
		late, lateErr = second.run(secondMeter)
		if lateErr == nil {
			firstMeter.SetLimit(min(budget, headStart+late.steps/handicap+1))
		} else if errors.Is(lateErr, errPanic) {
			return lateErr
		}
		return nil
	}
	firstMeter.Alarm(headStart, func() {
		started = true
		group.Go(runSecond)
	})

	early, err := first.run(firstMeter)
	allowance := budget
	if early.proof != nil || errors.Is(err, errPanic) {
		allowance = 0
	} else if err == nil {
		allowance = min(budget, early.allowance())
	}
	secondMeter.SetLimit(allowance)
	var crash error
	if !started && allowance > 0 {
		crash = runSecond()
	}
	crash = cmp.Or(group.Wait(), crash)
	if crash != nil {
		return early, crash
	}
	if lateErr == nil && late.steps <= allowance {
		return late, nil
	}
	return early, err
}
