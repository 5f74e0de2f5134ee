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
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
	"github.com/nrcprove/nrcprove/internal/sql/write"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

// FuzzRead checks that reading ends, that each error has a place, and that each query is refused, or has a problem and
// can be written back.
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
	c, err := ddl.Read(ctx, []ddl.File{{Name: "f", Text: []byte(text)}}, ddl.Options{})
	if failed(err) {
		return
	}
	for _, target := range c.Targets {
		if failed(target.Err) {
			continue
		}
		p, err := translate.Problem(work.NewMeter(ctx, work.Unlimited), &catalog.Question{Catalog: c, Visible: c.Relations, Target: target})
		if _, refused := errors.AsType[*translate.Unsupported](err); refused {
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		task := write.Task{Term: p.Target.Body, Relations: p.Visible(), Result: layout.Relation{Row: p.Row}}
		if _, err := write.Write(work.NewMeter(ctx, work.Unlimited), task); err != nil && !errors.Is(err, write.ErrTooLarge) {
			t.Fatal(err)
		}
	}
}
