package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

// The shapes that several commands share. Each has one clock for the whole run.

type answerFlags struct {
	format
	timeout timeout
}

// answersCommand makes cmd report the answers that ask gives for its files.
func (c *console) answersCommand(cmd *cobra.Command, ask func(context.Context, []string) ([]prover.Answer, error)) (*cobra.Command, *answerFlags) {
	flags := &answerFlags{timeout: timeout(10 * time.Second)}
	cmd.Flags().BoolVar(&flags.json, "json", false, "print one line of JSON for each answer")
	cmd.Flags().Var(&flags.timeout, "timeout", "time limit; 0 is none")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		ctx, cancel := flags.timeout.start(cmd.Context())
		defer cancel()
		answers, err := ask(ctx, paths)
		if err != nil {
			answers = []prover.Answer{prover.Unanswered(ctx, paths[0], err)}
		}
		for _, a := range answers {
			if err := c.report(a, flags.format); err != nil {
				return err
			}
		}
		return nil
	}
	return cmd, flags
}

// problemCommand makes cmd report one answer about one problem.
func (c *console) problemCommand(cmd *cobra.Command, ask func(context.Context, *prover.Problem) (prover.Answer, error)) (*cobra.Command, *answerFlags) {
	cmd.Args = files(1)
	return c.answersCommand(cmd, func(ctx context.Context, paths []string) ([]prover.Answer, error) {
		p, err := c.load(ctx, paths[0])
		if err != nil {
			return nil, err
		}
		answer, err := ask(ctx, p)
		return []prover.Answer{answer}, err
	})
}

// textCommand makes cmd print the text that it makes of one file. Nothing else goes to standard output.
func (c *console) textCommand(cmd *cobra.Command, text func(ctx context.Context, path string) ([]byte, error)) *cobra.Command {
	limit := timeout(10 * time.Second)
	cmd.Flags().Var(&limit, "timeout", "time limit; 0 is none")
	cmd.Args = files(1)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		ctx, cancel := limit.start(cmd.Context())
		defer cancel()
		result, err := text(ctx, paths[0])
		if err != nil {
			c.out = c.messages
			return c.report(prover.Unanswered(ctx, paths[0], err), format{})
		}
		_, err = c.out.Write(result)
		return err
	}
	return cmd
}
