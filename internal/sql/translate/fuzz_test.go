//go:build cgo

package translate_test

import (
	"context"
	"errors"
	"path/filepath"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
	"github.com/nrcprove/nrcprove/internal/sql/write"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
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
	schema, err := translate.Read(ctx, "f", []byte(text), translate.Options{})
	if failed(err) {
		return
	}
	task := write.Task{Relations: schema.Visible()}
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
		task.Term, task.Result = q.Term, layout.Relation{Row: q.Row}
		if _, err := write.Write(work.NewMeter(ctx, work.Unlimited), task); err != nil && !errors.Is(err, write.ErrTooLarge) {
			t.Fatal(err)
		}
	}
}
