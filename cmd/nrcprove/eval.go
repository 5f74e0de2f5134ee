package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

type evalFlags struct {
	*loader
	data         string
	texts, files []string
}

func (c *console) evalCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "eval FILE --data DATA.json",
		Short: "Evaluate the views and queries, or an expression, on JSON data, and check the constraints",
		Example: `  echo '{"B": [{"k": 1, "s": [1, 2]}]}' | nrcprove eval problems/paper/unnest-selection.nrc --data -
  nrcprove eval problem.nrc --data views.json --expr '{ v.k for v in V }'`,
		Args: files(1, 1),
	}
	flags := evalFlags{loader: c.newLoader(cmd)}
	s := c.singleCommand(cmd, 0, func(ctx context.Context, f format, paths []string) ([]reply, error) {
		result, err := flags.eval(ctx, paths[0])
		if err != nil {
			return nil, err
		}
		var r reply
		if len(result.Violations) > 0 {
			r.status = statusNo
		}
		if f.json {
			r.text = jsonLine(result)
		} else {
			r.text = []byte(result.String())
		}
		return []reply{r}, nil
	})
	cmd.Flags().StringVar(&flags.data, "data", "", "a JSON object from names to values; - is standard input")
	cmd.Flags().StringArrayVar(&flags.texts, "expr", nil, "evaluate this name or expression; may be repeated")
	cmd.Flags().StringArrayVar(&flags.files, "expr-file", nil, "evaluate the expression in this file; may be repeated")
	cmd.Flags().BoolVar(&s.json, "json", false, "print one line of JSON")
	cobra.CheckErr(cmd.MarkFlagRequired("data"))
	return cmd
}

func (flags *evalFlags) eval(ctx context.Context, path string) (*prover.Evaluation, error) {
	p, err := flags.load(ctx, path)
	if err != nil {
		return nil, err
	}
	var expressions []prover.Source
	for _, text := range flags.texts {
		expressions = append(expressions, prover.Source{Name: "--expr", Text: []byte(text)})
	}
	for _, file := range flags.files {
		src, err := flags.read(ctx, file)
		if err != nil {
			return nil, err
		}
		expressions = append(expressions, src)
	}
	data, err := flags.read(ctx, flags.data)
	if err != nil {
		return nil, err
	}
	return p.Eval(ctx, data, expressions...)
}
