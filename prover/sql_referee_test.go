package prover_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/internal/testkit/sqlgen"
)

// referee runs queries over one random schema in PostgreSQL. It plans each query once,
// and loads each random database once for all the rewritings that are to be tried on it.
type referee struct {
	t          *testing.T
	db         *pgtest.Database
	schema     *sqlgen.Schema
	statements map[string]statement
	claims     []claim
}

// statement is a prepared query, which returns its rows as one JSON array.
type statement struct {
	name         string
	names, types []string // of the columns
	err          error    // why PostgreSQL rejects it
}

// reading says what matters in a result's rows, and in its arrays.
type reading struct{ rows, arrays pgtest.Collection }

// claim is that two queries always have the same result.
type claim struct {
	query, rewriting statement
	reading          reading
	report           string
}

func newReferee(t *testing.T, db *pgtest.Database, schema *sqlgen.Schema) *referee {
	db.Reset()
	db.Run("DEALLOCATE ALL; GRANT USAGE ON SCHEMA public TO reader;" + schema.SQL())
	return &referee{t: t, db: db, schema: schema, statements: map[string]statement{}}
}

func (r *referee) tableNames() (names []string) {
	for _, table := range r.schema.Tables {
		names = append(names, table.Name)
	}
	return names
}

func (r *referee) prepare(query string) statement {
	s, known := r.statements[query]
	if known {
		return s
	}
	columns, err := r.db.Columns(query)
	for _, column := range columns {
		at := strings.LastIndex(column, ":")
		s.names, s.types = append(s.names, column[:at]), append(s.types, column[at+1:])
	}
	s.name, s.err = fmt.Sprint("s", len(r.statements)), err
	if err == nil {
		s.err = r.db.Try("PREPARE " + s.name + " AS " + pgtest.AsJSON(query))
	}
	r.statements[query] = s
	return s
}

// loader returns the statements that load a database given as JSON. A table's parent comes before it.
func (r *referee) loader(database json.RawMessage) (script string) {
	var tables map[string]json.RawMessage
	err := json.Unmarshal(database, &tables)
	if err != nil {
		r.t.Errorf("%v, in %s", err, database)
	}
	for _, name := range r.tableNames() {
		rows := strings.ReplaceAll(string(tables[name]), "'", "''")
		script += fmt.Sprintf("INSERT INTO %s SELECT * FROM json_populate_recordset(NULL::%[1]s, '%s');\n", name, rows)
	}
	return script
}

// results empties the tables, runs a script, and returns the result of each statement, all in one round trip.
func (r *referee) results(load string, statements ...statement) (results [][]byte, err error) {
	script := r.schema.Clear() + load + "\n;"
	for _, s := range statements {
		script += "EXECUTE " + s.name + ";"
	}
	tables, err := r.db.Results(script)
	if err != nil {
		r.db.Run("ROLLBACK") // the script may have begun a transaction
		return nil, err
	}
	for _, table := range tables[len(tables)-len(statements):] {
		results = append(results, table[0][0])
	}
	return results, nil
}

func (r *referee) same(a, b []byte, as reading) bool {
	normal := func(result []byte) string {
		text, err := pgtest.Normal(result, as.rows, as.arrays)
		if err != nil {
			r.t.Fatalf("%v, in %s", err, result)
		}
		return text
	}
	return bytes.Equal(a, b) || normal(a) == normal(b)
}

// tryClaims tries every claim on some random databases, and reports each that fails once.
func (r *referee) tryClaims(g *sqlgen.Generator, databases int) {
	for range databases {
		r.claims = r.standing(r.claims, g.Data(r.schema).SQL())
	}
}

// standing returns the claims that hold on a database. If a query raises an error, it halves the claims to find which.
func (r *referee) standing(claims []claim, load string) (kept []claim) {
	positions := map[string]int{}
	var statements []statement
	for _, c := range claims {
		for _, s := range []statement{c.query, c.rewriting} {
			if _, listed := positions[s.name]; !listed {
				positions[s.name], statements = len(statements), append(statements, s)
			}
		}
	}
	results, err := r.results(load, statements...)
	if half := len(claims) / 2; err != nil && half > 0 {
		return append(r.standing(claims[:half], load), r.standing(claims[half:], load)...)
	}
	for _, c := range claims {
		if err != nil {
			r.t.Errorf("%s\n%v, on\n%s", c.report, err, load)
			continue
		}
		want, got := results[positions[c.query.name]], results[positions[c.rewriting.name]]
		if r.same(want, got, c.reading) {
			kept = append(kept, c)
		} else {
			r.t.Errorf("%s\nIt gives %s, not %s, on\n%s", c.report, got, want, load)
		}
	}
	return kept
}
