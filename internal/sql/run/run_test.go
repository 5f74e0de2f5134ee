package run_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
	"github.com/nrcprove/nrcprove/internal/testkit/tabletest"
)

const schema = `
CREATE TABLE t (id integer PRIMARY KEY, k integer, n numeric);
CREATE TABLE empty (id integer);
CREATE VIEW nonzero AS SELECT id, k FROM t WHERE k <> 0;
CREATE FUNCTION twice(x integer) RETURNS integer LANGUAGE sql AS 'SELECT x * 2';
CREATE FUNCTION or_one(x integer) RETURNS integer LANGUAGE sql STRICT AS 'SELECT coalesce(x, 1)';
CREATE FUNCTION secret(x integer) RETURNS integer LANGUAGE plpgsql AS 'BEGIN RETURN x; END';
`

const rows = "t 1|0|1.0; t 2|5|1.00; t 3|5|2"

func meter(t *testing.T) *work.Meter { return work.NewMeter(t.Context(), work.Unlimited) }

// outcome is a result's rows, or its error with "error: " in front unless it cannot be told.
func outcome(result run.Result, err error) string {
	switch {
	case errors.Is(err, value.ErrCannotTell):
		return "untold: " + err.Error()
	case err != nil:
		return "error: " + err.Error()
	}
	return fmt.Sprint(result.Rows)
}

// matches reports whether a text starts with the part of want before "…", and has the rest.
func matches(text, want string) bool {
	start, part, _ := strings.Cut(want, "…")
	return strings.HasPrefix(text, start) && strings.Contains(text, part)
}

func TestQueries(t *testing.T) {
	for _, test := range [][2]string{
		// Ties, and missing orders.
		{"SELECT id FROM t ORDER BY k LIMIT 1", "[[1]]"},
		{"SELECT id FROM t ORDER BY k LIMIT 2", "untold…LIMIT"},
		{"SELECT k FROM t ORDER BY k LIMIT 2", "[[0] [5]]"},
		{"SELECT id FROM t ORDER BY k FETCH FIRST 2 ROWS WITH TIES", "[[1] [2] [3]]"},
		{"SELECT id FROM t OFFSET 1", "untold…OFFSET"},
		{"SELECT id FROM t LIMIT 3", "[[1] [2] [3]]"},
		{"SELECT DISTINCT ON (k) id FROM t", "untold…DISTINCT ON"},
		{"SELECT DISTINCT ON (k) id FROM t ORDER BY k, id DESC", "[[1] [3]]"},
		{"SELECT id, row_number() OVER (ORDER BY k) FROM t", "untold…row_number"},
		{"SELECT k, row_number() OVER (ORDER BY k) FROM t", "[[0 1] [5 2] [5 3]]"},
		{"SELECT row_number() OVER (ORDER BY k), row_number() OVER (ORDER BY k DESC) FROM t", "untold…row_number"},
		{"SELECT id, rank() OVER (ORDER BY k), cume_dist() OVER (ORDER BY k DESC) FROM t WHERE id < 3", "[[1 1 1] [2 2 0.5]]"},
		{"SELECT array_agg(id) OVER (ORDER BY k) FROM t", "untold…array_agg"},
		{"SELECT array_agg(id ORDER BY k) FROM t", "untold…array_agg"},
		{"SELECT sum(id ORDER BY k) FROM t", "[[6]]"},
		{"SELECT (array_agg(id))[1] FROM t", "untold"},
		{"SELECT o FROM unnest(ARRAY(SELECT id FROM t)) WITH ORDINALITY u (e, o) WHERE e = 1", "untold…positions"},
		{"SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY k DESC) FROM t", "[[5]]"},
		// Values that are equal and not identical.
		{"SELECT DISTINCT n FROM t", "untold…DISTINCT"},
		{"SELECT n FROM t GROUP BY n", "untold…GROUP BY"},
		{"SELECT count(*) FROM t GROUP BY n", "[[2] [1]]"},
		{"SELECT count(DISTINCT n) FROM t", "[[2]]"},
		{"SELECT sum(DISTINCT n) FROM t", "untold…DISTINCT"},
		{"SELECT n FROM t WHERE id = 1 UNION SELECT 1", "untold…set operation"},
		{"SELECT n FROM t EXCEPT SELECT 1", "[[2]]"},
		{"SELECT min(n) FROM t", "untold"},
		// Errors that some plan meets.
		{"SELECT id FROM t WHERE k <> 0 AND 10 / k > 1", "error…division"},
		{"SELECT id FROM t WHERE k = 0 OR 10 / k > 1", "error…division"},
		{"SELECT id FROM nonzero WHERE 10 / k > 1", "error…division"},
		{"SELECT k FROM t WHERE k <> 0 GROUP BY k HAVING 10 / k > 1", "error…division"},
		{"SELECT t.id FROM t JOIN empty USING (id) WHERE 10 / k > 1", "error…division"},
		{"SELECT 1 FROM empty e WHERE EXISTS (SELECT FROM t WHERE t.id = e.id AND 10 / k > 1)", "error…division"},
		{"SELECT 1 / 0 FROM empty", "error…division"},
		{"SELECT secret(k), 10 / k FROM t", "error…division"},
		{"SELECT (SELECT id FROM t)", "error…more than one row"},
		{"SELECT 10 / k FROM nonzero", "[[2] [2]]"},
		{"SELECT id FROM t WHERE CASE WHEN k <> 0 THEN 10 / k > 1 END", "[[2] [3]]"},
		{"SELECT coalesce(id, 10 / k) FROM t", "[[1] [2] [3]]"},
		// Functions, and what a row reaches.
		{"SELECT twice(twice(id)), or_one(nullif(k, 5)) FROM t WHERE id < 3", "[[4 0] [8 <nil>]]"},
		{"SELECT secret(id) FROM t", "untold: the function secret"},
		{"SELECT secret(id), random() FROM empty", "[]"},
		{"SELECT random() FROM t", "untold…volatile"},
		{"SELECT id FROM t WHERE id > 9 AND now() - interval '1 day' > '2020-01-01'", "[]"},
		{"SELECT id FROM t WHERE id > 2 AND now() > '2020-01-01'", "untold"},
		{"SELECT id FROM t WHERE id > 9 AND secret(id) = 1", "untold…secret"},
		{"SELECT id FROM t TABLESAMPLE BERNOULLI (50)", "untold"},
		{"WITH RECURSIVE r (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r) SELECT i FROM r", "untold…recursion"},
		{"WITH RECURSIVE r (i) AS (SELECT 1 UNION SELECT (i + 1) % 3 FROM r) SELECT i FROM r", "[[1] [2] [0]]"},
		// Whole rows, and calls side by side.
		{"SELECT to_jsonb(e), t FROM t LEFT JOIN empty e ON true WHERE t.id = 3", "[[<nil> (3,5,2)]]"},
		{"SELECT generate_series(1, 2), unnest(ARRAY[7])", "[[1 7] [2 <nil>]]"},
		{"SELECT id, k, count(*) FROM t WHERE id = 2 GROUP BY id", "[[2 5 1]]"},
	} {
		c := tabletest.Catalog(t, schema+test[0])
		got := outcome(run.Query(meter(t), c.Targets[0].Query, tabletest.Database(t, c, rows)))
		if !matches(got, test[1]) {
			t.Errorf("%s\ngot %s, want %s", test[0], got, test[1])
		}
	}
}

