package match_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/collide"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/sql/match"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/print"
)

// ask reads a problem. Its views and its allowed tables are visible.
func ask(t testing.TB, text string) *catalog.Question {
	t.Helper()
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "problem.sql", Text: []byte(text)}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if len(c.Targets) == 0 || c.Targets[0].Err != nil {
		t.Fatalf("no valid target: %v", c.Targets[0].Err)
	}
	q := &catalog.Question{Catalog: c, Target: c.Targets[0], Exact: c.Exact}
	for _, r := range c.Relations {
		if r.Query != nil || slices.Contains(c.Allowed, r) {
			q.Visible = append(q.Visible, r)
		}
	}
	return q
}

func unlimited(t testing.TB) *work.Meter { return work.NewMeter(t.Context(), work.Unlimited) }

// guesses returns the text of the first few guesses.
func guesses(t testing.TB, q *catalog.Question, n int) (texts []string) {
	for guess := range match.Candidates(work.NewMeter(t.Context(), 200_000_000), q) {
		if texts = append(texts, print.Printer{Scope: q.Catalog.Scope}.Query(guess)); len(texts) == n {
			break
		}
	}
	return texts
}

// readBack binds a guess, and checks that it reads only what is visible and has the target's columns.
func readBack(t testing.TB, q *catalog.Question, text string) (*plan.Query, error) {
	guess, err := bind.Text(unlimited(t), q.Catalog.Scope, "guess", text, q.Target.Params)
	if err != nil {
		return nil, err
	}
	for _, read := range confirm.ColumnsRead(guess) {
		if !slices.Contains(q.Visible, read.Relation) {
			return nil, fmt.Errorf("it reads %s", read.Relation.Name)
		}
	}
	if !slices.EqualFunc(guess.Outputs, q.Target.Query.Outputs, func(a, b plan.Output) bool {
		return a.Name == b.Name && a.Value.Type().Same(b.Value.Type())
	}) {
		return nil, fmt.Errorf("it has the columns %v", guess.Columns())
	}
	return guess, nil
}

// judge returns what is wrong with a guess, as far as a short search for a database that tells it
// from the target shows.
func judge(t testing.TB, q *catalog.Question, text string) error {
	guess, err := readBack(t, q, text)
	if err != nil {
		return err
	}
	if difference, err := collide.Separate(work.NewMeter(t.Context(), 150_000), q.Catalog, q.Target.Query, guess,
		q.Exact); err == nil {
		a, b := difference.Results()
		return fmt.Errorf("it gives %v where the target gives %v", b.Rows, a.Rows)
	}
	return nil
}

var token = regexp.MustCompile(`'(?:[^']|'')*'|"(?:[^"]|"")*"|\w+|::|<>|@>|->>?|[^\s()\[\];]`)

func size(text string) int { return len(token.FindAllString(text, -1)) }

// known returns the rewriting that a problem gives.
func known(text string) (sql string) {
	for line := range strings.Lines(text) {
		if rest, ok := strings.CutPrefix(line, "-- known:"); ok {
			sql += rest
		}
	}
	return sql
}

// proved reports whether one of the first guesses for a question is proved.
func proved(t testing.TB, q *catalog.Question) bool {
	return slices.ContainsFunc(guesses(t, q, 4), func(text string) bool {
		guess, err := readBack(t, q, text)
		if err != nil {
			return false
		}
		claim := equal.Claim{Target: q.Target.Query, Rewriting: guess, Sameness: equal.Rows}
		if q.Exact {
			claim.Sameness = equal.Exact
		}
		_, err = equal.Prove(work.NewMeter(t.Context(), 20_000_000), claim, equal.Search(1_000_000))
		return err == nil
	})
}

// solve checks that the first guess for a problem is right, and returns it.
func solve(t *testing.T, q *catalog.Question) string {
	t.Helper()
	texts := guesses(t, q, 1)
	if len(texts) == 0 {
		t.Fatal("no guess")
	}
	guess := strings.Join(strings.Fields(texts[0]), " ")
	t.Log(guess)
	if err := judge(t, q, texts[0]); err != nil {
		t.Errorf("the guess is wrong: %v", err)
	}
	return guess
}

// isShort checks that a guess has at most 1.3 times the tokens of a problem's known rewriting, if it has one.
func isShort(t *testing.T, guess, problem string) {
	t.Helper()
	if want := known(problem); want != "" && 10*size(guess) > 13*size(want) {
		t.Errorf("the guess has %d tokens, and this has %d:%s", size(guess), size(want), want)
	}
}
