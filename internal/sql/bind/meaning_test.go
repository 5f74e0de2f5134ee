package bind_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/print"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

// TestPlansKeepTheirMeaning prints each plan, and has PostgreSQL run that beside the query.
func TestPlansKeepTheirMeaning(t *testing.T) {
	db, schema := pgtest.Start(t), testdata(t, "schema.sql")
	db.Run(schema + testdata(t, "rows.sql"))
	scope := scopeOf(t, schema)
	rows := func(query string) []string {
		return db.Strings("SELECT (result.*)::text FROM (" + query + "\n) result ORDER BY 1")
	}
	for _, text := range queries(t, "queries.sql") {
		q, err := bound(t, scope, text)
		// The clock moves, and SQL cannot name the depth inside the record that BREADTH FIRST makes.
		if err != nil || db.Try(text) != nil || strings.Contains(text, "current_time") || strings.Contains(text, "BREADTH") {
			continue
		}
		printed := print.Query(q)
		if err := db.Try(printed); err != nil {
			t.Errorf("%s\nis printed as invalid SQL: %v", text, err)
		} else if got, want := rows(printed), rows(text); !slices.Equal(got, want) {
			t.Errorf("%s\nis printed as\n%s\ngot  %v\nwant %v", text, printed, got, want)
		}
	}
}
