package collide_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/collide"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/show"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

var suite = flag.String("suite", "../../../problems", "a folder of SQL problems with expected verdicts")

// ample is a budget of about a second.
const ample work.Steps = 20_000_000

func meter(t *testing.T, budget work.Steps) *work.Meter { return work.NewMeter(t.Context(), budget) }

// ask reads a problem, in which the views and the allowed tables are visible.
func ask(t *testing.T, text string) *catalog.Question {
	t.Helper()
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "problem.sql", Text: []byte(text)}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	q := &catalog.Question{Catalog: c, Target: c.Targets[0], Exact: c.Exact, Visible: c.Allowed}
	if q.Target.Err != nil {
		t.Fatal(q.Target.Err)
	}
	for _, r := range c.Relations {
		if r.Kind != plan.Table {
			q.Visible = append(q.Visible, r)
		}
	}
	return q
}

func query(t *testing.T, q *catalog.Question, text string) *plan.Query {
	t.Helper()
	bound, err := bind.Text(meter(t, work.Unlimited), q.Catalog.Scope, "other", text, q.Target.Params)
	if err != nil {
		t.Fatal(err)
	}
	return bound
}

func size(db value.Database) (rows int) {
	for _, table := range db.Tables {
		rows += len(table)
	}
	return rows
}

func findPair(t *testing.T, q *catalog.Question) confirm.Pair {
	t.Helper()
	m := meter(t, ample)
	pair, err := collide.Search(m, q)
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%d steps\n%s", m.Spent(), show.Pair(pair).Text)
	return pair
}

// refuteWrong refutes the rewriting, if any, that a problem notes as wrong.
func refuteWrong(t *testing.T, text string) {
	var lines []string
	for _, note := range regexp.MustCompile(`(?m)^-- wrong:(.*)`).FindAllStringSubmatch(text, -1) {
		lines = append(lines, note[1])
	}
	if lines == nil {
		return
	}
	q, m := ask(t, text), meter(t, ample)
	_, err := collide.Separate(m, q.Catalog, q.Target.Query, query(t, q, strings.Join(lines, "\n")), q.Exact)
	if err != nil {
		t.Errorf("the wrong rewriting stands: %v", err)
	}
	t.Logf("%d steps for the wrong rewriting", m.Spent())
}

func TestUndetermined(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/undetermined.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range archive.Files {
		t.Run(file.Name, func(t *testing.T) {
			if pair := findPair(t, ask(t, string(file.Data))); !pair.Exact() || len(pair.NotEvaluated()) > 0 {
				t.Error("the pair is not exact, or some view was not evaluated")
			}
			refuteWrong(t, string(file.Data))
		})
	}
}

