package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) sqlCommand() *cobra.Command {
	dialect := prover.PostgreSQL
	cmd := c.statementCommand(&cobra.Command{
		Use:     "sql FILE",
		Short:   "Write a problem's tables, views and queries in SQL",
		Example: "  nrcprove sql --to duckdb problems/paper/unnest-selection.nrc",
	}, func(p *prover.Problem, ctx context.Context, targets ...string) ([]byte, error) {
		return p.Script(ctx, dialect, targets...)
	})
	cmd.Flags().Var((*toDialect)(&dialect), "to", dialects)
	return cmd
}
