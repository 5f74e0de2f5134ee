//go:build cgo

package ddl_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

// checkPlans checks what every reader of a catalog relies on.
func checkPlans(t testing.TB, c *catalog.Catalog) {
	t.Helper()
	for i, r := range c.Relations {
		check := func(root plan.Node, free ...*plan.Range) {
			for _, over := range plan.FreeRanges(root) {
				if !slices.Contains(free, over) {
					t.Errorf("%s mentions a range that nothing binds", r.SQL)
				}
			}
			plan.Inspect(root, func(n plan.Node) bool {
				checkNode(t, r, n, c.Relations[:i])
				return true
			})
		}
		if len(r.Row.Columns) != len(r.Columns) || len(r.RowType.Fields) != len(r.Columns) ||
			(r.Query == nil) != (r.Kind == plan.Table) {
			t.Errorf("%s has the wrong shape", r.SQL)
		}
		if r.Query != nil {
			check(r.Query)
			if len(r.Query.Outputs) != len(r.Columns) {
				t.Fatalf("%s has %d columns, and its query %d", r.SQL, len(r.Columns), len(r.Query.Outputs))
			}
			for i, o := range r.Query.Outputs {
				if !o.Value.Type().Same(r.Columns[i].Type) {
					t.Errorf("%s.%s is of type %s, but its query gives %s", r.SQL, o.Name, r.Columns[i].Type,
						o.Value.Type())
				}
			}
		}
		for _, k := range r.Constraints {
			for _, e := range slices.Concat(k.Keys, k.Equals, k.Conflicts, []plan.Expr{k.Condition}) {
				check(e, r.Row, k.Other)
			}
			if k.Kind == plan.ForeignKey && !slices.Contains(c.Relations, k.Target) {
				t.Errorf("%s refers to a table that is gone", k.Label)
			}
		}
	}
}

func checkNode(t testing.TB, in *plan.Relation, n plan.Node, earlier []*plan.Relation) {
	switch n := n.(type) {
	case *plan.Range:
		if r, ok := n.Source.(*plan.Relation); ok && (!slices.Contains(earlier, r) || len(n.Columns) != len(r.Columns)) {
			t.Errorf("%s reads %s, which is not before it or has other columns", in.SQL, r.SQL)
		}
	case *plan.Row:
		if len(n.Fields) != len(n.Result.Plain().Fields) && !n.Result.Uncertain {
			t.Errorf("%s has a row with %d fields, of a type with %d", in.SQL, len(n.Fields), len(n.Result.Fields))
		}
	case plan.Expr:
		if n.Type().Def == nil {
			t.Errorf("%s has an expression with no type", in.SQL)
		}
	}
}

