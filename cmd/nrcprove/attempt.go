package main

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/rs/zerolog"

	"github.com/nrcprove/nrcprove/internal/limit/memory"
	"github.com/nrcprove/nrcprove/prover"
)

// grace is how long a run has to give its own answer, once its context has ended.
const grace = 70 * time.Millisecond

// outcome is the result of a run, or the answer that says why it has none.
type outcome[T any] struct {
	result  T
	failure *prover.Answer
}

// attempt runs do within the limits. At the memory limit do may be run again, so it must not read a stream.
//
// Every stage watches its context, but some calls cannot, such as one to the SQL parser. A run that is in one
// at the end of the grace is left to stop by itself, and the failure is returned on time.
func attempt[T any](
	ctx context.Context, c *console, problem string, limit timeout, do func(context.Context) (T, error),
) outcome[T] {
	start, done, ended := time.Now(), make(chan outcome[T], 1), make(chan context.Context, 1)
	fail := func(ctx context.Context, err error) outcome[T] {
		return outcome[T]{failure: unanswered(ctx, problem, start, err)}
	}
	go func() {
		var last outcome[T]
		c.guard.Do(ctx, func(ctx context.Context) {
			ctx, cancel := c.startClock(ctx, limit)
			defer cancel()
			defer context.AfterFunc(ctx, func() {
				if !errors.Is(context.Cause(ctx), memory.ErrCrowded) {
					select {
					case ended <- ctx:
					default:
					}
				}
			})()
			result, err := surviving(ctx, do)
			last = (outcome[T]{result: result})
			if err != nil {
				last = fail(ctx, err)
			}
		})
		done <- last
	}()
	select {
	case last := <-done:
		return last
	case ctx = <-ended:
	}
	wait := grace
	if deadline, ok := ctx.Deadline(); ok {
		wait = max(min(wait, time.Until(deadline)+grace), grace/10) // the deadline may have been noticed late
	}
	select {
	case last := <-done:
		return last
	case <-time.After(wait):
		return fail(ctx, context.Cause(ctx))
	}
}

// surviving makes a panic an error.
func surviving[T any](ctx context.Context, do func(context.Context) (T, error)) (_ T, err error) {
	defer func() {
		if r := recover(); r != nil {
			zerolog.Ctx(ctx).Error().Msgf("panic: %v\n%s", r, debug.Stack())
			err = fmt.Errorf("panic: %v", r)
		}
	}()
	return do(ctx)
}

// unanswered is [prover.Unanswered] with the time that was spent.
func unanswered(ctx context.Context, problem string, start time.Time, err error) *prover.Answer {
	a := prover.Unanswered(ctx, problem, err)
	a.Stats.Total = prover.Milliseconds(time.Since(start).Microseconds()) / 1000
	return &a
}
