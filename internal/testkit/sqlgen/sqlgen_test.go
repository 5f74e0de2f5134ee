package sqlgen_test

import (
	"flag"
	"fmt"
	"testing"

	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/internal/testkit/sqlgen"
)

var schemas = flag.Int("schemas", 6, "how many random schemas to try")

// eachSchema creates some schemas in turn, each with a database loaded.
func eachSchema(t *testing.T, test func(*pgtest.Database, *sqlgen.Generator, *sqlgen.Schema)) {
	db := pgtest.Start(t)
	for seed := range *schemas {
		g := sqlgen.New(uint64(seed))
		s := g.Schema()
		db.Reset()
		db.Run(s.SQL() + g.Data(s).SQL())
		test(db, g, s)
	}
}

func sameRows(t *testing.T, db *pgtest.Database, data []string, a, b string) {
	t.Helper()
	script := "PREPARE a AS " + pgtest.AsJSON(a) + "; PREPARE b AS " + pgtest.AsJSON(b) + ";"
	for _, load := range data {
		script += load + "EXECUTE a; EXECUTE b;"
	}
	results, err := db.Results("DEALLOCATE ALL;" + script)
	if err != nil {
		t.Errorf("%v, in\n%s\n%s", err, a, b)
		return
	}
	for i, load := range data {
		left, _ := pgtest.Normal(results[2*i][0][0], pgtest.AsMultiset, pgtest.AsList)
		right, _ := pgtest.Normal(results[2*i+1][0][0], pgtest.AsMultiset, pgtest.AsList)
		if left != right || left == "" {
			t.Errorf("%s\ngives %s, and\n%s\ngives %s, on\n%s", a, left, b, right, load)
			return
		}
	}
}

func TestWhatIsMeantToBeEquivalentIs(t *testing.T) {
	eachSchema(t, func(db *pgtest.Database, g *sqlgen.Generator, s *sqlgen.Schema) {
		data := []string{g.Data(s).SQL(), g.Data(s).SQL(), g.Data(s).SQL()}
		for i := range 40 {
			if p := g.Problem(s, fmt.Sprint("v", i)); !p.Spoiled {
				db.Run(p.CreateViews())
				sameRows(t, db, data, p.Query, p.Known)
			}
			if p := g.Pair(s); p.Equivalent {
				sameRows(t, db, data, p.A, p.B)
			}
		}
	})
}

func TestQueriesRunAndMostMutationsDo(t *testing.T) {
	total, invalid := 0, 0
	eachSchema(t, func(db *pgtest.Database, g *sqlgen.Generator, s *sqlgen.Schema) {
		for range 60 {
			q := g.Query(s, 2)
			if err := db.Try(q); err != nil {
				t.Error(err)
			}
			total++
			if db.Try(g.Mutate(q)) != nil {
				invalid++
			}
		}
	})
	if invalid*10 > total {
		t.Errorf("%d of %d mutations are invalid", invalid, total)
	}
}

func TestOneSeedGivesOneText(t *testing.T) {
	text := func(seed uint64) string {
		g := sqlgen.New(seed)
		s := g.Schema()
		return g.Problem(s, "v").Text() + g.Data(s).SQL() + g.Pair(s).B
	}
	if first := text(1); first != text(1) || first == text(2) {
		t.Error("the text does not follow the seed")
	}
}
