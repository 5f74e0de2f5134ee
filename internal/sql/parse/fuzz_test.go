//go:build cgo

package parse

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/source"
)

// FuzzParse checks that each error has a place, that a script is cut where PostgreSQL's grammar cuts it, and that
// its trees are those that encoding/json reads.
func FuzzParse(f *testing.F) {
	f.Add("SELECT ';', \"a;\"\"\" -- ;\n; /* ; /* ; */ */ SELECT E'\\';''', $a$ $$; $a$, a$b$, $1, 1.e2, U&'a', b'1'\n'0';")
	f.Add("\\restrict x\n-- allow: t\nCOPY t FROM stdin;\n1\tit's;\n\\.\nSELECT\u00a0é FROM t x JOIN u USING (a) WHERE a = ANY (b::int[])")
	f.Add("CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN a THEN 1 END; END; SELECT 1 AS case, t.end; END")
	f.Add("CREATE TABLE t (a int PRIMARY KEY, b text[] CHECK (b <> '{}')); CREATE VIEW v AS SELECT f(a) FROM t UNION SELECT 1;")
	f.Add(`CREATE TABLE u (LIKE t INCLUDING ALL, "\é""" numeric(2, -3)); SELECT DISTINCT -1, 0, false, E'\\\t\u00e9', t.*, (r).* FROM ONLY t, unnest(a) LIMIT ALL`)
	f.Fuzz(func(t *testing.T, text string) {
		script, err := Parse(t.Context(), "f", []byte(text))
		if err != nil {
			if e, ok := errors.AsType[*source.Error](err); !ok || e.Line < 1 || e.Column < 1 {
				t.Fatalf("an error with no place: %v", err)
			}
			return
		}
		for _, s := range script.Statements {
			s.Uses(work.NewMeter(context.Background(), work.Unlimited))
			var want parseResult
			if json.Unmarshal([]byte(s.tree), &want) == nil && len(want.Stmts) == 1 && !reflect.DeepEqual(s.Node, want.Stmts[0].Stmt) {
				t.Fatalf("encoding/json reads another tree from %s", s.tree)
			}
		}
		// Only psql knows the lines of data after COPY, and only we know the spaces beyond ASCII.
		if strings.Contains(strings.ToLower(text), "stdin") || strings.ContainsFunc(text, func(r rune) bool { return r == 0 || r >= utf8.RuneSelf }) {
			return
		}
		var whole struct{ Stmts []struct{} }
		if tree, _, err := parseToJSON(text); err == nil && json.Unmarshal([]byte(tree), &whole) == nil && len(whole.Stmts) != len(script.Statements) {
			t.Fatalf("cut into %d statements, but the grammar finds %d", len(script.Statements), len(whole.Stmts))
		}
	})
}
