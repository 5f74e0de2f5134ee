package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

func (c *console) workloadCommand() *cobra.Command {
	var options prover.RewriteOptions
	cmd := &cobra.Command{
		Use:   "workload FILE",
		Short: "Rewrite many SQL queries, and sum up which views answer them",
		Long: `Rewrite many SQL queries, and sum up which views answer them.

The queries are those of --query-file, or else the file's own, or else with --db those in the server's
pg_stat_statements. Statements that are not queries are counted and skipped. The text is the summary
alone. With --json, each answer comes first, and the summary is the last line.`,
		Example: "  nrcprove workload examples/sales.sql --query-file examples/reports.sql",
	}
	s := c.survey(cmd, func(p *prover.Problem, ctx context.Context, target string) prover.Answer {
		return p.Rewrite(ctx, target, options)
	})
	s.workload, cmd.Args = true, files(1, 1)
	addCheapest(cmd, &options)
	return cmd
}

// tally gathers the answers to one problem, to sum them up.
type tally struct {
	problem *prover.Problem
	answers []prover.Answer
}

// brief keeps of an answer only what a summary needs.
func brief(a prover.Answer) *prover.Answer {
	return &prover.Answer{
		Target: a.Target, Verdict: a.Verdict, Uses: a.Uses,
		Suggestions: a.Suggestions, Reason: a.Reason, Error: a.Error,
	}
}

// sumUp writes the summary of a workload, or in text, of any one SQL problem with several queries.
func (s *survey) sumUp() error {
	if s.tally.problem == nil || !s.workload && (s.json || s.nameFiles || len(s.tally.answers) < 2) {
		return nil
	}
	switch summary := s.tally.problem.Summarise(s.tally.answers); {
	case summary == nil:
		return nil
	case s.json:
		return s.write(reply{text: jsonLine(summary)})
	case s.printed:
		return s.write(reply{text: []byte("\n" + summary.String())})
	default:
		return s.write(reply{text: []byte(summary.String())})
	}
}
