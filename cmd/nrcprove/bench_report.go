package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/bench"
	"github.com/nrcprove/nrcprove/internal/measure/suite"
	"github.com/nrcprove/nrcprove/internal/source/atomicfile"
)

// benchOutputs are the flags that say where results go.
type benchOutputs struct{ format, save, plot string }

func (o *benchOutputs) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.format, "format", string(bench.Table), "what to print: table, csv, json or svg")
	cmd.Flags().StringVar(&o.save, "save", "", "also write the results to this `file`, as JSON")
	cmd.Flags().StringVar(&o.plot, "plot", "", "also write a cactus plot to this `file`, as SVG")
}

// check finds, before a long run, what would lose its results or overwrite an input.
func (o benchOutputs) check(inputs []string) error {
	if !slices.Contains([]bench.Format{bench.Table, bench.CSV, bench.JSON, bench.SVG}, bench.Format(o.format)) {
		return fmt.Errorf("--format is %q; want table, csv, json or svg", o.format)
	}
	for _, path := range []string{o.save, o.plot} {
		if path == "" {
			continue
		}
		if suite.IsProblemFile(path) ||
			slices.ContainsFunc(inputs, func(input string) bool { return sameFile(path, input) }) {
			return fmt.Errorf("will not write results to %s: it is a problem file, an input or the other output", path)
		}
		if err := atomicfile.Check(path); err != nil {
			return err
		}
		inputs = append(slices.Clip(inputs), path)
	}
	return nil
}

// showResults tries every output. Files come first, since a closed pipe ends the process.
func (c *console) showResults(results *bench.Results, o benchOutputs) error {
	err := errors.Join(saveResults(results, bench.JSON, o.save), saveResults(results, bench.SVG, o.plot))
	text, printErr := results.Render(bench.Format(o.format))
	if printErr == nil {
		_, printErr = c.out.Write(text)
	}
	c.noteTrouble(results.Trouble())
	return errors.Join(err, printErr)
}

func saveResults(results *bench.Results, format bench.Format, path string) error {
	if path == "" {
		return nil
	}
	text, err := results.Render(format)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, text)
}

func (c *console) noteTrouble(t bench.Trouble) {
	for _, message := range t.Wrong {
		c.complain(statusNo, "wrong verdict: "+message)
	}
	if t.Invalid > 0 {
		c.complain(statusBadInput, fmt.Sprint("problems that could not be read: ", t.Invalid))
	}
	if t.Crashed > 0 {
		c.complain(statusInternal, fmt.Sprint("problems with an internal error: ", t.Crashed))
	}
}

func (c *console) readResults(ctx context.Context, paths []string) ([]*bench.Results, error) {
	runs := make([]*bench.Results, len(paths))
	for i, path := range paths {
		saved, err := c.read(ctx, path)
		if err == nil {
			runs[i], err = bench.Parse(path, saved.Text)
		}
		if err != nil {
			return nil, err
		}
	}
	return runs, nil
}

func (c *console) benchReportCommand() *cobra.Command {
	var outputs benchOutputs
	cmd := &cobra.Command{
		Use:     "report SAVED...",
		Short:   "Show a saved run again, or merge its shards",
		Example: "  nrcprove bench report --save run.json --plot run.svg shard1.json shard2.json",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := outputs.check(paths); err != nil {
				return err
			}
			shards, err := c.readResults(cmd.Context(), paths)
			if err != nil {
				return err
			}
			merged := shards[0]
			for i := 1; i < len(shards); i++ {
				merged, err = merged.Merge(shards[i])
				if err != nil {
					return fmt.Errorf("cannot merge %s with the files before it: %w", paths[i], err)
				}
			}
			if missing := merged.Trouble().Missing; missing > 0 {
				c.complain(statusUnknown,
					fmt.Sprint("problems of the suite that are in none of these files: ", missing))
			}
			return c.showResults(merged, outputs)
		},
	}
	outputs.addTo(cmd)
	return cmd
}

func (c *console) benchCompareCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "compare BEFORE AFTER",
		Short:   "Compare two saved runs, and fail if a problem is no longer decided",
		Example: "  nrcprove bench compare before.json after.json",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, paths []string) error {
			runs, err := c.readResults(cmd.Context(), paths)
			if err != nil {
				return err
			}
			table, lost, err := runs[0].Compare(runs[1])
			if err != nil {
				return err
			}
			if lost > 0 {
				c.note(statusNo)
			}
			_, err = c.out.Write(table)
			c.noteTrouble(runs[1].Trouble())
			return err
		},
	}
}
