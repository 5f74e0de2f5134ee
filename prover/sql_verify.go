package prover

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/explain"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/settle"
	"github.com/nrcprove/nrcprove/internal/sql/show"
)

// Equivalent decides whether the named query of an SQL problem and another SELECT can each replace the other:
// on every legal database they give the same rows, as often, with the same types and order. Both may read every table.
// The verdict is Verified, or Refuted with a database on which they differ.
func (p *Problem) Equivalent(ctx context.Context, target string, other Source) Answer {
	if p.schema == nil {
		return Unanswered(ctx, p.name, &Error{
			File: p.name, Message: "equivalence is for SQL; for another problem, use entails with the claim A = B",
		})
	}
	return p.askSQL(ctx, target, func(r *run, q *catalog.Question) error {
		q.OpenAll()
		rewriting, err := r.readSQL(q, other)
		if err != nil {
			return err
		}
		if err = r.compare(q, rewriting, file.Equivalence); err == nil && r.answer.Verdict == Verified {
			err = r.compareBack(rewriting)
		}
		if err == nil {
			r.answer.title = map[Verdict]string{Verified: "The two queries are equivalent.",
				Refuted: "The two queries are not equivalent."}[r.answer.Verdict]
		}
		return err
	})
}

// compareBack shows that the target can replace the rewriting too, which may fix an order or a tie that
// the target leaves open.
func (r *run) compareBack(rewriting *certify.Rewriting) error {
	back, target := rewriting.Reversed()
	reverse := run{
		Problem: r.Problem, ctx: r.ctx,
		answer: Answer{Problem: r.answer.Problem, Target: r.answer.Target, proofs: r.answer.proofs},
	}
	err := reverse.compare(back, target, file.Converse)
	if err != nil || reverse.answer.Verdict == Refuted {
		reverse.answer.proofs = nil
		r.answer = reverse.answer
	}
	return err
}

// readSQL reads a rewriting that a user gave.
func (r *run) readSQL(q *catalog.Question, src Source) (*certify.Rewriting, error) {
	text, err := source.Decode(src.Name, src.Text)
	if err != nil {
		return nil, err
	}
	start := plan.Place{File: src.Name, Line: 1, Column: 1}
	rewriting, err := certify.Read(r.meter(), q, src.Name, text.Text)
	if hidden, ok := errors.AsType[*certify.HiddenError](err); ok {
		return nil, r.errorAt(start, hidden.Error())
	}
	if err != nil {
		return nil, err
	}
	if message := mismatch(q.Target.Query, rewriting.Query()); message != "" {
		return nil, r.errorAt(start, message)
	}
	return rewriting, nil
}

// compare decides whether a rewriting can replace the target. The subject says what part that is of the whole question.
func (r *run) compare(q *catalog.Question, rewriting *certify.Rewriting, subject file.Subject) error {
	names, text := [2]string{"the query", "the rewriting"}, rewriting.Text()
	switch subject {
	case file.Equivalence:
		names[1] = "the other"
	case file.Converse:
		names, text = [2]string{"the other", "the query"}, q.Target.Text
	}
	defer r.timed("compared", &r.answer.Stats.Search)()
	c, sets := settle.Compare(r.ctx, q, rewriting), r.setsOf(q)
	shown := func(d confirm.Difference) show.ShownDifference {
		return show.Difference(q.Catalog, show.Named{Name: names[0], Query: q.Target.Query},
			show.Named{Name: names[1], Query: rewriting.Query()}, d)
	}
	a, err := &r.answer, r.searchComparison(c, sets, rewriting)
	switch {
	case c.Difference.Valid():
		d := shown(c.Difference)
		a.Verdict, a.Database, a.DatabaseSQL, a.Parameters, a.Warnings = Refuted,
			d.Database, d.SQL, d.Params, append(a.Warnings, d.Warnings...)
		a.evidence, a.origin.tables = func() string { return d.Text }, explain.OfDifference(q, c.Difference)
		return nil
	case c.Certificate != nil:
		r.keepMatching(subject, text, c.Certificate)
		r.describe(c.Certificate)
	case sets.answer.Verdict == Verified && !q.Exact:
		a.Duplicates, a.Uses, a.proofs = MayDiffer, sets.answer.Uses, sets.answer.proofs
		r.warn(duplicatesWarning)
		r.warnOfShape(q.Target.Query, rewriting.Query())
	default:
		r.warnOfObstacle(c.Obstacle)
		return err
	}
	a.Verdict, a.Certified, a.SQLCertified = Verified, true, true
	if a.Duplicates == Exact {
		return nil
	}
	if d := c.Inexact(); d.Valid() && d.How() == confirm.InMultisets {
		for i, warning := range a.Warnings {
			if warning == duplicatesWarning {
				a.Warnings[i] = "the two are equal as sets, but differ in duplicates, or in the order of an array, on this database:\n" + strings.TrimSpace(shown(d).Text)
			}
		}
	}
	return nil
}

// searchComparison returns when there is an answer, or with the error that ends the search.
func (r *run) searchComparison(c *settle.Comparison, sets *sets, rewriting *certify.Rewriting) error {
	steps := []func(settle.Round) error{
		c.Prove,
		func(round settle.Round) error { return c.Refute(round) },
		func(round settle.Round) error { return sets.passOver(sets.compare(round, c, rewriting)) },
	}
	for round := settle.Round(0); ; round++ {
		for _, step := range steps {
			err := step(round)
			if err != nil || c.Certificate != nil || c.Difference.Valid() ||
				sets.answer.Verdict == Verified && !sets.asked.Exact {
				return err
			}
		}
		if c.Obstacle != nil && round >= lastHopefulRound {
			return giveUp(Unsupported)
		}
	}
}

// compare tries for one round to prove a rewriting right as a set.
// A database on which it is not goes to the search on real values.
func (s *sets) compare(round settle.Round, c *settle.Comparison, given *certify.Rewriting) error {
	if s.settled {
		return nil
	}
	if err := s.begin(s.asked, round.Scale(setSteps)); err != nil {
		return err
	}
	rewriting, err := s.sql.Rewriting(s.budgeted(), given.Query(), false)
	if err != nil {
		return err
	}
	s.widen(rewriting)
	outcome, err := s.run.decide(func() (decide.Outcome, error) {
		return decide.Claim(s.ctx, s.spec, nrc.Equal(rewriting.Term, rewriting.Target),
			decide.Options{Budget: s.budget})
	})
	if err != nil {
		return err
	}
	s.settled = true
	if outcome.Verdict == decide.Proved {
		s.answer.Verdict, s.answer.Uses = Verified, s.uses(s.spec.Used(outcome.Proof), rewriting.Term)
		return s.keepVerified(Source{Text: []byte(given.Text())}, outcome.Proof)
	}
	databases, err := s.sql.Databases(outcome.Counterexample.Left())
	if err != nil {
		return context.Cause(s.ctx)
	}
	return c.Refute(round, databases...)
}

// mismatch says why the columns of two queries cannot be compared, or is empty.
func mismatch(target, rewriting *plan.Query) string {
	if want, got := len(target.Outputs), len(rewriting.Outputs); want != got {
		return fmt.Sprintf("got %d columns, want %d", got, want)
	}
	return ""
}
