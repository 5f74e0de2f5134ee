package confirm_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
	"github.com/nrcprove/nrcprove/internal/testkit/tabletest"
)

const schema = `CREATE TABLE t (a integer CHECK (a >= 0), b numeric, c integer[]); CREATE TABLE u (a integer);
CREATE FUNCTION blind(integer) RETURNS integer LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN $1; END';
CREATE FUNCTION peek() RETURNS numeric LANGUAGE sql IMMUTABLE AS 'SELECT sum(b) FROM t';
CREATE FUNCTION anything() RETURNS text LANGUAGE plpgsql AS $$ BEGIN EXECUTE current_setting('a.b'); RETURN ''; END $$;
`

var hows = []string{"", "sets", "multisets", "order", "types", "order fixed"}

func meter(t testing.TB) *work.Meter { return work.NewMeter(t.Context(), work.Unlimited) }

// question makes the views whose names start with v visible.
func question(t testing.TB, script string, exact bool) *catalog.Question {
	c := tabletest.Catalog(t, script)
	q := &catalog.Question{Catalog: c, Target: c.Targets[0], Exact: exact}
	for _, r := range c.Relations {
		if r.Kind != plan.Table && r.Name[0] == 'v' {
			q.Visible = append(q.Visible, r)
		}
	}
	return q
}

func failure(err error) string {
	var obstacle *confirm.Obstacle
	if errors.As(err, &obstacle) {
		return fmt.Sprintf("%s, line %d", obstacle.What, obstacle.Place.Line)
	} else if errors.Is(err, confirm.ErrRejected) {
		return "rejected"
	}
	return err.Error()
}

func describe(p confirm.Pair, err error) string {
	if err != nil {
		return failure(err)
	}
	text := hows[p.How()]
	if !p.Exact() {
		text += ", views as sets"
	}
	for _, view := range p.NotEvaluated() {
		text += ", without " + view.Name
	}
	return text
}

