package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

type evalFlags struct {
	format
	timeout      timeout
	data         string
	texts, files []string
}

func (c *console) evalCommand() *cobra.Command {
	var flags evalFlags
	cmd := &cobra.Command{
		Use:   "eval FILE --data DATA.json",
		Short: "Evaluate the views and queries, or an expression, on JSON data, and check the constraints",
		Example: `  echo '{"B": [{"k": 1, "s": [1, 2]}]}' | nrcprove eval problems/paper/unnest-selection.nrc --data -
  nrcprove eval problem.nrc --data views.json --expr '{ v.k for v in V }'`,
		Args: files(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, cancel := flags.timeout.start(cmd.Context())
			defer cancel()
			result, err := c.eval(ctx, args[0], flags)
			if err != nil {
				return c.report(prover.Unanswered(ctx, args[0], err), flags.format)
			}
			if len(result.Violations) > 0 {
				c.note(statusNo)
			}
			if flags.json {
				return c.printJSON(result)
			}
			return c.printText(result.String())
		},
	}
	cmd.Flags().StringVar(&flags.data, "data", "", "a JSON object from names to values; - is standard input")
	cmd.Flags().StringArrayVar(&flags.texts, "expr", nil, "evaluate this name or expression; may be repeated")
	cmd.Flags().StringArrayVar(&flags.files, "expr-file", nil, "evaluate the expression in this file; may be repeated")
	cmd.Flags().BoolVar(&flags.json, "json", false, "print one line of JSON")
	cmd.Flags().Var(&flags.timeout, "timeout", "time limit; 0 is none")
	cobra.CheckErr(cmd.MarkFlagRequired("data"))
	return cmd
}

func (c *console) eval(ctx context.Context, path string, flags evalFlags) (*prover.Evaluation, error) {
	p, err := c.load(ctx, path)
	if err != nil {
		return nil, err
	}
	var expressions []prover.Source
	for _, text := range flags.texts {
		expressions = append(expressions, prover.Source{Name: "--expr", Text: []byte(text)})
	}
	for _, file := range flags.files {
		src, err := c.read(ctx, file)
		if err != nil {
			return nil, err
		}
		expressions = append(expressions, src)
	}
	data, err := c.read(ctx, flags.data)
	if err != nil {
		return nil, err
	}
	return p.Eval(ctx, data, expressions...)
}
