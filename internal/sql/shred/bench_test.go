package shred_test

import (
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/dialect"
	"github.com/nrcprove/nrcprove/internal/testkit/enginetest"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/prover"
)

var (
	rows = flag.Int("rows", 10_000_000, "how many rows the benchmark regroups")
	runs = flag.Int("runs", 3, "how often the benchmark runs each query, to take the best time")
)

// The bounds that the benchmark enforces.
const (
	mostForTenfold = 15  // the cost of ten times the rows
	mostOverDirect = 1.5 // the emitted SQL against SQL that was written for the engine
)

// regrouping is a problem, with its data and the SQL that a person would write.
type regrouping struct {
	name, problem string
	// tables has the select list of each, over the numbers i, and how many rows of sales there are for each of its own.
	tables []benchTable
	direct map[prover.Dialect]string
}

type benchTable struct {
	name, list string
	share      int
}

// A ticket has five lines, and a customer ten tickets. They are scattered, so that no engine finds its groups ready.
const (
	customerOf = "'c' || CAST(i * 7919 % (ROWS / 50) AS STRING)"
	ticketOf   = "'t' || CAST(i * 7919 % (ROWS / 5) AS STRING)"
	lineOf     = "'p' || CAST(i % 9973 AS STRING) AS product, CAST(i % 7 AS STRING) AS quantity"
)

func regroupings(t testing.TB) []regrouping {
	flat, err := os.ReadFile(filepath.Join(nrctest.Root(t), "examples", "customers.nrc"))
	if err != nil {
		t.Fatal(err)
	}
	return []regrouping{{
		name: "flat", problem: string(flat),
		tables: []benchTable{{"sales", customerOf + " AS customer, " + ticketOf + " AS ticket, " + lineOf, 1}},
		direct: map[prover.Dialect]string{
			prover.DuckDB: `SELECT customer, list({'ticket': ticket, 'lines': lines}) AS orders
				FROM (SELECT customer, ticket, list({'product': product, 'quantity': quantity}) AS lines FROM sales GROUP BY ALL)
				GROUP BY ALL`,
			prover.Spark: `SELECT customer, collect_list(struct(ticket, lines)) AS orders
				FROM (SELECT customer, ticket, collect_list(struct(product, quantity)) AS lines FROM sales GROUP BY ALL)
				GROUP BY ALL`,
		},
	}, {
		name: "joined", problem: `
			input customers : {(customer: atom, name: atom)}
			input tickets : {(ticket: atom, customer: atom)}
			input items : {(ticket: atom, product: atom, quantity: atom)}
			query documents = { (customer: c.customer, name: c.name, orders: {
				(ticket: o.ticket, lines: { (product: l.product, quantity: l.quantity) for l in items where l.ticket = o.ticket })
				for o in tickets where o.customer = c.customer }) for c in customers }`,
		tables: []benchTable{
			{"customers", customerOf + " AS customer, 'n' || CAST(i AS STRING) AS name", 50},
			{"tickets", ticketOf + " AS ticket, " + customerOf + " AS customer", 5},
			{"items", ticketOf + " AS ticket, " + lineOf, 1},
		},
		direct: map[prover.Dialect]string{
			prover.DuckDB: `SELECT customer, name, coalesce(orders, []) AS orders FROM customers LEFT JOIN (
				SELECT customer, list({'ticket': ticket, 'lines': coalesce(lines, [])}) AS orders FROM tickets LEFT JOIN (
					SELECT ticket, list({'product': product, 'quantity': quantity}) AS lines FROM items GROUP BY ALL
				) USING (ticket) GROUP BY ALL) USING (customer)`,
			prover.Spark: `SELECT customer, name, coalesce(orders, array()) AS orders FROM customers LEFT JOIN (
				SELECT customer, collect_list(struct(ticket, coalesce(lines, array()) AS lines)) AS orders FROM tickets LEFT JOIN (
					SELECT ticket, collect_list(struct(product, quantity)) AS lines FROM items GROUP BY ALL
				) USING (ticket) GROUP BY ALL) USING (customer)`,
		},
	}}
}

// parquet reads and writes files on one engine.
type parquet struct {
	*enginetest.Engine
	*dialect.Dialect
	to          prover.Dialect
	write, read dialect.Template // $1 is a path, and $2 a query or a name
	folder      string
}

