package bind_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/print"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

func mustBind(t *testing.T, scope plan.Scope, text string) *plan.Query {
	t.Helper()
	q, err := bound(t, scope, text)
	if err != nil {
		t.Fatalf("%.200s: %.400v", text, err)
	}
	if fault := malformed(q); fault != "" {
		t.Errorf("%.200s has a plan with %s", text, fault)
	}
	return q
}

func binderFor(t *testing.T, scope plan.Scope, text string) *bind.Binder {
	t.Helper()
	script, err := parse.Parse(t.Context(), "q", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return &bind.Binder{Meter: work.NewMeter(t.Context(), work.Unlimited), Scope: scope, Statement: script.Statements[0]}
}

func signature(q *plan.Query) string {
	var columns []string
	for _, c := range q.Columns() {
		columns = append(columns, c.Name+" "+c.Type.String())
	}
	return strings.Join(columns, ", ")
}

func TestErrorsHaveTheirPlace(t *testing.T) {
	scope := scopeOf(t, testdata(t, "schema.sql"))
	for _, c := range []struct{ text, want string }{
		{"SELECT 1,\n  okk FROM t", `q:2:3: column "okk" does not exist; did you mean ok?`},
		{"SELECT t.poss FROM t", `q:1:8: column t.poss does not exist; did you mean pos?`},
		{"SELECT 1 FROM peeple", `q:1:15: relation "peeple" does not exist; did you mean people?`},
		{"SELECT a, 1 + b FROM t GROUP BY a", `q:1:15: column "t.b" must appear in the GROUP BY clause`},
		{"SELECT (SELECT max(k) + b FROM w) FROM t GROUP BY a", `q:1:25: subquery uses ungrouped column "t.b"`},
		{"SELECT 1 FROM t WHERE vs @> ARRAY['x']", `q:1:26: operator does not exist: varchar[] @> text[]`},
		{"SELECT 1 INTO z", `q:1:15: SELECT INTO makes a table`},
		{"WITH q AS (DELETE FROM t RETURNING *) TABLE q", `q:1:6: WITH query "q" changes data`},
		{"SELECT 1; SELECT 2", `q:1:11: want one SELECT`},
		{"DELETE FROM t", `q:1:1: want a SELECT`},
		{" -- nothing", `q:1:1: want a SELECT`},
		{"SELECT $999999999::int", `q:1:8: could not determine data type of parameter $1`},
		{"SELECT * FROM auth.users", `q:1:8: cannot list the columns of users, since the input does not define them`},
		{"SELECT email FROM auth.users, auth.roles", `q:1:8: column "email" may belong to users or to roles`},
		{"SELECT (SELECT a FROM auth.users) FROM t", `q:1:16: column reference "a" may be to users`},
		{"SELECT *" + strings.Repeat(", *", 416) + " FROM u", `q:1:1256: target lists can have at most 1664 entries`},
		{"SELECT JSON_VALUE(jb, '$' EMPTY ARRAY ON ERROR) FROM t", `q:1:27: invalid ON ERROR behavior`},
		{"SELECT a IS JSON FROM t", `q:1:8: cannot use type integer in IS JSON predicate`},
	} {
		if _, err := bound(t, scope, c.text); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%.80s\ngot  %.200v\nwant %s", c.text, err, c.want)
		}
	}
}

// These are newer than the server that the tests use, or read what the input does not define.
func TestBindsWhatTheServerCannotJudge(t *testing.T) {
	scope := scopeOf(t, testdata(t, "schema.sql"))
	for _, c := range []struct{ text, want string }{
		{"SELECT 0x1F, 1_000, 0xFFFFFFFF, 1_0.5", "?column? integer, ?column? integer, ?column? bigint, ?column? numeric"},
		{"SELECT * FROM (SELECT 1 AS a), (SELECT 'x' AS b)", "a integer, b text"},
		{"SELECT JSON_OBJECT('a': a, s: s FORMAT JSON ABSENT ON NULL WITH UNIQUE), JSON_OBJECT('a': jb), JSON_OBJECT(RETURNING text) FROM t",
			"json_object json, json_object jsonb, json_object text"},
		{"SELECT JSON_ARRAY(a, s NULL ON NULL), JSON_ARRAY(), JSON_ARRAY(SELECT k FROM w RETURNING jsonb) FROM t",
			"json_array json, json_array json, json_array jsonb"},
		{"SELECT JSON_ARRAYAGG(s ORDER BY id RETURNING text) FILTER (WHERE ok), JSON_OBJECTAGG(s: jb) FROM t GROUP BY a",
			"json_arrayagg text, json_objectagg jsonb"},
		{"SELECT JSON(s WITH UNIQUE), JSON_SCALAR(a), JSON_SERIALIZE(j RETURNING bytea), s IS NOT JSON ARRAY WITH UNIQUE FROM t",
			"json json, json_scalar json, json_serialize bytea, ?column? boolean"},
		{"SELECT JSON_EXISTS(jb, '$.a' PASSING a AS x TRUE ON ERROR), JSON_VALUE(j, '$.a' RETURNING int DEFAULT 0 ON EMPTY), " +
			"JSON_QUERY(jb, s WITH CONDITIONAL WRAPPER EMPTY OBJECT ON ERROR) FROM t",
			"json_exists boolean, json_value integer, json_query jsonb"},
		{"SELECT q.* FROM t, JSON_TABLE(jb, '$.a[*]' AS r COLUMNS (i FOR ORDINALITY, NESTED '$' COLUMNS (e bool EXISTS PATH '$.e'), " +
			"n int PATH '$' DEFAULT 1 ON EMPTY, o text FORMAT JSON OMIT QUOTES) ERROR ON ERROR) q",
			"i integer, n integer, o text, e boolean"},
		{"SELECT email::text, a FROM auth.users JOIN t USING (id) WHERE users.active", "email text, a integer"},
		{"SELECT g.geom::text, z::int FROM t, gis.dump(s) g, gis.count(a) c (z)", "geom text, z integer"},
		{"SELECT * FROM ext.crosstab('q') c (a int, b text)", "a integer, b text"},
		{"SELECT a, ext.first(s)::text, ext.last(s ORDER BY id)::text FROM t GROUP BY a", "a integer, first text, last text"},
	} {
		q := mustBind(t, scope, c.text)
		if got := signature(q); got != c.want {
			t.Errorf("%s\ngot  %s\nwant %s", c.text, got, c.want)
		}
		if got := signature(mustBind(t, scope, print.Query(q))); got != c.want {
			t.Errorf("%s\nis printed as a query that has %s", c.text, got)
		}
	}
}