func TestRunsOfTies(t *testing.T) {
	c := tabletest.Catalog(t, schema+"SELECT id FROM t WHERE id >= $1 ORDER BY k DESC")
	db := tabletest.Database(t, c, rows)
	db.Params = []value.Value{value.Int(1)}
	result, err := run.Query(meter(t), c.Targets[0].Query, db)
	if got := fmt.Sprint(result.Rows, result.Runs, err); got != "[[2] [3] [1]] [2 1] <nil>" {
		t.Error(got)
	}
}

func TestLoadForgetsViews(t *testing.T) {
	c := tabletest.Catalog(t, schema)
	in, view := run.New(meter(t)), tabletest.Relation(t, c, "nonzero")
	for _, test := range [][2]string{{"t 1|1", "[[1 1]]"}, {"t 2|2", "[[2 2]]"}} {
		if got := outcome(in.Load(tabletest.Database(t, c, test[0])).Relation(view)); got != test[1] {
			t.Errorf("got %s, want %s", got, test[1])
		}
	}
}

func TestTheMeterStopsIt(t *testing.T) {
	c := tabletest.Catalog(t, "SELECT count(*) FROM generate_series(1, 400) a, generate_series(1, 400) b")
	_, err := run.Query(work.NewMeter(t.Context(), 10_000), c.Targets[0].Query, value.Database{})
	if !errors.Is(err, work.ErrSpent) {
		t.Error(err)
	}
}

