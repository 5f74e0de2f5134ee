package prover_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/prover"
)

// fillings is on how many random databases a rewriting is tried.
const fillings = 10

// judge has PostgreSQL check a rewriting on random data, or a counterexample. The schema must be loaded.
func (c sqlCase) judge(t *testing.T, db *pgtest.Database, a prover.Answer) {
	switch a.Verdict {
	case prover.Determined:
		c.judgeRewriting(t, db, a)
	case prover.NotDetermined:
		c.judgeCounterexample(t, db, a)
	}
}

// readingOf returns what counts in the results that an answer says are the same.
func readingOf(a prover.Answer) reading {
	if a.Duplicates == prover.Exact {
		return reading{pgtest.AsMultiset, pgtest.AsMultiset}
	}
	return reading{pgtest.AsSet, pgtest.AsSet}
}

// result returns one text for all the results of a query that are the same in a reading.
func result(db *pgtest.Database, query string, as reading) (string, error) {
	tables, err := db.Results(pgtest.AsJSON(query))
	if err != nil {
		return "", err
	}
	return pgtest.Normal(tables[0][0][0], as.rows, as.arrays)
}

func (c sqlCase) judgeRewriting(t *testing.T, db *pgtest.Database, a prover.Answer) {
	_, query := c.parts()
	columns, err := db.Columns(query)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := db.Columns(a.SQL); err != nil || !slices.Equal(got, columns) {
		t.Fatalf("got the columns %v, want %v: %v\n%s", got, columns, err, a)
	}
	as := readingOf(a)
	if c.has("ordered") {
		as.rows = pgtest.AsList
	}
	schema, g, compared := c.schema(t), pgtest.NewGenerator(1), 0
	for range fillings {
		g.Fill(db, schema.tables, schema.Constants)
		want, err := result(db, query, as)
		if err != nil {
			continue
		}
		compared++
		if got, err := result(db, a.SQL, as); got != want {
			t.Fatalf("got %s, want %s: %v\n%s", got, want, err, a)
		}
	}
	if compared == 0 {
		t.Error("the query failed on each database")
	}
}

func (c sqlCase) judgeCounterexample(t *testing.T, db *pgtest.Database, a prover.Answer) {
	_, query := c.parts()
	schema, pair := c.schema(t), a.Counterexample
	visible := db.Strings("SELECT oid::regclass FROM pg_class WHERE relkind IN ('v', 'm') AND oid >= 16384")
	for _, r := range schema.Visible() {
		visible = append(visible, r.SQL)
	}
	differing := reading{pgtest.AsSet, pgtest.AsSet}
	if c.isExact() {
		differing = reading{pgtest.AsList, pgtest.AsList}
	}
	var answers [2]string
	views, failed := [2]map[string]string{{}, {}}, map[string]bool{}
	for side, script := range []string{pair.LeftSQL, pair.RightSQL} {
		db.Clear(schema.tables)
		db.Run(script)
		db.Refresh()
		for _, view := range visible {
			warned := warnsOfNotEvaluating(a, view)
			if warned {
				db.Run("SET statement_timeout = '300ms'") // it may never end
			}
			rows, err := result(db, "TABLE "+view, readingOf(a))
			db.Run("RESET statement_timeout")
			if err != nil && !warned {
				t.Errorf("the view %s fails, and no warning says that it may: %v\n%s", view, err, a)
			}
			views[side][view], failed[view] = rows, failed[view] || err != nil
		}
		var err error
		answers[side], err = result(db, query, differing)
		if err != nil {
			t.Fatalf("%v\n%s", err, a)
		}
		judgeJSON(t, db, schema.tables, [][]byte{pair.Left, pair.Right}[side])
	}
	differs := func(view string) bool { return !failed[view] && views[0][view] != views[1][view] }
	if slices.ContainsFunc(visible, differs) || answers[0] == answers[1] {
		t.Errorf("not a counterexample: the views are %q and the answers %q\n%s", views, answers, a)
	}
}

func warnsOfNotEvaluating(a prover.Answer, view string) bool {
	return slices.ContainsFunc(a.Warnings, func(warning string) bool {
		words := strings.Fields(strings.ReplaceAll(warning, ",", ""))
		return strings.Contains(warning, "not evaluated") &&
			(slices.Contains(words, view) || slices.Contains(words, "public."+view))
	})
}

// judgeJSON checks that the tables have the rows that some JSON gives them.
func judgeJSON(t *testing.T, db *pgtest.Database, tables []layout.Table, data []byte) {
	for _, table := range tables {
		rows := layout.Quote(string(data)) + "::json -> " + layout.Quote(table.Var.Name)
		got := db.Rows("SELECT * FROM json_populate_recordset(NULL::" + table.SQL + ", " + rows + ")")
		if want := db.Rows("TABLE ONLY " + table.SQL); !slices.Equal(got, want) {
			t.Errorf("the JSON has %v, and the script %v", got, want)
		}
	}
}
