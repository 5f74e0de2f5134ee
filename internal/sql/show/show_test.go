package show_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/collide"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/show"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

func meter(t *testing.T) *work.Meter { return work.NewMeter(t.Context(), 20_000_000) }

func ask(t *testing.T, text string) *catalog.Question {
	t.Helper()
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "problem.sql", Text: []byte(text)}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	views := slices.DeleteFunc(slices.Clone(c.Relations), func(r *plan.Relation) bool { return r.Kind == plan.Table })
	return &catalog.Question{Catalog: c, Target: c.Targets[0], Exact: c.Exact, Visible: views}
}

func search(t *testing.T, text string) confirm.Pair {
	t.Helper()
	pair, err := collide.Search(meter(t), ask(t, text))
	if err != nil {
		t.Fatal(err)
	}
	return pair
}

// TestPostgreSQLLoadsWhatIsShown loads each side by its script, and again by its JSON. Both must give the same
// tables; the two sides must give the same views and different answers.
func TestPostgreSQLLoadsWhatIsShown(t *testing.T) {
	server := pgtest.Start(t)
	for _, path := range []string{"testdata/awkward.txtar", "../collide/testdata/undetermined.txtar"} {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			t.Run(file.Name, func(t *testing.T) { judge(t, server.For(t), string(file.Data)) })
		}
	}
}

func judge(t *testing.T, db *pgtest.Database, text string) {
	pair := search(t, text)
	q, shown := pair.Question(), show.Pair(pair)
	t.Log(shown.Text)
	query := withParams(t, q, shown.Params)
	db.Run("ROLLBACK")
	db.Reset()
	db.Run(text[:strings.LastIndex(text, q.Target.Text)] + "; SET TIME ZONE 'Pacific/Chatham'")
	var views, answers [2][]string
	for i, side := range []struct {
		script string
		data   json.RawMessage
	}{{shown.LeftSQL, shown.Left}, {shown.RightSQL, shown.Right}} {
		db.Run("BEGIN;" + side.script)
		for _, view := range q.Visible {
			views[i] = append(views[i], fmt.Sprint(sortedRows(db, "TABLE "+view.SQL)))
		}
		answers[i] = db.Strings("SELECT r::text FROM (" + query + "\n) r")
		if len(q.Target.Query.Order) == 0 {
			slices.Sort(answers[i])
		}
		compareJSON(t, db, q.Catalog, side.data)
		db.Run("ROLLBACK")
	}
	if !slices.Equal(views[0], views[1]) || slices.Equal(answers[0], answers[1]) {
		t.Errorf("the views are %q, and the answers %q", views, answers)
	}
	_, remarks, _ := strings.Cut(shown.Text, "-- Database 2\n"+shown.RightSQL)
	for line := range strings.Lines(strings.TrimSpace(remarks)) {
		if !strings.HasPrefix(line, "-- ") || strings.Contains(line, "\r") {
			t.Errorf("this is no comment: %q", line)
		}
	}
}

func sortedRows(db *pgtest.Database, query string) []string {
	return slices.Sorted(slices.Values(db.Strings("SELECT whole::text FROM (" + query + ") whole")))
}

// withParams returns the target's text with the values in place of its parameters, which must be numbers or texts.
func withParams(t *testing.T, q *catalog.Question, params json.RawMessage) string {
	text := strings.TrimRight(q.Target.Text, "; \n")
	var values []json.RawMessage
	if err := json.Unmarshal(params, &values); err != nil && len(q.Target.Params) > 0 {
		t.Fatal(err)
	}
	for i, v := range values {
		text = strings.ReplaceAll(text, fmt.Sprint("$", i+1), layout.Quote(strings.Trim(string(v), `"`)))
	}
	return text
}

func compareJSON(t *testing.T, db *pgtest.Database, c *catalog.Catalog, data json.RawMessage) {
	var tables map[string]json.RawMessage
	if err := json.Unmarshal(data, &tables); err != nil {
		t.Fatal(err)
	}
	if stored := db.Strings("SELECT oid FROM pg_class WHERE relkind = 'r' AND oid >= 16384"); len(stored) != len(tables) {
		t.Errorf("the JSON has %d tables, and PostgreSQL %d", len(tables), len(stored))
	}
	for _, r := range c.Relations {
		if r.Kind != plan.Table || r.Partitioned {
			continue
		}
		rows, bare := tables[r.Name]
		if !bare {
			rows = tables[layout.Identifier(r.Schema)+"."+layout.Identifier(r.Name)]
		}
		got := sortedRows(db, fmt.Sprintf("SELECT * FROM json_populate_recordset(NULL::%s, %s)", r.SQL, layout.Quote(string(rows))))
		if want := sortedRows(db, "TABLE ONLY "+r.SQL); !slices.Equal(got, want) {
			t.Errorf("the JSON of %s gives %q, and the script %q", r.SQL, got, want)
		}
	}
}

