//go:build cgo

package abstract_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/abstract"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/collide"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/print"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func question(t *testing.T, text string) *catalog.Question {
	t.Helper()
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "f", Text: []byte(text)}}, ddl.Options{})
	if err != nil || c.Targets[0].Err != nil {
		t.Fatal(err, c.Targets[0].Err, text)
	}
	q := &catalog.Question{Catalog: c, Target: c.Targets[0], Exact: c.Exact}
	for _, r := range c.Relations {
		if r.Query != nil || slices.Contains(c.Allowed, r) {
			q.Visible = append(q.Visible, r)
		}
	}
	return q
}

func meter(t *testing.T, limit work.Steps) *work.Meter { return work.NewMeter(t.Context(), limit) }

// rewriting returns the first candidate that, printed and read back, agrees with the target on all the databases
// that a search tries.
func rewriting(t *testing.T, q *catalog.Question) string {
	t.Helper()
	for found := range abstract.Find(meter(t, work.Unlimited), q) {
		if found.Rewriting == nil {
			continue
		}
		sql := print.Printer{Scope: q.Catalog.Scope}.Query(found.Rewriting)
		read, err := certify.Read(meter(t, work.Unlimited), q, "rewriting", sql)
		if err != nil {
			t.Fatalf("%v, in %s", err, sql)
		}
		if _, err := collide.Separate(meter(t, 500_000), q.Catalog, q.Target.Query, read.Query(), q.Exact); err != nil {
			return sql
		}
	}
	return ""
}

// size counts tokens, brackets aside.
func size(sql string) int {
	return len(regexp.MustCompile(`'[^']*'|\w+|<>|<=|>=|::|[^\s\w()\[\];]`).FindAllString(sql, -1))
}

func TestRewritingsAreRightAndSmall(t *testing.T) {
	for _, name := range []string{
		"order/outside-range-is-not-complement-of-between", "order/greatest-and-least-from-per-column-views",
		"order/enum-order-is-declaration-order", "order/two-thresholds-leak-hidden-grade", "order/three-bands-cover-checked-range",
		"order/hot-view-plus-allowed-table-for-the-rest", "functions/unique-index-on-lower-joins-two-views",
		"functions/coalesce-must-be-redone-after-padding", "functions/arithmetic-recomputed-from-two-views",
		"operators/limit-and-offset-on-top-of-anti-join", "operators/recursion-on-top-of-rebuilt-edges",
		"operators/plain-columns-of-outer-set-returning-view", "reported/union-all-from-union-of-ranges",
	} {
		text, err := os.ReadFile(filepath.Join(nrctest.Root(t), "problems", "real", name+".sql"))
		if err != nil {
			t.Fatal(err)
		}
		known := ""
		for _, note := range regexp.MustCompile(`(?m)^-- known:(.*)`).FindAllStringSubmatch(string(text), -1) {
			known += note[1]
		}
		if sql := rewriting(t, question(t, string(text))); sql == "" || 10*size(sql) > 13*size(known) {
			t.Errorf("%s: got %q, want no more than 1.3 times the size of%s", name, sql, known)
		}
	}
}

func TestWhatOnlyThePipelineFinds(t *testing.T) {
	const table = "CREATE TABLE t (id integer PRIMARY KEY, g integer NOT NULL, n integer NOT NULL, s text NOT NULL);\n"
	for _, c := range []struct{ text, want string }{
		{`CREATE VIEW everyone AS SELECT id, s FROM t; CREATE VIEW others AS SELECT id FROM t WHERE s NOT LIKE 'a%' OR n > 5;
		  SELECT id, upper(s) FROM t WHERE s LIKE 'a%' AND n < 6`, "upper(s)"},
		{`CREATE VIEW some_sales AS SELECT g FROM t GROUP BY g HAVING sum(n) > 2; CREATE VIEW many AS SELECT g FROM t GROUP BY g HAVING sum(n) > 4;
		  SELECT g FROM t GROUP BY g HAVING sum(n) BETWEEN 3 AND 4`, "EXCEPT"},
		{`CREATE VIEW nested AS SELECT g, array_agg(n) AS ns FROM t WHERE n >= 2 GROUP BY g; CREATE VIEW low AS SELECT g, n FROM t WHERE n < 2;
		  SELECT n, array_agg(g) FROM t GROUP BY n`, "unnest"},
		{`CREATE VIEW ranked AS SELECT id, g, rank() OVER (ORDER BY n) FROM t; CREATE VIEW high AS SELECT id FROM t WHERE n > 1;
		  SELECT id FROM t WHERE n <= 1 AND g = $1`, "$1"},
		{`CREATE VIEW low AS SELECT id, g FROM t WHERE n < 3; CREATE VIEW high AS SELECT id, g FROM t WHERE n >= 3;
-- exact
		  SELECT g, count(*) FROM t GROUP BY g`, "count(*)"},
	} {
		if sql := rewriting(t, question(t, table+c.text)); !strings.Contains(sql, c.want) {
			t.Errorf("got %q, want a rewriting with %s, for\n%s", sql, c.want, c.text)
		}
	}
}

// With comparisons to constants alone the abstraction loses nothing: each question gets a right rewriting or a
// real counterexample.
func TestRandomRangesAreDecided(t *testing.T) {
	random, verdicts := rand.New(rand.NewPCG(1, 2)), map[bool]int{}
	for i := range 90 {
		typ := []string{"integer", "numeric", "date"}[i%3]
		test := func() string {
			limit := fmt.Sprint(1 + random.IntN(3)*(1+i%2))
			if typ == "date" {
				limit = "'2026-01-0" + limit + "'"
			}
			return "x " + []string{"<", "<=", ">", ">=", "=", "<>"}[random.IntN(6)] + " " + limit
		}
		text := "CREATE TABLE t (id integer PRIMARY KEY, x " + typ + []string{"", " NOT NULL"}[random.IntN(2)] + ");\n"
		for v := range 4 {
			text += fmt.Sprintf("CREATE VIEW v%d AS SELECT id%s FROM t WHERE %s;\n", v, []string{"", "", ", x"}[random.IntN(3)], test())
		}
		text += "SELECT id FROM t WHERE " + test() + []string{" AND ", " OR "}[random.IntN(2)] + test()
		q := question(t, text)
		for found := range abstract.Find(meter(t, work.Unlimited), q) {
			if found.Seeds != nil {
				if _, err := confirm.Counterexample(meter(t, work.Unlimited), q, found.Seeds[0], found.Seeds[1]); err != nil {
					t.Errorf("%v, for\n%s", err, text)
				}
			} else if rewriting(t, q) == "" {
				t.Errorf("no rewriting is right, for\n%s", text)
			}
			verdicts[found.Seeds == nil]++
			break
		}
	}
	if verdicts[true] < 10 || verdicts[false] < 10 || verdicts[true]+verdicts[false] < 90 {
		t.Errorf("got %d rewritings and %d counterexamples", verdicts[true], verdicts[false])
	}
}

func TestFindEndsWithItsMeter(t *testing.T) {
	q := question(t, "CREATE TABLE t (a integer); CREATE VIEW v AS TABLE t; SELECT a FROM t WHERE a > 1")
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, m := range []*work.Meter{meter(t, 10), work.NewMeter(ended, work.Unlimited)} {
		for found := range abstract.Find(m, q) {
			t.Errorf("got %v from a meter that has stopped", found)
		}
	}
}
