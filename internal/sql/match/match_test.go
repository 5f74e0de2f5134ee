package match_test

import (
	"context"
	"fmt"
	"io/fs"
	"math"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/match"
	"github.com/nrcprove/nrcprove/internal/testkit/sqlgen"
	"github.com/nrcprove/nrcprove/problems"
)

// beyond has the determined problems whose rewritings are of kinds that are not guessed.
var beyond = []string{
	"any-rebuilds-array-with-key", "composite-array-subquery", "containment-from-flat-views", "flat-rows-from-jsonb-view",
	"not-in-with-null-witness", "greatest-and-least-from-per-column-views", "two-thresholds-leak-hidden-grade",
	"repeats-reveal-hidden-rows",
}

func TestSuites(t *testing.T) {
	larger, _ := fs.Glob(problems.Files(), "real/*/*.sql")
	small, _ := fs.Glob(problems.Files(), "sql/*.sql")
	var logarithms, count float64
	for _, name := range append(larger, small...) {
		text, err := fs.ReadFile(problems.Files(), name)
		if err != nil {
			t.Fatal(err)
		}
		want := known(string(text))
		if want == "" || slices.Contains(beyond, strings.TrimSuffix(path.Base(name), ".sql")) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			q := ask(t, string(text))
			guess := solve(t, q)
			logarithms, count = logarithms+math.Log(float64(size(guess))/float64(size(want))), count+1
			if strings.HasPrefix(name, "real/") && !proved(t, q) {
				t.Error("no early guess is proved")
			}
		})
	}
	mean := math.Exp(logarithms / count)
	t.Logf("%v problems, at %.2f times the known size", count, mean)
	if mean > 1.1 {
		t.Errorf("the guesses have %.2f times the tokens of the known rewritings", mean)
	}
}

func TestRandomProblems(t *testing.T) {
	for seed := range uint64(60) {
		g := sqlgen.New(seed)
		if p := g.Problem(g.Schema(), "v"); !p.Spoiled {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				t.Log(p.Text())
				solve(t, ask(t, p.Text()))
			})
		}
	}
}

// A query of any shape can be answered from views that are copies of its tables.
func TestRandomQueries(t *testing.T) {
	for seed := range uint64(60) {
		g := sqlgen.New(seed)
		schema := g.Schema()
		text := "-- exact\n" + schema.SQL()
		for _, table := range schema.Tables {
			text += fmt.Sprintf("CREATE VIEW all_%s AS SELECT * FROM %[1]s;\n", table.Name)
		}
		text += g.Query(schema, 2)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Log(text)
			solve(t, ask(t, text))
		})
	}
}

func list(n int, separator string, item func(i int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return strings.Join(items, separator)
}

// numbered repeats a text with each of n numbers in place of #, and the next one in place of @.
func numbered(n int, separator, text string) string {
	return list(n, separator, func(i int) string {
		return strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(text)
	})
}

// Four times the input takes less than ten times the steps, where a quadratic search would take sixteen.
func TestGrowth(t *testing.T) {
	const table = "CREATE TABLE t (id int PRIMARY KEY, k int NOT NULL, x int);"
	families := map[string]func(n int) string{
		"list": func(n int) string {
			return table + "CREATE VIEW v AS SELECT id, k FROM t; SELECT id FROM t WHERE k IN (" +
				numbered(10*n, ",", "#0") + ")"
		},
		"arms": func(n int) string {
			return numbered(n, "", "CREATE TABLE t# (a int, b int); CREATE VIEW v# AS SELECT a FROM t#;") +
				numbered(n, " UNION ALL ", "SELECT a FROM t#")
		},
		"columns": func(n int) string {
			return "CREATE TABLE t (id int PRIMARY KEY, " + numbered(n, ",", "a# int, b# int") + ");" +
				"CREATE VIEW a AS SELECT id, " + numbered(n, ",", "a#") + " FROM t;" +
				"CREATE VIEW b AS SELECT id, " + numbered(n, ",", "b#") + " FROM t; SELECT * FROM t"
		},
		"summaries": func(n int) string {
			return table + numbered(n, "", "CREATE VIEW v# AS SELECT sum(x) FROM t WHERE k = #;") +
				"CREATE VIEW w AS SELECT k, sum(x) FROM t GROUP BY k; SELECT sum(x) FROM t"
		},
		"ranges": func(n int) string {
			return table + numbered(n, "", "CREATE VIEW v# AS SELECT id FROM t WHERE k >= #0 AND k < @0;") +
				fmt.Sprintf("SELECT id FROM t WHERE k >= 0 AND k < %d0", n)
		},
	}
	for name, family := range families {
		t.Run(name, func(t *testing.T) {
			steps := func(n int) work.Steps {
				q, meter := ask(t, family(n)), unlimited(t)
				for range match.Candidates(meter, q) {
					return meter.Spent()
				}
				t.Fatalf("no guess at %d", n)
				return 0
			}
			if small, large := steps(15), steps(60); large > 10*small {
				t.Errorf("%d steps grow to %d", small, large)
			}
		})
	}
}

const twoViews = `CREATE TABLE t (id int PRIMARY KEY, k int, x int);
	CREATE VIEW wide AS SELECT id, k, x FROM t;
	CREATE VIEW own AS SELECT id FROM t WHERE k > 1;
	SELECT id FROM t WHERE k > 1`

func TestOwnViewComesFirstAndOthersFollow(t *testing.T) {
	texts := guesses(t, ask(t, twoViews), 10)
	if len(texts) < 2 || !strings.HasSuffix(texts[0], "FROM own") || !strings.Contains(texts[1], "FROM wide") {
		t.Errorf("got %q", texts)
	}
}

func TestSetsOnlyWhenNotExact(t *testing.T) {
	const problem = "CREATE TABLE t (k int); CREATE VIEW v AS SELECT DISTINCT k FROM t; SELECT k FROM t"
	if texts := guesses(t, ask(t, "-- exact\n"+problem), 10); texts != nil {
		t.Errorf("an exact question got %q", texts)
	}
	solve(t, ask(t, problem))
}

func TestFunctionThatReadsAHiddenTableIsNotCalled(t *testing.T) {
	q := ask(t, `CREATE TABLE t (k int); CREATE TABLE secret (s int); CREATE VIEW v AS SELECT k FROM t;
		CREATE FUNCTION peek() RETURNS bigint LANGUAGE sql STABLE AS 'SELECT sum(s) FROM secret';
		SELECT k, peek() FROM t`)
	if texts := guesses(t, q, 10); texts != nil {
		t.Errorf("got %q", texts)
	}
}

func TestStopsWithTheMeter(t *testing.T) {
	q := ask(t, twoViews)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, meter := range []*work.Meter{work.NewMeter(t.Context(), 1), work.NewMeter(cancelled, 1)} {
		if got := slices.Collect(match.Candidates(meter, q)); len(got) > 0 {
			t.Errorf("got %d guesses", len(got))
		}
	}
	// A stop inside the caller's loop must reach the caller.
	err := work.Run(func() {
		for range match.Candidates(unlimited(t), q) {
			work.Stop(work.ErrSpent)
		}
	})
	if err != work.ErrSpent {
		t.Errorf("got %v", err)
	}
}
