package prover_test

import (
	"io/fs"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/problems"
	"github.com/nrcprove/nrcprove/prover"
)

// determinedIn returns the problems with a known rewriting in the folders that match some patterns.
func determinedIn(b *testing.B, patterns ...string) (cases []sqlCase) {
	for _, pattern := range patterns {
		names, _ := fs.Glob(problems.Files(), pattern+"/*.sql")
		for _, name := range names {
			text, err := fs.ReadFile(problems.Files(), name)
			if err != nil {
				b.Fatal(err)
			}
			if c := (sqlCase{name, string(text)}); c.notes("known") != nil {
				cases = append(cases, c)
			}
		}
	}
	return cases
}

// timingServer runs each query in one process, so that its time is its work.
func timingServer(b *testing.B) *pgtest.Database {
	db := pgtest.Start(b)
	db.Run("ALTER SYSTEM SET max_parallel_workers_per_gather = 0")
	db.Run("SELECT pg_reload_conf()")
	return db
}

func (c sqlCase) catalog(b *testing.B) *catalog.Catalog {
	read, err := ddl.Read(b.Context(), []ddl.File{{Name: c.name, Text: []byte(c.text)}}, ddl.Options{})
	if err != nil {
		b.Fatal(err)
	}
	return read
}

// race returns the least time of each of two queries, in milliseconds, without sending the rows.
func race(db *pgtest.Database, first, second string, runs int) (a, b float64) {
	took := func(query string) float64 {
		plan := db.Strings("EXPLAIN (ANALYZE, TIMING OFF) " + query)
		milliseconds, _ := strconv.ParseFloat(strings.Fields(plan[len(plan)-1])[2], 64)
		return milliseconds
	}
	a, b = math.Inf(1), math.Inf(1)
	for range runs {
		a, b = min(a, took(first)), min(b, took(second))
	}
	return a, b
}

// ratios gathers ratios, to report their geometric mean and the worst.
type ratios struct{ logs, count, worst float64 }

func (r *ratios) add(ratio float64) {
	r.logs, r.count, r.worst = r.logs+math.Log(ratio), r.count+1, max(r.worst, ratio)
}

func (r *ratios) report(b *testing.B, name string) {
	b.Run(name, func(b *testing.B) {
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(math.Exp(r.logs/r.count), "geometric-mean")
		b.ReportMetric(r.worst, "worst")
		b.ReportMetric(r.count, "problems")
	})
}

// BenchmarkEmittedSQL has PostgreSQL run each rewriting and the "-- known:" one, and reports the ratio of their times.
// The views are materialized: first with no index, then with one on each integer column. Run it with -benchtime 1x.
func BenchmarkEmittedSQL(b *testing.B) {
	const shortest = 0.1 // milliseconds; less is noise
	db := timingServer(b)
	var plain, indexed ratios
	for _, c := range determinedIn(b, "sql", "real/*") {
		b.Run(c.name, func(b *testing.B) {
			db, emitted, known := db.For(b), c.answer(b, time.Minute).SQL, strings.Join(c.notes("known"), "\n")
			if emitted == "" {
				b.Skip("no rewriting was found")
			}
			definitions, _ := c.parts()
			db.Run("RESET statement_timeout")
			db.Reset()
			db.Run(strings.ReplaceAll(definitions, "CREATE VIEW", "CREATE MATERIALIZED VIEW") + "; RESET search_path; SET statement_timeout = '2s'")
			if db.FillBulk(c.catalog(b), pgtest.Bulk{Rows: 20_000, Lookups: 8000, Values: 8000}) != nil || db.Try("EXPLAIN ANALYZE "+known) != nil {
				// as when a result is quadratic
				b.Skip("the views or the known rewriting fail on this data, or take too long")
			}
			db.Run("RESET statement_timeout")
			measure := func(all *ratios, unit string) {
				ours, theirs := race(db, emitted, known, 3)
				all.add(max(ours, shortest) / max(theirs, shortest))
				b.ReportMetric(ours*1e6, "ns/op")
				b.ReportMetric(max(ours, shortest)/max(theirs, shortest), unit)
			}
			measure(&plain, "x-known")
			for _, index := range db.Strings(`SELECT format('CREATE INDEX ON %s (%I)', attrelid::regclass, attname) FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
				WHERE relkind = 'm' AND attnum > 0 AND atttypid = 'integer'::regtype`) {
				db.Run(index)
			}
			measure(&indexed, "x-known-indexed")
		})
	}
	plain.report(b, "all")
	indexed.report(b, "all-indexed")
}

// BenchmarkCheapest loads each warehouse problem with a million rows in each table of facts, asks for the cheapest
// rewriting through the server, and reports its time over the query's. Run it with -benchtime 1x.
func BenchmarkCheapest(b *testing.B) {
	db := timingServer(b)
	var all ratios
	for _, c := range determinedIn(b, "real/warehouse") {
		b.Run(c.name, func(b *testing.B) {
			db := db.For(b)
			definitions, query := c.parts()
			db.Reset()
			db.Run(definitions)
			if err := db.FillBulk(c.catalog(b), pgtest.Bulk{Rows: 1_000_000, Lookups: 300, Values: 12}); err != nil {
				b.Fatal(err)
			}
			p, err := prover.Load(b.Context(), prover.Source{Name: c.name, Text: []byte(query)}, prover.LoadOptions{Connection: db.Connection(b)})
			if err != nil {
				b.Fatal(err)
			}
			a := p.Rewrite(b.Context(), "query", prover.RewriteOptions{Cheapest: true})
			if a.Verdict != prover.Determined {
				b.Fatal(a)
			}
			ours, theirs := race(db, a.SQL, query, 2)
			all.add(ours / theirs)
			b.ReportMetric(ours*1e6, "ns/op")
			b.ReportMetric(ours/theirs, "x-query")
		})
	}
	all.report(b, "all")
}
