package prover_test

import (
	"context"
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/prover"
)

var (
	auditSchemas = flag.Int("audit-schemas", 10, "how many random schemas to audit")
	auditSeed    = flag.Uint64("audit-seed", 1, "the seed of the first")
)

func TestServerGivesTheVerdictsOfFiles(t *testing.T) {
	db := pgtest.Start(t)
	connection, folder := db.Connection(t), os.DirFS("../problems/sql")
	names, err := fs.Glob(folder, "*.sql")
	if err != nil || len(names) == 0 {
		t.Fatal(names, err)
	}
	notes := regexp.MustCompile(`(?m)^-- (allow:.*|exact)$`)
	// of roles that the server lacks
	owners := regexp.MustCompile(`(?m)^(ALTER .* OWNER TO|GRANT|REVOKE|ALTER DEFAULT) .*$`)
	for _, name := range names {
		text, err := fs.ReadFile(folder, name)
		if err != nil {
			t.Fatal(err)
		}
		db.Reset()
		db.Run(owners.ReplaceAllString(string(text), ""))
		file := loadFor(t, "", string(text))
		for _, target := range file.Targets() {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			want := file.Rewrite(ctx, target, prover.RewriteOptions{})
			query := strings.Join(strings.Split(string(text), "\n")[want.Line-1:], "\n")
			query += "\n" + strings.Join(notes.FindAllString(string(text), -1), "\n")
			p, err := prover.Load(ctx, prover.Source{Name: name, Text: []byte(query)}, prover.LoadOptions{Connection: connection})
			if err != nil {
				t.Errorf("%s: %v", name, err)
			} else if got := p.Rewrite(ctx, p.Targets()[0], prover.RewriteOptions{}); got.Verdict != want.Verdict || got.Duplicates != want.Duplicates {
				t.Errorf("%s: the server gives\n%v\nand the file\n%v", name, got, want)
			}
			cancel()
		}
	}
}

// grantor writes random schemas with roles, grants and policies.
type grantor struct {
	*rand.Rand
	strings.Builder
}

func (g *grantor) pick(choices ...string) string { return choices[g.IntN(len(choices))] }
func (g *grantor) someone() string               { return g.pick("me", "me", "team", "keeper", "PUBLIC") }

// maybe writes a statement, one time in some.
func (g *grantor) maybe(times int, parts ...string) {
	if g.IntN(times) == 0 {
		g.WriteString(strings.Join(parts, " ") + ";\n")
	}
}

var auditedTables = []string{"t1", "t2", "s.t3"}

func (g *grantor) roles() string {
	g.Reset()
	g.maybe(1, "CREATE ROLE team", g.pick("", "", "", "BYPASSRLS"))
	g.maybe(1, "CREATE ROLE keeper", g.pick("", "", "BYPASSRLS", "SUPERUSER"))
	g.maybe(1, "CREATE ROLE me", g.pick("", "", "NOINHERIT"), g.pick("", "IN ROLE team"))
	g.maybe(20, "GRANT", g.pick("keeper", "pg_read_all_data"), "TO team")
	return g.String()
}

func (g *grantor) condition() string {
	return g.pick("a > 1", "b = 2", "c IS NOT NULL", "id < 4", "a < b", "true", "b::text = current_user OR c > 1", "a IN (SELECT id FROM t1)")
}

