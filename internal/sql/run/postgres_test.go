package run_test

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/internal/testkit/sqlgen"
	"github.com/nrcprove/nrcprove/internal/testkit/tabletest"
)

var (
	schemas   = flag.Int("schemas", 12, "how many random schemas to try, each with 60 queries on 4 databases")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first schema")
)

func stored(t *testing.T, c *catalog.Catalog, data sqlgen.Data) value.Database {
	db := value.Database{Tables: map[*plan.Relation][]value.Row{}}
	for i, rows := range data.Rows {
		table := c.Relations[i]
		for _, cells := range rows {
			row := make(value.Row, len(cells))
			for j, cell := range cells {
				if !cell.Null {
					row[j] = parse(t, table.Columns[j].Type, cell.Text)
					row[j], _ = value.Store(table.Columns[j].Type, row[j])
				}
			}
			db.Tables[table] = append(db.Tables[table], row)
		}
	}
	return db
}

func parse(t *testing.T, typ types.Type, text string) value.Value {
	v, err := value.Parse(typ, text)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// cellText is a cell as PostgreSQL prints it. If loose is set, its characters are sorted, which hides an array's order.
func cellText(text string, null, loose bool) string {
	if null {
		return "NULL"
	}
	characters := strings.Split(text, "")
	if loose {
		slices.Sort(characters)
	}
	return fmt.Sprintf("%q", strings.Join(characters, ""))
}

// allows reports whether PostgreSQL's rows are a result's, character for character, and in an order that it allows.
func allows(result run.Result, printed [][][]byte) bool {
	if len(printed) != len(result.Rows) {
		return false
	}
	ours, theirs := make([]string, len(printed)), make([]string, len(printed))
	for i, column := range result.Columns {
		loose := slices.ContainsFunc(result.Rows, func(row value.Row) bool { return !value.Settled(row[i]) })
		for at, row := range result.Rows {
			text := fmt.Sprint(row[i])
			if column.Type.Is("bool") {
				text = text[:1]
			}
			ours[at] += cellText(text, row[i] == nil, loose)
			theirs[at] += cellText(string(printed[at][i]), printed[at][i] == nil, loose)
		}
	}
	start := 0
	for _, length := range result.Runs {
		slices.Sort(ours[start : start+length])
		slices.Sort(theirs[start : start+length])
		start += length
	}
	return start == len(ours) && slices.Equal(ours, theirs)
}

// planners make PostgreSQL choose different plans, which break ties and meet errors differently.
var planners = []string{
	"RESET ALL", "SET enable_hashagg = off; SET enable_hashjoin = off",
	"RESET ALL; SET enable_seqscan = off; SET enable_sort = off", "RESET ALL; SET enable_nestloop = off",
}

// Half of the queries may raise errors or depend on ties. Whenever there is a result, it must be PostgreSQL's.
func TestRandomQueries(t *testing.T) {
	pg := pgtest.Start(t)
	counts := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+uint64(*schemas); seed++ {
		g := sqlgen.New(seed)
		g.Risky = seed%2 == 0
		schema, queries := g.Schema(), make([]string, 60)
		for i := range queries {
			queries[i] = g.Query(schema, i%3)
		}
		c := tabletest.Catalog(t, schema.SQL()+strings.Join(queries, ";\n"))
		in := run.New(work.NewMeter(t.Context(), work.Unlimited))
		pg.Reset()
		pg.Run(schema.SQL())
		for _, planner := range planners {
			data := g.Data(schema)
			pg.Run(data.SQL() + planner)
			if err := in.Load(stored(t, c, data)).Legal(c); err != nil {
				t.Fatalf("%v, on\n%s%s", err, schema.SQL(), data.SQL())
			}
			for i, query := range queries {
				result, err := in.Query(c.Targets[i].Query)
				printed, refusal := pg.Results(query)
				switch {
				case errors.Is(err, value.ErrCannotTell):
					counts["cannot tell"]++
				case err != nil && refusal != nil:
					counts["error"]++
				case err != nil && g.Risky:
					counts["error that PostgreSQL did not meet"]++
				case err != nil || refusal != nil || !allows(result, printed[0]):
					t.Errorf("seed %d: %s\ngives %v %v, and PostgreSQL %s %v, on\n%s%s",
						seed, query, result.Rows, err, printed, refusal, schema.SQL(), data.SQL())
				case len(result.Rows) == 0:
					counts["no rows"]++
				default:
					counts["rows"]++
				}
			}
		}
	}
	t.Log(counts)
	if counts["rows"] < 4*counts["cannot tell"] {
		t.Error("too many results cannot be told")
	}
}

// Legal accepts just the databases that PostgreSQL does, when one cell of a legal one is changed.
func TestRandomLegality(t *testing.T) {
	pg := pgtest.Start(t)
	counts := map[bool]int{}
	for seed := range uint64(*schemas) {
		g := sqlgen.New(seed)
		schema := g.Schema()
		c := tabletest.Catalog(t, schema.SQL())
		pg.Reset()
		pg.Run(schema.SQL())
		for n := range 36 {
			data := g.Data(schema)
			rows, column := data.Rows[n%3], n/3%4
			if len(rows) == 0 || schema.Tables[n%3].Columns[column].Type > sqlgen.Numeric {
				continue
			}
			rows[0][column] = []sqlgen.Cell{{Null: true}, {Text: "-1"}, rows[len(rows)-1][column]}[n/12]
			err := run.Legal(work.NewMeter(t.Context(), work.Unlimited), c, stored(t, c, data))
			refusal := pg.Try(data.SQL())
			if (err == nil) != (refusal == nil) || errors.Is(err, value.ErrCannotTell) {
				t.Errorf("got %v, and PostgreSQL %v, on\n%s%s", err, refusal, schema.SQL(), data.SQL())
			}
			counts[err == nil]++
		}
	}
	if counts[true] == 0 || counts[false] == 0 {
		t.Errorf("legal or not: %v", counts)
	}
}