func TestCounterexample(t *testing.T) {
	const same = "" // the exact question has the outcome of the other
	for _, test := range []struct{ view, query, left, right, asSets, exactly string }{
		{"SELECT a FROM t", "SELECT b FROM t", "t 1|1", "t 1|2", "sets", same},
		{"SELECT a FROM t", "SELECT b FROM t", "t 1|1", "t 2|2", "rejected", same},
		{"SELECT a FROM t", "SELECT b FROM t", "t 1|1", "t 1|1", "rejected", same},
		{"SELECT a FROM t", "SELECT b FROM t", "t -1|1", "t -1|2", "rejected", same},
		// Equal is not different, and not the same either.
		{"SELECT a FROM t", "SELECT b FROM t", "t 1|1.0", "t 1|1.00", "rejected", same},
		{"SELECT b FROM t", "SELECT b::text FROM t", "t 1|1.0", "t 1|1.00", "rejected", same},
		// Duplicates and order.
		{"SELECT DISTINCT a FROM t", "SELECT a FROM t", "t 1", "t 1; t 1", "rejected", "multisets"},
		{"SELECT a FROM t", "SELECT b FROM t", "t 1|1", "t 1|1; t 1|2", "sets, views as sets", "rejected"},
		{"SELECT a FROM t", "SELECT count(*) FROM t", "t 1", "t 1; t 1", "rejected", same},
		{"SELECT a FROM t", "SELECT a FROM t ORDER BY a OFFSET 1", "t 1", "t 1; t 1", "rejected", same},
		{"SELECT a FROM t", "SELECT cardinality(array_agg(a)) FROM t", "t 1", "t 1; t 1", "rejected", same},
		{"SELECT a FROM t; CREATE VIEW v2 AS SELECT sum(a) FROM t", "SELECT b FROM t", "t 0|1", "t 0|1; t 0|2", "rejected", same},
		{"SELECT a FROM t; CREATE VIEW v2 AS SELECT sum(a) FROM u", "SELECT b FROM t", "t 0|1", "t 0|1; t 0|2",
			"sets, views as sets", "rejected"},
		{"SELECT a FROM t", "SELECT a FROM t ORDER BY b", "t 1|1; t 2|2", "t 1|2; t 2|1", "rejected", "order"},
		{"SELECT a FROM t", "SELECT a FROM t ORDER BY b", "t 1|1; t 2|2", "t 2|1; t 1|1", "rejected", same},
		{"SELECT a FROM t", "SELECT a FROM t", "t 1; t 2", "t 2; t 1", "rejected", same},
		// Arrays.
		{"SELECT array_agg(a) FROM t", "SELECT a, b FROM t", "t 1|1; t 2|2", "t 2|1; t 1|2", "sets", same},
		{"SELECT a FROM t", "SELECT array_agg(a) FROM t", "t 1; t 2", "t 2; t 1", "rejected", same},
		{"SELECT a FROM t", "SELECT array_agg(a ORDER BY b) FROM t", "t 1|1; t 2|2", "t 1|2; t 2|1", "rejected", "multisets"},
		{"SELECT c FROM t", "SELECT b FROM t", "t 1|1|{1,2}", "t 1|2|{2,1}", "sets, views as sets", "rejected"},
		{"SELECT c FROM t", "SELECT c[1] FROM t", "t 1|1|{1,2}", "t 1|1|{2,1}", "rejected", same},
		// Views that are not evaluated.
		{"SELECT blind(a) FROM t", "SELECT b FROM t", "t 1|1", "t 1|2", "sets, without v", same},
		{"SELECT blind(a) FROM t", "SELECT b FROM t", "t 1|1", "t 2|2", "the function blind, line 2", same},
		{"SELECT blind(a) FROM t", "SELECT b FROM t", "t 1|1", "t 2|1", "rejected", same},
		{"SELECT now(), t FROM t", "SELECT b FROM t", "t 1|1", "t 1|2", "the view v, line 5", same},
		{"SELECT now(), a FROM (TABLE t) s", "SELECT a FROM u", "t 1; u 1", "t 1", "sets, without v", same},
		{"SELECT random(), a FROM t", "SELECT b FROM t", "t 1|1", "t 1|2", "the view v, line 5", same},
		{"SELECT peek()", "SELECT b FROM t", "t 1|1", "t 1|2", "the function peek, line 3", same},
		{"SELECT peek()", "SELECT a FROM u", "u 1", "u 2", "sets, without v", same},
		{"SELECT anything()", "SELECT a FROM u", "u 1", "u 2", "the function anything, line 4", same},
		{"SELECT a FROM t LIMIT 1", "SELECT b FROM t", "t 1|1; t 2|1", "t 1|2; t 2|2", "sets, without v", same},
		{"SELECT a FROM t LIMIT 1", "SELECT b FROM t", "t 1|1; t 2|1", "t 2|2; t 1|2", "the view v, line 5", same},
		{"SELECT blind(a), 1 / a FROM t", "SELECT b FROM t", "t 0|1", "t 0|2", "rejected", same},
		{"SELECT a FROM t", "SELECT b, now() FROM t", "t 1|1", "t 1|2", "the query, line 6", same},
	} {
		if test.exactly == same {
			test.exactly = test.asSets
		}
		for i, want := range []string{test.asSets, test.exactly} {
			q := question(t, schema+"CREATE VIEW v AS "+test.view+";\n"+test.query, i == 1)
			left, right := tabletest.Database(t, q.Catalog, test.left), tabletest.Database(t, q.Catalog, test.right)
			p, err := confirm.Counterexample(meter(t), q, left, right)
			if got := describe(p, err); got != want || p.Valid() != (err == nil) {
				t.Errorf("%+v, exact %v:\ngot %s (%v), want %s", test, q.Exact, got, err, want)
			}
		}
	}
}

func TestOnlySeesARowMoveToAChild(t *testing.T) {
	q := question(t, "CREATE TABLE p (a int); CREATE TABLE c () INHERITS (p); CREATE VIEW v AS TABLE ONLY p; TABLE c", false)
	left, right := tabletest.Database(t, q.Catalog, "p 1"), tabletest.Database(t, q.Catalog, "c 1")
	if got := describe(confirm.Counterexample(meter(t), q, left, right)); got != "the view v, line 1" {
		t.Error(got)
	}
}

func TestParametersMustBeTheSame(t *testing.T) {
	q := question(t, schema+"CREATE VIEW v AS SELECT a FROM t; SELECT b FROM t WHERE a = $1", false)
	left, right := tabletest.Database(t, q.Catalog, "t 1|1"), tabletest.Database(t, q.Catalog, "t 1|2")
	for _, test := range []struct {
		left, right []value.Value
		want        string
	}{
		{[]value.Value{value.Int(1)}, []value.Value{value.Int(1)}, "sets"},
		{[]value.Value{value.Int(1)}, []value.Value{value.Int(2)}, "rejected"},
		{[]value.Value{value.Text("1")}, []value.Value{value.Text("1")}, "rejected"},
		{nil, nil, "rejected"},
	} {
		left.Params, right.Params = test.left, test.right
		if got := describe(confirm.Counterexample(meter(t), q, left, right)); got != test.want {
			t.Errorf("%v: got %s", test, got)
		}
	}
}