func TestSuite(t *testing.T) {
	err := fs.WalkDir(os.DirFS(*suite), ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".sql") {
			return err
		}
		data, err := os.ReadFile(*suite + "/" + path)
		t.Run(path, func(t *testing.T) {
			refuteWrong(t, string(data))
			if strings.Contains(string(data), "-- expect: not-determined") {
				findPair(t, ask(t, string(data)))
			}
		})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// chain is a join of many tables, each with a filter. The view lacks a row only if every filter passes.
func chain(tables int) string {
	var schema, join strings.Builder
	for i := range tables {
		fmt.Fprintf(&schema, "CREATE TABLE t%d (id integer PRIMARY KEY, up integer, tag text, n integer CHECK (n > %[1]d));\n", i)
		if i > 0 {
			fmt.Fprintf(&join, " JOIN t%d ON t%[1]d.up = t%d.id AND t%[1]d.tag = 'x%[1]d' AND t%[1]d.n > t%[2]d.n", i, i-1)
		}
	}
	return fmt.Sprintf("%sCREATE VIEW v AS SELECT t0.id FROM t0%s WHERE t0.n <> 77;\nSELECT t0.id FROM t0%[2]s;", &schema, &join)
}

func TestLongJoin(t *testing.T) {
	pair := findPair(t, ask(t, chain(30)))
	if rows := max(size(pair.Left()), size(pair.Right())); rows != 30 {
		t.Errorf("the larger database has %d rows, want one for each table", rows)
	}
}

const regrouped = `CREATE TABLE visit (id integer PRIMARY KEY, pet text NOT NULL, vet text NOT NULL, note text);
	CREATE VIEW seen AS SELECT pet, count(*) FROM visit GROUP BY pet;
	CREATE VIEW load AS SELECT vet, count(*) FROM visit GROUP BY vet;
	SELECT DISTINCT pet, vet FROM visit;`

func TestPairsAreSmallAndRepeat(t *testing.T) {
	first, second := findPair(t, ask(t, regrouped)), findPair(t, ask(t, regrouped))
	if size(first.Left()) != 2 || size(first.Right()) != 2 {
		t.Error("two rows on each side are enough")
	}
	if !reflect.DeepEqual(show.Pair(first), show.Pair(second)) {
		t.Error("two searches gave different pairs")
	}
}

func TestSearchGoesOnWhereItStopped(t *testing.T) {
	q := ask(t, regrouped)
	searcher := collide.NewSearcher(q)
	for budget := work.Steps(10); budget < ample; budget *= 2 {
		pair, err := searcher.Run(meter(t, budget))
		if err == nil && pair.Valid() && budget > 10 {
			return
		}
		if !errors.Is(err, work.ErrSpent) {
			t.Fatalf("with %d steps: %v", budget, err)
		}
	}
	t.Error("it found nothing")
}

func TestDeterminedProblemsEndWithTheMeter(t *testing.T) {
	q := ask(t, "CREATE TABLE t (a integer, b text); CREATE VIEW v AS SELECT * FROM t; SELECT a FROM t WHERE b = 'x';")
	_, err := collide.Search(meter(t, 200_000), q)
	if _, blocked := errors.AsType[*confirm.Obstacle](err); !errors.Is(err, work.ErrSpent) || blocked {
		t.Errorf("got %v, want only a spent budget", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = collide.Separate(work.NewMeter(ctx, work.Unlimited), q.Catalog, q.Target.Query, q.Target.Query, true)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's end", err)
	}
}

func TestObstaclesAreNamed(t *testing.T) {
	const table = "CREATE TABLE t (id integer PRIMARY KEY, secret text NOT NULL"
	for text, want := range map[string]string{
		table + "); CREATE VIEW v AS SELECT id, mystery(secret) AS m FROM t; SELECT * FROM t;": "mystery",
		table + " CHECK (mystery(secret))); SELECT * FROM t;":                                  "mystery",
		table + "); CREATE INDEX ON t (to_tsquery('english', secret)); SELECT * FROM t;":       "INDEX on t",
		table + ", shape elsewhere.solid NOT NULL); SELECT * FROM t;":                          "t.shape",
		table + "); CREATE VIEW dice AS SELECT random() AS r; SELECT * FROM t;":                "dice",
	} {
		_, err := collide.Search(meter(t, 200_000), ask(t, text))
		obstacle, blocked := errors.AsType[*confirm.Obstacle](err)
		if !blocked || !errors.Is(err, work.ErrSpent) || !strings.Contains(obstacle.Error(), want) {
			t.Errorf("%s\ngot %v, want an obstacle that names %s", text, err, want)
		}
	}
}

func TestUnknownFunctionsAreAvoided(t *testing.T) {
	const schema = "CREATE TABLE t (id integer PRIMARY KEY, shown boolean NOT NULL, pin text);" +
		"CREATE FUNCTION mystery(n integer) RETURNS integer LANGUAGE plpgsql IMMUTABLE AS 'BEGIN LOOP RETURN n; END LOOP; END';"
	pair := findPair(t, ask(t, schema+"CREATE VIEW v AS SELECT mystery(id) AS m FROM t WHERE shown; SELECT * FROM t;"))
	if len(pair.NotEvaluated()) > 0 {
		t.Error("a row that is not shown would reach no unknown function")
	}
	pair = findPair(t, ask(t, schema+"CREATE VIEW v AS SELECT mystery(id) AS m FROM t; SELECT * FROM t;"))
	if len(pair.NotEvaluated()) != 1 {
		t.Error("the view is the same only because its column is")
	}
}

func TestViewsThatAgreeOnlyAsSets(t *testing.T) {
	const text = `CREATE TABLE t (id integer PRIMARY KEY, a text NOT NULL); CREATE VIEW v AS SELECT a FROM t;
		SELECT DISTINCT x.a FROM t x JOIN t y ON x.a = y.a AND x.id <> y.id;`
	if findPair(t, ask(t, text)).Exact() {
		t.Error("the view's duplicates give the answer away")
	}
	_, err := collide.Search(meter(t, 200_000), ask(t, "-- exact\n"+text))
	if !errors.Is(err, work.ErrSpent) {
		t.Errorf("got %v, want no pair", err)
	}
}

func TestSeedsAreRepairedAndEdited(t *testing.T) {
	q := ask(t, `CREATE TABLE p (id integer PRIMARY KEY); CREATE TABLE t (p integer NOT NULL REFERENCES p, word text NOT NULL);
		CREATE VIEW v AS SELECT * FROM t WHERE md5(word) <> 'f72fbd040595084bf96962d49ca40334'; SELECT * FROM t;`)
	seed := value.Database{Tables: map[*plan.Relation][]value.Row{q.Catalog.Relations[1]: {{nil, value.Text("slowly")}}}}
	_, blind := collide.Search(meter(t, 100_000), q)
	_, seeded := collide.Search(meter(t, 100_000), q, [2]value.Database{seed, seed})
	_, separated := collide.Separate(meter(t, 100_000), q.Catalog, q.Target.Query, query(t, q, "TABLE v"), false, seed)
	if blind == nil || seeded != nil || separated != nil {
		t.Errorf("got %v, %v and %v; only the searches with the seed should succeed", blind, seeded, separated)
	}
}

// walks has so many rows on some tiny databases that those must be given up.
const walks = `CREATE TABLE hop (a integer, b integer); CREATE VIEW v AS TABLE hop;
	SELECT p.a FROM hop p JOIN hop q ON q.a = p.b JOIN hop r ON r.a = q.b JOIN hop s ON s.a = r.b
		JOIN hop t ON t.a = s.b JOIN hop u ON u.a = t.b JOIN hop w ON w.a = u.b;`

func TestSamples(t *testing.T) {
	const n = 12
	for _, text := range []string{chain(12), regrouped, walks} {
		q := ask(t, text)
		samples := collide.Samples(meter(t, ample), q.Catalog, []*plan.Query{q.Target.Query, q.Visible[0].Query}, n)
		fruitful, different := 0, map[string]bool{}
		for _, db := range samples {
			result, err := run.Query(meter(t, ample), q.Target.Query, db)
			if err := errors.Join(err, run.Legal(meter(t, ample), q.Catalog, db)); err != nil {
				t.Fatal(err)
			}
			fruitful += min(1, len(result.Rows))
			different[string(show.JSON(q.Catalog, db))] = true
		}
		if len(different) != n || fruitful < n*3/4 {
			t.Errorf("%d different samples, of which %d give rows; want %d", len(different), fruitful, n)
		}
	}
}
