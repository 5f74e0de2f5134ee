package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

// claimFlags give a formula, as text or in a file.
type claimFlags struct {
	cmd        *cobra.Command
	text, file string
}

func (f *claimFlags) addTo(cmd *cobra.Command, usage string) {
	f.cmd = cmd
	cmd.Flags().StringVar(&f.text, "claim", "", usage)
	cmd.Flags().StringVar(&f.file, "claim-file", "", "a file that holds the formula")
	cmd.MarkFlagsMutuallyExclusive("claim", "claim-file")
}

func (f *claimFlags) given() bool {
	return f.cmd.Flags().Changed("claim") || f.cmd.Flags().Changed("claim-file")
}

func (f *claimFlags) read(ctx context.Context, c *console) (prover.Source, error) {
	if f.file != "" {
		return c.read(ctx, f.file)
	}
	return prover.Source{Name: "--claim", Text: []byte(f.text)}, nil
}

func (c *console) entailsCommand() *cobra.Command {
	var claim claimFlags
	cmd, flags := c.problemCommand(&cobra.Command{
		Use:     "entails FILE (--claim FORMULA | --claim-file PATH)",
		Short:   "Prove that a formula follows from the constraints, or give a database on which it fails",
		Example: "  nrcprove entails examples/staff.nrc --claim 'Managers subset Staff'",
	}, func(ctx context.Context, p *prover.Problem) (prover.Answer, error) {
		formula, err := claim.read(ctx, c)
		if err != nil {
			return prover.Answer{}, err
		}
		return p.Entails(ctx, formula), nil
	})
	claim.addTo(cmd, "a formula over the problem's names")
	cmd.MarkFlagsOneRequired("claim", "claim-file")
	c.saveProofs(cmd, &flags.timeout, "save the proof in this file")
	return cmd
}
