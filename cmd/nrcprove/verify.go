package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) verifyCommand() *cobra.Command {
	var rewriting textFlag
	var chosen string
	cmd := &cobra.Command{
		Use:     "verify FILE (--rewriting EXPR | --rewriting-file PATH)",
		Short:   "Prove your own rewriting right, or give a database on which it is wrong",
		Example: "  nrcprove verify problems/paper/unnest-selection.nrc --rewriting '{ (k: v.k, s: {v.e}) for v in V }'",
		PreRunE: func(*cobra.Command, []string) error { return rewriting.check(true) },
	}
	s := c.newSQLLoader(cmd).problemCommand(cmd,
		func(ctx context.Context, p *prover.Problem, path string) (prover.Answer, error) {
			target, err := soleTarget(p, path, chosen, "--target")
			if err != nil {
				return prover.Answer{}, err
			}
			src, err := rewriting.read(ctx, c)
			if err != nil {
				return prover.Answer{}, err
			}
			return p.Verify(ctx, target, src), nil
		})
	rewriting.addTo(cmd, "rewriting", "an expression over the views and inputs")
	cmd.Flags().StringVar(&chosen, "target", "", "the query or output, if the problem has several")
	c.saveProofs(cmd, &s.format, &s.timeout, "save the proof in this `file`")
	return cmd
}
