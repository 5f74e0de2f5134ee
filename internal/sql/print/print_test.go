package print_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/print"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/internal/testkit/sqlgen"
)

var (
	seeds = flag.Int("seeds", 6, "how many random schemas to write queries over")
	files = flag.String("files", "", "patterns, with spaces between them, of more SQL files whose views and queries to print")
)

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func catalogOf(t *testing.T, schema string) *catalog.Catalog {
	t.Helper()
	if !parse.Available {
		t.Skip("this test needs the SQL parser")
	}
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "schema.sql", Text: []byte(schema)}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func bound(t *testing.T, scope plan.Scope, text string) (*plan.Query, error) {
	return bind.Text(work.NewMeter(t.Context(), work.Unlimited), scope, "query", text, nil)
}

// readsBack prints a query, and checks that the text has the same plan and the same names for its columns.
func readsBack(t *testing.T, scope plan.Scope, q *plan.Query) (string, error) {
	text := print.Printer{Scope: scope}.Query(q)
	again, err := bound(t, scope, text)
	switch {
	case err != nil:
	case !plan.Equal(q, again):
		err = errors.New("the plan differs")
	case !slices.EqualFunc(q.Outputs, again.Outputs, func(a, b plan.Output) bool { return a.Name == b.Name }):
		err = errors.New("the names differ")
	}
	if err != nil {
		return text, fmt.Errorf("%w, for\n%s", err, text)
	}
	return text, nil
}

// renamed copies a plan with one name for every range, and for every column that a subquery gives.
func renamed(q *plan.Query, name string) *plan.Query {
	q = (&plan.Mapper{}).Query(q)
	plan.Inspect(q, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.With:
			n.Name = name
		case *plan.Range:
			n.Alias, n.Columns = name, slices.Clone(n.Columns)
			if _, isQuery := n.Source.(*plan.Query); isQuery && !usesWholeRow(q) {
				for i := range n.Columns {
					n.Columns[i].Name = name
				}
			}
		}
		return true
	})
	return q
}

func usesWholeRow(q *plan.Query) (found bool) {
	plan.Inspect(q, func(n plan.Node) bool {
		_, isRow := n.(*plan.Row)
		found = found || isRow
		return !found
	})
	return found
}

// check prints a query as it is and with clashing names. PostgreSQL must give each text the query's columns and rows.
func check(t *testing.T, db *pgtest.Database, scope plan.Scope, sql string) string {
	t.Helper()
	q, err := bound(t, scope, sql)
	if err != nil {
		t.Errorf("%v, in\n%s", err, sql)
		return ""
	}
	var first string
	for i, variant := range []*plan.Query{q, renamed(q, ""), renamed(q, "id")} {
		text, err := readsBack(t, scope, variant)
		if i == 0 {
			first = text
		}
		if got, want := outcome(db, text), outcome(db, sql); err == nil && got != want {
			err = fmt.Errorf("PostgreSQL gives %s, want %s, for\n%s", got, want, text)
		}
		if err != nil {
			t.Errorf("%v\nwhich was\n%s", err, sql)
			break
		}
	}
	return first
}

func outcome(db *pgtest.Database, sql string) string {
	columns, err := db.Columns(sql)
	if err != nil || strings.Contains(sql, "$1") {
		return fmt.Sprint(columns, err)
	}
	tables, err := db.Results(pgtest.AsJSON(sql))
	if err != nil {
		return fmt.Sprint(columns, err)
	}
	rows, err := pgtest.Normal(tables[0][0][0], pgtest.AsMultiset, pgtest.AsMultiset)
	return fmt.Sprint(columns, rows, err)
}

func TestSamples(t *testing.T) {
	db, schema := pgtest.Start(t), read(t, "testdata/schema.sql")
	db.Run(schema)
	scope := catalogOf(t, schema).Scope
	for _, sample := range strings.Split(strings.TrimSpace(read(t, "testdata/queries.sql")), "\n\n")[1:] {
		sql, want, changes := strings.Cut(sample, "\n-- becomes\n")
		if !changes {
			want = sql
		}
		if got := check(t, db, scope, sql); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestRandomQueries(t *testing.T) {
	db := pgtest.Start(t)
	for seed := range *seeds {
		g := sqlgen.New(uint64(seed))
		schema := g.Schema()
		db.Reset()
		db.Run(schema.SQL() + g.Data(schema).SQL())
		scope := catalogOf(t, schema.SQL()).Scope
		for i := range 20 {
			check(t, db, scope, g.Query(schema, i%3))
		}
	}
}

func TestExpr(t *testing.T) {
	c := catalogOf(t, read(t, "testdata/schema.sql"))
	for _, want := range []string{"lower(name) = 'a' AND fee > 0", "kind(choir) IN ('a', 'b')", "mail IN ('a', 'b')"} {
		q, err := bound(t, c.Scope, "SELECT FROM singer s WHERE "+want)
		if err != nil {
			t.Fatal(err)
		}
		if got := print.Expr(q.Where); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFiles(t *testing.T) {
	count := 0
	for _, pattern := range append(strings.Fields(*files), "../../../examples/*.sql") {
		names, _ := filepath.Glob(pattern)
		for _, name := range names {
			t.Run(filepath.Base(name), func(t *testing.T) {
				c := catalogOf(t, read(t, name))
				var queries []*plan.Query
				for _, r := range c.Relations {
					queries = append(queries, r.Query)
				}
				for _, target := range c.Targets {
					queries = append(queries, target.Query)
				}
				for _, q := range slices.DeleteFunc(queries, func(q *plan.Query) bool { return q == nil || !isRepeatable(q) }) {
					count++
					if _, err := readsBack(t, c.Scope, q); err != nil {
						t.Error(err)
					}
				}
			})
		}
	}
	t.Logf("printed %d queries", count)
}

// isRepeatable reports whether any text can have a query's plan.
// None gives a frozen literal, or the same unread source.
func isRepeatable(q *plan.Query) bool {
	repeatable := true
	plan.Inspect(q, func(n plan.Node) bool {
		switch n.(type) {
		case *plan.Frozen, *plan.Unread:
			repeatable = false
		}
		return repeatable
	})
	return repeatable
}
