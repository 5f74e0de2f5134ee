package certify_test

import (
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

// best returns the sameness that is proved of a rewriting over all but the table t, or 0.
func best(t *testing.T, target, rewriting string) equal.Sameness {
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "test.sql", Text: []byte(schema + target)}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	meter := work.NewMeter(t.Context(), 10_000_000)
	r, err := certify.Read(meter, &catalog.Question{Catalog: c, Visible: c.Relations[1:], Target: c.Targets[0]}, "rewriting", rewriting)
	if err != nil {
		return 0
	}
	certificate, err := r.Best(meter, equal.Search(100_000))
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