func TestUnreadSourcesSayWhatTheyDependOn(t *testing.T) {
	scope := scopeOf(t, testdata(t, "schema.sql"))
	for _, c := range []struct {
		text       string
		volatility plan.Volatility
		anything   bool
		relations  int
	}{
		{"SELECT id FROM ONLY u FOR UPDATE", plan.Immutable, false, 1},
		{"SELECT id FROM ONLY parent", plan.Stable, false, 2},
		{"SELECT ctid FROM u", plan.Stable, false, 1},
		{"SELECT id FROM u TABLESAMPLE system (1)", plan.Volatile, false, 1},
		{"SELECT id FROM (TABLE u) q FOR UPDATE SKIP LOCKED", plan.Volatile, false, 1},
		{"SELECT relname FROM pg_class", plan.Unknown, true, 0},
		{"SELECT id FROM auth.users", plan.Unknown, true, 0},
		{"SELECT g.geom, z FROM gis.dump(1) g (z)", plan.Unknown, true, 0},
	} {
		d := plan.DependenceOf(mustBind(t, scope, c.text))
		if d.Volatility != c.volatility || d.Anything != c.anything || len(d.Relations) != c.relations {
			t.Errorf("%s: got %+v", c.text, d)
		}
	}
	for _, pair := range [][2]string{{"id FROM auth.users", "email FROM auth.users"}, {"xmin FROM u", "xmax FROM u"}} {
		if plan.Equal(mustBind(t, scope, "SELECT "+pair[0]), mustBind(t, scope, "SELECT "+pair[1])) {
			t.Errorf("%s and %s have one plan", pair[0], pair[1])
		}
	}
}

func TestStoredLiteralsAreFrozen(t *testing.T) {
	scope := scopeOf(t, testdata(t, "schema.sql"))
	for text, want := range map[string]int{
		"SELECT tz > '2020-01-01' FROM t GROUP BY tz > '2020-01-01'":              1,
		"SELECT 'now'::date, 'now'::date, 'now'::timestamp, 'today'::date":        3,
		"SELECT 'now'::text::date, '2020-01-01'::date::timestamptz, current_date": 0,
		"WITH q AS (SELECT 1 FROM t WHERE d IN ('today', '2020-01-01')) TABLE q":  1,
	} {
		b := binderFor(t, scope, text)
		b.Stored = true
		q, err := b.Select(b.Statement.SelectStmt)
		if err != nil {
			t.Fatal(err)
		}
		got := 0
		plan.Inspect(q, func(n plan.Node) bool {
			if _, ok := n.(*plan.Frozen); ok {
				got++
			}
			return true
		})
		if got != want {
			t.Errorf("%s: got %d frozen values, want %d", text, got, want)
		}
	}
}

func TestParameters(t *testing.T) {
	scope := scopeOf(t, testdata(t, "schema.sql"))
	b := binderFor(t, scope, "SELECT $1 FROM t WHERE d > $2 AND a = ANY ($3) AND v = $4 LIMIT $5")
	if _, err := b.Select(b.Statement.SelectStmt); err != nil || fmt.Sprint(b.Params()) != "[text date integer[] text bigint]" {
		t.Errorf("got %v, %v", b.Params(), err)
	}
	b = binderFor(t, scope, "SELECT a, f.a, z, y.s, $1 FROM t")
	b.Function, b.ArgNames = "f", []string{"a", "z", "y"}
	b.ArgTypes = []types.Type{types.Builtin("date"), types.Builtin("bool"), {Def: scope.Type(plan.Name{Name: "pair"})}}
	q, err := b.Select(b.Statement.SelectStmt)
	if want := "a integer, a date, z boolean, s text, ?column? date"; err != nil || signature(q) != want {
		t.Errorf("got %v, %v, want %s", q, err, want)
	}
}

