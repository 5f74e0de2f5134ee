package main

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

// auditTimeout is for a whole schema. The work on each column is bounded, and takes well under a second.
const auditTimeout = timeout(10 * time.Minute)

func (c *console) auditCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "audit FILE",
		Short: "Tell, for each column, how much of it the views or a role reveal",
		Long: `Tell, for each column of each table, whether it is exposed, partly exposed, has influence
on what is visible, or is unused.

Exit status: 1 if a column named by --secret is not unused, 3 if that is not known, and otherwise 0.`,
		Example: "  nrcprove audit examples/payroll.sql --role intern\n  nrcprove audit --db hr --role intern --secret employee.salary",
		Args:    files(1, 1),
	}
	l, limit, atOnce := c.newSchemaLoader(cmd), auditTimeout, jobs(1)
	var options prover.AuditOptions
	var f format
	c.addLimits(cmd, &limit, "time for the whole audit; 0 is no limit")
	cmd.Flags().BoolVar(&f.json, "json", false, "print one line of JSON for each column")
	cmd.Flags().VarP(&atOnce, "jobs", "j", "columns to work on at a time")
	cmd.Flags().StringArrayVar(&options.Secret, "secret", nil,
		"`columns`, as table.column, that must be unused, with commas between them")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if options.Secret != nil && strings.Trim(strings.Join(options.Secret, ""), ", ") == "" {
			return errors.New("--secret names no column") // as from a variable that is not set: the check must not pass
		}
		bar := c.startProgress()
		if paths[0] == "-" && c.typing() {
			bar.end()
		}
		options.Jobs, options.Progress = int(atOnce), bar.set
		o := attempt(cmd.Context(), c, paths[0], limit, func(ctx context.Context) (*prover.Audit, error) {
			p, err := l.load(ctx, paths[0])
			if err != nil {
				return nil, err
			}
			return auditInTime(ctx, p, options)
		})
		bar.end()
		if o.failure != nil {
			return c.write(f.reply(*o.failure))
		}
		return c.write(auditReplies(o.result, f)...)
	}
	return cmd
}

// auditInTime stops the searches a little before the deadline, so that what they have found is not lost.
func auditInTime(ctx context.Context, p *prover.Problem, options prover.AuditOptions) (*prover.Audit, error) {
	deadline, ok := ctx.Deadline()
	if !ok {
		return p.Audit(ctx, options)
	}
	sooner, cancel := context.WithDeadline(ctx, deadline.Add(-min(time.Until(deadline)/10, time.Second)))
	defer cancel()
	audit, err := p.Audit(sooner, options)
	if errors.Is(err, context.DeadlineExceeded) {
		<-ctx.Done()
		return nil, context.Cause(ctx)
	}
	return audit, err
}

func auditReplies(a *prover.Audit, f format) (replies []reply) {
	if !f.json {
		return []reply{{text: []byte(a.String()), status: auditStatus(a)}}
	}
	for _, finding := range a.Columns {
		replies = append(replies, reply{text: jsonLine(finding)})
	}
	return append(replies, reply{status: auditStatus(a)})
}

// auditStatus puts a secret that is known to leak before one that may.
func auditStatus(a *prover.Audit) status {
	s := statusYes
	for _, f := range a.Columns {
		switch {
		case !f.Secret:
		case f.Status != prover.Unused && f.Status != prover.Undecided:
			return statusNo
		case f.Status == prover.Undecided || a.Incomplete:
			s = statusUnknown
		}
	}
	return s
}
