package main

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/measure/suite"
	"github.com/nrcprove/nrcprove/prover"
)

// serverName names a problem whose schema is a server's. The connection cannot, since it may hold a password.
const serverName = "database"

// isConnection recognises an argument that no message may quote.
func isConnection(arg string) bool {
	return strings.Contains(arg, "password=") ||
		strings.Contains(arg, "postgres://") || strings.Contains(arg, "postgresql://")
}

// acceptSchemaAlone lets the command do without its problem's file, when flags give the schema.
// It must be called once the command is complete.
func (l *loader) acceptSchemaAlone() {
	check, run := l.cmd.Args, l.cmd.RunE
	withName := func(args []string) []string {
		switch {
		case !l.alone:
			return args
		case len(l.schema) == 0:
			return append([]string{serverName}, args...)
		}
		return append([]string{l.schema[0]}, args...)
	}
	l.cmd.Args = func(cmd *cobra.Command, args []string) error {
		if slices.ContainsFunc(args, isConnection) {
			return errors.New("an argument looks like a connection, or a part of one; give all of it to --db, in quotes")
		}
		if cmd.Flags().Changed("role") && l.options.Role == "" {
			return errors.New("--role names no role")
		}
		if cmd.Flags().Changed("db") && l.options.Connection == "" {
			l.options.Connection = "postgresql://" // the PG* variables say it all
		}
		l.alone = (len(l.schema) > 0 || l.options.Connection != "") && check(cmd, args) != nil
		return check(cmd, withName(args))
	}
	l.cmd.RunE = func(cmd *cobra.Command, args []string) error { return run(cmd, withName(args)) }
}

// readSchema reads the files of --schema, once for all the problems.
func (l *loader) readSchema(ctx context.Context) error {
	if l.options.Schema != nil {
		return nil
	}
	var files []prover.Source
	for _, root := range l.schema {
		paths, err := schemaFiles(root)
		if err != nil {
			return err
		}
		for _, path := range paths {
			if l.saving.path != "" && sameFile(l.saving.path, path) {
				return &prover.Error{File: path, Message: "--proof would overwrite it"}
			}
			src, err := l.read(ctx, path)
			if err != nil {
				return err
			}
			files = append(files, withoutDownSections(src))
		}
	}
	l.options.Schema = files
	return nil
}

// schemaFiles returns a file's own path, or the .sql files of a folder in the order in which they run.
func schemaFiles(root string) (paths []string, _ error) {
	for path, err := range suite.Walk(root) {
		switch {
		case path == root && err == nil:
			return []string{root}, nil
		case path != root && err != nil:
			return nil, unreadable("folder", path, err)
		case err == nil && strings.EqualFold(filepath.Ext(path), ".sql"):
			paths = append(paths, path)
		}
	}
	paths = inOrderOfVersion(paths)
	if len(paths) == 0 {
		return nil, &prover.Error{File: root, Message: "found no .sql file in this folder"}
	}
	return paths, nil
}