func TestGroupsShareTheQueriesOfAWith(t *testing.T) {
	q := mustBind(t, scopeOf(t, testdata(t, "schema.sql")),
		"WITH q AS (SELECT random() r) SELECT (SELECT max(r) + a FROM q) FROM t, q GROUP BY a")
	count := 0
	plan.Inspect(q, func(n plan.Node) bool {
		if _, ok := n.(*plan.With); ok {
			count++
		}
		return true
	})
	if count != 1 {
		t.Errorf("the query of the WITH is there %d times", count)
	}
}

// Whole rows are equal if their NULL fields are, but not rows that are compared field by field.
func TestInComparesWrittenRowsByField(t *testing.T) {
	scope := scopeOf(t, testdata(t, "schema.sql"))
	for condition, want := range map[string]bool{
		"ROW(1, NULL)::pair IN (ROW(1, NULL)::pair)":                     true,
		"ROW(1, NULL)::pair IN (ROW(a, NULL)::pair, ROW(b, NULL)::pair)": true,
		"ROW(1, NULL)::pair IN (ROW(1, NULL)::pair, ROW(2, NULL)::pair)": false,
		"ROW(1, NULL)::pair IN (p)":                                      false,
		"ROW(1, NULL)::pair = ROW(1, NULL)::pair":                        false,
		"t::t IN (t::t)": false,
	} {
		byField := true
		plan.Inspect(mustBind(t, scope, "SELECT FROM t WHERE "+condition).Where, func(n plan.Node) bool {
			if call, ok := n.(*plan.Call); ok && call.Args[0].Type().Kind == types.Composite {
				byField = false
			}
			return true
		})
		if byField != want {
			t.Errorf("%s: compared by field is %t, want %t", condition, byField, want)
		}
	}
}

func repeated(n int, format, separator string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = strings.ReplaceAll(format, "#", fmt.Sprint(i))
	}
	return strings.Join(items, separator)
}

func TestWorkIsNearlyLinear(t *testing.T) {
	scope := scopeOf(t, "CREATE TABLE wide ("+repeated(1000, "c# int", ", ")+"); CREATE TABLE t (a int)")
	for _, c := range []struct {
		size  int
		query func(n int) string
	}{
		{5000, func(n int) string { return "SELECT a FROM t WHERE a IN (" + repeated(n, "#", ", ") + ")" }},
		{5000, func(n int) string { return "VALUES " + repeated(n, "(#, 'a')", ", ") }},
		{1000, func(n int) string {
			all := repeated(n, "c# + 1", ", ")
			return "SELECT DISTINCT " + all + " FROM wide GROUP BY " + all + " ORDER BY " + all
		}},
		{1000, func(n int) string { return "SELECT " + repeated(n, "sum(CASE a WHEN # THEN 1 END)", ", ") + " FROM t" }},
		{1000, func(n int) string { return "SELECT " + repeated(n, "rank() OVER (ORDER BY c#)", ", ") + " FROM wide" }},
		{200, func(n int) string { return repeated(n, "SELECT a + #, 'x' FROM t WHERE a > 0", " UNION ") }},
		{40, func(n int) string {
			return "SELECT " + strings.Repeat("(", n) + "(a = 1)" + strings.Repeat(" BETWEEN false AND true)", n) + " FROM t GROUP BY a"
		}},
	} {
		steps := func(n int) work.Steps {
			meter := work.NewMeter(t.Context(), work.Unlimited)
			if _, err := bind.Text(meter, scope, "q", c.query(n), nil); err != nil {
				t.Fatalf("%.300v", err)
			}
			return meter.Spent()
		}
		if half, full := steps(c.size/2), steps(c.size); full > half*5/2 {
			t.Errorf("%s: twice the size takes %d steps, up from %d", c.query(2), full, half)
		}
		if _, err := bind.Text(work.NewMeter(t.Context(), 100), scope, "q", c.query(c.size), nil); !errors.Is(err, work.ErrSpent) {
			t.Errorf("%s: got %.200v with a small budget", c.query(2), err)
		}
	}
}

// FuzzText checks that any text gives a well-formed plan, or an error with a place.
func FuzzText(f *testing.F) {
	scope := scopeOf(f, testdata(f, "schema.sql"))
	for _, text := range queries(f, "queries.sql") {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		q, err := bound(t, scope, text)
		if err == nil {
			if fault := malformed(q); fault != "" {
				t.Fatalf("a plan with %s", fault)
			}
		} else if e, ok := errors.AsType[*source.Error](err); !ok || e.Line < 1 || e.Column < 1 {
			t.Fatalf("an error with no place: %v", err)
		}
	})
}
