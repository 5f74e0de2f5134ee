package refute

import (
	"context"
	"errors"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc/confirm"
)

// directBudget, some tens of milliseconds, is what confirming a candidate may cost before it is shrunk instead.
const directBudget work.Steps = 2_000_000

// Counterexample is a confirmed one, with the question that it answers. The zero Counterexample is not one.
type Counterexample struct {
	confirm.Counterexample
	question *Question
	shrunk   bool
}

// Confirm has a candidate confirmed. If it is too large for the naive evaluator, it is shrunk first.
// The error wraps [confirm.ErrRejected], or is the meter's.
func (q *Question) Confirm(meter *work.Meter, candidate Candidate) (Counterexample, error) {
	if len(candidate) != q.sides() {
		return Counterexample{},
			fmt.Errorf("%w: it has %d instances, not %d", confirm.ErrRejected, len(candidate), q.sides())
	}
	direct := work.NewMeter(meter.Context(), directBudget)
	confirmed, err := q.confirm(direct, candidate)
	if stopped := meter.Spend(direct.Spent()); stopped != nil {
		return Counterexample{}, stopped
	}
	if !errors.Is(err, work.ErrSpent) {
		return Counterexample{confirmed, q, false}, err
	}
	large, err := q.screen(meter, candidate)
	if errors.Is(err, errScreened) {
		err = confirm.ErrRejected
	}
	if err != nil {
		return Counterexample{}, err
	}
	confirmed, err = q.confirm(meter, large.shrink(meter.Context()).candidate())
	return Counterexample{confirmed, q, true}, err
}

func (q *Question) confirm(meter *work.Meter, candidate Candidate) (confirm.Counterexample, error) {
	if q.target == nil {
		return confirm.Refutation(meter, q.problem, q.claim, candidate[0])
	}
	return confirm.Pair(meter, q.problem, q.target, candidate[0], candidate[1])
}

// Shrink returns a counterexample from which no row, at any depth, can be dropped, nor one from each
// instance at once; in which no two atoms can be merged; and whose atoms are 'a', 'b', … and the
// problem's constants. If a budget ends first, it returns the best so far, and if ctx does, c itself.
func (c Counterexample) Shrink(ctx context.Context) Counterexample {
	if c.shrunk {
		return c
	}
	q, meter := c.question, work.NewMeter(ctx, shrinkBudget)
	j, err := newJudge(meter, q)
	if err != nil {
		return c
	}
	small := screened{j, [2]legal{{c.Left()}, {c.Right()}}}.shrink(ctx)
	confirmed, err := q.confirm(meter, small.candidate())
	if err != nil {
		return c
	}
	return Counterexample{confirmed, q, true}
}
