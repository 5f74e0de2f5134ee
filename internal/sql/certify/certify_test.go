package certify_test

import (
	"errors"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

const schema = `CREATE EXTENSION unheard_of;
CREATE TABLE t (a integer, n numeric);
CREATE VIEW v AS SELECT * FROM t;
CREATE FUNCTION peek() RETURNS bigint LANGUAGE sql IMMUTABLE AS 'SELECT count(*) FROM t';
CREATE TABLE open (a integer, LIKE of_the_extension);
`

// read reads a rewriting over all but the table t.
func read(t *testing.T, target, rewriting string) (*certify.Rewriting, error) {
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "test.sql", Text: []byte(schema + target)}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	q := &catalog.Question{Catalog: c, Visible: c.Relations[1:], Target: c.Targets[0]}
	return certify.Read(work.NewMeter(t.Context(), work.Unlimited), q, "rewriting", rewriting)
}

// best returns the sameness that is proved of a rewriting, or 0.
func best(t *testing.T, target, rewriting string) equal.Sameness {
	r, err := read(t, target, rewriting)
	if err != nil {
		return 0
	}
	certificate, err := r.Best(work.NewMeter(t.Context(), 10_000_000), equal.Search(100_000))
	if err != nil {
		return 0
	}
	return certificate.Sameness()
}

func TestBestProvesAsMuchAsIsTrue(t *testing.T) {
	if !parse.Available {
		t.Skip("this test needs the SQL parser")
	}
	for _, c := range []struct {
		target, rewriting string
		want              equal.Sameness
	}{
		{"SELECT n FROM t", "SELECT n FROM v", equal.Identical},
		{"SELECT n FROM t", "SELECT n + 0.00 FROM v", equal.Exact},
		{"SELECT a FROM t ORDER BY n", "SELECT a FROM v", equal.Multiset},
		{"SELECT a FROM t ORDER BY random()", "SELECT a FROM v ORDER BY random()", equal.Multiset},
		{"SELECT a FROM t", "SELECT DISTINCT a FROM v", equal.Rows},
		{"SELECT a FROM t", "SELECT a FROM t", 0},
		{"SELECT a FROM open", "SELECT a FROM open", equal.Exact},
		{"SELECT a FROM open", "SELECT * FROM open", 0},
		{"SELECT peek()", "SELECT peek()", 0},
		{"SELECT x.a FROM t x FULL JOIN t y ON x.a = y.a", "SELECT x.a FROM v x FULL JOIN v y ON y.a = x.a", equal.Exact},
		{"SELECT x.a FROM t x FULL JOIN t y ON x.a = y.a", "SELECT x.a FROM v x FULL JOIN v y ON x.a <= y.a AND x.a >= y.a", 0},
	} {
		if got := best(t, c.target, c.rewriting); got != c.want {
			t.Errorf("got the sameness %d, want %d, for %s in place of %s", got, c.want, c.rewriting, c.target)
		}
	}
}

func TestABudgetMayEndAtAnyStep(t *testing.T) {
	if !parse.Available {
		t.Skip("this test needs the SQL parser")
	}
	r, err := read(t, "SELECT sum(n) FROM t WHERE a > 1", "SELECT sum(n) FROM v WHERE a >= 2")
	if err != nil {
		t.Fatal(err)
	}
	for budget := work.Steps(1); ; budget += 1 + budget/8 {
		_, err := r.Best(work.NewMeter(t.Context(), budget), equal.Search(100_000))
		if err == nil {
			return
		}
		if !errors.Is(err, work.ErrSpent) {
			t.Fatalf("with %d steps: %v", budget, err)
		}
	}
}
