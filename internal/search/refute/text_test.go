package refute_test

import (
	"testing"

	"github.com/nrcprove/nrcprove/internal/search/refute"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func checkText(t *testing.T, q *refute.Question, instances refute.Candidate, want string) {
	t.Helper()
	found, err := q.Confirm(unlimited(t), instances)
	if err != nil {
		t.Fatal(err)
	}
	if got := "\n" + found.Text(); got != want {
		t.Errorf("got%s\nwant%s", got, want)
	}
}

func TestTextOfTwoDatabases(t *testing.T) {
	c := nrctest.Parse(t, `table B : {(key: atom, s: {atom})}  input Day : atom
		view V = {(key: b.key, e: e) for b in B, e in b.s}  view W = {b for b in B where b.key = null}  query Q = {b.key for b in B}`)
	checkText(t, determinacy(c), candidate(t, c, []string{"{(key: 1, s: {2}), (key: 'wide', s: {})}", "7"}, []string{"{(key: 1, s: {2})}", "7"}), `
Take two databases (* marks a row that the other lacks):

  B in database 1      B in database 2
    key    | s           key | s
    -------+----         ----+----
    1      | {2}         1   | {2}
  * 'wide' | {}

Both also hold:

  Day
    7

They give the same views:

  V
    key | e
    ----+--
    1   | 2

  No rows in W.

Yet Q differs:

  Q in database 1      Q in database 2
    1                    1
  * 'wide'
`)
}

func TestTextEscapesControlsAndAlignsWideLetters(t *testing.T) {
	c := nrctest.Parse(t, "table \"T\x1b[2J\" : {(\"名\u202e\": atom, b: atom)}")
	checkText(t, refute.Claim(c.Problem, nrctest.Formula(t, "false", nil)), candidate(t, c, []string{"{(\"名\u202e\": '日本\t', b: 1)}"}), `
In this database, which meets every constraint:

  "T\x1b[2J"
    "名\u202e" | b
    -----------+--
    '日本\t'   | 1
`)
}

func TestTextListsManyFlags(t *testing.T) {
	c := nrctest.Parse(t, `table A : {unit}  table B : {unit}  table C : {unit}  table D : {unit}
		input E : {unit}  input F : {unit}  input G : {unit}  input H : {unit}  query Q = A`)
	const on, off = "{()}", "{}"
	checkText(t, determinacy(c), candidate(t, c, []string{on, on, on, off, on, off, on, off}, []string{off, off, off, on, on, off, on, off}), `
Take two databases (* marks a row that the other lacks):

  Only database 1 has () in A, B, C.

  Only database 2 has () in D.

Both also hold:

  The row () in E, G.

  No rows in F, H.

Yet Q differs:

  Q in database 1      Q in database 2
  * ()                   (no rows)
`)
}
