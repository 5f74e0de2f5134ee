package simplify_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/measure/family"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/simplify"
	"github.com/nrcprove/nrcprove/internal/testkit/generate"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// list joins n copies of a pattern, with 0, 1, … for each #.
func list(n int, pattern, separator string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = strings.ReplaceAll(pattern, "#", fmt.Sprint(i))
	}
	return strings.Join(items, separator)
}

func TestLargeRewritingsStaySmall(t *testing.T) {
	const table = "\ntable T : {(id: atom, k: atom, s: atom)} key T(id) view V = { (id: t.id, k: t.k) for t in T }\n"
	values := "{" + list(40, "#", ", ") + "}"
	problems := map[string]string{
		"a list": "-- known: { v for v in V where v.k in " + values + " }" + table +
			"query Q = { (id: t.id, k: t.k) for t in T where " + list(40, "t.k = #", " or ") + " }",
		"a list and a join": "-- known: { w.s for v in V, w in W where v.id = w.id and v.k in " + values + " }" + table +
			"view W = { (id: t.id, s: t.s) for t in T } query Q = { t.s for t in T where t.k in " + values + " }",
		"a union of joins": "-- known: { v.1 for v in " + list(30, "V#", " union ") + " }\ntable D : {(atom, atom)}\n" +
			list(30, "table T# : {(atom, atom)} view V# = { (t.1, d.2) for t in T#, d in D where d.1 = t.2 }", "\n") +
			"\nquery Q = " + list(30, "{ t.1 for t in T#, d in D where d.1 = t.2 }", " union "),
	}
	for name, size := range map[string]int{"changes": 5, "bands": 30, "depth": 5, "parity": 10} {
		f, err := family.Named(name)
		if err != nil {
			t.Fatal(err)
		}
		problems[name] = string(f.Text(size))
	}
	for name, text := range problems {
		c := nrctest.Parse(t, text)
		result, err := simplify.Rewrite(t.Context(), mustTask(t, c))
		if err != nil || !result.Certificate.Valid() {
			t.Errorf("%s: no certified rewriting: %v", name, err)
		} else if got, known := print.Size(result.Rewriting), print.Size(c.Known(t)); got > known {
			t.Errorf("%s: %d tokens, and not %d: %s", name, got, known, print.Line(result.Rewriting))
		}
	}
}

// With no raw term, only the starts that need none are left. Whatever they give must be right.
func TestStartsWithoutARawTerm(t *testing.T) {
	cases := nrctest.Suite(t)
	for seed := range uint64(100) {
		cases = append(cases, nrctest.Parse(t, generate.New(seed).Text))
	}
	certified := 0
	for _, c := range cases {
		job, ok := task(t, c)
		if !ok {
			continue
		}
		job.Extract = func(*work.Meter) (*nrc.Expr, error) { return nil, work.ErrSpent }
		result, err := simplify.Rewrite(t.Context(), job)
		if err == nil {
			checkOnData(t, c, result.Rewriting)
		} else if err != work.ErrSpent {
			t.Errorf("%v, for\n%s", err, c.Text)
		}
		if result.Certificate.Valid() {
			certified++
		}
	}
	t.Logf("%d were certified", certified)
	if certified < 40 {
		t.Errorf("only %d were certified", certified)
	}
}
