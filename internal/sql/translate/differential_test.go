//go:build cgo

package translate_test

import (
	"encoding/json"
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
	"github.com/nrcprove/nrcprove/internal/sql/write"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

var (
	queries = flag.Int("queries", 300, "random queries to compare with PostgreSQL")
	seed    = flag.Uint64("seed", 1, "for the random queries")
)

// comparison is a query with its translation, and that translation written back as SQL.
type comparison struct {
	sql, written string
	query        *translate.Translation
}

// Each query is run by PostgreSQL, translated and evaluated here, and written back and run again.
func TestRandomQueriesAgreeWithPostgreSQL(t *testing.T) {
	db, g := pgtest.Start(t), pgtest.NewGenerator(*seed)
	db.Run(pgtest.Schema)
	var sqls []string
	for len(sqls) < *queries {
		// PostgreSQL plans a FULL JOIN only if it can hash it, and gives some aggregates to an outer query.
		if sql := g.Query(1 + len(sqls)%2); db.Try(sql) == nil {
			sqls = append(sqls, sql)
		}
	}
	compare(t, db, g, sqls)
}

func TestQueriesThatTheGeneratorLacks(t *testing.T) {
	db := pgtest.Start(t)
	db.Run(pgtest.Schema)
	compare(t, db, pgtest.NewGenerator(2), strings.Split(`SELECT * FROM q NATURAL JOIN r
SELECT * FROM q FULL JOIN r USING (m, n)
SELECT n, q.n, r.n, u.n FROM q RIGHT JOIN r USING (n) AS u
SELECT * FROM (q LEFT JOIN r USING (n)) j (k) NATURAL FULL JOIN p
SELECT j.* FROM p LEFT JOIN (q FULL JOIN r USING (n)) j ON j.n = p.id
WITH a (x) AS (SELECT n FROM q), b AS (SELECT * FROM a, a a2 (y)) SELECT * FROM b WHERE x NOT IN (SELECT y FROM b WHERE y = 1)
SELECT id, unnest(ns) FROM p
SELECT m, unnest(ps) FROM q
SELECT m, (unnest(ps)).* FROM q
SELECT e FROM q, unnest(ps) e
SELECT NULL AS a, '1' AS b UNION SELECT n, m FROM q
SELECT * FROM (VALUES (1, 'a'), (NULL, 'b')) v JOIN p ON column1 = id
SELECT id FROM p EXCEPT ALL SELECT n FROM r
SELECT id, s, array_agg(m) FROM p LEFT JOIN r ON r.n = id GROUP BY id
SELECT id, array_remove(array_agg(DISTINCT m ORDER BY m), NULL) FROM p LEFT JOIN r ON r.n = id GROUP BY id
SELECT id, array_agg(q) FROM p LEFT JOIN q ON q.n = id GROUP BY id
SELECT id, jsonb_agg(q.*) FROM p LEFT JOIN q ON q.n = id GROUP BY id
SELECT array_agg(n) FROM q WHERE s = 'a'
SELECT 1 FROM q HAVING 2 = ANY (array_agg(m))
SELECT COALESCE(s, 'a') AS k, array_agg(n) FROM q GROUP BY k HAVING array_agg(m) @> '{1}'
SELECT m, COALESCE(jsonb_agg(jsonb_build_object('n', n, 'ss', ss)) FILTER (WHERE b), '[]'::jsonb) FROM r GROUP BY m
SELECT json_agg(json_build_object('s', s, 'ns', ns)) FROM p
SELECT d.* FROM (SELECT jsonb_agg(p) j FROM p) a, jsonb_to_recordset(j) d (s text, ns integer[], absent integer)
SELECT (e ->> 'n')::integer, e ->> 's' FROM (SELECT jsonb_agg(jsonb_build_object('n', n, 's', s)) j FROM q) a, jsonb_array_elements(j) e
SELECT e::integer FROM (SELECT jsonb_agg(n) j FROM q) a, jsonb_array_elements_text(j) e
SELECT CASE n WHEN 1 THEN 'x' WHEN NULL THEN 'y' END, n::bigint, 1.50, '2'::integer, true, NULL::date, 'x'::varchar(3) FROM q
SELECT id FROM p WHERE id = 1.0 OR id = '  2 ' OR b = 'no' OR s = ANY ('{ b , "true", NULL}')
SELECT n FROM r WHERE (n, m) = (1, 2) OR (n, m) <> (m, 3) OR (n, m) IS NOT DISTINCT FROM (NULL::integer, 1)
SELECT (SELECT array_agg(m) FROM q WHERE q.s = p.s), EXISTS (SELECT FROM r), ARRAY[id, NULL], (SELECT ps FROM q WHERE n = id) FROM p
SELECT q.m, r.m FROM q JOIN r ON ARRAY[q.n] = ARRAY[r.n]
SELECT FROM r WHERE b
TABLE q`, "\n"))
}

func compare(t *testing.T, db *pgtest.Database, g *pgtest.Generator, sqls []string) {
	schema := read(t, "-- allow: p, q, r\n"+pgtest.Schema+strings.Join(sqls, ";\n"))
	var all []comparison
	for i, target := range schema.Targets {
		if q, err := problem(t, schema, target); err != nil {
			t.Errorf("%v, in\n%s", err, sqls[i])
		} else {
			all = append(all, comparison{sqls[i], writeBack(t, db, q, sqls[i]), q})
		}
	}
	inhabited := 0
	for range 12 {
		data := g.Data()
		db.Run(data)
		tables := dump(db)
		for _, c := range all {
			inst, values := load(t, tables, c.query)
			rows := db.Rows(c.sql)
			want := slices.Compact(slices.Clone(rows))
			var got []string
			for _, row := range nrctest.Eval(t, c.query.Target.Body, inst).Items() {
				got = append(got, pgtest.Canonical(t, values.ValueJSON(row, c.query.Row)))
			}
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("%s\ngot  %v\nwant %v\non %s", c.sql, got, want, data)
			}
			if c.query.Distinct && len(want) < len(rows) && db.Strings("SELECT count(*) - count(DISTINCT x.*::text) FROM (" + c.sql + ") x")[0] != "0" {
				t.Fatalf("%s\nis said to be distinct, but gives %v\non %s", c.sql, rows, data)
			}
			if c.written != "" && !slices.Equal(db.Set(c.written), want) {
				t.Fatalf("%s\nis written as\n%s\ngot  %v\nwant %v\non %s", c.sql, c.written, db.Set(c.written), want, data)
			}
			inhabited += min(len(want), 1)
		}
	}
	if t.Logf("%d queries, %d results with rows", len(all), inhabited); inhabited < 3*len(sqls) {
		t.Error("too few results had rows")
	}
}

