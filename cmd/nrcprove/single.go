package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

// single is a command that is one run, with one clock.
type single struct {
	*console
	format
	timeout timeout
	quiet   bool // standard output is for the result alone, so a failure goes to standard error
}

// singleCommand makes cmd write the replies that do gives for its files.
func (c *console) singleCommand(
	cmd *cobra.Command, limit timeout, do func(context.Context, format, []string) ([]reply, error),
) *single {
	s := &single{console: c, timeout: limit}
	c.addLimits(cmd, &s.timeout, "time for the whole run; 0 is no limit")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		bar := c.startProgress()
		if slices.Contains(paths, "-") && c.typing() {
			bar.end()
		}
		o := attempt(cmd.Context(), c, paths[0], s.timeout, func(ctx context.Context) ([]reply, error) {
			return do(ctx, s.format, paths)
		})
		bar.end()
		if o.failure == nil {
			return c.write(o.result...)
		}
		failure := s.reply(*o.failure)
		if s.quiet {
			failure.style = complaint
		}
		return c.write(failure)
	}
	return s
}

// answersCommand makes cmd report the answers that ask gives for its files.
func (c *console) answersCommand(
	cmd *cobra.Command, ask func(context.Context, []string) ([]prover.Answer, error),
) *single {
	s := c.singleCommand(cmd, defaultTimeout, func(ctx context.Context, f format, paths []string) ([]reply, error) {
		answers, err := ask(ctx, paths)
		replies := make([]reply, len(answers))
		for i, a := range answers {
			replies[i] = f.reply(a)
		}
		return replies, err
	})
	cmd.Flags().BoolVar(&s.json, "json", false, "print one line of JSON for each answer")
	return s
}

// problemCommand makes cmd report one answer about one problem.
func (l *loader) problemCommand(
	cmd *cobra.Command, ask func(ctx context.Context, p *prover.Problem, path string) (prover.Answer, error),
) *single {
	cmd.Args = files(1, 1)
	return l.answersCommand(cmd, func(ctx context.Context, paths []string) ([]prover.Answer, error) {
		p, err := l.load(ctx, paths[0])
		if err != nil {
			return nil, err
		}
		answer, err := ask(ctx, p, paths[0])
		if err != nil {
			return nil, err
		}
		return []prover.Answer{answer}, nil
	})
}

// textCommand makes cmd print the text that it makes of one file. Nothing else goes to standard output.
func (c *console) textCommand(cmd *cobra.Command, text func(ctx context.Context, path string) ([]byte, error)) {
	cmd.Args = files(1, 1)
	c.singleCommand(cmd, defaultTimeout, func(ctx context.Context, _ format, paths []string) ([]reply, error) {
		result, err := text(ctx, paths[0])
		return []reply{{text: result}}, err
	}).quiet = true
}

// statementCommand makes cmd print a statement about the targets of one problem.
func (c *console) statementCommand(
	cmd *cobra.Command, state func(*prover.Problem, context.Context, ...string) ([]byte, error),
) *cobra.Command {
	var targets []string
	l := c.newSQLLoader(cmd)
	c.textCommand(cmd, func(ctx context.Context, path string) ([]byte, error) {
		p, err := l.load(ctx, path)
		if err != nil {
			return nil, err
		}
		return state(p, ctx, targets...)
	})
	cmd.Flags().StringArrayVar(&targets, "target", nil, "state it for this query or output only; may be repeated")
	return cmd
}
