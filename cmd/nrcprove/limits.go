package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/limit/memory"
	"github.com/nrcprove/nrcprove/prover"
)

// timeout is the value of --timeout. Zero is no limit.
type timeout time.Duration

const (
	defaultTimeout = timeout(10 * time.Second)
	defaultMemory  = 4 * memory.GiB
)

func (t *timeout) String() string { return time.Duration(*t).String() }
func (t *timeout) Type() string   { return "duration" }

func (t *timeout) Set(text string) error {
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return errors.New("want a time such as 500ms, 10s or 2m, or 0 for no limit")
	}
	*t = timeout(d)
	return nil
}

// startClock begins a run's time.
func (c *console) startClock(ctx context.Context, limit timeout) (context.Context, context.CancelFunc) {
	if c.withoutSAT {
		ctx = prover.WithoutSAT(ctx)
	}
	switch {
	case limit == 0:
		return context.WithCancel(ctx)
	case c.serving:
		return context.WithTimeout(ctx, time.Duration(limit))
	}
	return memory.WithTimeout(ctx, time.Duration(limit))
}

// less returns what remains of a limit.
func (t timeout) less(spent time.Duration) timeout {
	if t == 0 {
		return 0
	}
	return max(t-timeout(spent), 1)
}

// addLimits gives cmd the flags --timeout, whose default is in limit, --memory and --no-sat.
func (c *console) addLimits(cmd *cobra.Command, limit *timeout, usage string) {
	c.guard.Limit = defaultMemory
	cmd.Flags().Var(limit, "timeout", usage)
	cmd.Flags().Var(&c.guard.Limit, "memory", "memory for the whole process, such as 512MiB; 0 is no limit")
	cmd.Flags().BoolVar(&c.withoutSAT, "no-sat", false,
		"search for proofs without the SAT solver, to measure what it gains")
}
