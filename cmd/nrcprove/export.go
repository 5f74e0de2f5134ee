package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) exportCommand() *cobra.Command {
	var language string
	var targets []string
	limit := timeout(10 * time.Second)
	export := func(ctx context.Context, path string) ([]byte, error) {
		p, err := c.load(ctx, path)
		if err != nil {
			return nil, err
		}
		return p.Export(ctx, prover.ExportFormat(language), targets...)
	}
	cmd := &cobra.Command{
		Use:     "export FILE",
		Short:   "State determinacy in first-order logic, for other provers",
		Example: "  nrcprove export --format smtlib problems/paper/unnest-selection.nrc | z3 -in",
		Args:    files(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, cancel := limit.start(cmd.Context())
			defer cancel()
			text, err := export(ctx, args[0])
			if err != nil {
				c.out = c.messages // standard output is for the other prover
				return c.report(prover.Unanswered(ctx, args[0], err), format{})
			}
			_, err = c.out.Write(text)
			return err
		},
	}
	cmd.Flags().StringVar(&language, "format", string(prover.ExportTPTP), "tptp or smtlib")
	cmd.Flags().StringArrayVar(&targets, "target", nil, "state it for this query or output only; may be repeated")
	cmd.Flags().Var(&limit, "timeout", "time for the export; 0 is no limit")
	return cmd
}
