package live_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/live"
	"github.com/nrcprove/nrcprove/internal/sql/print"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

const schema = `
CREATE ROLE reader; CREATE ROLE "odd; name" NOINHERIT BYPASSRLS PASSWORD 'opensesame'; GRANT reader TO "odd; name";
CREATE SCHEMA "Z s" AUTHORIZATION reader;
CREATE EXTENSION citext;
CREATE COLLATION bytes (locale = 'C');
CREATE TYPE mood AS ENUM ('sad', 'it''s fine'); ALTER TYPE mood ADD VALUE 'calm' BEFORE 'sad';
CREATE DOMAIN z_positive AS numeric(5, 2) NOT NULL DEFAULT 1 CHECK (VALUE > 0);
CREATE TYPE a_pair AS (n z_positive, m mood[], s text COLLATE "C");
CREATE TYPE span AS RANGE (subtype = float8);
CREATE FUNCTION twice(n int) RETURNS int IMMUTABLE RETURN n * 2;
CREATE FUNCTION plus(a int, b int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT a + b';
CREATE AGGREGATE total(int) (sfunc = plus, stype = int, initcond = '0');
CREATE OPERATOR ### (function = plus, leftarg = int, rightarg = int);
CREATE FUNCTION rank_of(mood) RETURNS int LANGUAGE sql AS 'SELECT 1';
CREATE CAST (mood AS int) WITH FUNCTION rank_of(mood);
CREATE TABLE z (id serial PRIMARY KEY, gone int, p a_pair, c citext, s span, t text COLLATE bytes,
  d int GENERATED ALWAYS AS (twice(id)) STORED, EXCLUDE USING gist (s WITH &&));
ALTER TABLE z DROP gone;
CREATE UNIQUE INDEX ON z (lower(t)) WHERE id > 0;
CREATE TABLE "Z s"."a b" (n int GENERATED ALWAYS AS IDENTITY, z int REFERENCES z, day date CHECK (day > '2020-02-01'), nothing int);
ALTER TABLE "Z s"."a b" ADD CHECK (z > 0) NOT VALID;
CREATE TABLE parent (n int NOT NULL CHECK (n > 0), UNIQUE (n)); CREATE TABLE child (m int) INHERITS (parent);
CREATE TABLE whole (k int PRIMARY KEY, z int REFERENCES z CHECK (z < 9)) PARTITION BY RANGE (k);
CREATE TABLE part1 PARTITION OF whole FOR VALUES FROM (0) TO (10); CREATE TABLE part2 PARTITION OF whole DEFAULT;
CREATE UNIQUE INDEX ON whole (z, k);
CREATE FOREIGN DATA WRAPPER nowhere; CREATE SERVER far FOREIGN DATA WRAPPER nowhere OPTIONS (password 'opensesame');
CREATE FOREIGN TABLE remote (n int NOT NULL) SERVER far;
CREATE VIEW y WITH (security_barrier) AS SELECT id, t, total(d ### 1) FROM z GROUP BY id;
CREATE MATERIALIZED VIEW b AS SELECT * FROM y;
CREATE FUNCTION a_rows() RETURNS SETOF y LANGUAGE sql SECURITY DEFINER AS 'SELECT * FROM public.y';
CREATE VIEW a AS SELECT id, 'sad'::mood::int AS m FROM a_rows();
CREATE FUNCTION noop() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
CREATE TRIGGER noop BEFORE INSERT ON parent FOR EACH ROW EXECUTE FUNCTION noop();
CREATE RULE quiet AS ON INSERT TO child DO INSTEAD NOTHING;
ALTER TABLE z ENABLE ROW LEVEL SECURITY; CREATE POLICY low ON z TO reader USING (id < 5);
GRANT SELECT (id) ON z TO reader; GRANT SELECT ON y TO PUBLIC; REVOKE ALL ON FUNCTION a_rows FROM PUBLIC;
GRANT SELECT ON pg_statistic TO reader; ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO reader;`

