package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) sequentCommand() *cobra.Command {
	return c.statementCommand(&cobra.Command{
		Use:     "sequent FILE",
		Short:   "Print the sequent that a witness of determinacy must prove",
		Example: "  nrcprove sequent problems/paper/unnest-selection.nrc",
	}, (*prover.Problem).Sequent)
}

func (c *console) printCommand() *cobra.Command {
	var style string
	cmd := &cobra.Command{
		Use:     "print PROOF",
		Short:   "Print a file of proofs as an outline, or as LaTeX",
		Example: "  nrcprove print --format latex examples/proofs/swap.proof",
	}
	c.textCommand(cmd, func(ctx context.Context, path string) ([]byte, error) {
		proofs, err := c.readAtMost(ctx, path, file.MaxBytes)
		if err != nil {
			return nil, err
		}
		return prover.PrintProofs(ctx, proofs, prover.ProofFormat(style))
	})
	cmd.Flags().StringVar(&style, "format", string(prover.ProofOutline), "outline or latex")
	return cmd
}

func (c *console) focusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "focus PROOF",
		Short:   "Turn higher-level proofs into focused ones, and report both sizes",
		Example: "  nrcprove focus examples/proofs/swap.proof --proof focused.proof",
		Args:    files(1, 1),
	}
	s := c.answersCommand(cmd, func(ctx context.Context, paths []string) ([]prover.Answer, error) {
		proofs, err := c.readAtMost(ctx, paths[0], file.MaxBytes)
		if err != nil {
			return nil, err
		}
		return prover.FocusProofs(ctx, proofs), nil
	})
	c.saveProofs(cmd, &s.format, &s.timeout, "save the focused proofs in this `file`")
	return cmd
}

func (c *console) checkCommand() *cobra.Command {
	var claim textFlag
	cmd := c.witnessCommand(&cobra.Command{
		Use:     "check FILE PROOF",
		Short:   "Recheck saved proofs against a problem",
		Example: "  nrcprove check examples/proofs/swap.nrc examples/proofs/swap.proof",
		PreRunE: func(*cobra.Command, []string) error { return claim.check(false) },
	}, func(ctx context.Context, p *prover.Problem, proofs prover.Source) ([]prover.Answer, error) {
		if !claim.given() {
			return p.Check(ctx, proofs), nil
		}
		formula, err := claim.read(ctx, c)
		if err != nil {
			return nil, err
		}
		return p.CheckClaim(ctx, proofs, formula), nil
	})
	claim.addTo(cmd, "claim", "the formula that a proof saved by entails must prove")
	return cmd
}

func (c *console) extractCommand() *cobra.Command {
	var options prover.RewriteOptions
	cmd := c.witnessCommand(&cobra.Command{
		Use:     "extract FILE PROOF",
		Short:   "Give the rewriting from a supplied witness of determinacy",
		Example: "  nrcprove extract examples/proofs/swap.nrc examples/proofs/swap.proof",
	}, func(ctx context.Context, p *prover.Problem, proofs prover.Source) ([]prover.Answer, error) {
		return p.Extract(ctx, proofs, options), nil
	})
	addRewriteOptions(cmd, &options)
	return cmd
}

// witnessCommand makes cmd take a problem and a file of proofs.
func (c *console) witnessCommand(
	cmd *cobra.Command, ask func(context.Context, *prover.Problem, prover.Source) ([]prover.Answer, error),
) *cobra.Command {
	cmd.Args = files(2, 2)
	l := c.newSQLLoader(cmd)
	c.answersCommand(cmd, func(ctx context.Context, paths []string) ([]prover.Answer, error) {
		p, err := l.load(ctx, paths[0])
		if err != nil {
			return nil, err
		}
		proofs, err := c.readAtMost(ctx, paths[1], file.MaxBytes)
		if err != nil {
			return nil, err
		}
		return ask(ctx, p, proofs)
	})
	return cmd
}
