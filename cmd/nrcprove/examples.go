package main

import (
	"bytes"
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/measure/results"
	"github.com/nrcprove/nrcprove/internal/measure/suite"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) examplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "examples [SUITE | NAME]",
		Short: "List the problems that are built in, or print one",
		Example: `  nrcprove examples paper
  nrcprove examples paper/unnest-selection | nrcprove rewrite -`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			all, err := suite.Find(nil)
			if err != nil {
				return err
			}
			if len(args) == 0 {
				return c.listExamples(all)
			}
			return c.showExamples(all, strings.TrimSuffix(strings.TrimPrefix(args[0], "problems/"), "/"))
		},
	}
}

func exampleName(p suite.Problem) string { return strings.TrimPrefix(p.Name, "problems/") }

// showExamples lists a suite or prints a problem, whose suite and extension may be left out.
func (c *console) showExamples(all []suite.Problem, wanted string) error {
	var members, named []suite.Problem
	var known, names []string
	for _, p := range all {
		name := exampleName(p)
		bare := strings.TrimSuffix(name, path.Ext(name))
		spellings := []string{name, bare, path.Base(name), path.Base(bare)}
		known = append(append(known, spellings...), path.Dir(name))
		if path.Dir(name) == wanted {
			members = append(members, p)
		} else if slices.Contains(spellings, wanted) {
			named, names = append(named, p), append(names, name)
		}
	}
	switch {
	case len(members) > 0:
		return c.listExamples(members)
	case len(named) == 0:
		return fmt.Errorf("no example or suite is named %q%s", wanted, source.Suggest(wanted, known))
	case len(named) > 1:
		return fmt.Errorf("%q could be %s", wanted, strings.Join(names, " or "))
	}
	_, err := c.out.Write(named[0].Text)
	return err
}

func (c *console) listExamples(list []suite.Problem) error {
	verdicts := map[results.Verdict]prover.Verdict{
		results.Proved: prover.Determined, results.Refuted: prover.NotDetermined,
	}
	var text bytes.Buffer
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, p := range list {
		fmt.Fprintf(table, "%s\t%s\n", exampleName(p), cmp.Or(verdicts[p.Expected], prover.Unknown))
	}
	table.Flush()
	_, err := text.WriteTo(c.out)
	return err
}
