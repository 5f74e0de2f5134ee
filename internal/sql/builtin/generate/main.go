// Command generate writes the files of package builtin, from the catalog of the server that the PG* variables name.
// It needs a superuser and an empty database. It creates every available extension, in a transaction that it undoes.
package main

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// views defines a temporary view for each file, with a row for each line.
//
//go:embed views.sql
var views string

func main() {
	if err := generate(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "generate:", err)
		os.Exit(1)
	}
}

func generate(ctx context.Context) error {
	conn, err := pgx.Connect(ctx, "")
	if err != nil {
		return err
	}
	defer conn.Close(ctx) // which undoes the transaction
	if _, err := conn.Exec(ctx, "BEGIN;"+views); err != nil {
		return err
	}
	for _, name := range []string{"types", "functions", "operators", "casts", "relations", "dictionaries"} {
		rows, _ := conn.Query(ctx, "SELECT array_to_string(fields, E'\\t', '') FROM pg_temp."+name)
		lines, err := pgx.CollectRows(rows, pgx.RowTo[string])
		if err != nil {
			return err
		}
		for i, line := range lines {
			lines[i] = strings.TrimRight(line, "\t") + "\n"
		}
		slices.Sort(lines)
		text := strings.Join(lines, "")
		if err := os.WriteFile(filepath.Join("table", name+".tsv"), []byte(text), 0o644); err != nil {
			return err
		}
	}
	return nil
}
