package bind_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

// checkView binds the text of one of the server's views, and compares the columns, with their modifiers.
func checkView(t *testing.T, db *pgtest.Database, scope plan.Scope, view, text string) {
	t.Helper()
	q, err := bound(t, scope, text)
	if err != nil {
		t.Errorf("%s: %v", view, err)
		return
	}
	if fault := malformed(q); fault != "" {
		t.Errorf("%s has a plan with %s", view, fault)
	}
	var nulls []string
	for _, c := range q.Columns() {
		nulls = append(nulls, "NULL::"+c.Type.String()+" AS "+layout.Identifier(c.Name))
	}
	if err := db.Try("DROP VIEW IF EXISTS pg_temp.ours; CREATE TEMP VIEW ours AS SELECT " + strings.Join(nulls, ", ")); err != nil {
		t.Errorf("%s: %v", view, err)
		return
	}
	columns := func(relation string) []string {
		return db.Strings("SELECT attname || ' ' || format_type(atttypid, atttypmod) FROM pg_attribute " +
			"WHERE attnum > 0 AND attrelid = " + layout.Quote(relation) + "::regclass ORDER BY attnum")
	}
	if got, want := columns("pg_temp.ours"), columns(view); !slices.Equal(got, want) {
		t.Errorf("%s:\ngot  %v\nwant %v", view, got, want)
	}
}

func checkViews(t *testing.T, db *pgtest.Database, scope plan.Scope, condition string) int {
	t.Helper()
	views := db.Strings("SELECT oid::regclass FROM pg_class WHERE relkind IN ('v', 'm') AND relpersistence = 'p' AND " + condition + " ORDER BY oid")
	for _, view := range views {
		checkView(t, db, scope, view, db.Strings("SELECT pg_get_viewdef(" + layout.Quote(view) + "::regclass)")[0])
	}
	return len(views)
}

func TestBindsTheServersOwnViews(t *testing.T) {
	db := pgtest.Start(t)
	if version := db.Strings("SELECT current_setting('server_version_num')::int / 10000")[0]; version != "15" {
		t.Skip("the table of system relations is that of PostgreSQL 15")
	}
	db.Run("SET allow_system_table_mods = on") // so that a column may be an anyarray
	if count := checkViews(t, db, scopeOf(t, ""), "true"); count < 100 {
		t.Errorf("only %d views were found", count)
	}
}
