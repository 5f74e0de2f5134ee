package logic_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/match/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func condition(r *rand.Rand, depth int) string {
	pick := func(texts ...string) string { return texts[r.IntN(len(texts))] }
	if depth > 0 {
		a, b := condition(r, depth-1), condition(r, r.IntN(depth))
		return "(" + pick(a+" AND "+b, a+" OR "+b, "NOT "+a, a+" IS NOT TRUE") + ")"
	}
	column := pick("a", "b", "a", "b", "COALESCE(a, 1)", "GREATEST(a, b)", "LEAST(a, b)", "CASE WHEN a > 1 THEN b END")
	compared := pick(" = ", " <> ", " < ", " <= ", " > ", " >= ", " IS DISTINCT FROM ") + pick("0", "1", "2", "b")
	return "(" + column + pick(compared, compared, compared, " IS NULL", " IN (0, 2)", " BETWEEN 1 AND 2") + ")"
}

// Imply is compared with trying every row whose values are near the constants.
func TestImplyAgreesWithEvaluation(t *testing.T) {
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "t", Text: []byte("CREATE TABLE t (a int, b int)")}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	values := []value.Value{nil}
	for n := -2; n <= 4; n++ {
		v, _ := value.Parse(c.Relations[0].Columns[0].Type, fmt.Sprint(n))
		values = append(values, v)
	}
	var rows []value.Row
	for _, a := range values {
		for _, b := range values {
			rows = append(rows, value.Row{a, b})
		}
	}
	db := value.Database{Tables: map[*plan.Relation][]value.Row{c.Relations[0]: rows}}
	r, meter := rand.New(rand.NewPCG(1, 2)), work.NewMeter(t.Context(), work.Unlimited)
	implied, found := 0, 0
	for range 1500 {
		given, wanted := condition(r, r.IntN(3)), condition(r, r.IntN(3))
		q, err := bind.Text(meter, c.Scope, "q", "SELECT "+wanted+" FROM t WHERE "+given, nil)
		if err != nil {
			t.Fatal(err)
		}
		result, err := run.Query(meter, q, db)
		if err != nil {
			t.Fatal(err)
		}
		space := flat.NewSpace(meter)
		b := space.Flatten(q)
		says := logic.New(space).Rows(b.Root, b.Root).Imply(b.Outputs[0].Value)
		if flat.Every(result.Rows, func(row value.Row) bool { return row[0] == value.Bool(true) }) {
			if implied++; says {
				found++
			}
		} else if says {
			t.Errorf("%s does not imply %s", given, wanted)
		}
	}
	if implied < 100 || 100*found < 90*implied {
		t.Errorf("%d of %d implications were found", found, implied)
	}
}