func TestLegal(t *testing.T) {
	const pair = "CREATE TABLE p (a int, b int, UNIQUE (a, b)); CREATE TABLE t (a int, b int, FOREIGN KEY (a, b) REFERENCES p (a, b)"
	const parts = "CREATE TABLE t (a int) PARTITION BY RANGE (a); CREATE TABLE low PARTITION OF t FOR VALUES FROM (0) TO (5)"
	const opaque = "CREATE FUNCTION ok(int) RETURNS bool LANGUAGE plpgsql AS 'BEGIN RETURN true; END';"
	for _, test := range []struct{ schema, legal, illegal, want string }{
		{"CREATE TABLE t (s varchar(2))", "t ab", "t abc", "error…column s"},
		{"CREATE TABLE t (n numeric(3,1))", "t 1.5", "t 1.25", "error…column n"},
		{"CREATE DOMAIN d AS int CHECK (VALUE > 0); CREATE TABLE t (a d)", "t 1; t NULL", "t 0", "error"},
		{"CREATE TABLE t (a int); ALTER TABLE t ADD CHECK (a > 0) NOT VALID", "t 1", "t 0", "error…CHECK"},
		{"CREATE TABLE t (n numeric UNIQUE)", "t NULL; t NULL", "t 1; t 1.0", "error…UNIQUE"},
		{"CREATE TABLE t (a int UNIQUE NULLS NOT DISTINCT)", "t NULL; t 1", "t NULL; t NULL", "error"},
		{"CREATE TABLE t (s text, b bool); CREATE UNIQUE INDEX ON t (lower(s)) WHERE b", "t a|t; t A|f", "t a|t; t A|t", "error"},
		{"CREATE TABLE t (a int); CREATE INDEX ON t ((1 / a))", "t 1", "t 0", "error…division"},
		{"CREATE TABLE t (r int4range, EXCLUDE USING gist (r WITH &&))", "t [1,2); t [2,3)", "t [1,3); t [2,4)", "error"},
		{"CREATE TABLE t (a int, b int GENERATED ALWAYS AS (a + 1) STORED)", "t 1|2", "t 1|1", "error…generated"},
		{pair + ")", "p 1|2; t 1|2; t 3|NULL", "p 1|2; t 2|1", "error…FOREIGN KEY"},
		{pair + " MATCH FULL)", "t NULL|NULL", "t 3|NULL", "error"},
		{"CREATE TABLE t (a int NOT NULL REFERENCES other.p (id))", "t 1", "t NULL", "error…NOT NULL"},
		{parts, "low 1", "low 5", "error"},
		{parts, "", "t 1", "error…stores no rows"},
		{"CREATE TABLE t (a int); CREATE MATERIALIZED VIEW m AS TABLE t; CREATE UNIQUE INDEX ON m (a)", "t 1", "t 1; t 1", "error"},
		{"CREATE TABLE t (a int); CREATE MATERIALIZED VIEW m AS SELECT random(), 1 / a FROM t", "t 1", "t 0", "error: the view m"},
		{opaque + "CREATE TABLE t (a int CHECK (ok(a)), b int NOT NULL)", "", "t 1|1", "untold: the function ok"},
		{opaque + "CREATE TABLE t (a int CHECK (ok(a)), b int NOT NULL)", "", "t 1|NULL", "error"},
		{"CREATE TABLE t (a int); DO $$ BEGIN EXECUTE 'ALTER TABLE t ADD CHECK (a > ' || 1 || ')'; END $$", "", "t 1", "untold…DO"},
	} {
		c := tabletest.Catalog(t, test.schema)
		if err := run.Legal(meter(t), c, tabletest.Database(t, c, test.legal)); err != nil {
			t.Errorf("%s\nrejects %s: %v", test.schema, test.legal, err)
		}
		err := run.Legal(meter(t), c, tabletest.Database(t, c, test.illegal))
		var fault *run.Fault
		if got := outcome(run.Result{}, err); !matches(got, test.want) || !errors.As(err, &fault) || fault.Place.Line != 1 {
			t.Errorf("%s\non %s: got %s, want %s, with a place", test.schema, test.illegal, got, test.want)
		}
	}
}

func TestValuesOfAnotherTypeAreNotLegal(t *testing.T) {
	c := tabletest.Catalog(t, "CREATE TYPE e AS ENUM ('a'); CREATE TABLE t (a smallint, b e)")
	for _, row := range []value.Row{{value.Text("1"), nil}, {value.Int(1 << 20), nil}, {nil, value.Enum("b")}, {nil}} {
		db := tabletest.Database(t, c, "")
		db.Tables[c.Relations[0]] = []value.Row{row}
		if got := outcome(run.Result{}, run.Legal(meter(t), c, db)); !matches(got, "error: the table t") {
			t.Errorf("%v: %s", row, got)
		}
	}
}

func TestComplete(t *testing.T) {
	c := tabletest.Catalog(t, "CREATE TABLE t (a numeric, b numeric(6,1) GENERATED ALWAYS AS (a * 2) STORED)")
	table := c.Relations[0]
	row, err := run.Complete(meter(t), table, tabletest.Database(t, c, "t 0.12").Tables[table][0])
	if got := fmt.Sprint(row, err); got != "[0.12 0.2] <nil>" {
		t.Error(got)
	}
}

func TestAParentShowsItsChildrensRows(t *testing.T) {
	c := tabletest.Catalog(t, "CREATE TABLE p (a int); CREATE TABLE c (b int, a int); ALTER TABLE c INHERIT p")
	got := outcome(run.Relation(meter(t), c.Relations[0], tabletest.Database(t, c, "p 1; c 7|2")))
	if got != "[[1] [2]]" {
		t.Error(got)
	}
}
