package main

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/bench"
)

func (c *console) benchCommand() *cobra.Command {
	var options bench.Options
	var outputs benchOutputs
	var shard string
	cmd := &cobra.Command{
		Use:   "bench [PATH...]",
		Short: "Measure suites of problems, alone or beside other provers",
		Long: `Measure suites of problems, each attempt in a process of its own.

A PATH is a problem file, a folder of them, family:NAME:SIZE,SIZE..., family:NAME for its
standard sizes, or one of the suites family:all, family:hard and family:sql. With no PATH,
the embedded suites are run.

Exit status: 0 no wrong verdict, 1 a wrong verdict, 2 bad usage or input, 3 interrupted, 4 internal error.`,
		Example: `  nrcprove bench --peers --repeat 5 --save run.json --plot run.svg problems/paper
  nrcprove bench family:chain:32,320`,
		RunE: func(cmd *cobra.Command, paths []string) (err error) {
			if options.Timeout <= 0 || options.Repeat < 1 || options.Jobs < 1 {
				return errors.New("--timeout, --repeat and --jobs must be above 0")
			}
			options.Shard, options.Shards, err = parseShard(shard)
			if err != nil {
				return err
			}
			if err := outputs.check(paths); err != nil {
				return err
			}
			options.Binary, err = os.Executable()
			if err != nil {
				return err
			}
			bar := c.startProgress()
			options.Progress = bar.set
			results, err := bench.Run(cmd.Context(), paths, options)
			bar.end()
			if results == nil {
				return err
			}
			if err != nil && cmd.Context().Err() != nil {
				c.complain(statusUnknown, "interrupted; reporting the problems that were finished")
				err = nil
			}
			return errors.Join(err, c.showResults(results, outputs))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Command, "command", "prove", "what to measure: prove or rewrite")
	flags.DurationVar(&options.Timeout, "timeout", 5*time.Second, "time for each attempt at a problem")
	flags.IntVar(&options.Repeat, "repeat", 1, "attempts by each solver, of which the median is kept")
	flags.IntVar(&options.Jobs, "jobs", 1, "problems to run at a time")
	flags.BoolVar(&options.Peers, "peers", false, "also run those of z3, cvc5, eprover and vampire that are on PATH")
	flags.BoolVar(&options.NoSAT, "no-sat", false, "switch off the SAT solver's part in the proof search")
	flags.StringVar(&shard, "shard", "1/1", "run only part `i/n` of the suite")
	outputs.addTo(cmd)
	cmd.AddCommand(c.benchReportCommand(), c.benchCompareCommand())
	return cmd
}

func parseShard(text string) (shard, shards int, err error) {
	first, second, _ := strings.Cut(text, "/")
	shard, err = strconv.Atoi(first)
	if err == nil {
		shards, err = strconv.Atoi(second)
	}
	if err != nil || shard < 1 || shard > shards {
		return 0, 0, fmt.Errorf("--shard is %q; want i/n with i from 1 to n, such as 2/4", text)
	}
	return shard, shards, nil
}
