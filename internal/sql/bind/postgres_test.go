package bind_test

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

func testdata(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func queries(t testing.TB, name string) []string {
	lines := strings.Split(strings.TrimSpace(testdata(t, name)), "\n")
	return slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, "--") })
}

func scopeOf(t testing.TB, schema string) plan.Scope {
	t.Helper()
	if !parse.Available {
		t.Skip("this test needs the SQL parser")
	}
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "schema.sql", Text: []byte(schema)}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c.Scope
}

func bound(t testing.TB, scope plan.Scope, text string) (*plan.Query, error) {
	return bind.Text(work.NewMeter(t.Context(), work.Unlimited), scope, "q", text, nil)
}

// described returns a query's columns as the server describes them, where a domain is its base type.
func described(db *pgtest.Database, q *plan.Query) (columns []string) {
	for _, c := range q.Columns() {
		name := strings.ReplaceAll(c.Type.Plain().Unmodified().String(), "'", "''")
		columns = append(columns, c.Name+":"+db.Strings("SELECT '" + name + "'::regtype::oid")[0])
	}
	return columns
}

// opening returns the first words of a message. The rest may spell a type in another way, or add a hint.
func opening(message string) string {
	words := strings.Fields(strings.Replace(message, "input syntax", "input", 1))
	return strings.Join(words[:min(len(words), 3)], " ")
}

func TestAgreesWithPostgreSQL(t *testing.T) {
	db, schema := pgtest.Start(t), testdata(t, "schema.sql")
	db.Run(schema + testdata(t, "rows.sql"))
	scope := scopeOf(t, schema)
	for _, text := range queries(t, "queries.sql") {
		want, refusal := db.Columns(text)
		q, err := bound(t, scope, text)
		theirs, _ := errors.AsType[*pgconn.PgError](refusal)
		ours, _ := errors.AsType[*source.Error](err)
		switch {
		case err == nil && refusal == nil:
			if got := described(db, q); !slices.Equal(got, want) {
				t.Errorf("%s\ngot  %v\nwant %v", text, got, want)
			}
			if fault := malformed(q); fault != "" {
				t.Errorf("%s\nhas a plan with %s", text, fault)
			}
		case err == nil:
			t.Errorf("%s\nis accepted, but PostgreSQL says: %s", text, theirs.Message)
		case refusal == nil:
			t.Errorf("%s\nis valid, but: %s", text, ours.Message)
		case opening(ours.Message) != opening(theirs.Message):
			t.Errorf("%s\ngot  %s\nwant %s", text, ours.Message, theirs.Message)
		}
	}
}

// malformed names an invariant of plans that a query breaks, or returns "".
func malformed(root *plan.Query) (fault string) {
	if len(plan.FreeRanges(root)) > 0 {
		return "a range that nothing binds"
	}
	lifted := map[plan.Node]bool{}
	plan.Inspect(root, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Calls:
			for _, item := range n.Items {
				lifted[item.Value] = true
			}
		case *plan.Call:
			if n.Func.ReturnsSet && !lifted[n] || n.Func.Kind == plan.Aggregating || n.Func.Kind == plan.Windowing {
				fault = "a misplaced call of " + n.Func.Name
			}
		case *plan.ColumnRef:
			if n.Type().Is("unknown") {
				fault = "a column that has no type"
			}
		case *plan.Range:
			if q, ok := n.Source.(*plan.Query); ok && !slices.EqualFunc(n.Columns, q.Columns(), sameType) {
				fault = fmt.Sprintf("a range %q whose columns are not its query's", n.Alias)
			}
		case *plan.Query:
			if readsUngrouped(n) {
				fault = "an ungrouped column"
			}
		}
		return true
	})
	return fault
}

func sameType(a, b types.Field) bool { return a.Type.Same(b.Type) }

func readsUngrouped(q *plan.Query) (found bool) {
	if q.Grouping == nil {
		return false
	}
	after := *q
	after.From, after.Where, after.Grouping = nil, nil, nil
	free := plan.FreeRanges(&after)
	plan.Inspect(&plan.Query{From: q.From}, func(n plan.Node) bool {
		rows, isRange := n.(*plan.Range)
		found = found || isRange && slices.Contains(free, rows)
		return !isRange
	})
	return found
}
