package layout_test

import (
	"fmt"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

// PostgreSQL must accept each literal that is read here, call two equal just when their constants are, and store
// one just when it fits.
func TestLiteralsAgreeWithPostgreSQL(t *testing.T) {
	db := pgtest.Start(t)
	numbers := []string{"0", "-0", "+1", "1.", "1.0", "01", " 1 ", "10e-1", ".5", "0.50", "0.05", "0.005", "99.9", "100", "1e2", "1200", "32768", "1/2", "0x10", "1_0", "NaN", "", "1e-60"}
	times := []string{"2020-01-02", "2020-1-2", "2020-02-30", "2020-01-02 00:00", "2020-01-02T00:00:00.000", "2020-01-02 00:00:00.25", "2020-01-02 00:00:00,25", "2020-01-02 0:00:00.0000001",
		"2020-01-02 01:30+01:30", "2020-01-02 00:00:00Z", "2020-01-02 00:00:00.25+00", "2020-01-02 00:00:00+20", "0000-01-01", "now", "03:04", "3:04:00", "03:04:00.5", "24:00"}
	texts := []string{"", "a", "a ", " a", "éé", "abc", "A", "it's", `\`, "\n", "true", "T", "on", "0", "{a0eebc999c0b4ef8bb6d6bb9bd380a11}", "A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11",
		"a-0eebc999c0b4ef8bb6d6bb9bd380a11", "{a0eebc999c0b4ef8bb6d6bb9bd380a11"}
	for _, c := range []struct {
		typ      *layout.Type
		literals []string
	}{
		{layout.Builtin("int2"), numbers}, {layout.Builtin("numeric", 3, 1), numbers}, {layout.Builtin("numeric", 2, 2), numbers}, {layout.Builtin("numeric", 2, -2), numbers},
		{layout.Builtin("float4"), numbers}, {layout.Builtin("float8"), numbers}, {layout.Builtin("date"), times}, {layout.Builtin("time", 0), times},
		{layout.Builtin("timestamp", 1), times}, {layout.Builtin("timestamptz", 2), times}, {layout.Builtin("varchar", 2), texts}, {layout.Builtin("bpchar", 2), texts},
		{layout.Builtin("bool"), texts}, {layout.Builtin("uuid"), texts},
	} {
		read := map[string]layout.Constant{}
		for _, literal := range c.literals {
			constant, ok := c.typ.Read(literal)
			if !ok {
				continue
			}
			sql := layout.Quote(literal) + "::" + c.typ.Name
			read[sql], read[layout.Quote(constant.Text)+"::"+c.typ.Name] = constant, constant
			stored := "SELECT 1 WHERE " + sql + "::" + c.typ.String() + " = " + sql
			if fits := db.Try(stored) == nil && len(db.Strings(stored)) == 1; fits != c.typ.Fits(constant.Text) || layout.ConstantOf(constant.Atom()) != constant {
				t.Errorf("%s as %s: got %v, which fits in PostgreSQL: %v", sql, c.typ, constant, fits)
			}
		}
		for a, x := range read {
			for b, y := range read {
				if got := db.Strings("SELECT (" + a + " = " + b + ")::text")[0]; got != fmt.Sprint(x == y) {
					t.Errorf("%s = %s is %s, but the constants are %v and %v", a, b, got, x, y)
				}
			}
		}
		if len(read) == 0 {
			t.Errorf("no %s was read", c.typ)
		}
	}
}

func TestEveryKeywordIsQuotedIfItMustBe(t *testing.T) {
	db := pgtest.Start(t)
	for _, word := range db.Strings("SELECT word FROM pg_get_keywords() WHERE catcode <> 'U'") {
		if layout.Identifier(word) == word {
			t.Errorf("%s is not quoted", word)
		}
	}
	for _, name := range []string{"A", "1a", `a"b`, "a\n\\b", "é"} {
		if got, err := db.Columns("SELECT 1 AS " + layout.Identifier(name)); err != nil || got[0] != name+":23" {
			t.Errorf("%q: got %q, %v", name, got, err)
		}
	}
}
