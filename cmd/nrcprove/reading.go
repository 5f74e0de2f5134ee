package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

// textFlag is a pair of flags, --NAME and --NAME-file, that give a text or the file that holds it.
type textFlag struct {
	cmd              *cobra.Command
	name, text, file string
}

func (f *textFlag) addTo(cmd *cobra.Command, name, usage string) {
	f.cmd, f.name = cmd, name
	cmd.Flags().StringVar(&f.text, name, "", usage)
	cmd.Flags().StringVar(&f.file, name+"-file", "", "a `file` that holds the "+name)
}

func (f *textFlag) given() bool {
	return f.cmd.Flags().Changed(f.name) || f.cmd.Flags().Changed(f.name+"-file")
}

// check refuses both flags together, and neither if one is required.
func (f *textFlag) check(required bool) error {
	if f.cmd.Flags().Changed(f.name) && f.cmd.Flags().Changed(f.name+"-file") || required && !f.given() {
		return fmt.Errorf("want one of --%s and --%[1]s-file", f.name)
	}
	return nil
}

func (f *textFlag) read(ctx context.Context, c *console) (prover.Source, error) {
	if f.file != "" || f.cmd.Flags().Changed(f.name+"-file") {
		return c.read(ctx, f.file)
	}
	return prover.Source{Name: "--" + f.name, Text: []byte(f.text)}, nil
}

// loader reads problems as the flags of one command say.
type loader struct {
	*console
	options prover.LoadOptions
	query   textFlag
}

// newLoader gives cmd the flag --language.
func (c *console) newLoader(cmd *cobra.Command) *loader {
	l := &loader{console: c}
	cmd.Flags().StringVar((*string)(&l.options.Language), "language", "", "nrc, sql or tptp; by default the file's extension decides")
	return l
}

// newSQLLoader also gives cmd the flags for a problem in SQL.
func (c *console) newSQLLoader(cmd *cobra.Command) *loader {
	l := c.newLoader(cmd)
	l.query.addTo(cmd, "query", "for SQL: the target `SELECT`, in place of those in the file")
	cmd.Flags().StringArrayVar(&l.options.Allow, "allow", nil, "for SQL: `tables` that a rewriting may read, with commas between them")
	return l
}

// readQuery reads the query, once for all the problems.
func (l *loader) readQuery(ctx context.Context) (err error) {
	q := &l.query
	if q.cmd == nil || !q.given() || len(l.options.Query.Text) > 0 {
		return nil
	}
	if err := q.check(false); err != nil {
		return &prover.Error{Message: err.Error()}
	}
	if strings.HasSuffix(q.text, ".sql") && !strings.ContainsAny(q.text, " \t\n") { // no SELECT looks like that
		q.text, q.file = "", q.text
	}
	if l.options.Query, err = q.read(ctx, l.console); err == nil && len(l.options.Query.Text) == 0 {
		return &prover.Error{File: l.options.Query.Name, Message: "the query is empty"}
	}
	return err
}

// readProblem reads a problem's file, and the query that goes with it.
func (l *loader) readProblem(ctx context.Context, path string) (prover.Source, error) {
	if err := l.readQuery(ctx); err != nil {
		return prover.Source{}, err
	}
	return l.read(ctx, path)
}

// parse loads what readProblem returned.
func (l *loader) parse(ctx context.Context, src prover.Source) (*prover.Problem, error) {
	options := l.options
	options.Include = l.includer(ctx)
	return prover.Load(ctx, src, options)
}

func (l *loader) load(ctx context.Context, path string) (*prover.Problem, error) {
	src, err := l.readProblem(ctx, path)
	if err != nil {
		return nil, err
	}
	return l.parse(ctx, src)
}