// summary reads a script, and returns a line for each column, constraint and view.
func summary(t *testing.T, script string) (lines []string) {
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "script", Text: []byte(script)}}, ddl.Options{})
	if err != nil {
		t.Fatalf("%v, in\n%s", err, script)
	}
	for _, r := range c.Relations {
		lines = append(lines, fmt.Sprintln(r.SQL, r.Kind, len(r.Parents), len(r.Children), len(r.Doubts), r.Triggered))
		for i, column := range r.Columns {
			lines = append(lines, fmt.Sprintln(r.SQL, i, column.Name, column.Type, column.Type.Labels, column.Type.Collation,
				column.Generated != nil, column.Identity, column.NoDefault))
		}
		for _, own := range r.Constraints {
			lines = append(lines, fmt.Sprintln(r.SQL, own.Kind, own.Label, own.Doubtful))
		}
		if r.Query != nil {
			lines = append(lines, r.SQL+" "+print.Query(r.Query))
		}
	}
	slices.Sort(lines)
	return lines
}

func TestServer(t *testing.T) {
	db := pgtest.Start(t)
	db.Run(schema)
	server, err := live.Connect(t.Context(), db.Connection(t))
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()

	t.Run("the script means what the dump does", func(t *testing.T) {
		script, err := server.Script(t.Context())
		if err != nil || strings.Contains(script, "opensesame") {
			t.Fatalf("got %v, and\n%s", err, script)
		}
		got, want := summary(t, script), summary(t, db.Dump())
		for _, line := range slices.Concat(got, want) {
			if slices.Contains(got, line) != slices.Contains(want, line) {
				t.Errorf("from the server: %t; from the dump: %t: %s", slices.Contains(got, line), slices.Contains(want, line), line)
			}
		}
	})
	t.Run("a cost runs nothing", func(t *testing.T) {
		one, err1 := server.Cost(t.Context(), "SELECT * FROM z WHERE id = $2")
		all, err2 := server.Cost(t.Context(), "SELECT pg_sleep(1000), * FROM z;")
		if err1 != nil || err2 != nil || one <= 0 || one >= all {
			t.Errorf("got %v, %v and %v, %v", one, err1, all, err2)
		}
		for _, sql := range []string{"SELECT 1; COMMIT; DROP TABLE child", "DROP TABLE child", "ANALYZE SELECT 1", "", "SELECT x"} {
			if cost, err := server.Cost(t.Context(), sql); err == nil {
				t.Errorf("%q costs %v", sql, cost)
			}
		}
		db.Run("TABLE child")
	})
	t.Run("statements", func(t *testing.T) {
		if _, err := server.Statements(t.Context()); err == nil || !strings.Contains(err.Error(), "not installed") {
			t.Errorf("got %v", err)
		}
	})
	t.Run("a lock does not outlast the deadline", func(t *testing.T) {
		db.Run("BEGIN; LOCK z")
		defer db.Run("ROLLBACK")
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		if _, err := server.Cost(ctx, "TABLE z"); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
	})
	t.Run("failures hide the password", func(t *testing.T) {
		silent := t.TempDir()
		listener, err := net.Listen("unix", filepath.Join(silent, ".s.PGSQL.1"))
		if err != nil {
			t.Skip(err)
		}
		defer listener.Close()
		own := db.Connection(t)
		for connection, want := range map[string]string{
			own + " password=sesame user=nobody":                             `role "nobody" does not exist`,
			own + " password=sesame user=postgres dbname=sesame":             "does not exist",
			own + " password=sesame port=1":                                  "no such file",
			own + " user= password=sesame":                                   "not valid",
			own + " password=open sesame dbname=d":                           "not valid",
			own + " dbname=postgresql://u:sesame@/d":                         "not valid",
			own + " x://u:sesame@/d?sslmode=disable":                         "not valid",
			own + " password='sesame":                                        "not valid",
			"postgresql://u:1/sesame@/d?port=1&host=" + silent:               "%2F",
			"postgresql://u:sesame@/d?sslmode=disable&port=1&host=" + silent: "did not answer",
		} {
			patience := time.Minute
			if want == "did not answer" {
				patience = 2 * time.Second
			}
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			_, err := live.Connect(ctx, connection)
			cancel()
			if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "sesame") {
				t.Errorf("%s: got %v, want %q", connection, err, want)
			}
		}
	})
}
