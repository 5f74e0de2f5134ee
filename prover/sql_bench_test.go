package prover_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

const viewRows = 100_000

// BenchmarkEmittedSQL has PostgreSQL run each rewriting and the "-- known:" one, and reports the ratio of their times.
// The views are materialized and indexed, and the largest has at least viewRows rows. Run it with -benchtime 1x.
func BenchmarkEmittedSQL(b *testing.B) {
	db := pgtest.Start(b)
	db.Run("ALTER SYSTEM SET max_parallel_workers_per_gather = 0")
	db.Run("SELECT pg_reload_conf()")
	var sum, count float64
	for _, c := range sqlSuite(b) {
		known := strings.Join(c.notes("known"), "\n")
		if known == "" {
			continue
		}
		b.Run(c.name, func(b *testing.B) {
			db, emitted := db.For(b), c.answer(b, time.Minute).SQL
			rows := c.fillViews(b, db)
			if db.Try("SET LOCAL statement_timeout = '3s'; EXPLAIN ANALYZE "+known) != nil {
				b.Skip("the known rewriting takes too long") // as when its result is quadratic
			}
			ours, theirs := math.Inf(1), math.Inf(1)
			for range 5 {
				ours, theirs = min(ours, executionTime(db, emitted)), min(theirs, executionTime(db, known))
			}
			sum, count = sum+math.Log(ours/theirs), count+1
			b.ReportMetric(ours*1e6, "ns/op")
			b.ReportMetric(ours/theirs, "x-known")
			b.ReportMetric(float64(rows), "view-rows")
		})
	}
	b.Run("geometric-mean", func(b *testing.B) {
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(math.Exp(sum/count), "x-known")
		b.ReportMetric(count, "problems")
	})
}

// executionTime returns the milliseconds that the server takes, without sending the rows.
func executionTime(db *pgtest.Database, query string) float64 {
	plan := db.Strings("EXPLAIN (ANALYZE, TIMING OFF) " + query)
	milliseconds, _ := strconv.ParseFloat(strings.Fields(plan[len(plan)-1])[2], 64)
	return milliseconds
}

// fillViews makes the tables larger until a view is large enough, and returns its number of rows.
func (c sqlCase) fillViews(b *testing.B, db *pgtest.Database) (rows int) {
	schema := c.schema(b)
	definitions, _ := c.parts()
	for size := viewRows; rows < viewRows; size = min(size*11/10*(viewRows*100/max(rows, 1))/100, 8*size) {
		if size > 5*viewRows {
			b.Skip("its views stay small on random data")
		}
		db.Reset()
		db.Run(strings.ReplaceAll(definitions, "CREATE VIEW", "CREATE MATERIALIZED VIEW") + "; RESET search_path; SELECT setseed(0)")
		for _, table := range schema.tables {
			values := make([]string, len(table.Row.Fields))
			for i, f := range table.Row.Fields {
				if values[i] = c.randomValue(f.Name, f.Type, schema.Constants, size); slices.Contains(table.Key, i) {
					values[i] = "i"
				}
			}
			db.Run(fmt.Sprintf("SET LOCAL session_replication_role = replica; INSERT INTO %s SELECT %s FROM generate_series(1, %d) i", table.SQL, strings.Join(values, ", "), size))
		}
		db.Refresh()
		for _, r := range schema.Visible() {
			if n, _ := strconv.Atoi(db.Strings("SELECT count(*) FROM " + r.SQL)[0]); !slices.ContainsFunc(schema.tables, func(t layout.Table) bool { return t.Var == r.Var }) {
				rows = max(rows, n)
			}
		}
	}
	for _, r := range schema.Visible() {
		for _, f := range r.Row.Fields {
			if f.Type.Family == layout.Number {
				db.Run("CREATE INDEX ON " + r.SQL + " (" + layout.Identifier(f.Name) + ")")
			}
		}
		db.Run("VACUUM ANALYZE " + r.SQL)
	}
	return rows
}

// randomValue returns an expression for a column. One that the problem tests against constants takes
// those. Any other has about as many values as there are rows, so that joins stay linear.
func (c sqlCase) randomValue(name string, typ *layout.Type, constants []nrc.Atom, size int) string {
	var sql string
	var literals []string
	for _, atom := range constants {
		if constant := layout.ConstantOf(atom); constant.Family == typ.Family {
			literals = append(literals, constant.SQL())
		}
	}
	switch tested := regexp.MustCompile(`\b` + regexp.QuoteMeta(name) + ` (=|<>|IN|IS DISTINCT FROM) \(?('|\d)`); {
	case typ.Kind == layout.Array:
		element := c.randomValue(name, typ.Elem, constants, size)
		sql = "(ARRAY[" + element + ", " + element + ", " + element + "])[1:i % 4]"
	case typ.Kind == layout.Row:
		var fields []string
		for _, f := range typ.Fields {
			fields = append(fields, c.randomValue(f.Name, f.Type, constants, size))
		}
		sql = "ROW(" + strings.Join(fields, ", ") + ")::" + typ.Name
	case typ.Family == layout.Boolean:
		sql = "random() < 0.5"
	case tested.MatchString(c.text):
		if !strings.Contains(c.text, "CHECK") {
			literals = append(literals, "'0'")
		}
		sql = fmt.Sprintf("(ARRAY[%s])[1 + floor(random() * %d)]", strings.Join(literals, ", "), len(literals))
	default:
		sql = fmt.Sprintf("(1 + floor(random() * %d))::integer::%s", size, typ)
	}
	if typ.NotNull {
		return sql
	}
	return "CASE WHEN random() > 0.001 THEN " + sql + " END"
}
