//go:build cgo

package translate

import (
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

func TestDepthAddsUpThroughViews(t *testing.T) {
	half := "SELECT coalesce(" + strings.Repeat("a, ", nrc.MaxDepth/2) + "a) AS a FROM "
	s, err := Read(t.Context(), "f", []byte("CREATE TABLE t (a int); CREATE VIEW v AS "+half+"t; SELECT a FROM v;\n"+half+"v"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := s.Targets[0].Err; err != nil {
		t.Errorf("the view alone: %.200v", err)
	}
	if err := s.Targets[1].Err; err == nil || !strings.HasPrefix(err.Error(), "f:2:1: with its views written out") {
		t.Errorf("got %.200v", err)
	}
}

func TestColumnsAreLimitedAsInPostgreSQL(t *testing.T) {
	for columns, accepted := range map[int]bool{maxColumns: true, maxColumns + 2: false} {
		s, err := Read(t.Context(), "f", []byte("CREATE TABLE t (a int, b int); SELECT *"+strings.Repeat(", *", columns/2-1)+" FROM t"), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if err := s.Targets[0].Err; (err == nil) != accepted {
			t.Errorf("%d columns: got %.200v", columns, err)
		}
	}
}
