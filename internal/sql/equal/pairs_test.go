package equal_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bag"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

// mark says how a query in a .pairs file compares with the last one that has no mark.
// A line that starts with a space goes on with a query.
type mark string

const (
	same      mark = "=" // each is proved to replace the other exactly, and PostgreSQL agrees
	replaces  mark = "<" // it is proved to replace the first
	differs   mark = "!" // PostgreSQL shows a difference, and neither is proved to replace the other
	unproved  mark = "?" // it is not proved to replace the first; a difference needs another time, setting or plan
	beyond    mark = "~" // PostgreSQL agrees, but no proof is found
	sameInUTC mark = "z" // as same, but only if the time zone is given
)

type pair struct {
	place         string
	mark          mark
	first, second string
}

func text(t *testing.T, name string) string {
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func readPairs(t *testing.T) (pairs []pair) {
	names, _ := filepath.Glob("testdata/*.pairs")
	for _, name := range names {
		first, last := "", new(string)
		for i, line := range strings.Split(text(t, name), "\n") {
			switch {
			case line == "" || strings.HasPrefix(line, "--"):
			case line[0] == ' ':
				*last += line
			case line[1] == ' ':
				pairs = append(pairs, pair{fmt.Sprintf("%s:%d", filepath.Base(name), i+1), mark(line[:1]), first, line[2:]})
				last = &pairs[len(pairs)-1].second
			default:
				first, last = line, &first
			}
		}
	}
	return pairs
}

func TestPairsAreProvedAsMarked(t *testing.T) {
	c := read(t, text(t, "testdata/schema.sql"))
	for _, p := range readPairs(t) {
		t.Run(p.place, func(t *testing.T) { p.check(t, c) })
	}
}

func (p pair) check(t *testing.T, c *catalog.Catalog) {
	expect := func(proved bool, target, rewriting string, sameness equal.Sameness, assuming bag.Options) {
		if _, err := proveAssuming(t, c, target, rewriting, sameness, assuming); proved != (err == nil) {
			t.Errorf("got the error %v, for\n%s\nin place of\n%s", err, rewriting, target)
		}
	}
	none, utc := bag.Options{}, bag.Options{TimeZone: "UTC"}
	switch p.mark {
	case same:
		expect(true, p.second, p.first, equal.Exact, none)
		fallthrough
	case replaces:
		expect(true, p.first, p.second, equal.Exact, none)
	case differs:
		expect(false, p.second, p.first, equal.Multiset, utc)
		expect(false, p.first, p.second, equal.Multiset, utc)
	case unproved, beyond:
		expect(false, p.first, p.second, equal.Exact, none)
	case sameInUTC:
		expect(true, p.first, p.second, equal.Exact, utc)
		expect(false, p.first, p.second, equal.Exact, none)
	default:
		t.Errorf("unknown mark %q", p.mark)
	}
}

// result returns a text that is the same for two queries just if they give the same rows, as often.
func result(db *pgtest.Database, query string) (string, error) {
	tables, err := db.Results(pgtest.AsJSON(query))
	if err != nil {
		return "", err
	}
	return pgtest.Normal(tables[0][0][0], pgtest.AsMultiset, pgtest.AsList)
}

func TestPostgreSQLAgreesWithTheMarks(t *testing.T) {
	db, pairs := pgtest.Start(t), readPairs(t)
	db.Run("SET timezone = 'UTC';" + text(t, "testdata/schema.sql"))
	differed := map[string]bool{}
	for _, change := range []string{"", text(t, "testdata/rows.sql"), "DELETE FROM u WHERE a IS NULL OR b IS NULL", "TRUNCATE u, emp"} {
		db.Run(change + ";")
		db.Refresh()
		for _, p := range pairs {
			first, errFirst := result(db, p.first)
			second, errSecond := result(db, p.second)
			if err := errors.Join(errFirst, errSecond); err != nil {
				t.Errorf("%s: %v", p.place, err)
			}
			differed[p.place] = differed[p.place] || first != second
		}
	}
	for _, p := range pairs {
		if p.mark != unproved && differed[p.place] != (p.mark == differs) {
			t.Errorf("%s is marked %s, but whether the results differ is %v", p.place, p.mark, differed[p.place])
		}
	}
}

func TestAZoneThatChangesItsOffsetHasNoLawsOfBuckets(t *testing.T) {
	c, havana := read(t, text(t, "testdata/schema.sql")), bag.Options{TimeZone: "America/Havana"}
	if _, err := proveAssuming(t, c, "SELECT tz::date FROM event", "SELECT day FROM stored_days", equal.Exact, havana); err != nil {
		t.Errorf("a stored date should be the same in the given zone: %v", err)
	}
	const months = "SELECT date_trunc('month', tz) FROM event"
	if _, err := proveAssuming(t, c, months, "SELECT date_trunc('month', date_trunc('day', tz)) FROM event", equal.Rows, havana); err == nil {
		t.Error("months are computed from days")
	}
}

func TestAnExactFloatIsTheNumericThatIsSpelledAlike(t *testing.T) {
	c, exact := read(t, text(t, "testdata/schema.sql")), bag.Options{RegroupFloats: true}
	const none = "SELECT m FROM odd WHERE false"
	for _, typ := range []string{"float8", "float4"} {
		target := fmt.Sprintf("SELECT m FROM odd WHERE n = 0.1 AND n::%s = 0.1::%[1]s", typ)
		if _, err := proveAssuming(t, c, target, none, equal.Rows, exact); err == nil {
			t.Errorf("%s is proved to have no rows", target)
		}
	}
	const twice = "SELECT m FROM odd WHERE n = 0.1 AND n::float8 = 0.1::float8"
	if _, err := proveAssuming(t, c, twice, "SELECT m FROM odd WHERE n = 0.1", equal.Rows, exact); err != nil {
		t.Errorf("the second test should be needless: %v", err)
	}
}

func TestAnUndefinedFunctionMayChangeTheNumberOfRows(t *testing.T) {
	c := read(t, "CREATE EXTENSION unheard_of; CREATE TABLE t (a integer); CREATE VIEW v AS SELECT a, explode(a) FROM t;")
	if _, err := prove(t, c, "SELECT a FROM t", "SELECT a FROM v", equal.Rows); err == nil {
		t.Error("the call is dropped")
	}
	if _, err := prove(t, c, "SELECT a, explode(a) FROM t", "SELECT * FROM v", equal.Exact); err != nil {
		t.Errorf("the view should answer its own body: %v", err)
	}
}

func TestParametersAreValuesOfTheirOwn(t *testing.T) {
	c := read(t, text(t, "testdata/schema.sql"))
	const target = "SELECT a FROM t WHERE a = $1 AND b < $2"
	for rewriting, want := range map[string]bool{
		"SELECT $1::integer FROM t WHERE $2 > b AND $1 = a":       true,
		"SELECT a FROM t WHERE a = $2 AND b < $1":                 false,
		"SELECT a FROM t WHERE (a = $1 OR $1 IS NULL) AND b < $2": false,
	} {
		if _, err := prove(t, c, target, rewriting, equal.Exact); want != (err == nil) {
			t.Errorf("got the error %v, for %s", err, rewriting)
		}
	}
}

func TestManyRangesAreMergedCheaply(t *testing.T) {
	var parts []string
	for i := range 60 {
		parts = append(parts, fmt.Sprintf("SELECT a, sum(b) x FROM u WHERE b >= %d AND b < %d GROUP BY a", 10*i, 10*i+10))
	}
	rewriting := "SELECT a, sum(x)::bigint FROM (" + strings.Join(parts, " UNION ALL ") + ") v GROUP BY a"
	steps, err := prove(t, read(t, text(t, "testdata/schema.sql")), "SELECT a, sum(b) FROM u WHERE b >= 0 AND b < 600 GROUP BY a", rewriting, equal.Exact)
	if err != nil || steps > 10_000_000 {
		t.Errorf("got the error %v after %d steps", err, steps)
	}
}

func TestAProofNamesTheKeyThatRemovedAJoin(t *testing.T) {
	c, meter := read(t, text(t, "testdata/schema.sql")), work.NewMeter(t.Context(), 1_000_000)
	a, errA := bind.Text(meter, c.Scope, "a", "SELECT id FROM emp", nil)
	b, errB := bind.Text(meter, c.Scope, "b", "SELECT x.id FROM emp x JOIN (SELECT id FROM emp GROUP BY id, name) y USING (id)", nil)
	if err := errors.Join(errA, errB); err != nil {
		t.Fatal(err)
	}
	proof, err := equal.Prove(meter, equal.Claim{Target: a, Rewriting: b, Sameness: equal.Exact}, equal.Search(100_000))
	if err != nil || len(proof.Keys()) != 1 || !proof.Keys()[0].Primary {
		t.Errorf("got the error %v, or not just the primary key", err)
	}
}
