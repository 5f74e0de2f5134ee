package main

import (
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) rewriteCommand() *cobra.Command {
	var flags targetFlags
	var options prover.RewriteOptions
	cmd := &cobra.Command{
		Use:     "rewrite FILE...",
		Short:   "Rewrite each target over the views, or give a counterexample",
		Example: "  nrcprove rewrite problems/paper/unnest-selection.nrc",
		Args:    files(math.MaxInt),
		RunE: func(cmd *cobra.Command, paths []string) error {
			return c.answerFiles(cmd.Context(), paths, flags, func(p *prover.Problem, ctx context.Context, target string) prover.Answer {
				return p.Rewrite(ctx, target, options)
			})
		},
	}
	flags.addTo(cmd)
	c.saveProofs(cmd, &flags.timeout, "save the proofs in this file")
	cmd.Flags().BoolVar(&options.Raw, "raw", false, "print the term as extracted from the proof, not simplified or certified")
	cmd.Flags().Var((*toSQL)(&options.SQL), "to", "with sql, answer in SQL, as a problem in SQL always is")
	return cmd
}