// writeBack returns the query's translation as SQL, or "" if that is too long to be worth running.
func writeBack(t *testing.T, db *pgtest.Database, q *translate.Translation, sql string) string {
	query, err := write.Write(work.NewMeter(t.Context(), work.Unlimited), write.Task{Term: q.Target.Body, Relations: q.Visible(), Result: layout.Relation{Row: q.Row}})
	if err != nil || len(query.SQL(false)) > 20_000 {
		return ""
	}
	want, _ := db.Columns(sql)
	if got, err := db.Columns(query.SQL(false)); err != nil || !slices.Equal(got, want) {
		t.Fatalf("%s\nis written as\n%s\nwith the columns %v, want %v: %v", sql, query.SQL(false), got, want, err)
	}
	return query.SQL(false)
}

// dump returns the rows of each table as JSON.
func dump(db *pgtest.Database) map[string]string {
	tables := map[string]string{}
	for _, name := range []string{"p", "q", "r"} {
		tables[name] = db.Strings("SELECT coalesce(json_agg(x), '[]') FROM " + name + " x")[0]
	}
	return tables
}

// load makes an instance of the tables, and returns it with a way to print the result of a query on it.
func load(t *testing.T, tables map[string]string, q *translate.Translation) (nrc.Instance, *write.Values) {
	inst, atoms := nrc.Instance{}, []nrc.Atom(nil)
	var read func(text json.RawMessage, typ *layout.Type) nrc.Value
	read = func(text json.RawMessage, typ *layout.Type) nrc.Value {
		var items []json.RawMessage
		var fields map[string]json.RawMessage
		var values []nrc.Value
		switch {
		case string(text) == "null":
			return nrc.DefaultValue(typ.NRC())
		case typ.Wrapped():
			return nrc.RecordValue(read(text, typ.WithNotNull(true)), nrc.AtomValue(layout.True()))
		case json.Unmarshal(text, &items) == nil:
			for _, item := range items {
				values = append(values, read(item, typ.Elem))
			}
			return nrc.SetValue(values...)
		case json.Unmarshal(text, &fields) == nil:
			for _, f := range typ.NRC().Fields {
				values = append(values, read(fields[f.Name], typ.Fields[f.Rank].Type))
			}
			return nrc.RecordValue(values...)
		}
		atoms = append(atoms, layout.Constant{Family: typ.Family, Text: strings.Trim(string(text), `"`)}.Atom())
		return nrc.AtomValue(atoms[len(atoms)-1])
	}
	for _, table := range q.Visible() {
		inst[table.Var] = read([]byte(tables[table.SQL]), layout.ArrayOf(table.Row))
	}
	values, err := write.ChooseValues(nil, slices.Concat(atoms, q.Constants))
	if err != nil {
		t.Fatal(err)
	}
	return inst, values
}
