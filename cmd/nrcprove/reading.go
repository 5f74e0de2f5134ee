package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/fol/tptp"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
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

// readSQL is read for a SELECT, which the first flag may also give by the name of its file.
func (f *textFlag) readSQL(ctx context.Context, c *console) (prover.Source, error) {
	if strings.HasSuffix(f.text, ".sql") && !strings.ContainsAny(f.text, " \t\n") { // no SELECT looks like that
		return c.read(ctx, f.text)
	}
	return f.read(ctx, c)
}

// loader reads problems as the flags of one command say.
type loader struct {
	*console
	options prover.LoadOptions
	query   textFlag
	cmd     *cobra.Command
	schema  []string // the paths of --schema
	alone   bool     // the schema is the whole problem
}

// newLoader gives cmd the flag --language.
func (c *console) newLoader(cmd *cobra.Command) *loader {
	l := &loader{console: c, cmd: cmd}
	cmd.Flags().StringVar((*string)(&l.options.Language), "language",
		"", "nrc, sql or tptp; by default the file's extension decides")
	return l
}

// newSQLLoader also gives cmd the flags for a problem in SQL.
func (c *console) newSQLLoader(cmd *cobra.Command) *loader {
	l := c.newSchemaLoader(cmd)
	l.query.addTo(cmd, "query", "for SQL: the target `SELECT`, in place of those in the file")
	cmd.Flags().BoolVar(&l.options.Exact, "exact", false,
		"for SQL: duplicates, column types and order count in the verdict")
	return l
}

// newSchemaLoader gives cmd the flags that say where a schema in SQL comes from, and what of it is visible.
func (c *console) newSchemaLoader(cmd *cobra.Command) *loader {
	l := c.newLoader(cmd)
	cmd.Flags().StringArrayVar(&l.options.Allow, "allow", nil,
		"for SQL: `tables` that a rewriting may read, with commas between them")
	cmd.Flags().StringArrayVar(&l.schema, "schema", nil,
		"for SQL: a `path` to a file or a folder of files that are run first; may be repeated")
	cmd.Flags().StringVar(&l.options.Connection, "db", "",
		"for SQL: a `connection`, as for psql, to a server that gives the schema")
	cmd.Flags().StringVar(&l.options.TimeZone, "time-zone", "",
		"for SQL: the `zone` in which every query runs and every view is refreshed")
	cmd.Flags().StringVar(&l.options.Role, "role", "",
		"for SQL: just what the role of this `name` may select is visible")
	cmd.Flags().StringArrayVar(&l.options.Views, "views", nil,
		"for SQL: the only `views` that are visible, with commas between them")
	cmd.Flags().StringArrayVar(&l.options.Without, "without", nil,
		"for SQL: `views` that are not visible, with commas between them")
	c.loaders = append(c.loaders, l)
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
	l.options.Query, err = q.readSQL(ctx, l.console)
	if err == nil && len(l.options.Query.Text) == 0 {
		return &prover.Error{File: l.options.Query.Name, Message: "the query is empty"}
	}
	return err
}

// readProblem reads a problem's file, and the query that goes with it.
func (l *loader) readProblem(ctx context.Context, path string) (prover.Source, error) {
	if err := l.readQuery(ctx); err != nil {
		return prover.Source{}, err
	}
	if err := l.readSchema(ctx); err != nil || l.alone {
		return prover.Source{Name: path}, err
	}
	if l.options.Language == prover.SQL || len(l.schema) > 0 ||
		l.options.Connection != "" || strings.EqualFold(filepath.Ext(path), ".sql") {
		return l.read(ctx, path)
	}
	return l.readAtMost(ctx, path, max(syntax.MaxBytes, tptp.MaxBytes))
}

// parse loads what readProblem returned.
func (l *loader) parse(ctx context.Context, src prover.Source) (*prover.Problem, error) {
	options := l.options
	if options.Language == "" && len(l.schema) > 0 {
		options.Language = prover.SQL
	}
	// A script follows its includes only if it is a file that was named.
	if options.Language != prover.SQL || src.Name != "-" && !slices.Contains(l.schema, "-") {
		options.Include = l.includer(ctx)
	}
	return prover.Load(ctx, src, options)
}

func (l *loader) load(ctx context.Context, path string) (*prover.Problem, error) {
	src, err := l.readProblem(ctx, path)
	if err != nil {
		return nil, err
	}
	return l.parse(ctx, src)
}
