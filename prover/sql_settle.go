package prover

import (
	"slices"
	"time"

	"github.com/nrcprove/nrcprove/internal/explain"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/settle"
	"github.com/nrcprove/nrcprove/internal/sql/show"
)

// lastHopefulRound is the round after which a search that has met an obstacle gives up.
// Otherwise it goes on to the deadline.
const lastHopefulRound settle.Round = 2

// settleSQL decides an SQL question. Guessed rewritings come first, then counterexamples on real values, then the
// paper's pipeline. Unless written is set, the answer has no rewriting.
func (r *run) settleSQL(q *catalog.Question, written bool) error {
	search, sets := settle.New(r.ctx, q), r.setsOf(q)
	search.Readers = r.schema.readers
	err := r.searchSQL(q, search, sets)
	switch {
	case search.Pair.Valid():
		r.showPair(search.Pair)
		r.suggest(q)
	case search.Certificate != nil && (search.Exact() || !sets.hasSQL() || !search.Certificate.Regroups()):
		r.certifiedSQL(search.Certificate, sets, written)
	case !q.Exact && sets.answer.Verdict == Determined && (sets.hasSQL() || !written):
		r.adopt(sets, written)
	default:
		if sets.answer.Verdict == Determined {
			r.answer.proofs = sets.answer.proofs
			r.warn(map[bool]string{false: provedOnly,
				true: "the query is determined as a set, but no exact rewriting was found"}[q.Exact])
		}
		r.warnOfObstacle(search.Obstacle)
		r.warnOfRefreshes(q)
		return err
	}
	if stopped(r.ctx, err) {
		return nil
	}
	return err
}

// searchSQL returns when there is an answer, or with the error that ends the search.
func (r *run) searchSQL(q *catalog.Question, search *settle.Search, sets *sets) error {
	start := time.Now()
	defer func() {
		r.answer.Stats = sets.answer.Stats
		stats := &r.answer.Stats
		stats.Search = milliseconds(time.Since(start) - (stats.Translate + stats.Check +
			stats.Focus + stats.Extract + stats.Simplify + stats.SQL).Duration())
	}()
	proved := func() bool { return search.Certificate != nil || !q.Exact && sets.hasSQL() }
	unlessProved := func(step func(settle.Round) error) func(settle.Round) error {
		return func(round settle.Round) error {
			if proved() {
				return nil
			}
			return step(round)
		}
	}
	steps := []func(settle.Round) error{
		search.Guess,
		unlessProved(func(round settle.Round) error { return search.Refute(round) }),
		func(round settle.Round) error { return sets.search(round, search) },
		unlessProved(search.Abstract),
	}
	for round := settle.Round(0); ; round++ {
		for _, step := range steps {
			if err := step(round); err != nil || search.Exact() || search.Pair.Valid() {
				return err
			}
		}
		r.log().Int("round", int(round)).Msg("searched")
		if proved() {
			return nil
		}
		if search.Obstacle != nil && round >= lastHopefulRound && sets.answer.Verdict != Determined {
			return giveUp(Unsupported)
		}
	}
}

// certifiedSQL makes the answer a certified rewriting. Where the problem language can say it too, the answer has both.
func (r *run) certifiedSQL(c *certify.Certificate, sets *sets, written bool) {
	a := &r.answer
	a.Verdict = Determined
	r.describe(c)
	if written {
		a.SQL, a.SQLCertified = c.Text(), true
		if r.dialect == "" || r.dialect == PostgreSQL {
			r.report(*a, true) // in case the deadline passes in what follows
		}
		start := time.Now()
		sets.restate(c)
		a.Stats.SQL = milliseconds(a.Stats.SQL.Duration() + time.Since(start))
		a.Stats.RewritingSize = sets.answer.Stats.RewritingSize
		a.Rewriting, a.Certified, a.term = sets.answer.Rewriting, sets.answer.Certified, sets.answer.term
	}
	a.proofs = sets.proofs()
	r.keepMatching(file.Replacement, c.Text(), c)
}

