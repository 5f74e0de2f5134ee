package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) exportCommand() *cobra.Command {
	var language string
	var targets []string
	cmd := c.textCommand(&cobra.Command{
		Use:     "export FILE",
		Short:   "State determinacy in first-order logic, for other provers",
		Example: "  nrcprove export --format smtlib problems/paper/unnest-selection.nrc | z3 -in",
	}, func(ctx context.Context, path string) ([]byte, error) {
		p, err := c.load(ctx, path)
		if err != nil {
			return nil, err
		}
		return p.Export(ctx, prover.ExportFormat(language), targets...)
	})
	cmd.Flags().StringVar(&language, "format", string(prover.ExportTPTP), "tptp or smtlib")
	cmd.Flags().StringArrayVar(&targets, "target", nil, "state it for this query or output only; may be repeated")
	return cmd
}
