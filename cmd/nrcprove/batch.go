package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

// maxRequest bounds a line of a batch.
const maxRequest = 64 << 20

func (c *console) batchCommand() *cobra.Command {
	limit, atOnce := defaultTimeout, jobs(1)
	cmd := &cobra.Command{
		Use:   "batch",
		Short: "Answer a JSON request on each line of standard input, with a line of JSON",
		Long: `Answer a JSON request on each line of standard input. Each line gets exactly one line
in answer, in order, as soon as it is ready. No file is ever read.

A request has "problem", the text of a problem. It may have "id", which is echoed;
"language"; "timeout"; "command", which is rewrite, prove, verify, equivalent or audit; and "target",
"query", "allow", "role", "views", "without", "secret", "time_zone", "exact", "cheapest",
"rewriting", "other", "to" and "raw", which are like the flags of those names.`,
		Example: `  echo '{"id": 1, "problem": "input A: {atom} query Q = A", "timeout": "2s"}' | nrcprove batch`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c.serving = true
			var unread error
			err := atOnce.inOrder(cmd.Context(), func(ctx context.Context) iter.Seq[task] {
				return func(yield func(task) bool) {
					for line, err := range lines(ctx, c.in) {
						unread = err
						if err != nil || !yield(func(ctx context.Context) reply { return c.serve(ctx, line, limit) }) {
							return
						}
					}
				}
			}, func(r reply) error { return c.write(r) })
			switch {
			case err != nil:
				return err
			case cmd.Context().Err() != nil:
				c.note(statusUnknown)
			case unread != nil:
				return fmt.Errorf("cannot read the requests: %w", unread)
			}
			return nil
		},
	}
	c.addLimits(cmd, &limit, "time for a request that states none; 0 is no limit")
	cmd.Flags().VarP(&atOnce, "jobs", "j", "requests to work on at a time")
	return cmd
}

// serve answers one line.
func (c *console) serve(ctx context.Context, line []byte, limit timeout) reply {
	start, asJSON := time.Now(), format{json: true}
	r := request{limit: limit}
	var o outcome[reply]
	var progress prover.Progress
	if err := r.parse(line); err != nil {
		o.failure = unanswered(ctx, requestName, start, &prover.Error{Message: "bad request: " + err.Error()})
	} else {
		o = attempt(progress.Watch(ctx), c, requestName,
			r.limit.less(time.Since(start)), func(ctx context.Context) (reply, error) {
				if r.Command == "audit" {
					return r.audit(ctx)
				}
				answer, err := r.answer(ctx)
				if err != nil {
					return reply{}, err
				}
				return asJSON.reply(answer), nil
			})
	}
	if o.failure != nil {
		o.result = asJSON.reply(progress.Salvage(*o.failure))
	}
	head := bytes.NewBufferString(`{"id":`)
	if json.Compact(head, r.ID) != nil {
		head.WriteString("null")
	}
	o.result.text = slices.Concat(head.Bytes(), []byte{','}, o.result.text[len("{"):])
	return o.result
}
