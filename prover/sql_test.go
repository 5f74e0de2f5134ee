package prover_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
	"github.com/nrcprove/nrcprove/internal/sql/write"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/prover"
)

var (
	sqlProblems = flag.Int("sql-problems", 30, "random SQL problems to judge on PostgreSQL")
	sqlSeed     = flag.Uint64("sql-seed", 1, "for the random SQL problems")
)

// sqlCase is a problem whose last statement is its query.
type sqlCase struct{ name, text string }

func sqlSuite(t testing.TB) (cases []sqlCase) {
	paths, _ := filepath.Glob(filepath.Join(nrctest.Root(t), "problems", "sql", "*.sql"))
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		cases = append(cases, sqlCase{filepath.Base(path), string(text)})
	}
	if len(cases) == 0 {
		t.Fatal("no SQL problems")
	}
	return cases
}

// notes returns what the lines that start with "-- key:" say.
func (c sqlCase) notes(key string) (notes []string) {
	for line := range strings.Lines(c.text) {
		if note, ok := strings.CutPrefix(line, "-- "+key+":"); ok {
			notes = append(notes, strings.TrimSpace(note))
		}
	}
	return notes
}

func (c sqlCase) parts() (schema, query string) {
	text := strings.TrimSuffix(strings.TrimSpace(c.text), ";")
	cut := strings.LastIndex(text, ";\n") + 2
	return text[:cut], regexp.MustCompile(`(?m)^\\.*`).ReplaceAllString(text[cut:], "")
}

func (c sqlCase) answer(t testing.TB, limit time.Duration) prover.Answer {
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	defer cancel()
	p, err := prover.Load(ctx, prover.Source{Name: c.name, Text: []byte(c.text)}, prover.LoadOptions{Language: prover.SQL})
	if err != nil {
		return prover.Unanswered(ctx, c.name, err)
	}
	return p.Rewrite(ctx, "query", prover.RewriteOptions{})
}

// sqlSchema is a case's translation, with all its tables.
type sqlSchema struct {
	*translate.Translation
	tables []layout.Table
}

