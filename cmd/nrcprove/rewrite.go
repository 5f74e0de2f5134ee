package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) rewriteCommand() *cobra.Command {
	var options prover.RewriteOptions
	cmd := c.survey(&cobra.Command{
		Use:     "rewrite PATH...",
		Short:   "Rewrite each target over the views, or give a counterexample",
		Example: "  nrcprove rewrite problems/paper/unnest-selection.nrc",
	}, func(p *prover.Problem, ctx context.Context, target string) prover.Answer {
		return p.Rewrite(ctx, target, options)
	}).cmd
	addRewriteOptions(cmd, &options)
	addCheapest(cmd, &options)
	return cmd
}

func addRewriteOptions(cmd *cobra.Command, options *prover.RewriteOptions) {
	cmd.Flags().BoolVar(&options.Raw, "raw", false, "print the term as extracted from the proof, not simplified or certified")
	cmd.Flags().Var((*toSQL)(&options.SQL), "to", "with sql, answer in SQL, as a problem in SQL always is")
}

func addCheapest(cmd *cobra.Command, options *prover.RewriteOptions) {
	cmd.Flags().BoolVar(&options.Cheapest, "cheapest", false, "for SQL: allow every table, and give the cheapest exact rewriting")
}

// toSQL is the value of --to.
type toSQL bool

func (t *toSQL) Type() string   { return "language" }
func (t *toSQL) String() string { return "" }

func (t *toSQL) Set(text string) error {
	if *t = text == "sql"; !*t {
		return errors.New("want sql")
	}
	return nil
}
