//go:build cgo

package parse

import (
	"context"
	"errors"
	"strings"
	"testing"
)

func TestCutsAsPsqlDoes(t *testing.T) {
	for text, want := range map[string]int{
		"SELECT ';'; SELECT \"a;\"\"\" -- ;\n; /* ; /* ; */ ; */ SELECT E'\\';''\\\\'":                        3,
		"SELECT $$;$$, $a$ $$; $a$, a$b$; SELECT 1 AS case; SELECT t.end FROM t":                              3,
		"\\restrict x\nSELECT\n\\echo ;\n1;;;\n\\unrestrict x":                                                1,
		"COPY t FROM stdin;\r\\.5\r\\.\rSELECT 1":                                                             2,
		"SELECT E'a'\n'\\';'; SELECT a, b, FROM t, WHERE a IN (1, 2,) GROUP BY a,":                            2,
		"COPY t FROM stdin;\n1\tit's;\n\\.\nSELECT 1":                                                         2,
		"CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN a THEN 1 END; SELECT 2; END; SELECT 1": 2,
		"CREATE RULE r AS ON INSERT TO t DO (SELECT 1; SELECT 2); BEGIN; END;":                                3,
		"\ufeffSELECT\u00a01;\r\nSELECT 1" + strings.Repeat(" OR (a = 1 AND b IN (1, 2))", 5000):              2,
		"INSERT INTO t VALUES ('" + strings.Repeat("x", MaxStatementBytes) + "'); SELECT 1":                   1,
	} {
		script, err := Parse(t.Context(), "f", []byte(text))
		if err != nil || len(script.Statements) != want {
			t.Errorf("%.80q: want %d statements, got %v, %v", text, want, script, err)
		}
	}
}

func TestFaultsHaveTheirPlace(t *testing.T) {
	const deep = 100_000
	for text, want := range map[string]string{
		"SELECT 1;\nSELECT 'é', é FROM FROM":                                                         `f:2:20: syntax error at or near "FROM"`,
		"SELECT 1;\nSELECT 'open\nand on":                                                            "f:2:8: unterminated quoted string",
		"COPY t FROM stdin;\n1\nSELECT 1":                                                            "f:1:1: the data of this COPY is never ended",
		"SELECT a \x1b[31m":                                                                          `f:1:10: syntax error at or near "U+001B"`,
		"SELECT f(,)":                                                                                "f:1:10: syntax error",
		"SET client_encoding = 'WIN1251'; SELECT '\xe4\xe0'":                                         `f:1:1: the file is in the encoding "WIN1251"`,
		"SELECT E'a'\n'\\'', 1" + strings.Repeat("+1", deep) + " -- '":                               "more deeply than the limit",
		"SELECT 1, 1." + strings.Repeat(" UNION SELECT 1, 1.", deep):                                 "more deeply than the limit",
		"SELECT 1, $1" + strings.Repeat("UNION SELECT 1, $1", deep):                                  "more deeply than the limit",
		"SELECT 1 /* open":                                                                           "f:1:10: this comment is never closed",
		"SELECT ‘a’":                                                                                 "f:1:8: found the typographic quote",
		"\\i other.sql":                                                                              `f:1:1: the psql command "i"`,
		"SELECT '" + strings.Repeat("x", MaxStatementBytes) + "'":                                    "longer than the limit",
		"SELECT " + strings.Repeat("(", deep) + "1" + strings.Repeat(")", deep):                      "more deeply than the limit",
		"SELECT 1" + strings.Repeat("+1", deep):                                                      "more deeply than the limit",
		"SELECT 1" + strings.Repeat("::int", deep):                                                   "more deeply than the limit",
		"SELECT 1, 2" + strings.Repeat(" UNION SELECT 1, 2", deep):                                   "more deeply than the limit",
		"SELECT FROM t" + strings.Repeat(" JOIN t ON a AND b", deep):                                 "more deeply than the limit",
		"SELECT " + strings.Repeat("CASE WHEN a AND ", deep):                                         "more deeply than the limit",
		"SELECT " + strings.Repeat("(", 99) + "1" + strings.Repeat(strings.Repeat("+1", 99)+")", 99): "more deeply than the limit",
	} {
		if _, err := Parse(t.Context(), "f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %.200v, want %s", text, err, want)
		}
	}
}

func TestStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Parse(ctx, "f", []byte("SELECT 1")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// fuse is a context that ends after so many looks.
type fuse struct {
	context.Context
	looks int
}

func (f *fuse) Err() error {
	if f.looks--; f.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestStopsWithinALongTree(t *testing.T) {
	text := "SELECT 1 IN (" + strings.Repeat("a, ", 10_000) + "a)" // cutting it takes fewer than ten looks
	if _, err := Parse(&fuse{t.Context(), 20}, "f", []byte(text)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