func (c sqlCase) schema(t testing.TB) sqlSchema {
	read, err := ddl.Read(t.Context(), []ddl.File{{Name: c.name, Text: []byte(c.text)}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	q, meter := &catalog.Question{Catalog: read, Target: read.Targets[0]}, work.NewMeter(t.Context(), work.Unlimited)
	for _, r := range read.Relations {
		if r.Query != nil || slices.Contains(read.Allowed, r) {
			q.Visible = append(q.Visible, r)
		}
	}
	translation, err := translate.Problem(meter, q)
	if err != nil {
		t.Fatal(err)
	}
	tables, err := translation.Tables(meter)
	if err != nil {
		t.Fatal(err)
	}
	return sqlSchema{translation, tables}
}

// judge has PostgreSQL check a rewriting on random data, or a counterexample. The schema must be loaded.
func (c sqlCase) judge(t *testing.T, db *pgtest.Database, a prover.Answer) {
	if a.Verdict != prover.Determined && a.Verdict != prover.NotDetermined {
		return
	}
	_, query := c.parts()
	schema := c.schema(t)
	if a.Verdict == prover.NotDetermined {
		judgeCounterexample(t, db, schema, query, a)
		return
	}
	want, _ := db.Columns(query)
	if got, err := db.Columns(a.SQL); err != nil || !slices.Equal(got, want) {
		t.Fatalf("got the columns %v, want %v: %v\n%s", got, want, err, a)
	}
	warned, g := strings.Contains(strings.Join(a.Warnings, ""), "duplicate"), pgtest.NewGenerator(1)
	for range 15 {
		g.Fill(db, schema.tables, schema.Constants)
		got, want := db.Rows(a.SQL), db.Rows(query)
		if warned || strings.ContainsAny(strings.Join(want, ""), "[") { // arrays that are equal as sets may still be distinct
			got, want = slices.Compact(got), slices.Compact(want)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v\n%s", got, want, a)
		}
	}
}

func judgeCounterexample(t *testing.T, db *pgtest.Database, schema sqlSchema, query string, a prover.Answer) {
	visible := db.Strings("SELECT oid::regclass FROM pg_class WHERE relkind IN ('v', 'm') AND oid >= 16384")
	for _, r := range schema.Visible() {
		visible = append(visible, r.SQL)
	}
	var views, answers [2]string
	pair := a.Counterexample
	for side, script := range []string{pair.LeftSQL, pair.RightSQL} {
		db.Clear(schema.tables)
		db.Run(script)
		db.Refresh()
		for _, view := range visible {
			views[side] += fmt.Sprintln(view, db.Set("TABLE "+view))
		}
		answers[side] = fmt.Sprint(db.Set(query))
		for _, table := range schema.tables {
			data := layout.Quote(string([][]byte{pair.Left, pair.Right}[side]))
			fromJSON := "SELECT * FROM json_populate_recordset(NULL::" + table.SQL + ", " + data + "::json -> " + layout.Quote(table.Var.Name) + ")"
			if got, want := db.Rows(fromJSON), db.Rows("TABLE ONLY "+table.SQL); !slices.Equal(got, want) {
				t.Errorf("the JSON has %v, and the script %v", got, want)
			}
		}
	}
	if views[0] != views[1] || answers[0] == answers[1] {
		t.Errorf("not a counterexample: the views are %q and the answers %q\n%s", views, answers, a)
	}
}

// Each case is also asked of what pg_dump makes of its schema, unless a "-- dump: no" line says otherwise.
// A "-- says:" line is a pattern for the answer, and "-- lacks:" one that it must not match.
func TestSQLAnswersHoldInPostgreSQL(t *testing.T) {
	db, cases := pgtest.Start(t), sqlSuite(t)
	suite := len(cases)
	archive, err := txtar.ParseFile("testdata/sql.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range archive.Files {
		cases = append(cases, sqlCase{file.Name, string(file.Data)})
	}
	for i, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			db, a, expect := db.For(t), c.answer(t, time.Minute), prover.Verdict(c.notes("expect")[0])
			if i >= suite && expect == prover.NotDetermined && strings.Contains(a.String(), "could not be confirmed") {
				t.Skip("the translation's own counterexample does not hold on real values")
			}
			if a.Verdict != expect || i < suite && expect == prover.Determined && !(a.Certified && a.SQLCertified) {
				t.Fatalf("want %s, certified: %s", expect, a)
			}
			for key, wanted := range map[string]bool{"says": true, "lacks": false} {
				for _, pattern := range c.notes(key) {
					if regexp.MustCompile(pattern).MatchString(a.String()) != wanted {
						t.Errorf("want an answer that %s %s: %s", key, pattern, a)
					}
				}
			}
			if expect == prover.Failed {
				return
			}
			schema, query := c.parts()
			db.Reset()
			db.Run(schema + "; RESET search_path")
			if c.judge(t, db, a); i >= suite && len(c.notes("dump")) == 0 {
				dumped := sqlCase{c.name, db.Dump() + "-- allow:" + strings.Join(c.notes("allow"), ",") + "\nRESET search_path;\n" + query}
				if a = dumped.answer(t, time.Minute); a.Verdict != expect {
					t.Fatalf("want %s of the dump: %s", expect, a)
				}
				dumped.judge(t, db, a)
			}
		})
	}
}

