package prover_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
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
	cut := strings.LastIndex(text, ";\n") + 1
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
	if _, outside := errors.AsType[*translate.Unsupported](err); outside { // any target will do to list the tables
		q.Target = &catalog.Target{Name: "query", Query: &plan.Query{}}
		translation, err = translate.Problem(meter, q)
	}
	if err != nil {
		t.Fatal(err)
	}
	tables, err := translation.Tables(meter)
	if err != nil {
		t.Fatal(err)
	}
	return sqlSchema{translation, tables}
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
		limit := ampleTime
		if want == prover.Unknown {
			limit = briefTime
		}
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		defer cancel()
		if a := p.Rewrite(ctx, "query", prover.RewriteOptions{}); a.Verdict != want {
			t.Errorf("after %s, want %s: %s", statements, want, a)
		}
	}
}

func TestRandomSQLProblemsHoldInPostgreSQL(t *testing.T) {
	t.Parallel()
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
			a := c.answer(t, 2*briefTime)
			if verdicts[string(a.Verdict)]++; a.SQLCertified {
				verdicts["read back"]++
			}
			if a.Error != nil {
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
	t.Parallel()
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
