package certify_test

import (
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// PostgreSQL 15 may get the DISTINCT of the first ones wrong, though no two of their rows are the same.
func TestNothingIsProvedOfAKeyThatThePlannerMayPassOver(t *testing.T) {
	if !parse.Available {
		t.Skip("this test needs the SQL parser")
	}
	for rest, proved := range map[string]bool{
		"v WHERE a = 1":                        false,
		"v WHERE a IN (1)":                     false,
		"v WHERE a = $1":                       false,
		"(SELECT * FROM v WHERE a = 1) s":      false,
		"v JOIN v w (b, m) ON a = b AND b = 1": false,
		"v WHERE a > 1":                        true,
		"v WHERE n = 1 AND a IS NOT NULL":      true,
		"v JOIN v w (b, m) ON a = b AND m = 1": true,
		"(SELECT * FROM v WHERE a > 1) s":      true,
	} {
		query := "a, count(*) FROM " + rest + " GROUP BY ROLLUP (a)"
		if got := best(t, "SELECT "+query, "SELECT DISTINCT "+query); (got >= equal.Exact) != proved {
			t.Errorf("got the sameness %d for %s", got, query)
		}
	}
}
