package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) exportCommand() *cobra.Command {
	var language string
	cmd := c.statementCommand(&cobra.Command{
		Use:     "export FILE",
		Short:   "State determinacy in first-order logic, for other provers",
		Example: "  nrcprove export --format smtlib problems/paper/unnest-selection.nrc | z3 -in",
	}, func(p *prover.Problem, ctx context.Context, targets ...string) ([]byte, error) {
		return p.Export(ctx, prover.ExportFormat(language), targets...)
	})
	cmd.Flags().StringVar(&language, "format", string(prover.ExportTPTP), "tptp or smtlib")
	return cmd
}
