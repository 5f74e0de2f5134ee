// Command nrcprove decides whether views determine a query over nested data, and
// rewrites the query over the views. It is a thin layer over package prover; each
// subcommand has a file of its own, and a line in rootCommand.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/limit/memory"
)

func main() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(300) // most of what a run allocates stays live to its end
	}
	// a fatal error, such as running out of address space, would otherwise exit as bad usage does
	debug.SetTraceback("crash")
	c := &console{in: os.Stdin, out: os.Stdout, messages: os.Stderr}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal kills
	c.run(ctx, os.Args[1:])
	os.Exit(int(c.status))
}

// console is the state of one run of the command.
type console struct {
	in            io.Reader
	out, messages io.Writer
	status        status // the worst so far
	guard         memory.Guard
	stdinRead     atomic.Bool
	printed       bool // an answer, as text
	verbose       bool
	serving       bool // the process outlives each answer, so no run leaves it time to exit
	withoutSAT    bool
	saving        saving
	loaders       []*loader // of the commands that read SQL
}

func (c *console) run(ctx context.Context, args []string) {
	defer c.survivePanic()
	root := c.rootCommand()
	for _, l := range c.loaders {
		l.acceptSchemaAlone()
	}
	root.SetArgs(args)
	root.SetOut(c.out)
	root.SetErr(c.messages)
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case errors.Is(err, syscall.EPIPE):
		c.note(statusBadInput) // quietly: the reader has what it wanted
	case err != nil && cmd == root:
		c.complain(statusBadInput, err.Error()+misplacedFlag(root, args))
	case err != nil:
		c.complain(statusBadInput, err.Error())
	case c.status == statusBadInput:
		if hint := splitProblem(cmd); hint != "" {
			c.complain(statusBadInput, hint)
		}
	}
}

// survivePanic must be deferred. A run catches its own panics; this is for the rest.
func (c *console) survivePanic() {
	if r := recover(); r != nil {
		c.complain(statusInternal, fmt.Sprint("internal error: panic: ", r))
	}
}

func (c *console) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "nrcprove",
		Short: "Rewrite a query over views, or show that it cannot be done",
		Long: `nrcprove reads a schema, views and a query, in PostgreSQL's SQL or over nested data. It answers
with a rewriting of the query over the views, with two databases that agree on the views and
differ on the query, or with "unknown".

Exit status: 0 yes, 1 no, 2 bad usage or input, 3 unknown, 4 internal error.`,
		Example: `  nrcprove rewrite schema.sql --query 'SELECT shop_id, count(*) FROM sale GROUP BY 1'
  nrcprove examples paper/unnest-selection > first.nrc
  nrcprove rewrite first.nrc`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRun: func(cmd *cobra.Command, _ []string) {
			if c.verbose {
				writer := zerolog.ConsoleWriter{
					Out: zerolog.SyncWriter(c.messages), NoColor: true,
					PartsExclude: []string{zerolog.TimestampFieldName},
				}
				cmd.SetContext(zerolog.New(writer).WithContext(cmd.Context()))
			}
		},
	}
	root.PersistentFlags().BoolVarP(&c.verbose, "verbose", "v", false, "log each stage to standard error")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, cmd.CommandPath())
	})
	root.AddCommand(
		c.rewriteCommand(),
		c.proveCommand(),
		c.verifyCommand(),
		c.equivalentCommand(),
		c.auditCommand(),
		c.workloadCommand(),
		c.batchCommand(),
		c.serveCommand(),
		c.evalCommand(),
		c.entailsCommand(),
		c.interpolateCommand(),
		c.collectCommand(),
		c.sequentCommand(),
		c.checkCommand(),
		c.focusCommand(),
		c.extractCommand(),
		c.printCommand(),
		c.exportCommand(),
		c.sqlCommand(),
		c.benchCommand(),
		c.familyCommand(),
		c.examplesCommand(),
	)
	root.InitDefaultHelpCmd()
	help, _, _ := root.Find([]string{"help"})
	help.Example = "  nrcprove help rewrite"
	help.Args = func(_ *cobra.Command, topic []string) error {
		if _, rest, err := root.Find(topic); err != nil || len(rest) > 0 {
			return fmt.Errorf("there is no command %q; see `nrcprove --help`", strings.Join(topic, " "))
		}
		return nil
	}
	return root
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