// BenchmarkRegroup makes documents two levels deep, from Parquet to Parquet. Run it with -benchtime 1x.
func BenchmarkRegroup(b *testing.B) {
	for _, p := range []parquet{{
		Dialect: dialect.DuckDB(), to: prover.DuckDB,
		write: "COPY ($2) TO $1 (FORMAT parquet)", read: "CREATE OR REPLACE VIEW $2 AS SELECT * FROM read_parquet($1)",
	}, {
		Dialect: dialect.Spark(), to: prover.Spark,
		write: "INSERT OVERWRITE DIRECTORY $1 USING parquet $2",
		read:  "CREATE OR REPLACE TEMPORARY VIEW $2 USING parquet OPTIONS (path $1)",
	}} {
		b.Run(string(p.to), func(b *testing.B) {
			kind := enginetest.DuckDB
			if p.to == prover.Spark {
				kind = enginetest.SparkCluster
			}
			p.Engine, p.folder = enginetest.Start(b, kind), b.TempDir()
			for _, r := range regroupings(b) {
				b.Run(r.name, func(b *testing.B) { p.measure(b, r) })
			}
		})
	}
}

func (p parquet) measure(b *testing.B, r regrouping) {
	emitted := rewrite(b, nrctest.Parse(b, r.problem), p.to).SQL
	p.fill(b, r, *rows/10)
	p.best(b, *rows/10, emitted) // to warm up
	small := p.best(b, *rows/10, emitted)[0]
	p.fill(b, r, *rows)
	times := p.best(b, *rows, emitted, r.direct[p.to])
	tenfold, overDirect := times[0]/small, times[0]/times[1]
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(times[0], "s")
	b.ReportMetric(tenfold, "x-tenth")
	b.ReportMetric(overDirect, "x-direct")
	if tenfold > mostForTenfold || overDirect > mostOverDirect {
		b.Errorf("%.2f s is %.1f times a tenth of the rows, and %.2f times the direct SQL\n%s",
			times[0], tenfold, overDirect, emitted)
	}
}

func (p parquet) save(b *testing.B, name, query string) (seconds float64) {
	path := p.Text(filepath.Join(p.folder, name))
	seconds = p.Query(b, p.write.Of(path, query)).Seconds
	p.Query(b, p.read.Of(path, strings.TrimRight(name, "0123456789")))
	return seconds
}

func (p parquet) fill(b *testing.B, r regrouping, count int) {
	sizes := strings.NewReplacer("(ROWS / 50)", fmt.Sprint(count/50), "(ROWS / 5)", fmt.Sprint(count/5))
	for _, t := range r.tables {
		p.save(b, fmt.Sprint(t.name, count), fmt.Sprintf("SELECT %s FROM range(%d) t(i)", sizes.Replace(t.list), count/t.share))
	}
}

// best runs some queries in turn, and returns the best time of each. It checks that their documents hold all the rows.
func (p parquet) best(b *testing.B, count int, queries ...string) []float64 {
	times := make([]float64, len(queries))
	for run := range *runs {
		for i, query := range queries {
			seconds := p.save(b, "documents", query)
			if run > 0 {
				times[i] = math.Min(times[i], seconds)
				continue
			}
			times[i] = seconds
			lines := p.Size.Of(p.Flatten.Of(p.Map.Of("orders", "o", "o.lines")))
			got := p.Query(b, "SELECT count(*), sum("+p.Size.Of("orders")+"), sum("+lines+") FROM documents").Rows[0]
			if want := fmt.Sprint([]int{count / 50, count / 5, count}); fmt.Sprintf("%s", got) != want {
				b.Fatalf("there are %s customers, orders and lines; want %s", got, want)
			}
		}
	}
	return times
}

// TestRegroupingIsPlain needs no engine. Each level must be one GROUP BY, and each table be read once.
func TestRegroupingIsPlain(t *testing.T) {
	for _, r := range regroupings(t) {
		for to := range r.direct {
			sql := rewrite(t, nrctest.Parse(t, r.problem), to).SQL
			if strings.Count(sql, "GROUP BY") != 2 || strings.Count(sql, "JOIN") != len(r.tables)-1 ||
				strings.Count(sql, "DISTINCT") != strings.Count(sql, "DISTINCT FROM") || strings.Count(sql, "SELECT") != 3 {
				t.Errorf("%s is not plain for %s:\n%s", r.name, to, sql)
			}
		}
	}
}
