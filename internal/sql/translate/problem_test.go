//go:build cgo

package translate_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
)

func read(t *testing.T, text string) *catalog.Catalog {
	t.Helper()
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "f", Text: []byte(text)}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// question makes the views and the allowed tables visible.
func question(c *catalog.Catalog, target *catalog.Target) *catalog.Question {
	q := &catalog.Question{Catalog: c, Target: target}
	for _, r := range c.Relations {
		if r.Query != nil || slices.Contains(c.Allowed, r) {
			q.Visible = append(q.Visible, r)
		}
	}
	return q
}

func problem(t *testing.T, c *catalog.Catalog, target *catalog.Target) (*translate.Translation, error) {
	if target.Err != nil {
		return nil, target.Err
	}
	return translate.Problem(work.NewMeter(t.Context(), work.Unlimited), question(c, target))
}

func TestTargetsOutsideTheFragment(t *testing.T) {
	const schema = `CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
CREATE TABLE t (id integer PRIMARY KEY, a integer, s text, xs integer[], r real, l text COLLATE loose, d date, grid integer[][]);
CREATE VIEW total AS SELECT sum(a) FROM t;
`
	for query, want := range map[string]string{
		"SELECT id FROM t WHERE a < 3":                                     "the operator <",
		"SELECT id FROM t WHERE a = $1":                                    "the parameter $1",
		"SELECT id FROM t WHERE r = 0.1":                                   "mixing the types",
		"SELECT id FROM t WHERE d = 'today'":                               "a cast from text to date",
		"SELECT id FROM t WHERE l = 'a'":                                   "the operator =",
		"SELECT id FROM t WHERE xs = '{1}'":                                "= on arrays",
		"SELECT id FROM t WHERE 1 = ANY (grid)":                            "ANY or ALL",
		"SELECT s::varchar(1) FROM t":                                      "a cast from text",
		"SELECT sum(a) FROM t":                                             "the function sum",
		"SELECT a FROM t LIMIT 1":                                          "LIMIT",
		"SELECT array_agg(a) OVER () FROM t":                               "window",
		"SELECT xs FROM t GROUP BY xs":                                     "GROUP BY on arrays",
		"SELECT a FROM t GROUP BY ROLLUP (a)":                              "ROLLUP",
		"SELECT a FROM t EXCEPT ALL SELECT id FROM t":                      "EXCEPT ALL",
		"SELECT DISTINCT ON (a) a, s FROM t":                               "DISTINCT ON",
		"SELECT (SELECT a FROM t)":                                         "no key limits",
		"SELECT unnest(xs), unnest(ARRAY[a]) FROM t":                       "functions that return sets",
		"SELECT e FROM t, unnest(xs) WITH ORDINALITY e":                    "ORDINALITY",
		"SELECT array_agg(xs) FROM t":                                      "dimension",
		"TABLE total":                                                      "the view total, which is left out",
		"WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT n FROM r) TABLE r": "RECURSIVE",
	} {
		c := read(t, schema+query)
		_, err := problem(t, c, c.Targets[0])
		if refused, ok := errors.AsType[*translate.Unsupported](err); !ok || !strings.Contains(refused.Construct, want) {
			t.Errorf("%s: got %v, want a refusal of %s", query, err, want)
		}
	}
}

func TestOnlyWhatBearsOnTheTargetIsLeftOut(t *testing.T) {
	c := read(t, `CREATE TABLE t (id integer PRIMARY KEY, a integer CHECK (a > 0 AND a <> 7));
CREATE TABLE other (n integer CHECK (n > 0));
ALTER TABLE t ADD CONSTRAINT one CHECK (a = 1) NOT VALID;
CREATE VIEW ids AS SELECT id FROM t;
CREATE VIEW twice AS SELECT a * 2 AS b FROM t;
CREATE VIEW above AS SELECT b FROM twice;
CREATE VIEW elsewhere AS SELECT count(*) FROM other;
SELECT a FROM t`)
	p, err := problem(t, c, c.Targets[0])
	if err != nil {
		t.Fatal(err)
	}
	var lines []int
	for _, o := range p.LeftOut {
		lines = append(lines, o.Place.Line)
	}
	if !slices.Equal(lines, []int{1, 3, 5, 6}) || len(p.Visible()) != 1 {
		t.Errorf("got %v left out, and %d visible relations", p.LeftOut, len(p.Visible()))
	}
	if !slices.Contains(p.Constants, nrc.IntAtom(7)) || slices.Contains(p.Constants, nrc.IntAtom(1)) {
		t.Errorf("got the constants %v: want the conjunct a <> 7 kept, and a = 1 not", p.Constants)
	}
}

func TestHiddenViewsAreNotVisible(t *testing.T) {
	c := read(t, "CREATE TABLE t (a integer, b integer); CREATE VIEW v AS TABLE t; CREATE VIEW w AS SELECT a FROM v; SELECT b FROM t; TABLE v")
	q := question(c, c.Targets[0])
	q.Visible = q.Visible[1:]
	meter := work.NewMeter(t.Context(), work.Unlimited)
	p, err := translate.Problem(meter, q)
	if err != nil {
		t.Fatal(err)
	}
	if visible := p.Problem.Visible(); len(visible) != 1 || visible[0].Var.Name != "w" {
		t.Errorf("got %d visible names, want w alone", len(visible))
	}
	_, err = p.Rewriting(meter, c.Targets[1].Query, false)
	if _, hidden := errors.AsType[*translate.HiddenError](err); !hidden {
		t.Errorf("got %v for a rewriting that reads v", err)
	}
}

func TestWorkGrowsLinearlyWithTheViews(t *testing.T) {
	cost := func(views int) work.Steps {
		var text strings.Builder
		text.WriteString("CREATE TABLE t (id integer PRIMARY KEY, a smallint); CREATE VIEW v0 AS TABLE t;")
		for i := range views {
			fmt.Fprintf(&text, "CREATE VIEW v%d AS SELECT id, a FROM v%d WHERE a <> %d;", i+1, i/2, i)
		}
		c, meter := read(t, text.String()+"TABLE t"), work.NewMeter(t.Context(), work.Unlimited)
		if _, err := translate.Problem(meter, question(c, c.Targets[0])); err != nil {
			t.Fatal(err)
		}
		return meter.Spent()
	}
	if few, many := cost(250), cost(1000); many > 5*few {
		t.Errorf("250 views take %d steps, and 1000 take %d", few, many)
	}
}

func TestDepthAddsUpThroughViews(t *testing.T) {
	half := "SELECT coalesce(" + strings.Repeat("a, ", nrc.MaxDepth/2) + "a) AS a FROM "
	c := read(t, "CREATE TABLE t (a int); CREATE VIEW v AS "+half+"t; SELECT a FROM v;\n"+half+"v")
	if _, err := problem(t, c, c.Targets[0]); err != nil {
		t.Errorf("the view alone: %.200v", err)
	}
	if _, err := problem(t, c, c.Targets[1]); err == nil || !strings.Contains(err.Error(), "with views written out") {
		t.Errorf("got %.200v", err)
	}
}
