package prover_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/prover"
)

// Each script lets the role read the 7 in t.b by a way round its grants, or only seems to let it.
func TestAuditHeedsWhatPostgreSQLAllows(t *testing.T) {
	const definer = " LANGUAGE sql SECURITY DEFINER AS "
	db := pgtest.Start(t)
	connection := db.Connection(t)
	for _, c := range []struct {
		script, leak string
		undo         string // if it is set, a dump would lack the script's effect
	}{
		{script: "CREATE FUNCTION f() RETURNS int" + definer + "'UPDATE public.t SET a = a RETURNING b'", leak: "SELECT f()"},
		{script: "CREATE FUNCTION f() RETURNS int SECURITY DEFINER BEGIN ATOMIC DELETE FROM t RETURNING b; END", leak: "SELECT f()"},
		{script: "CREATE FUNCTION f(int, int) RETURNS int" + definer + "'SELECT max(b) FROM public.t';" +
			"REVOKE ALL ON FUNCTION f FROM PUBLIC; CREATE AGGREGATE g(int) (sfunc = f, stype = int)", leak: "SELECT g(1)"},
		{script: "UPDATE pg_authid SET rolsuper = true WHERE rolname = 'me'", leak: "SELECT b FROM t"},
		{script: "CREATE SCHEMA me AUTHORIZATION me; CREATE VIEW v AS TABLE t; GRANT SELECT ON v TO me; CREATE VIEW me.v AS SELECT 1",
			leak: "SELECT b FROM public.v"},
		{script: "GRANT SELECT (stavalues1) ON pg_statistic TO me; INSERT INTO t SELECT n, NULL, 7 FROM generate_series(2, 9) n; ANALYZE t",
			leak: "SELECT 7 FROM pg_statistic WHERE stavalues1::text = '{7}'", undo: "REVOKE ALL ON pg_statistic FROM me"},
		{script: "CREATE VIEW information_schema.v AS TABLE t; GRANT SELECT ON information_schema.v TO me",
			leak: "SELECT b FROM information_schema.v", undo: "DROP VIEW information_schema.v"},
		{script: "CREATE FUNCTION pg_catalog.f() RETURNS int" + definer + "'SELECT b FROM public.t'",
			leak: "SELECT f()", undo: "DROP FUNCTION f"},
		{script: "GRANT SELECT ON t TO boss; SET ROLE boss; GRANT SELECT ON t TO me; RESET ROLE"},
		{script: "CREATE SCHEMA s; CREATE TYPE s.e AS ENUM ('x', 'y'); ALTER TABLE t ADD e s.e;" +
			"CREATE VIEW v AS SELECT id FROM t WHERE e = 'x'; GRANT SELECT ON v TO me"},
	} {
		db.Reset()
		script := auditedTable + "GRANT USAGE ON SCHEMA public TO PUBLIC; INSERT INTO t VALUES (1, 2, 7);" + c.script
		db.Run("DROP ROLE IF EXISTS me, boss;" + script)
		server, err := prover.Load(t.Context(), prover.Source{Name: "server"}, prover.LoadOptions{Connection: connection, Role: "me"})
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range []*prover.Problem{server, loadFor(t, "me", script)} {
			a, err := p.Audit(t.Context(), prover.AuditOptions{})
			if err != nil {
				t.Fatal(err)
			}
			for _, f := range a.Columns {
				if f.Column == "b" && c.leak != "" && f.Status == prover.Unused {
					t.Errorf("%s\n%s calls b unused", c.script, a.Problem)
				} else if f.SQL != "" && contradiction(db, f) != "" {
					t.Errorf("%s\n%s: %s", c.script, a.Problem, contradiction(db, f))
				}
			}
		}
		if c.leak != "" {
			db.Run("SET ROLE me")
			if got := db.Strings(c.leak); !slices.Contains(got, "7") {
				t.Errorf("%s\n%s gives %v", c.script, c.leak, got)
			}
			db.Run("RESET ROLE;" + c.undo)
		}
		db.Run("DROP OWNED BY me, boss CASCADE")
	}
}

func TestSetRoleChangesWhatAFunctionGives(t *testing.T) {
	for body, isSame := range map[string]bool{"current_user::text": false, "current_setting('app.user')": true} {
		p := loadFor(t, "me", auditedTable+"ALTER ROLE me NOINHERIT; GRANT boss TO me;"+
			"CREATE FUNCTION who() RETURNS text LANGUAGE sql STABLE AS $$SELECT "+body+"$$;"+
			"CREATE VIEW v AS SELECT id FROM t WHERE a::text = who(); GRANT SELECT ON v TO boss;"+
			"SELECT id FROM t WHERE a::text = who()")
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		a := p.Verify(ctx, "query", prover.Source{Name: "rewriting", Text: []byte("SELECT id FROM v")})
		cancel()
		if (a.Verdict == prover.Verified) != isSame {
			t.Errorf("%s: got %v", body, a)
		}
	}
}