func read(t testing.TB, texts ...string) *catalog.Catalog {
	t.Helper()
	var files []ddl.File
	for i, text := range texts {
		files = append(files, ddl.File{Name: fmt.Sprint("f", i+1), Text: []byte(text)})
	}
	c, err := ddl.Read(t.Context(), files, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// TestDerivedChecksAcceptWhatPostgreSQLDoes covers the conditions that are built here: the bounds of
// partitions, and domains within values.
func TestDerivedChecksAcceptWhatPostgreSQLDoes(t *testing.T) {
	const schema = `
		CREATE TABLE p (a int, b int) PARTITION BY RANGE (a, b);
		CREATE TABLE low PARTITION OF p FOR VALUES FROM (MINVALUE, MINVALUE) TO (1, 2);
		CREATE TABLE mid PARTITION OF p FOR VALUES FROM (1, 3) TO (2, MAXVALUE);
		CREATE TABLE high PARTITION OF p FOR VALUES FROM (3, MAXVALUE) TO (MAXVALUE, MAXVALUE);
		CREATE TABLE rest PARTITION OF p DEFAULT PARTITION BY LIST ((b + 1));
		CREATE TABLE listed (b int, a int);
		ALTER TABLE rest ATTACH PARTITION listed FOR VALUES IN (NULL, 3);
		CREATE TABLE unlisted PARTITION OF rest DEFAULT;
		CREATE DOMAIN positive AS int CHECK (VALUE > 0);
		CREATE DOMAIN small AS positive NOT NULL CHECK (VALUE < 3);
		CREATE TYPE pair AS (n small, m positive);
		CREATE TABLE plain (a small, b positive);
		CREATE TABLE arrays (a small[], b pair[]);
		CREATE TABLE pairs (a pair, b int);`
	db := pgtest.Start(t)
	db.Run(schema)
	c := read(t, schema)
	numbers, rows := []string{"NULL", "0", "1", "2", "3", "4"},
		[]string{"NULL", "(,)", "(1,)", "(,1)", "(1,0)", "(3,1)", "(2,5)"}
	samples := map[string][]string{
		"small[]": {"NULL", "{}", "{1,2}", "{1,NULL}", "{0}", "{3}"}, "pair": rows,
		"pair[]": {"NULL", "{NULL}", `{"(1,1)"}`, `{"(1,1)","(,1)"}`, `{"(1,0)"}`},
	}
	for _, table := range c.Relations {
		valuesOf := func(i int) []string {
			if own := samples[table.Columns[i].Type.String()]; own != nil {
				return own
			}
			return numbers
		}
		for _, a := range valuesOf(0) {
			for _, b := range valuesOf(1) {
				if table.Partitioned {
					continue
				}
				row, literals := value.Row{nil, nil}, []string{a, b}
				for i, text := range literals {
					if text != "NULL" {
						row[i], _ = value.Parse(table.Columns[i].Type, text)
						literals[i] = "'" + text + "'"
					}
				}
				theirs := db.Try("INSERT INTO " + table.SQL + " VALUES (" + strings.Join(literals, ", ") + ")")
				if ours := accepts(t, table, row); ours != (theirs == nil) {
					t.Errorf("%s, on (%s, %s): we say %v, and PostgreSQL says %v", table.SQL, a, b, ours, theirs)
				}
			}
		}
	}
}

func accepts(t *testing.T, table *plan.Relation, row value.Row) bool {
	for _, k := range table.Constraints {
		if k.Kind == plan.NotNull && row[k.Columns[0]] == nil {
			return false
		} else if k.Kind == plan.Check {
			v, err := run.Expr(work.NewMeter(t.Context(), work.Unlimited), k.Condition,
				[]run.Binding{{Range: table.Row, Row: row}}, value.Database{})
			if err != nil {
				t.Fatalf("%s: %v", k.Label, err)
			}
			if v != nil && v.String() == "f" {
				return false
			}
		}
	}
	return true
}

func TestFilesShareASession(t *testing.T) {
	c := read(t, "CREATE SCHEMA s; SET search_path = s;\n\\set name t", "\nCREATE TABLE :name (a int)",
		"SELECT a FROM s.t WHERE a = $1;")
	if r := c.Relations[0]; r.SQL != "s.t" || r.Place != (plan.Place{File: "f2", Line: 2, Column: 1}) {
		t.Errorf("got %s at %v", r.SQL, r.Place)
	}
	if q := c.Targets[0]; q.Err != nil || q.Text != "SELECT a FROM s.t WHERE a = $1" || len(q.Params) != 1 ||
		!q.Params[0].Is("int4") {
		t.Errorf("got %+v", q)
	}
}

func TestOptions(t *testing.T) {
	files := []ddl.File{{Name: "f", Text: []byte(`CREATE TABLE a (n int); CREATE TABLE s.a (n int); CREATE TABLE "B" (n int); SELECT 1`)}}
	c, err := ddl.Read(t.Context(), files, ddl.Options{Query: ddl.File{Name: "q",
		Text: []byte("TABLE a; DROP TABLE a")}, Allow: []string{`B, S.A`}})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(c.Allowed, c.Relations[1:]) || len(c.Targets) != 2 || c.Targets[0].Err != nil ||
		c.Targets[1].Err == nil {
		t.Errorf("got %+v", c)
	}
	for name, want := range map[string]string{"a": "several schemas", "c": "no table has that name"} {
		if _, err := ddl.Read(t.Context(), files, ddl.Options{Allow: []string{name}}); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("allowing %s: got %v", name, err)
		}
	}
}

func TestLimits(t *testing.T) {
	repeat := func(n int, format string) string {
		var out strings.Builder
		for i := range n {
			out.WriteString(strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(format))
		}
		return out.String()
	}
	for text, want := range map[string]string{
		"CREATE TYPE t0 AS (a int);" + repeat(60,
			"CREATE TYPE t@ AS (a t#, b t#);"): "more than the limit of 10000 parts",
		"CREATE TABLE t0 (a int);" + repeat(300, "CREATE TABLE t@ () INHERITS (t#);"):     "more deeply than the limit",
		"CREATE TABLE t (a int" + repeat(1600, ", c# int") + ")":                          "limit of 1600",
		"\\set v " + strings.Repeat("(", 1500) + "\nSELECT :v :v 1":                       "too deeply nested",
		"\\set v xxxxxxxxxx\n" + repeat(60, "\\set v :v:v\n") + "CREATE TABLE :v (a int)": "has no value",
	} {
		if _, err := ddl.Read(t.Context(), []ddl.File{{Name: "f", Text: []byte(text)}}, ddl.Options{}); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %.200v, want %s", text, err, want)
		}
	}
}

func TestStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	include := func(string, string) (ddl.File, error) {
		cancel()
		return ddl.File{}, errors.New("no such file")
	}
	_, err := ddl.Read(ctx, []ddl.File{{Name: "f", Text: []byte("DO $$ BEGIN END $$;\n\\i x")}},
		ddl.Options{Include: include})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// FuzzRead checks that reading ends, that each error has a place, and that each catalog is well formed.
func FuzzRead(f *testing.F) {
	for _, file := range cases(f) {
		script, _, _ := strings.Cut(string(file.Data), "\n--\n")
		f.Add(script)
	}
	f.Fuzz(checkRead)
}

// TestAnyStatementsAreReadOrRefused runs random scripts, though PostgreSQL would reject most of their statements.
func TestAnyStatementsAreReadOrRefused(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+uint64(*scripts) && !t.Failed(); seed++ {
		w, script := newWriter(nil, seed), ""
		for _, word := range []string{"table", "relation", "index"} {
			w.forms[word] = []string{"t", "u", "p", "{new}"}
		}
		for range 100 {
			statement := w.write([]string{"{rare}", "DO $do$ BEGIN {statement}; END $do$",
				"{statement}"}[min(w.IntN(12), 2)]) + ";\n"
			if _, err := ddl.Read(t.Context(), []ddl.File{{Text: []byte(script + statement)}}, ddl.Options{}); err == nil {
				script += statement
			}
		}
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Cleanup(func() {
				if t.Failed() {
					t.Log(script)
				}
			})
			checkRead(t, script)
		})
	}
}

func checkRead(t *testing.T, text string) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	c, err := ddl.Read(ctx, []ddl.File{{Name: "f", Text: []byte(text)}}, ddl.Options{})
	if fault, ok := errors.AsType[*source.Error](err); err == nil {
		checkPlans(t, c)
	} else if !ok || fault.Line < 1 || fault.Column < 1 {
		t.Fatalf("an error with no place: %v", err)
	}
}
