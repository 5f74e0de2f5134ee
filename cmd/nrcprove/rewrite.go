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
		Example: "  nrcprove rewrite examples/sales.sql\n  nrcprove rewrite problems/paper/unnest-selection.nrc",
	}, func(p *prover.Problem, ctx context.Context, target string) prover.Answer {
		return p.Rewrite(ctx, target, options)
	}).cmd
	addRewriteOptions(cmd, &options)
	addCheapest(cmd, &options)
	return cmd
}

func addRewriteOptions(cmd *cobra.Command, options *prover.RewriteOptions) {
	cmd.Flags().BoolVar(&options.Raw, "raw", false,
		"print the term as extracted from the proof, not simplified or certified")
	cmd.Flags().Var((*toDialect)(&options.Dialect), "to", "answer in SQL, as a problem in SQL always is: "+dialects)
}

func addCheapest(cmd *cobra.Command, options *prover.RewriteOptions) {
	cmd.Flags().BoolVar(&options.Cheapest, "cheapest", false,
		"for SQL: allow every table, and give the cheapest exact rewriting")
}

// dialects lists the values of --to.
const dialects = "sql, duckdb or spark"

// toDialect is the value of --to.
type toDialect prover.Dialect

func (t *toDialect) Type() string   { return "dialect" }
func (t *toDialect) String() string { return string(*t) }

func (t *toDialect) Set(text string) error {
	if !prover.Dialect(text).Valid() {
		return errors.New("want " + dialects)
	}
	*t = toDialect(text)
	return nil
}
