//go:build cgo

package sqlin_test

import (
	"context"
	"errors"
	"path/filepath"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/nrcprove/nrcprove/internal/nrctest"
	"github.com/nrcprove/nrcprove/internal/pgtest"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sqlin"
	"github.com/nrcprove/nrcprove/internal/sqlout"
	"github.com/nrcprove/nrcprove/internal/sqltype"
	"github.com/nrcprove/nrcprove/internal/work"
)

// FuzzRead checks that reading ends, that each error has a place, and that each query has a problem and can be written back.
func FuzzRead(f *testing.F) {
	cases, err := txtar.ParseFile(filepath.Join(nrctest.Root(f), "prover", "testdata", "sql.txtar"))
	if err != nil {
		f.Fatal(err)
	}
	for _, file := range cases.Files {
		f.Add(string(file.Data))
	}
	for g, i := pgtest.NewGenerator(1), 0; i < 20; i++ {
		f.Add(pgtest.Schema + g.Query(1))
	}
	f.Fuzz(readEverything)
}

func readEverything(t *testing.T, text string) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	failed := func(err error) bool {
		if e, ok := errors.AsType[*source.Error](err); err != nil && (!ok || e.Line < 1 || e.Column < 1) {
			t.Fatalf("an error with no place: %v", err)
		}
		return err != nil
	}
	schema, err := sqlin.Read(ctx, "f", []byte(text), sqlin.Options{})
	if failed(err) {
		return
	}
	task := sqlout.Task{Relations: schema.Visible()}
	for _, table := range schema.Tables() {
		task.Relations = append(task.Relations, table.Relation)
	}
	for _, q := range schema.Targets {
		if failed(q.Err) {
			continue
		}
		if _, err := schema.Problem(ctx, q); err != nil {
			t.Fatal(err)
		}
		task.Term, task.Result = q.Term, sqltype.Relation{Row: q.Row}
		if _, err := sqlout.Write(work.NewMeter(ctx, work.Unlimited), task); err != nil && !errors.Is(err, sqlout.ErrTooLarge) {
			t.Fatal(err)
		}
	}
}
