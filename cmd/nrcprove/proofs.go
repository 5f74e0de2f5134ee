package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/atomicfile"
	"github.com/nrcprove/nrcprove/prover"
)

// saving is the state of --proof.
type saving struct {
	path    string
	answers []prover.Answer
}

// saveProofs gives cmd the flag --proof, which saves the proofs behind the answers that it reports.
// They get a clock of their own, since an answer may take all of its time, and are saved after an interrupt too.
func (c *console) saveProofs(cmd *cobra.Command, limit *timeout, usage string) {
	cmd.Flags().StringVar(&c.saving.path, "proof", "", usage)
	answer := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if !cmd.Flags().Changed("proof") {
			return answer(cmd, paths)
		}
		if err := c.saving.check(cmd, paths); err != nil {
			return err
		}
		if err := answer(cmd, paths); err != nil {
			return err
		}
		ctx, cancel := limit.start(context.WithoutCancel(cmd.Context()))
		defer cancel()
		file, err := prover.SaveProofs(ctx, c.saving.answers...)
		switch {
		case err != nil:
			return fmt.Errorf("%s is not written: %w", c.saving.path, err)
		case file == nil:
			fmt.Fprintf(c.messages, "nrcprove: there is no proof, so %s is not written\n", c.saving.path)
			return nil
		}
		return atomicfile.Write(c.saving.path, file)
	}
}

// check refuses, before any work, a --proof that cannot be written or would replace an input.
func (s saving) check(cmd *cobra.Command, inputs []string) error {
	if len(inputs) > 1 {
		return errors.New("--proof goes with one problem file")
	}
	if s.path == "" || s.path == "-" {
		return errors.New("--proof needs the name of a file")
	}
	for _, name := range []string{"rewriting-file", "claim-file"} {
		if flag := cmd.Flags().Lookup(name); flag != nil {
			inputs = append(inputs, flag.Value.String())
		}
	}
	if old, err := os.Stat(s.path); err == nil {
		for _, path := range inputs {
			if input, err := os.Stat(path); err == nil && os.SameFile(old, input) {
				return fmt.Errorf("--proof would overwrite the input %s", path)
			}
		}
	}
	return atomicfile.Check(s.path)
}

func (c *console) sequentCommand() *cobra.Command {
	var targets []string
	cmd := c.textCommand(&cobra.Command{
		Use:     "sequent FILE",
		Short:   "Print the sequent that a witness of determinacy must prove",
		Example: "  nrcprove sequent problems/paper/unnest-selection.nrc",
	}, func(ctx context.Context, path string) ([]byte, error) {
		p, err := c.load(ctx, path)
		if err != nil {
			return nil, err
		}
		return p.Sequent(ctx, targets...)
	})
	cmd.Flags().StringArrayVar(&targets, "target", nil, "print it for this query or output only; may be repeated")
	return cmd
}

func (c *console) printCommand() *cobra.Command {
	var style string
	cmd := c.textCommand(&cobra.Command{
		Use:     "print PROOF",
		Short:   "Print a file of proofs as an outline, or as LaTeX",
		Example: "  nrcprove print --format latex examples/proofs/swap.proof",
	}, func(ctx context.Context, path string) ([]byte, error) {
		proofs, err := c.read(ctx, path)
		if err != nil {
			return nil, err
		}
		return prover.PrintProofs(ctx, proofs, prover.ProofFormat(style))
	})
	cmd.Flags().StringVar(&style, "format", string(prover.ProofOutline), "outline or latex")
	return cmd
}

func (c *console) focusCommand() *cobra.Command {
	cmd, flags := c.answersCommand(&cobra.Command{
		Use:     "focus PROOF",
		Short:   "Turn higher-level proofs into focused ones, and report both sizes",
		Example: "  nrcprove focus examples/proofs/swap.proof --proof focused.proof",
		Args:    files(1),
	}, func(ctx context.Context, paths []string) ([]prover.Answer, error) {
		proofs, err := c.read(ctx, paths[0])
		if err != nil {
			return nil, err
		}
		return prover.FocusProofs(ctx, proofs), nil
	})
	c.saveProofs(cmd, &flags.timeout, "save the focused proofs in this file")
	return cmd
}

func (c *console) checkCommand() *cobra.Command {
	var claim claimFlags
	cmd := c.witnessCommand(&cobra.Command{
		Use:     "check FILE PROOF",
		Short:   "Recheck saved proofs against a problem",
		Example: "  nrcprove check examples/proofs/swap.nrc examples/proofs/swap.proof",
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
	claim.addTo(cmd, "the formula that a proof saved by entails must prove")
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
	cmd.Flags().BoolVar(&options.Raw, "raw", false, "print the term as extracted from the proof, not simplified or certified")
	return cmd
}

// witnessCommand makes cmd take a problem and a file of proofs.
func (c *console) witnessCommand(cmd *cobra.Command, ask func(context.Context, *prover.Problem, prover.Source) ([]prover.Answer, error)) *cobra.Command {
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) != 2 {
			return fmt.Errorf("got %d files; usage: %s", len(args), cmd.UseLine())
		}
		return nil
	}
	c.answersCommand(cmd, func(ctx context.Context, paths []string) ([]prover.Answer, error) {
		p, err := c.load(ctx, paths[0])
		if err != nil {
			return nil, err
		}
		proofs, err := c.read(ctx, paths[1])
		if err != nil {
			return nil, err
		}
		return ask(ctx, p, proofs)
	})
	return cmd
}
