package prover_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/prover"
)

const auditedTable = "CREATE ROLE me; CREATE ROLE boss; CREATE TABLE t (id int PRIMARY KEY, a int, b int);\n"

func loadFor(t *testing.T, role, script string) *prover.Problem {
	t.Helper()
	if !parse.Available {
		t.Skip("this test needs the SQL parser")
	}
	p, err := prover.Load(t.Context(), prover.Source{Name: "test.sql", Text: []byte(script)}, prover.LoadOptions{Role: role})
	if err != nil {
		t.Fatalf("%v, in\n%s", err, script)
	}
	return p
}

// initials has a letter for the status of each column, with ? for unknown.
func initials(a *prover.Audit) (letters string) {
	for _, f := range a.Columns {
		letters += strings.Replace(string(f.Status), "unknown", "?", 1)[:1]
	}
	return letters
}

func TestAuditCountsEachWayIn(t *testing.T) {
	const (
		secured = "GRANT SELECT ON t TO me; ALTER TABLE t ENABLE ROW LEVEL SECURITY;"
		ids     = "GRANT SELECT (id) ON t TO me;"
		view    = "CREATE VIEW v AS SELECT id, a FROM t; GRANT SELECT ON v TO me;"
		definer = "CREATE FUNCTION f() RETURNS int LANGUAGE sql SECURITY DEFINER AS 'SELECT max(b) FROM t';"
	)
	logging := func(code, when string) string {
		return "CREATE TABLE log (n text); GRANT SELECT ON log TO me;" +
			"CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN " + code + "; RETURN NEW; END';" +
			"CREATE TRIGGER c BEFORE UPDATE ON t FOR EACH ROW " + when + " EXECUTE FUNCTION f();"
	}
	for _, c := range []struct{ want, script string }{
		{"uuu", ""},
		{"eee", "GRANT ALL ON t TO PUBLIC;"},
		{"uuu", "GRANT INSERT ON t TO me;"},
		{"eeu", "GRANT SELECT (id, a) ON t TO me;"},
		{"uiu", "GRANT SELECT (a) ON t TO me;"},
		{"uuu", "GRANT SELECT (id, a) ON t TO me; REVOKE SELECT ON t FROM me;"},
		{"eee", "GRANT SELECT ON t TO me; REVOKE GRANT OPTION FOR SELECT ON t FROM me;"},
		{"eu", "GRANT SELECT (id, a) ON t TO me; ALTER TABLE t DROP a;"},
		{"eee", "GRANT SELECT ON ALL TABLES IN SCHEMA public TO boss; GRANT boss TO me;"},
		{"uuu", "GRANT SELECT ON t TO boss; GRANT boss TO me; REVOKE boss FROM me;"},
		{"eee", "GRANT SELECT ON t TO boss; ALTER ROLE me NOINHERIT; GRANT boss TO me;"},
		{"uuu", "GRANT SELECT ON t TO boss; GRANT boss TO me WITH INHERIT false, SET false;"},
		{"???", "GRANT SELECT ON t TO boss; GRANT boss TO me WITH INHERIT false, SET false, ADMIN true;"},
		{"uuue", "ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO me; CREATE TABLE u (n int);"},
		{"uuue", "SET ROLE me; CREATE TABLE u (n int); RESET ROLE;"},
		{"eee", "ALTER TABLE t OWNER TO boss; REASSIGN OWNED BY boss TO me;"},
		{"iii", "ALTER TABLE t OWNER TO me; REVOKE ALL ON t FROM me;"},
		{"eee", "GRANT pg_read_all_data TO me;"},
		{"eee", "ALTER ROLE me SUPERUSER;"},
		{"???", "ALTER ROLE me CREATEROLE;"},
		{"???", "GRANT pg_read_server_files TO me;"},
		{"???", "GRANT SELECT ON pg_statistic TO me;"},
		{"???", "CREATE VIEW v AS SELECT most_common_vals::text FROM pg_stats; GRANT SELECT ON v TO me;"},
		{"???", "DO $$ BEGIN GRANT SELECT ON t TO me; END $$;"},
		{"???", "DO $$ BEGIN EXECUTE 'GRANT ' || current_setting('a.b'); END $$;"},
		{"???", "GRANT SELECT ON t TO :who;"},
		{"iii", "GRANT SELECT ON t TO me; REVOKE USAGE ON SCHEMA public FROM PUBLIC;"},
		{"uuu", view + "REVOKE USAGE ON SCHEMA public FROM PUBLIC; ALTER DATABASE d OWNER TO boss;"},
		{"iii", view + "REVOKE USAGE ON SCHEMA public FROM PUBLIC;"},
		{"???", "GRANT SELECT ON t TO pg_database_owner;"},
		{"uuue", "\\connect - me\n\\connect d\nRESET SESSION AUTHORIZATION; CREATE TABLE u (n int);"},
		{"???", "\\connect 'dbname=d user=me'\n"},
		{"eee", "GRANT SELECT ON t TO boss WITH GRANT OPTION; SET ROLE boss; GRANT SELECT ON t TO me;"},
		{"???", "GRANT SELECT ON t TO boss WITH GRANT OPTION; CREATE ROLE aide NOINHERIT IN ROLE boss; SET ROLE aide; GRANT SELECT ON t TO me;"},
		{"iii", definer},
		{"uuu", definer + "REVOKE EXECUTE ON FUNCTION f() FROM PUBLIC;"},
		{"iii", secured},
		{"ppp", secured + "CREATE POLICY p ON t USING (a > 0);"},
		{"iii", secured + "CREATE POLICY p ON t USING (a > 0 AND a < 0);"},
		{"iii", secured + "CREATE POLICY p ON t TO boss USING (a > 0);"},
		{"iii", secured + "CREATE POLICY p ON t AS RESTRICTIVE USING (a > 0);"},
		{"eee", secured + "CREATE POLICY p ON t USING (a > 0); ALTER POLICY p ON t USING (true);"},
		{"ppp", secured + "CREATE POLICY p ON t USING (a = current_setting('app.tenant')::int);"},
		{"ppp", secured + "CREATE POLICY p ON t USING (current_user = 'me' AND a = 1);"},
		{"eee", secured + "ALTER ROLE me BYPASSRLS;"},
		{"eee", secured + "ALTER TABLE t OWNER TO me;"},
		{"iii", secured + "ALTER TABLE t OWNER TO me, FORCE ROW LEVEL SECURITY;"},
		{"eeu", view + "ALTER TABLE t ENABLE ROW LEVEL SECURITY;"},
		{"uuu", view + "ALTER VIEW v SET (security_invoker);"},
		{"uuu", view + "ALTER VIEW v OWNER TO boss;"},
		{"ppi", view + "ALTER VIEW v OWNER TO boss; GRANT SELECT ON t TO boss; ALTER TABLE t ENABLE ROW LEVEL SECURITY;" +
			"CREATE POLICY p ON t TO boss USING (b > 0);"},
		{"iii", view + "ALTER VIEW v OWNER TO stranger; ALTER TABLE t ENABLE ROW LEVEL SECURITY;"},
		{"eiu", ids + "ALTER TABLE t ADD CHECK (a < id);"},
		{"eii", ids + "ALTER TABLE t ADD CHECK (a < id), ADD UNIQUE (a, b);"},
		{"eiu", ids + "ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES t;"},
		{"eiue", "ALTER TABLE t ADD g int GENERATED ALWAYS AS (a % 2) STORED; GRANT SELECT (id, g) ON t TO me;"},
		{"eii", ids + "CREATE VIEW v AS SELECT md5(t::text) FROM t; GRANT SELECT ON v TO me;"},
		{"uuie", logging("INSERT INTO log VALUES (NEW.b)", "")},
		{"uiiu", logging("NEW.a := OLD.b", "") + "REVOKE ALL ON log FROM me; GRANT SELECT (a) ON t TO me;"},
		{"iiie", logging("INSERT INTO log VALUES (NEW::text)", "")},
		{"iiie", logging("INSERT INTO log SELECT b FROM (SELECT NEW.*) n", "")},
		{"iiie", logging("INSERT INTO log VALUES (1)", "WHEN (NEW.b > 0)")},
		{"uiuuiuu", "CREATE TABLE child (c int) INHERITS (t); CREATE VIEW v AS SELECT max(a) FROM t; GRANT SELECT ON v TO me;"},
		{"uuuiiie", "CREATE TABLE w (k int, n int) PARTITION BY LIST (k); CREATE TABLE w1 PARTITION OF w FOR VALUES IN (1, 2);" +
			"GRANT SELECT (n) ON w1 TO me;"},
		{"epi", "CREATE VIEW v AS SELECT id, CASE WHEN b > 0 THEN a END AS a, b > 0 AS shown FROM t; GRANT SELECT ON v TO me;"},
		{"ppppu", "CREATE TABLE u (k int PRIMARY KEY, n int); CREATE VIEW v AS SELECT t.* FROM t JOIN u ON a = k; GRANT SELECT ON v TO me;"},
	} {
		a, err := loadFor(t, "me", auditedTable+c.script).Audit(t.Context(), prover.AuditOptions{})
		if err != nil || initials(a) != c.want {
			t.Errorf("%s\nwant %s, got %v and\n%v", c.script, c.want, err, a)
		}
	}
}

