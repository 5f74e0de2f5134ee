package ddl_test

import (
	"fmt"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

func TestTheLimitOnAChainOfLaterViewsIsTheStatedOne(t *testing.T) {
	if !parse.Available {
		t.Skip("this test needs the SQL parser")
	}
	for length, followed := range map[int]bool{200: true, 201: false} {
		script := "CREATE TABLE t (a integer);\n"
		for i := length; i > 0; i-- {
			script += fmt.Sprintf("CREATE VIEW v%d AS SELECT a FROM v%d;\n", i, i-1)
		}
		c, err := ddl.Read(t.Context(), []ddl.File{{Name: "chain.sql", Text: []byte(script + "CREATE VIEW v0 AS SELECT a FROM t")}}, ddl.Options{})
		if err != nil || (len(c.Warnings) == 0) != followed {
			t.Errorf("a chain of %d: got %v, %v", length, c, err)
		}
	}
}
