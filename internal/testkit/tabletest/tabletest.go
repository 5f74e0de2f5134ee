// Package tabletest lets tests write schemas and small databases as text.
package tabletest

import (
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Catalog reads a script, whose queries must all be valid.
func Catalog(t testing.TB, script string) *catalog.Catalog {
	t.Helper()
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "test.sql", Text: []byte(script)}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, target := range c.Targets {
		if target.Err != nil {
			t.Fatal(target.Err)
		}
	}
	return c
}

// Relation returns the table or view of a name.
func Relation(t testing.TB, c *catalog.Catalog, name string) *plan.Relation {
	t.Helper()
	for _, r := range c.Relations {
		if r.Name == name {
			return r
		}
	}
	t.Fatalf("there is no relation %s", name)
	return nil
}

// Database reads rows such as "t 1|a; t 2|NULL; u 7". Values are not rounded or padded to fit their columns.
func Database(t testing.TB, c *catalog.Catalog, text string) value.Database {
	t.Helper()
	db := value.Database{Tables: map[*plan.Relation][]value.Row{}}
	for line := range strings.SplitSeq(text, ";") {
		name, cells, _ := strings.Cut(strings.TrimSpace(line), " ")
		if name == "" {
			continue
		}
		table := Relation(t, c, name)
		row := make(value.Row, len(table.Columns))
		for i, cell := range strings.Split(cells, "|") {
			if cell == "NULL" {
				continue
			}
			v, err := value.Parse(table.Columns[i].Type, cell)
			if err != nil {
				t.Fatal(err)
			}
			row[i] = v
		}
		db.Tables[table] = append(db.Tables[table], row)
	}
	return db
}
