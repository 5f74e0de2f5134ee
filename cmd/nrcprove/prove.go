package main

import (
	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) proveCommand() *cobra.Command {
	return c.survey(&cobra.Command{
		Use:     "prove PATH...",
		Short:   "Decide whether the views determine each target, with no rewriting",
		Example: "  nrcprove prove --json --timeout 2s --jobs 4 problems/paper",
	}, (*prover.Problem).Prove).cmd
}