func wantText(t *testing.T, got string, want ...string) {
	t.Helper()
	for _, part := range want {
		if !strings.Contains(got, part) {
			t.Errorf("got\n%s\nwant it to have\n%s", got, part)
		}
	}
}

func TestSimplePair(t *testing.T) {
	shown := show.Pair(search(t, `CREATE TABLE singer (id integer PRIMARY KEY, name text NOT NULL, phone text);
		CREATE TABLE hall (id integer); CREATE VIEW names AS SELECT id, name FROM singer; SELECT id FROM singer WHERE phone IS NULL`))
	wantText(t, string(shown.Left), `{"singer":[{"id":1,"name":"a","phone":null}],"hall":[]}`)
	wantText(t, shown.Text, `-- Database 1
INSERT INTO singer (id, name, phone) VALUES (1, 'a', NULL);

-- Database 2
INSERT INTO singer (id, name, phone) VALUES (1, 'a', 'a');

-- They give the same views, but not the same answer.
-- Only the query on database 1 returns (1).
-- singer.phone is NULL in database 1 and 'a' in database 2, where id = 1.
-- Of singer, no view reads phone.
`)
	if shown.Params != nil || shown.Warnings != nil {
		t.Errorf("got the parameters %s and the warnings %q", shown.Params, shown.Warnings)
	}
}

func TestWideTable(t *testing.T) {
	var columns []string
	for i := range 40 {
		columns = append(columns, fmt.Sprint("c", i))
	}
	shown := show.Pair(search(t, fmt.Sprintf(
		"CREATE TABLE t (id integer PRIMARY KEY, %s text, kind text DEFAULT 'x', pin text); CREATE VIEW v AS SELECT id, kind, %s FROM t; TABLE t",
		strings.Join(columns, " text, "), strings.Join(columns, ", "))))
	wantText(t, shown.Text, "INSERT INTO t (id, kind) VALUES (1, NULL);", "INSERT INTO t (id, kind, pin) VALUES (1, NULL, 'a');",
		"-- The query on database 2 returns a row in which pin is 'a'.", "-- Of t, no view reads pin.")
}

func TestWarnings(t *testing.T) {
	shown := show.Pair(search(t, `CREATE TABLE t (id integer PRIMARY KEY, pin text);
		CREATE FUNCTION mystery(n integer) RETURNS integer LANGUAGE plpgsql IMMUTABLE AS 'BEGIN LOOP RETURN n; END LOOP; END';
		CREATE VIEW v AS SELECT mystery(id) AS m FROM t;
		CREATE RULE lose AS ON INSERT TO t DO INSTEAD NOTHING; TABLE t`))
	wantText(t, strings.Join(shown.Warnings, "\n"), "the view v was not evaluated", "the triggers and rules on t")

	shown = show.Pair(search(t, `CREATE TABLE t (id uuid PRIMARY KEY REFERENCES auth.users (id), name text NOT NULL);
		CREATE INDEX words ON t USING gin (to_tsvector('english', name)); TABLE t`))
	wantText(t, strings.Join(shown.Warnings, "\n"),
		"refers to a table that the input does not define", "assumed to raise no error")
}

func TestDifferences(t *testing.T) {
	for _, c := range []struct{ query, other, want string }{
		{"SELECT a FROM t WHERE a >= $1", "SELECT a FROM t WHERE a > $1", "-- Take $1 = 1.\n-- Only the query returns (1).\n"},
		{"SELECT a FROM t", "SELECT DISTINCT a FROM t", "-- The query returns (1) twice, and the rewriting once.\n"},
		{"SELECT a FROM t ORDER BY a", "SELECT a FROM t ORDER BY -a", "returns (1), then (2).\n-- The rewriting returns (2), then (1).\n"},
		{"SELECT a FROM t ORDER BY a", "SELECT a FROM t", "-- The rewriting leaves the order open, and may return (2), then (1).\n"},
		{"SELECT a FROM t", "SELECT a::bigint FROM t", "-- Every table is empty.\n\n-- The query has the types (integer).\n"},
	} {
		q := ask(t, "CREATE TABLE t (a integer NOT NULL);"+c.query)
		other, err := bind.Text(meter(t), q.Catalog.Scope, "other", c.other, q.Target.Params)
		if err != nil {
			t.Fatal(err)
		}
		difference, err := collide.Separate(meter(t), q.Catalog, q.Target.Query, other, true)
		if err != nil {
			t.Fatal(err)
		}
		first, second := show.Named{Name: "the query", Query: q.Target.Query}, show.Named{Name: "the rewriting", Query: other}
		wantText(t, show.Difference(q.Catalog, first, second, difference).Text, c.want)
	}
}