func (g *grantor) schema() string {
	g.Reset()
	g.maybe(1, "GRANT USAGE ON SCHEMA public TO PUBLIC; CREATE SCHEMA s")
	g.maybe(2, "GRANT USAGE ON SCHEMA s TO", g.someone())
	for _, t := range auditedTables {
		g.maybe(1, "CREATE TABLE", t, "(id int PRIMARY KEY, a int, b int, c int, d int",
			g.pick("", "", "GENERATED ALWAYS AS (c % 2) STORED", "CHECK (d <> b)", "REFERENCES t1", ", UNIQUE (a, d)"), ")")
		g.maybe(3, "ALTER TABLE", t, "OWNER TO", g.pick("keeper", "keeper", "keeper", "team"))
		g.maybe(2, "GRANT SELECT ON", t, "TO keeper")
		g.maybe(2, "GRANT SELECT", g.pick("", "(id, a)", "(id, b)", "(c)", "(id, d)"), "ON", t, "TO", g.someone())
		g.maybe(6, "REVOKE SELECT", g.pick("", "(a)"), "ON", t, "FROM", g.someone())
		g.maybe(2, "ALTER TABLE", t, "ENABLE ROW LEVEL SECURITY", g.pick("", "", ", FORCE ROW LEVEL SECURITY"))
		for _, name := range []string{"p1", "p2", "p3"} {
			g.maybe(2, "CREATE POLICY", name, "ON", t, g.pick("", "", "", "AS RESTRICTIVE", "FOR UPDATE"), "TO", g.someone(), "USING (", g.condition(), ")")
		}
	}
	sources := slices.Clone(auditedTables)
	for _, v := range []string{"v1", "v2", "s.v3", "v4"} {
		from := g.pick(sources...)
		query := g.pick(
			"SELECT id, a, b, 0 AS c FROM "+from+" WHERE "+g.condition(),
			"SELECT id, a, 0 AS b, c FROM "+from,
			"SELECT id, CASE WHEN "+g.condition()+" THEN a END AS a, b, 0 AS c FROM "+from,
			"SELECT a AS id, count(*) AS a, max(b) AS b, 0 AS c FROM "+from+" GROUP BY 1",
			"SELECT x.id, x.a, y.b, x.c FROM "+from+" x "+g.pick("", "LEFT")+" JOIN "+g.pick(sources...)+" y ON x.a = y.id",
		)
		g.maybe(1, "CREATE", g.pick("VIEW "+v, "VIEW "+v, "VIEW "+v+" WITH (security_invoker = on)"), "AS", query)
		g.maybe(3, "ALTER VIEW", v, "OWNER TO keeper")
		g.maybe(2, "GRANT SELECT", g.pick("", "", "(id, a)"), "ON", v, "TO", g.someone())
		sources = append(sources, v)
	}
	g.maybe(1, "CREATE FUNCTION f() RETURNS numeric LANGUAGE sql", g.pick("", "", "SECURITY DEFINER"), "AS 'SELECT avg(c) FROM", g.pick(sources...), "'")
	g.maybe(2, "REVOKE ALL ON FUNCTION f FROM PUBLIC")
	return g.String()
}

// fill offers each table rows, and keeps those that PostgreSQL accepts.
func (g *grantor) fill(db *pgtest.Database) {
	for _, t := range auditedTables {
		for id := range 8 {
			value := func() string { return g.pick("0", "1", "2", "2", "3", "NULL") }
			row := fmt.Sprintf("INSERT INTO %s VALUES (%d, %s, %s, %s", t, id, value(), value(), value())
			if db.Try(row+", "+value()+")") != nil {
				_ = db.Try(row + ")")
			}
		}
	}
}

// allThatIsRead gives, as one text, whatever the role me and those that it may become can select.
const allThatIsRead = `CREATE OR REPLACE FUNCTION pg_temp.seen() RETURNS text LANGUAGE plpgsql AS $$
DECLARE who name; query text; part text; whole text := '';
BEGIN
  ANALYZE t1, t2, s.t3;
  FOR who IN SELECT rolname FROM pg_roles WHERE pg_has_role('me', oid, 'MEMBER') ORDER BY 1 LOOP
    FOR query IN SELECT format('SELECT %s FROM %s', string_agg(attname, ', ' ORDER BY attnum), attrelid::regclass)
        FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
        WHERE relnamespace::regnamespace::text IN ('public', 's') AND relkind IN ('r', 'v') AND attnum > 0
          AND has_column_privilege(who, attrelid, attnum, 'SELECT') GROUP BY attrelid
      UNION VALUES ('SELECT f()'),
        ('SELECT tablename, attname, most_common_vals, histogram_bounds FROM pg_stats WHERE schemaname IN (''public'', ''s'')')
      ORDER BY 1 LOOP
      BEGIN
        PERFORM set_config('role', who, true);
        EXECUTE format('SELECT string_agg(x::text, '' '' ORDER BY x::text) FROM (%s) x', query) INTO part;
        whole := concat(whole, who, ': ', query, ': ', part, E'\n');
        PERFORM set_config('role', 'none', true);
      EXCEPTION WHEN insufficient_privilege OR invalid_object_definition THEN
      END;
    END LOOP;
  END LOOP;
  RETURN whole;
END $$`

