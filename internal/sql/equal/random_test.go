package equal_test

import (
	"errors"
	"flag"
	"fmt"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/internal/testkit/sqlgen"
)

var (
	schemas   = flag.Int("schemas", 2, "how many random schemas to try")
	firstSeed = flag.Uint64("seed", 0, "the seed of the first")
)

// trial is two random queries. If they are not meant to be equivalent, they may still be.
type trial struct {
	kind, target, rewriting string
	meant                   bool
}

// trials returns pairs over a schema, and a script that creates the views which they read.
func trials(g *sqlgen.Generator, s *sqlgen.Schema) (all []trial, views string) {
	for i := range 10 {
		problem, q := g.Problem(s, fmt.Sprint("v", i)), g.Query(s, 2)
		views += problem.CreateViews()
		all = append(all, trial{"view", problem.Query, problem.Known, !problem.Spoiled}, trial{"view", problem.Query, g.Mutate(problem.Known), false},
			trial{"mutant", q, g.Mutate(q), false})
		for range 2 {
			pair := g.Pair(s)
			all = append(all, trial{"rewrite", pair.A, pair.B, pair.Equivalent})
		}
	}
	return all, views
}

func (c trial) proved(t *testing.T, schema *catalog.Catalog) bool {
	meter := work.NewMeter(t.Context(), 2_000_000)
	target, errTarget := bind.Text(meter, schema.Scope, "target", c.target, nil)
	rewriting, errRewriting := bind.Text(meter, schema.Scope, "rewriting", c.rewriting, nil)
	err := errors.Join(errTarget, errRewriting)
	if err == nil {
		_, err = equal.Prove(meter, equal.Claim{Target: target, Rewriting: rewriting, Sameness: equal.Multiset}, equal.Search(500_000))
	}
	if c.meant && err != nil {
		t.Logf("not proved: %v\n%s\n%s", err, c.target, c.rewriting)
	}
	return err == nil
}

func TestPostgreSQLAgreesWithRandomProofs(t *testing.T) {
	db := pgtest.Start(t)
	meant, found, others := map[string]int{}, map[string]int{}, 0
	for seed := range uint64(*schemas) {
		g := sqlgen.New(*firstSeed + seed)
		s := g.Schema()
		all, views := trials(g, s)
		schema := read(t, s.SQL()+views)
		var proved []trial
		for _, c := range all {
			holds := c.target == c.rewriting || c.proved(t, schema)
			if c.meant {
				meant[c.kind]++
			}
			if holds && c.meant {
				found[c.kind]++
			} else if holds && c.target != c.rewriting {
				others++
			}
			if holds && c.target != c.rewriting {
				proved = append(proved, c)
			}
		}
		db.Reset()
		db.Run(s.SQL() + views)
		for range 4 {
			data := g.Data(s).SQL()
			db.Run(data)
			db.Refresh()
			for _, c := range proved {
				left, errLeft := result(db, c.target)
				right, errRight := result(db, c.rewriting)
				if errLeft == nil && errRight == nil && left != right {
					t.Errorf("proved, yet\n%s\ngives %s, and\n%s\ngives %s, on\n%s", c.target, left, c.rewriting, right, s.SQL()+views+data)
				}
			}
		}
	}
	t.Logf("proved %v of %v that are meant to be equivalent, and %d others", found, meant, others)
	if 10*(found["view"]+found["rewrite"]) < 8*(meant["view"]+meant["rewrite"]) {
		t.Error("fewer than 80% are proved")
	}
}
