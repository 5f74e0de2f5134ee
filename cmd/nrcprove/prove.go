package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) proveCommand() *cobra.Command {
	var flags targetFlags
	cmd := &cobra.Command{
		Use:     "prove FILE...",
		Short:   "Decide whether the views determine each target, with no rewriting",
		Example: "  nrcprove prove --json --timeout 2s problems/paper/*.nrc",
		Args:    files(math.MaxInt),
		RunE: func(cmd *cobra.Command, paths []string) error {
			return c.answerFiles(cmd.Context(), paths, flags, (*prover.Problem).Prove)
		},
	}
	flags.addTo(cmd)
	c.saveProofs(cmd, &flags.timeout, "save the proofs in this file")
	return cmd
}
