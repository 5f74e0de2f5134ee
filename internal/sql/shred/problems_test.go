package shred_test

import (
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/testkit/enginetest"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/prover"
)

func TestRefusesNamesThatAnEngineCannotKeep(t *testing.T) {
	for problem, want := range map[string]string{
		`input A : {atom} input a : {atom} query Q = A union a`: `between the names "A" and "a"`,
		`input R : {(x: atom, X: atom)} query Q = R`:            `between the names`,
		`input "${env:HOME}" : {atom} query Q = "${env:HOME}"`:  `the name "${env:HOME}" has no tested counterpart in Spark`,
		`input R : {atom} query Q = R union {42, '42'}`:         `the same text`,
	} {
		c := nrctest.Parse(t, problem)
		if a := rewrite(t, c, prover.Spark); a.Verdict != prover.Failed || !strings.Contains(a.Error.Message, want) {
			t.Errorf("%s: got %v, want an error with %s", problem, a, want)
		}
		if _, err := load(t, c).Script(t.Context(), prover.Spark); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v for the script, want an error with %s", problem, err, want)
		}
	}
	if a := rewrite(t, nrctest.Parse(t, "query Q = ()"), "oracle"); a.Verdict != prover.Failed {
		t.Errorf("an unknown dialect gave %v", a)
	}
}

// TestScriptForPostgreSQL builds each problem's views on a counterexample, where they must agree
// and the queries differ.
func TestScriptForPostgreSQL(t *testing.T) {
	db := pgtest.Start(t)
	for _, c := range nrctest.Suite(t, "paper", "nested") {
		script, err := load(t, c).Script(t.Context(), prover.PostgreSQL)
		if err != nil {
			t.Fatal(err)
		}
		db.Reset()
		db.Run(string(script))
		if !strings.Contains(string(c.Text), "-- expect: not-determined") {
			continue
		}
		pair := load(t, c).Rewrite(t.Context(), c.Target().Var.Name, prover.RewriteOptions{SQL: true}).Counterexample
		var views, query [2]string
		for i, inserts := range []string{pair.LeftSQL, pair.RightSQL} {
			db.Reset()
			db.Run(pair.TablesSQL + strings.TrimPrefix(string(script), pair.TablesSQL) + inserts)
			for _, d := range c.Problem.Visible() {
				views[i] += strings.Join(db.Set(`SELECT * FROM "`+d.Var.Name+`"`), ",") + ";"
			}
			query[i] = strings.Join(db.Set(`SELECT * FROM "`+c.Target().Var.Name+`"`), ",")
		}
		if views[0] != views[1] || query[0] == query[1] {
			t.Errorf("%s: the views are %q, and the query is %q", c.Name, views, query)
		}
	}
}

func TestProblemsInSQL(t *testing.T) {
	if !parse.Available {
		t.Skip("this test needs the SQL parser")
	}
	ask := func(query string) prover.Answer {
		const schema = `CREATE TABLE sale (shop text, day date, n integer);
			CREATE VIEW daily AS SELECT shop, day, sum(n) AS n FROM sale GROUP BY shop, day;`
		p, err := prover.Load(t.Context(), prover.Source{Name: "a.sql", Text: []byte(schema + query)}, prover.LoadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		return p.Rewrite(t.Context(), "query", prover.RewriteOptions{Dialect: prover.DuckDB})
	}
	if a := ask("SELECT lower(shop) FROM daily"); a.Verdict != prover.Failed || a.Error.Line != 2 ||
		!strings.Contains(a.Error.Message, "lower(text) has no tested counterpart in DuckDB") {
		t.Errorf("got %v", a)
	}
	a := ask("SELECT shop, sum(n) / 2 FROM sale GROUP BY shop")
	if a.Dialect != prover.DuckDB || a.SQLCertified || !strings.Contains(a.String(), "was not read back") {
		t.Errorf("got %v", a)
	}
	engine := enginetest.Start(t, enginetest.DuckDB)
	engine.Run(t, "CREATE TABLE daily AS FROM (VALUES ('a', 3), ('a', 4)) t(shop, n);\n")
	if got := engine.Query(t, a.SQL).Rows; len(got) != 1 || string(got[0][1]) != "3" {
		t.Errorf("got %s from\n%s", got, a.SQL)
	}

	pair := ask("SELECT max(n) FROM sale").Counterexample
	var sums, largest [2]string
	for i, inserts := range []string{pair.LeftSQL, pair.RightSQL} {
		engine.Reset(t)
		engine.Run(t, pair.TablesSQL+inserts)
		row := engine.Query(t, "SELECT sum(n), max(n) FROM sale").Rows[0]
		sums[i], largest[i] = string(row[0]), string(row[1])
	}
	if sums[0] != sums[1] || largest[0] == largest[1] {
		t.Errorf("the sums are %s, and the largest values %s", sums, largest)
	}
}