func TestPoliciesCountWithoutARole(t *testing.T) {
	a, err := loadFor(t, "", auditedTable+`CREATE TABLE u (n int); CREATE TABLE w (n int); CREATE VIEW v AS SELECT a FROM t;
		ALTER TABLE t ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON t USING (b IN (TABLE u))`).Audit(t.Context(), prover.AuditOptions{})
	if err != nil || initials(a) != "iiiiu" || len(a.Warnings) != 1 {
		t.Errorf("got %v and\n%v", err, a)
	}
}

func TestAuditOutlastsItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := prover.AuditOptions{Secret: []string{"t.a"}, Progress: func(int, int) { cancel() }}
	a, err := loadFor(t, "me", auditedTable+"GRANT SELECT (id, a) ON t TO me").Audit(ctx, options)
	if err != nil || initials(a) != "?eu" || a.Columns[0].Reason != prover.Interrupted {
		t.Errorf("got %v and\n%v", err, a)
	}
}

func TestQuestionsAboutARole(t *testing.T) {
	const (
		columns = "GRANT SELECT (id, b) ON t TO me;"
		policy  = "GRANT SELECT ON t TO me; ALTER TABLE t ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON t USING (a::text = current_user OR a > 0);"
		definer = "CREATE FUNCTION f() RETURNS SETOF t LANGUAGE sql SECURITY DEFINER AS 'TABLE t';"
	)
	for _, c := range []struct {
		script, rewriting string
		want              prover.Verdict
	}{
		{columns + "SELECT id, b FROM t", "", prover.Determined},
		{columns + "SELECT a FROM t", "", prover.NotDetermined},
		{columns + definer + "SELECT a FROM t", "", prover.Unknown},
		{columns + "SELECT id, b FROM t", "SELECT x, z FROM t u (x, y, z)", prover.Verified},
		{columns + "SELECT id, b FROM t", "SELECT x, y FROM t u (x, y)", prover.Failed},
		{columns + "SELECT id, b FROM t", "SELECT id, b FROM (SELECT * FROM t) u", prover.Failed},
		{policy + "SELECT id FROM t", "", prover.NotDetermined},
		{policy + "SELECT id FROM t", "SELECT id FROM t", prover.Refuted},
		{policy + "SELECT id FROM t WHERE a > 5", "", prover.Determined},
		{policy + "SELECT id FROM t WHERE a::text = current_user", "", prover.Determined},
		{"ALTER ROLE me NOINHERIT; GRANT SELECT ON t TO boss; GRANT boss TO me; SELECT id FROM t", "", prover.Determined},
	} {
		limit := time.Minute
		if c.want == prover.Unknown {
			limit = time.Second
		}
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		p := loadFor(t, "me", auditedTable+c.script)
		var a prover.Answer
		if c.rewriting == "" {
			a = p.Rewrite(ctx, "query", prover.RewriteOptions{})
		} else {
			a = p.Verify(ctx, "query", prover.Source{Name: "rewriting", Text: []byte(c.rewriting)})
		}
		cancel()
		needsBoss := slices.ContainsFunc(a.Warnings, func(w string) bool { return strings.Contains(w, "SET ROLE boss") })
		if a.Verdict != c.want || strings.Contains(a.SQL, "*") || needsBoss != strings.Contains(c.script, "boss") {
			t.Errorf("%s; %s\nwant %s, got %v", c.script, c.rewriting, c.want, a)
		}
	}
}