// describe fills in what a certificate says.
func (r *run) describe(c *certify.Certificate) {
	a := &r.answer
	a.Duplicates, a.Uses = duplicates(c.Exact()), &Uses{Views: []string{}, Constraints: []Constraint{}}
	for _, relation := range r.schema.Relations {
		if slices.Contains(c.Reads(), relation) {
			a.Uses.Views = append(a.Uses.Views, r.schema.nameOf(relation))
		}
	}
	use := func(constraint Constraint) {
		if constraint.Text != "" && !slices.Contains(a.Uses.Constraints, constraint) {
			a.Uses.Constraints = append(a.Uses.Constraints, constraint)
		}
	}
	for _, key := range c.Proof.Keys() {
		use(Constraint{key.Place.Line, key.Label})
	}
	a.Stats.CertificateSize = 0
	for _, o := range c.Proof.Obligations() {
		a.Stats.CertificateSize += o.Proof.Size()
		for _, fact := range o.Spec.Used(o.Proof) {
			use(nameConstraint(fact.Constraint))
		}
	}
	slices.SortStableFunc(a.Uses.Constraints, func(a, b Constraint) int { return a.Line - b.Line })
	r.warnOfGaps(c)
}

// nameOf returns the name by which answers list a relation.
// It has the schema only if another relation has that name too.
func (p *sqlProblem) nameOf(r *plan.Relation) string {
	if slices.ContainsFunc(p.Relations, func(other *plan.Relation) bool {
		return other.Schema != r.Schema && other.Name == r.Name
	}) {
		return r.Schema + "." + r.Name
	}
	return r.Name
}

// adopt makes the answer that of the translation to sets.
func (r *run) adopt(sets *sets, written bool) {
	a, found := &r.answer, sets.answer
	a.Verdict, a.Duplicates, a.Uses, a.proofs = Determined, MayDiffer, found.Uses, found.proofs
	if written {
		a.Rewriting, a.Certified, a.term, a.SQL, a.SQLCertified = found.Rewriting,
			found.Certified, found.term, found.SQL, found.SQLCertified
	}
	a.Warnings = append(append(a.Warnings, found.Warnings...), duplicatesWarning)
	if sets.sql.Ordered {
		r.warn("the rewriting does not reproduce the query's ORDER BY")
	}
}

func (r *run) showPair(pair confirm.Pair) {
	shown, a := show.Pair(pair), &r.answer
	r.pair = pair
	a.Verdict, a.Duplicates, a.Warnings = NotDetermined, duplicates(pair.Exact()), append(a.Warnings, shown.Warnings...)
	a.Counterexample = &Counterexample{
		Left: shown.Left, Right: shown.Right, LeftSQL: shown.LeftSQL,
		RightSQL: shown.RightSQL, Parameters: shown.Params,
	}
	a.evidence, a.origin.tables = func() string { return shown.Text }, explain.OfPair(pair)
}

// rawSQL gives the term as it is extracted from a proof about sets.
// If there is none, a counterexample is still an answer.
func (r *run) rawSQL(q *catalog.Question) error {
	sets := r.setsOf(q)
	if err := sets.begin(q, 0); err != nil {
		return r.placed(q.Target.Place, err)
	}
	if q.Exact {
		return &Error{
			File: r.name, Message: "a raw rewriting is right only as a set, and this problem asks for an exact one",
		}
	}
	outcome, err := sets.decideDeterminacy()
	if err == nil && outcome.Verdict == decide.Refuted {
		return r.settleSQL(q, true)
	}
	if err == nil {
		err = sets.rewrite(sets.proved(outcome), RewriteOptions{Raw: true})
	}
	r.answer.Stats = sets.answer.Stats
	if err == nil {
		r.adopt(sets, true)
	}
	return err
}
