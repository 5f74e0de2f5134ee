package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) verifyCommand() *cobra.Command {
	var flags targetFlags
	var text, file string
	cmd := &cobra.Command{
		Use:     "verify FILE (--rewriting EXPR | --rewriting-file PATH)",
		Short:   "Prove your own rewriting right, or give a database on which it is wrong",
		Example: "  nrcprove verify problems/paper/unnest-selection.nrc --rewriting '{ (k: v.k, s: {v.e}) for v in V }'",
		Args:    files(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, cancel := flags.timeout.start(cmd.Context())
			defer cancel()
			answer, err := c.verify(ctx, args[0], flags.targets, text, file)
			if err != nil {
				answer = prover.Unanswered(ctx, args[0], err)
			}
			return c.report(answer, flags.format)
		},
	}
	flags.addTo(cmd)
	c.saveProofs(cmd, &flags.timeout, "save the proofs in this file")
	cmd.Flag("target").Usage = "the query or output, if the problem has several"
	cmd.Flags().StringVar(&text, "rewriting", "", "an expression over the views and inputs")
	cmd.Flags().StringVar(&file, "rewriting-file", "", "a file that holds the expression")
	cmd.MarkFlagsOneRequired("rewriting", "rewriting-file")
	cmd.MarkFlagsMutuallyExclusive("rewriting", "rewriting-file")
	return cmd
}

func (c *console) verify(ctx context.Context, path string, targets []string, text, file string) (prover.Answer, error) {
	p, err := c.load(ctx, path)
	if err != nil {
		return prover.Answer{}, err
	}
	if len(targets) == 0 {
		targets = p.Targets()
	}
	if len(targets) != 1 {
		return prover.Answer{}, &prover.Error{File: path, Message: "verify needs exactly one query or output; choose one with --target"}
	}
	rewriting := prover.Source{Name: "--rewriting", Text: []byte(text)}
	if file != "" {
		if rewriting, err = c.read(ctx, file); err != nil {
			return prover.Answer{}, err
		}
	}
	return p.Verify(ctx, targets[0], rewriting), nil
}