func TestPostgreSQLContradictsNoAudit(t *testing.T) {
	db := pgtest.Start(t)
	connection, counts := db.Connection(t), map[prover.Status]int{}
	for seed := *auditSeed; seed < *auditSeed+uint64(*auditSchemas); seed++ {
		g := &grantor{Rand: rand.New(rand.NewPCG(seed, 0))}
		roles := g.roles()
		script := roles + g.schema()
		db.Reset()
		db.Run("DROP ROLE IF EXISTS me, team, keeper;" + script)
		server, err := prover.Load(t.Context(), prover.Source{Name: "server"}, prover.LoadOptions{Connection: connection, Role: "me"})
		if err != nil {
			t.Fatal(err)
		}
		problems := []*prover.Problem{server, loadFor(t, "me", "CREATE ROLE postgres SUPERUSER;"+roles+db.Dump()), loadFor(t, "me", script)}
		db.Run(allThatIsRead)
		g.fill(db)
		var statuses []string
		checked := map[string]bool{}
		for _, p := range problems {
			a, err := p.Audit(t.Context(), prover.AuditOptions{Jobs: 2})
			if err != nil {
				t.Fatalf("seed %d: %v, in\n%s", seed, err, script)
			}
			statuses = append(statuses, initials(a))
			for _, f := range a.Columns {
				claim := fmt.Sprint(f.Table, f.Column, f.Status, f.SQL, f.Query, f.SetRole)
				if checked[claim] {
					continue
				}
				checked[claim] = true
				counts[f.Status]++
				if why := contradiction(db, f); why != "" {
					t.Fatalf("seed %d: %s.%s is %s, but %s\n%s", seed, f.Table, f.Column, f.Status, why, script)
				}
			}
		}
		if statuses[0] != statuses[1] {
			t.Errorf("seed %d: the server gives %s, and its dump %s, for\n%s", seed, statuses[0], statuses[1], script)
		}
	}
	t.Log(counts)
	if *auditSchemas >= 10 && slices.Contains([]int{counts[prover.Exposed], counts[prover.PartlyExposed], counts[prover.Unused]}, 0) {
		t.Errorf("some status was never tested: %v", counts)
	}
}

// contradiction says what PostgreSQL holds against a finding, or is empty.
func contradiction(db *pgtest.Database, f prover.Finding) string {
	seen := func(change string) (string, error) {
		db.Run("BEGIN")
		defer db.Run("ROLLBACK")
		if err := db.Try(change); err != nil {
			return "", err
		}
		return db.Strings("SELECT pg_temp.seen()")[0], nil
	}
	switch {
	case f.SQL != "":
		want := db.Rows(f.Query)
		db.Run("SET SESSION AUTHORIZATION me")
		defer db.Run("RESET SESSION AUTHORIZATION; RESET ROLE")
		if f.SetRole != "" {
			db.Run("SET ROLE " + f.SetRole)
		}
		if err := db.Try(f.SQL); err != nil {
			return err.Error()
		}
		if got := db.Rows(f.SQL); !slices.Equal(got, want) {
			return fmt.Sprintf("%s gives %v, and %s gives %v", f.SQL, got, f.Query, want)
		}
	case f.Status == prover.Unused:
		before, _ := seen("")
		for _, value := range []string{f.Column + " + 100", "NULL", "2"} {
			change := fmt.Sprintf("UPDATE %s.%s SET %s = %s", f.Schema, f.Table, f.Column, value)
			if after, err := seen(change); err == nil && after != before {
				return fmt.Sprintf("%s turns\n%s\ninto\n%s", change, before, after)
			}
		}
	case f.Databases != nil:
		left, err1 := seen("TRUNCATE t1, t2, s.t3;" + f.Databases.LeftSQL)
		right, err2 := seen("TRUNCATE t1, t2, s.t3;" + f.Databases.RightSQL)
		if err1 != nil || err2 != nil || left == right {
			return fmt.Sprintf("its databases give %v, %v and\n%s", err1, err2, left)
		}
	}
	return ""
}
