package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

// timeout is the value of --timeout. Zero is no limit.
type timeout time.Duration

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

// start begins the clock.
func (t timeout) start(ctx context.Context) (context.Context, context.CancelFunc) {
	if t == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(t))
}

// targetFlags are the flags of a command that gives an answer for each target.
type targetFlags struct {
	format
	timeout timeout
	targets []string
}

func (f *targetFlags) addTo(cmd *cobra.Command) {
	f.timeout = timeout(10 * time.Second)
	cmd.Flags().BoolVar(&f.json, "json", false, "print one line of JSON for each target")
	cmd.Flags().Var(&f.timeout, "timeout", "time for each target; 0 is no limit")
	cmd.Flags().StringArrayVar(&f.targets, "target", nil, "answer for this query or output only; may be repeated")
}

// files accepts from one to most problem files.
func files(most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 || len(args) > most {
			return fmt.Errorf("got %d files; usage: %s", len(args), cmd.UseLine())
		}
		return nil
	}
}

// question asks something about one target.
type question func(p *prover.Problem, ctx context.Context, target string) prover.Answer

// answerFiles reports an answer for each target of each file. Only a failure to print stops it.
func (c *console) answerFiles(ctx context.Context, paths []string, f targetFlags, ask question) error {
	f.nameFiles = len(paths) > 1
	for _, path := range paths {
		if err := c.answerFile(ctx, path, f, ask); err != nil {
			return err
		}
	}
	return nil
}

// answerFile charges the time to read the file to its first target.
func (c *console) answerFile(ctx context.Context, path string, f targetFlags, ask question) error {
	timed, cancel := f.timeout.start(ctx)
	defer func() { cancel() }()
	p, err := c.load(timed, path)
	targets := f.targets
	if err == nil && len(targets) == 0 {
		if targets = p.Targets(); len(targets) == 0 {
			err = &prover.Error{File: path, Message: "the problem has no query or output; in SQL, end it with a SELECT or give --query"}
		}
	}
	if err != nil {
		return c.report(prover.Unanswered(timed, path, err), f.format)
	}
	for i, target := range targets {
		if i > 0 {
			cancel()
			timed, cancel = f.timeout.start(ctx)
		}
		if err := c.report(ask(p, timed, target), f.format); err != nil {
			return err
		}
	}
	return nil
}
