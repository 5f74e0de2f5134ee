package prover_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/prover"
)

const salesSchema = `CREATE TABLE sale (id integer PRIMARY KEY, shop integer NOT NULL, amount integer);
INSERT INTO sale SELECT i, i % 10, i FROM generate_series(1, 5000) i;
CREATE MATERIALIZED VIEW by_shop AS SELECT shop, sum(amount) AS total FROM sale GROUP BY 1;
CREATE MATERIALIZED VIEW copied AS SELECT id, amount FROM sale;
CREATE MATERIALIZED VIEW unfilled AS SELECT sum(amount) AS total FROM sale WITH NO DATA;
ANALYZE`

func loadFromServer(t *testing.T, db *pgtest.Database, queries string) *prover.Problem {
	p, err := prover.Load(t.Context(), prover.Source{Name: "queries", Text: []byte(queries)}, prover.LoadOptions{Connection: db.Connection(t)})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestTheServerChoosesTheCheapestRewriting(t *testing.T) {
	db := pgtest.Start(t)
	db.Run(salesSchema)
	for query, want := range map[string]string{
		"SELECT sum(amount) FROM sale":         "by_shop",
		"SELECT amount FROM sale WHERE id = 7": "sale", // only the table has an index
	} {
		a := loadFromServer(t, db, query).Rewrite(t.Context(), "query", prover.RewriteOptions{Cheapest: true})
		if a.Verdict != prover.Determined || !slices.Equal(a.Uses.Views, []string{want}) || len(a.Alternatives) == 0 || a.Alternatives[0].Cost < *a.Cost {
			t.Fatalf("want a rewriting over %s, and dearer ones: %s", want, a)
		}
		if !slices.Equal(db.Rows(a.SQL), db.Rows(query)) {
			t.Errorf("%s differs from %s", a.SQL, query)
		}
	}
}

func TestAWorkloadComesFromTheServer(t *testing.T) {
	db := pgtest.Start(t, "shared_preload_libraries=pg_stat_statements")
	db.Run(salesSchema)
	db.Run("CREATE EXTENSION pg_stat_statements; SELECT pg_stat_statements_reset()")
	for _, statement := range []string{"SELECT sum(amount) FROM sale WHERE shop = 3", "UPDATE sale SET amount = 1 WHERE id = 1", "SELECT id, shop FROM sale"} {
		db.Run(statement)
	}
	p, err := loadFromServer(t, db, "").Workload(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var answers []prover.Answer
	for _, target := range p.Targets() {
		answers = append(answers, p.Rewrite(t.Context(), target, prover.RewriteOptions{}))
	}
	s := p.Summarise(answers)
	if s.Queries != 2 || s.Answered != 1 || s.Skipped == 0 || s.Views[0].Name != "by_shop" || !strings.Contains(s.Unanswered[0].Name, "sale.shop to the view public.copied") {
		t.Errorf("got\n%s", s)
	}
	if text := s.Texts[s.Unanswered[0].Targets[0]]; text != "SELECT id, shop FROM sale" || !strings.Contains(s.String(), text) {
		t.Errorf("the unanswered query is given as %q in\n%s", text, s)
	}
}
