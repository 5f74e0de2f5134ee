package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/measure/suite"
	"github.com/nrcprove/nrcprove/internal/source/atomicfile"
	"github.com/nrcprove/nrcprove/prover"
)

// saving is the state of --proof.
type saving struct {
	path    string
	answers []prover.Answer
}

// saveProofs gives cmd the flag --proof, which saves the proofs behind the answers that it reports.
// They get a clock of their own, since an answer may take all of its time, and are saved after an interrupt too.
func (c *console) saveProofs(cmd *cobra.Command, f *format, limit *timeout, usage string) {
	cmd.Flags().StringVar(&c.saving.path, "proof", "", usage)
	answer := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		f.keep = cmd.Flags().Changed("proof")
		if !f.keep {
			return answer(cmd, paths)
		}
		if err := c.checkSaving(cmd, paths); err != nil {
			return err
		}
		if err := answer(cmd, paths); err != nil {
			return err
		}
		file := attempt(context.WithoutCancel(cmd.Context()), c,
			paths[0], *limit, func(ctx context.Context) ([]byte, error) {
				return prover.SaveProofs(ctx, c.saving.answers...)
			})
		switch failure := file.failure; {
		case failure != nil && failure.Error != nil:
			c.complain(statusOf(*failure), c.saving.path+" is not written: "+failure.Error.Error())
		case failure != nil:
			return fmt.Errorf("%s is not written (%s)", c.saving.path, failure.Reason)
		case file.result == nil:
			c.complain(statusYes, "there is no proof, so "+c.saving.path+" is not written")
		default:
			return atomicfile.Write(c.saving.path, file.result)
		}
		return nil
	}
}

// checkSaving refuses, before any work, a --proof that cannot be written or would replace a file that the run uses.
func (c *console) checkSaving(cmd *cobra.Command, inputs []string) error {
	s := c.saving
	if len(inputs) > 1 || suite.IsFolder(inputs[0]) {
		return errors.New("--proof goes with one problem file")
	}
	if s.path == "" || s.path == "-" {
		return errors.New("--proof needs the name of a file")
	}
	for _, name := range []string{"rewriting-file", "claim-file", "query-file", "query"} {
		if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed {
			inputs = append(slices.Clip(inputs), flag.Value.String())
		}
	}
	for _, path := range inputs {
		if sameFile(s.path, path) || path == "-" && redirected(c.in, s.path) {
			return fmt.Errorf("--proof would overwrite the input %s", s.path)
		}
	}
	if redirected(c.out, s.path) || redirected(c.messages, s.path) {
		return errors.New("--proof would overwrite the file that standard output or standard error goes to")
	}
	return atomicfile.Check(s.path)
}
