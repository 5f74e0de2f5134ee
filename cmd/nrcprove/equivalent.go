package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) equivalentCommand() *cobra.Command {
	var other textFlag
	var chosen string
	cmd := &cobra.Command{
		Use:     "equivalent SCHEMA --query SELECT --other SELECT",
		Short:   "Prove that two SQL queries always give the same result, or give a database on which they differ",
		Example: "  nrcprove equivalent examples/club.sql --query 'SELECT DISTINCT id FROM member' --other 'SELECT id FROM member'",
		PreRunE: func(*cobra.Command, []string) error { return other.check(true) },
	}
	l := c.newSQLLoader(cmd)
	l.options.Language = prover.SQL
	s := l.problemCommand(cmd, func(ctx context.Context, p *prover.Problem, path string) (prover.Answer, error) {
		target, err := soleTarget(p, path, chosen, "--target")
		if err != nil {
			return prover.Answer{}, err
		}
		src, err := other.readSQL(ctx, c)
		if err != nil {
			return prover.Answer{}, err
		}
		return p.Equivalent(ctx, target, src), nil
	})
	other.addTo(cmd, "other", "the second `SELECT`")
	cmd.Flags().StringVar(&chosen, "target", "", "the first query, if the file has several and --query gives none")
	c.saveProofs(cmd, &s.format, &s.timeout, "save the proofs in this `file`")
	return cmd
}
