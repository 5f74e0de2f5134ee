package main

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/prover"
)

// readingFlags say how a problem file is read.
type readingFlags struct {
	language, query, queryFile string
	allow                      []string
}

// addTo gives the flags to each command that takes a problem in any language.
func (f *readingFlags) addTo(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		if slices.Contains([]string{"rewrite", "prove", "verify", "export", "sequent", "check", "extract"}, cmd.Name()) {
			cmd.Flags().StringVar(&f.language, "language", "", "nrc, sql or tptp; by default the file's extension decides")
			cmd.Flags().StringVar(&f.query, "query", "", "for SQL: the target `SELECT`, in place of those in the file")
			cmd.Flags().StringVar(&f.queryFile, "query-file", "", "a file that holds the SELECT")
			cmd.Flags().StringArrayVar(&f.allow, "allow", nil, "for SQL: `tables` that a rewriting may read, with commas between them")
			cmd.MarkFlagsMutuallyExclusive("query", "query-file")
		}
	}
}

// applyReading gives a source what the flags say. The query's file is read once, for all the problems.
func (c *console) applyReading(ctx context.Context, src *prover.Source) error {
	f := &c.reading
	if strings.HasSuffix(f.query, ".sql") && !strings.ContainsAny(f.query, " \t\n") { // no SELECT looks like that
		f.query, f.queryFile = "", f.query
	}
	if f.queryFile != "" {
		query, err := c.read(ctx, f.queryFile)
		if err != nil {
			return err
		}
		f.query, f.queryFile = string(query.Text), ""
		if f.query == "" {
			return &prover.Error{File: query.Name, Message: "the query is empty"}
		}
	}
	src.Language, src.Query, src.Allow = prover.Language(f.language), f.query, f.allow
	return nil
}

// toSQL is the value of --to.
type toSQL bool

func (t *toSQL) Type() string   { return "language" }
func (t *toSQL) String() string { return "" }

func (t *toSQL) Set(text string) error {
	if *t = text == "sql"; !*t {
		return errors.New("want sql")
	}
	return nil
}
