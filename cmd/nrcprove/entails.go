package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) entailsCommand() *cobra.Command {
	var claim textFlag
	cmd := &cobra.Command{
		Use:     "entails FILE (--claim FORMULA | --claim-file PATH)",
		Short:   "Prove that a formula follows from the constraints, or give a database on which it fails",
		Example: "  nrcprove entails examples/staff.nrc --claim 'Managers subset Staff'",
		PreRunE: func(*cobra.Command, []string) error { return claim.check(true) },
	}
	s := c.newLoader(cmd).problemCommand(cmd,
		func(ctx context.Context, p *prover.Problem, _ string) (prover.Answer, error) {
			formula, err := claim.read(ctx, c)
			if err != nil {
				return prover.Answer{}, err
			}
			return p.Entails(ctx, formula), nil
		})
	claim.addTo(cmd, "claim", "a formula over the problem's names")
	c.saveProofs(cmd, &s.format, &s.timeout, "save the proof in this `file`")
	return cmd
}