func TestSQLDistrustsASelectThatMayChangeTheSchema(t *testing.T) {
	const schema = `CREATE TABLE t (s text);
CREATE FUNCTION forbid() RETURNS void LANGUAGE plpgsql AS 'BEGIN ALTER TABLE t ADD CHECK (false); END';
`
	for statements, want := range map[string]prover.Verdict{
		"SELECT forbid()": prover.Unknown,
		"CREATE EXTENSION e; SELECT split_table('t')":    prover.Unknown,
		"CREATE EXTENSION e; SELECT array_agg(s) FROM t": prover.NotDetermined,
	} {
		options := prover.LoadOptions{Language: prover.SQL, Query: prover.Source{Text: []byte("SELECT s FROM t")}}
		p, err := prover.Load(t.Context(), prover.Source{Text: []byte(schema + statements)}, options)
		if err != nil {
			t.Fatal(err)
		}
		if a := p.Rewrite(t.Context(), "query", prover.RewriteOptions{}); a.Verdict != want {
			t.Errorf("after %s, want %s: %s", statements, want, a)
		}
	}
}

func TestRandomSQLProblemsHoldInPostgreSQL(t *testing.T) {
	db, g, verdicts := pgtest.Start(t), pgtest.NewGenerator(*sqlSeed), map[string]int{}
	for tried := 0; tried < *sqlProblems; {
		allowed := []string{"", "p", "q, r", "p, q", "p, q, r"}[tried%5]
		c := sqlCase{"random", fmt.Sprintf("-- allow: %s\n%sCREATE VIEW v AS %s;\nCREATE VIEW w AS %s;\n%s", allowed, pgtest.Schema, g.Query(1), g.Query(0), g.Query(1))}
		if db.Reset(); db.Try(c.text+"; TABLE v; TABLE w") != nil {
			continue
		}
		tried++
		t.Run(fmt.Sprint(tried), func(t *testing.T) {
			defer func() {
				if t.Failed() {
					t.Log(c.text)
				}
			}()
			a := c.answer(t, time.Second)
			if verdicts[string(a.Verdict)]++; a.SQLCertified {
				verdicts["read back"]++
			}
			if a.Error != nil && !strings.Contains(a.Error.Message, "outer query") {
				t.Fatal(a)
			}
			c.judge(t, db.For(t), a)
		})
	}
	if t.Log(verdicts); verdicts["determined"] == 0 || verdicts["not-determined"] == 0 {
		t.Error("want both verdicts")
	}
}

func TestRewritingsToSQLAgreeWithTheEvaluator(t *testing.T) {
	db := pgtest.Start(t)
	for _, c := range slices.Concat(nrctest.Suite(t), nrctest.Suite(t, "more")) {
		t.Run(c.Name, func(t *testing.T) {
			db, target := db.For(t), c.Target().Var
			p, err := prover.Load(t.Context(), prover.Source{Name: c.Name, Text: c.Text}, prover.LoadOptions{})
			if err != nil {
				t.Fatal(err)
			}
			a := p.Rewrite(t.Context(), target.Name, prover.RewriteOptions{SQL: true})
			db.Reset()
			if a.Verdict == prover.NotDetermined {
				_, script, _ := strings.Cut(a.String(), "\n")
				db.Run(script)
				return
			}
			constants, _ := write.TextConstants(c.Problem)
			var visible []layout.Table
			for _, d := range c.Problem.Visible() {
				visible = append(visible, layout.Table{Relation: write.RelationOf(d.Var)})
			}
			result := write.RelationOf(target)
			result.SQL = "expected"
			tables := append(visible, layout.Table{Relation: result})
			for _, table := range tables {
				db.Run(write.CreateTable(table.Relation))
			}
			want, _ := db.Columns("TABLE expected")
			if got, err := db.Columns(a.SQL); err != nil || !slices.Equal(got, want) {
				t.Fatalf("got the columns %v, want %v: %v\n%s", got, want, err, a)
			}
			legal := c.Legal(t, 3, 15)
			for _, inst := range legal {
				db.Clear(tables)
				script := write.TextValues(tables, constants, inst).Script(inst)
				if db.Run(script); !slices.Equal(db.Set(a.SQL), db.Set("TABLE expected")) {
					t.Fatalf("got %v on\n%s\n%s", db.Set(a.SQL), script, a)
				}
			}
			if len(legal) == 0 {
				t.Error("no legal instance")
			}
		})
	}
}
