package prover_test

import (
	"cmp"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
	"github.com/nrcprove/nrcprove/prover"
)

var sqlDumps = flag.Int("sql-dumps", 8, "ask one SQL case in so many of its pg_dump too")

const (
	// ampleTime is for a case that must get an answer. None needs a hundredth of it.
	ampleTime = time.Minute
	// briefTime is for a case that may end at its deadline. On a slow machine it tests less, but does not fail.
	briefTime = 150 * time.Millisecond
	// servers is among how many PostgreSQL servers the cases are shared.
	servers = 2
)

// TestSQLAnswersHoldInPostgreSQL has PostgreSQL judge each yes and each no. A case has these notes:
//
//	-- expect: V     the verdict is V; an unknown must come before the deadline
//	-- never: V      the verdict is not V, and may be unknown
//	-- says: P       the answer's text matches the pattern P
//	-- lacks: P      it does not
//	-- sql-only:     a rewriting need not be given in the problem language too
//	-- ordered:      the query fixes the order of its rows
//	-- invalid: S    verify refuses the rewriting S, as PostgreSQL does
//	-- postgres: no  PostgreSQL 15 cannot load the schema
//	-- dump: yes|no  the query is always, or never, also asked of what pg_dump makes of the schema
func TestSQLAnswersHoldInPostgreSQL(t *testing.T) {
	t.Parallel()
	cases := sqlSuite(t)
	for _, path := range []string{"testdata/sql.txtar", "testdata/sql-faults.txtar"} {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			cases = append(cases, sqlCase{file.Name, string(file.Data)})
		}
	}
	for server := range servers {
		t.Run(fmt.Sprint(server), func(t *testing.T) {
			t.Parallel()
			db := pgtest.Start(t)
			for i := server; i < len(cases); i += servers {
				t.Run(cases[i].name, func(t *testing.T) { cases[i].try(t, db.For(t), i/servers%*sqlDumps == 0) })
			}
		})
	}
}

func (c sqlCase) has(key string) bool { return len(c.notes(key)) > 0 }

func (c sqlCase) try(t *testing.T, db *pgtest.Database, dump bool) {
	a := c.ask(t, c)
	for key, wanted := range map[string]bool{"says": true, "lacks": false} {
		for _, pattern := range c.notes(key) {
			if regexp.MustCompile(pattern).MatchString(a.String()) != wanted {
				t.Errorf("want an answer that %s %s: %s", key, pattern, a)
			}
		}
	}
	if c.has("postgres") || a.Verdict != prover.Determined && a.Verdict != prover.NotDetermined {
		return
	}
	schema, query := c.parts()
	db.Reset()
	db.Run(schema)
	c.judge(t, db, a)
	for _, rewriting := range c.notes("invalid") {
		verified := loadSQLText(t, c.text).Verify(t.Context(), "query", prover.Source{Text: []byte(rewriting)})
		if verified.Verdict != prover.Failed || db.Try(rewriting) == nil {
			t.Errorf("want verify and PostgreSQL to refuse %s: %s", rewriting, verified)
		}
	}
	if c.has("dump") {
		dump = c.notes("dump")[0] == "yes"
	}
	if dump {
		head := "-- allow:" + strings.Join(c.notes("allow"), ",") + "\n"
		if c.isExact() {
			head += "-- exact\n"
		}
		path := cmp.Or(db.Strings("SHOW search_path")[0], "''")
		dumped := sqlCase{c.name, db.Dump() + head + "SET search_path = " + path + ";\n" + query}
		dumped.judge(t, db, c.ask(t, dumped))
	}
}

func (c sqlCase) isExact() bool { return slices.Contains(strings.Split(c.text, "\n"), "-- exact") }

// ask returns the answer to a problem, having checked its verdict against the case's notes.
func (c sqlCase) ask(t *testing.T, problem sqlCase) prover.Answer {
	if c.has("never") {
		a := problem.answer(t, briefTime)
		if a.Verdict == prover.Failed || slices.Contains(c.notes("never"), string(a.Verdict)) {
			t.Fatalf("want any other verdict: %s\nfor\n%s", a, problem.text)
		}
		return a
	}
	a, want := problem.answer(t, ampleTime), prover.Verdict(c.notes("expect")[0])
	if a.Verdict != want || want == prover.Unknown && a.Reason != prover.Unsupported {
		t.Fatalf("want %s: %s\nfor\n%s", want, a, problem.text)
	}
	if want == prover.Determined && !(a.SQLCertified && (a.Certified || c.has("sql-only"))) {
		t.Errorf("want it certified, but got %t for the term and %t for the SQL: %s", a.Certified, a.SQLCertified, a)
	}
	return a
}
