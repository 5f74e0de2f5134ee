//go:build cgo

package prover_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/nrcprove/nrcprove/prover"
)

func loadSQLText(t *testing.T, text string) *prover.Problem {
	t.Helper()
	p, err := prover.Load(t.Context(), prover.Source{Name: "problem.sql", Text: []byte(text)}, prover.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// The archive has pairs: a problem, and the proofs that the first release saved for it.
// A "-- rejected:" line is a pattern for the fault.
func TestSQLProofsOfTheFirstRelease(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/sql-proofs-v1.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for i := 0; i < len(archive.Files); i += 2 {
		c := sqlCase{archive.Files[i].Name, string(archive.Files[i].Data)}
		t.Run(c.name, func(t *testing.T) {
			p, proofs := loadSQLText(t, c.text), prover.Source{Name: "proofs", Text: archive.Files[i+1].Data}
			answers := p.Check(t.Context(), proofs)
			last := answers[len(answers)-1]
			if patterns := c.notes("rejected"); len(patterns) > 0 {
				if last.Verdict != prover.Rejected || !regexp.MustCompile(patterns[0]).MatchString(last.Fault.Message) {
					t.Fatalf("want a rejection that says %s: %v", patterns[0], last)
				}
				return
			}
			if last.Verdict != prover.Accepted {
				t.Fatal(last)
			}
			if answers[0].Subject != prover.SubjectDeterminacy {
				return
			}
			if a := p.Extract(t.Context(), proofs, prover.RewriteOptions{})[0]; !a.Certified || a.SQL == "" {
				t.Errorf("want a certified rewriting: %v", a)
			}
		})
	}
}

func TestSQLProofsOfVersion2(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/sql-proofs-v2.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for i := 0; i < len(archive.Files); i += 2 {
		p := loadSQLText(t, string(archive.Files[i].Data))
		answers := p.Check(t.Context(), prover.Source{Name: "proofs", Text: archive.Files[i+1].Data})
		if last := answers[len(answers)-1]; last.Verdict != prover.Accepted || last.Stats.CertificateSize == 0 {
			t.Errorf("%s: want accepted obligations: %v", archive.Files[i].Name, last)
		}
	}
}

func TestSQLProofOfAnotherQueryIsRejected(t *testing.T) {
	const schema = "CREATE TABLE t (a integer, b integer); CREATE VIEW v AS SELECT a FROM t;\n"
	proofs := saved(t, loadSQLText(t, schema+"SELECT a FROM t").Prove(t.Context(), "query"))
	wantVerdicts(t, loadSQLText(t, schema+"SELECT b AS a FROM t").Check(t.Context(), proofs), prover.Rejected)
}

func TestExportRefusesToLeaveAnythingOut(t *testing.T) {
	const schema = "CREATE TABLE t (a integer); CREATE TABLE u (b integer);\nCREATE VIEW v AS SELECT a, a * 2 AS twice FROM t;\n"
	_, err := loadSQLText(t, schema+"TABLE t").Export(t.Context(), prover.ExportSMTLIB)
	if err == nil || !strings.Contains(err.Error(), "problem.sql:2:") || !strings.Contains(err.Error(), "the view v") {
		t.Errorf("got %v, want a refusal that names the view", err)
	}
	if _, err := loadSQLText(t, schema+"TABLE u").Export(t.Context(), prover.ExportSMTLIB); err != nil {
		t.Errorf("the view does not bear on u, but got %v", err)
	}
}