func TestAPairKeepsItsOwnRows(t *testing.T) {
	q := question(t, schema+"SELECT a FROM u", false)
	left, u := tabletest.Database(t, q.Catalog, "u 1"), tabletest.Relation(t, q.Catalog, "u")
	p, err := confirm.Counterexample(meter(t), q, left, value.Database{})
	left.Tables[u][0][0] = nil
	if err != nil || p.Left().Tables[u][0][0] != value.Int(1) {
		t.Error(p.Left(), err)
	}
}

func TestDiffer(t *testing.T) {
	for _, test := range []struct{ a, b, rows, asSets, exactly string }{
		{"SELECT a FROM t", "SELECT a + 1 FROM t", "t 1", "sets", "sets"},
		{"SELECT a FROM t", "SELECT a + 1 FROM t", "t -1", "rejected", "rejected"},
		{"SELECT a FROM t", "SELECT 1 / a FROM t", "t 0", "rejected", "rejected"},
		{"SELECT a FROM t", "SELECT a, b FROM t", "t 1", "sets", "sets"},
		{"SELECT a FROM t", "SELECT DISTINCT a FROM t", "t 1; t 1", "rejected", "multisets"},
		{"SELECT a FROM t", "SELECT a + 0.0 FROM t", "t 1", "rejected", "types"},
		{"SELECT b FROM t", "SELECT b + 0.00 FROM t", "t 1|1", "rejected", "rejected"},
		{"SELECT a FROM t", "SELECT a::float8 FROM t", "t 1", "the query, line 0", "types"},
		{"SELECT a FROM t ORDER BY a", "SELECT a FROM t ORDER BY a DESC", "t 1; t 2", "rejected", "order"},
		{"SELECT a FROM t ORDER BY a", "SELECT a FROM t", "t 2; t 1", "rejected", "order fixed"},
		{"SELECT a FROM t", "SELECT a FROM t ORDER BY a", "t 2; t 1", "rejected", "rejected"},
		{"SELECT array_agg(a) FROM t", "SELECT array_agg(a ORDER BY a) FROM t", "t 2; t 1", "rejected", "rejected"},
		{"SELECT array_agg(a) FROM t", "SELECT array_agg(DISTINCT a) FROM t", "t 1; t 1", "rejected", "multisets"},
		{"SELECT a FROM t", "SELECT blind(a) FROM t", "t 1", "the function blind, line 2", "the function blind, line 2"},
	} {
		c := tabletest.Catalog(t, schema+test.a+";"+test.b)
		for i, want := range []string{test.asSets, test.exactly} {
			db := tabletest.Database(t, c, test.rows)
			d, err := confirm.Differ(meter(t), c, c.Targets[0].Query, c.Targets[1].Query, db, i == 1)
			got := hows[d.How()]
			if err != nil {
				got = failure(err)
			}
			if got != want || d.Valid() != (err == nil) || d.AsSets() != (want == "sets") {
				t.Errorf("%+v, exact %v:\ngot %s (%v), want %s", test, i == 1, got, err, want)
			}
		}
	}
}

// BenchmarkManyViews confirms a pair on a schema of 400 tables and 400 views, of which half cannot be evaluated.
func BenchmarkManyViews(b *testing.B) {
	var script, rows strings.Builder
	for i := range 400 {
		fmt.Fprintf(&script, "CREATE TABLE t%d (id int PRIMARY KEY, up int REFERENCES t0, s text, pin text);\n", i)
		fmt.Fprintf(&script, "CREATE VIEW v%d AS SELECT x.id, upper(y.s), %s FROM t%[1]d x "+
			"JOIN t0 y ON x.up = y.id WHERE x.id %% 2 = 1;\n", i, []string{"1", "now()"}[i%2])
		fmt.Fprintf(&rows, "t%d 1|1|a;", i)
	}
	q := question(b, script.String()+"TABLE t0", true)
	left := tabletest.Database(b, q.Catalog, rows.String()+"t0 2|1|a|x")
	right := tabletest.Database(b, q.Catalog, rows.String()+"t0 2|1|a|y")
	for b.Loop() {
		p, err := confirm.Counterexample(meter(b), q, left, right)
		if err != nil || len(p.NotEvaluated()) != 200 {
			b.Fatal(err)
		}
	}
}
