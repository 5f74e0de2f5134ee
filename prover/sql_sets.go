package prover

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/settle"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Budgets for the translation to sets.
const (
	setSteps     work.Steps = 2_000_000  // for a search in the first round
	restateSteps work.Steps = 6_000_000  // to say in the problem language what is already certified in SQL
	savingSteps  work.Steps = 50_000_000 // to find a proof of determinacy that is only wanted in a file
)

// about returns the problem in which to ask about some targets, or about all if none is named. Each query
// of an SQL problem has a translation to sets of its own, in which it is the only target.
func (p *Problem) about(ctx context.Context, targets ...string) (*Problem, []*nrc.Decl, error) {
	if p.schema == nil {
		decls, err := p.targets(targets)
		return p, decls, err
	}
	if len(targets) == 0 {
		targets = p.Targets()
	}
	if len(targets) != 1 {
		return nil, nil, &Error{
			File: p.name, Message: fmt.Sprintf("got %d queries; with SQL, this takes exactly one", len(targets)),
		}
	}
	q, err := p.sqlQuestion(targets[0])
	if err != nil {
		return nil, nil, err
	}
	narrowed, err := p.translated(work.NewMeter(ctx, work.Unlimited), q)
	if err != nil {
		return nil, nil, p.placed(q.Target.Place, err)
	}
	return narrowed, []*nrc.Decl{narrowed.sql.Target}, nil
}

// translated returns the problem with a question translated to sets.
func (p *Problem) translated(meter *work.Meter, q *catalog.Question) (*Problem, error) {
	translation, err := translate.Problem(meter, q)
	if err != nil {
		return nil, err
	}
	narrowed := *p
	narrowed.typed, narrowed.sql, narrowed.question = translation.Problem, translation, q
	return &narrowed, nil
}

// placed gives a place to an error of the translation that is about the input.
func (p *Problem) placed(place plan.Place, err error) error {
	_, unsupported := errors.AsType[*translate.Unsupported](err)
	_, hidden := errors.AsType[*translate.HiddenError](err)
	if unsupported || hidden {
		return p.errorAt(place, err.Error())
	}
	return err
}

// aim makes the run one about the named target.
func (r *run) aim(target string) error {
	p, decls, err := r.about(r.ctx, target)
	if err == nil {
		r.Problem, r.target = p, decls[0]
	}
	return err
}

// sets is the paper's pipeline on the translation of an SQL question to sets. Its answer is about sets only.
type sets struct {
	run
	whole   *Problem
	asked   *catalog.Question
	settled bool // the pipeline has done what it can, or the target is outside the fragment
}

func (r *run) setsOf(q *catalog.Question) *sets {
	return &sets{
		run: run{Problem: r.Problem, ctx: r.ctx, answer: Answer{Target: r.answer.Target}}, whole: r.Problem, asked: q,
	}
}

func (s *sets) hasSQL() bool { return s.answer.SQL != "" }

// begin translates a question, within a budget that also holds for the next search.
func (s *sets) begin(q *catalog.Question, budget work.Steps) error {
	s.budget = budget
	p, err := s.whole.translated(s.budgeted(), q)
	if err == nil {
		s.Problem, s.target = p, p.sql.Target
	}
	return err
}

// passOver drops an error that only says that the pipeline has not succeeded.
func (s *sets) passOver(err error) error {
	_, outside := errors.AsType[*translate.Unsupported](err)
	_, gaveUp := errors.AsType[giveUp](err)
	s.settled = s.settled || outside || gaveUp
	if outside || gaveUp || errors.Is(err, work.ErrSpent) {
		return context.Cause(s.ctx)
	}
	return err
}

// search runs the pipeline for one round, and offers what it finds to the search on real values.
func (s *sets) search(round settle.Round, search *settle.Search) error {
	if !s.settled {
		if err := s.passOver(s.decide(round, search)); err != nil || search.Pair.Valid() {
			return err
		}
	}
	if !s.hasSQL() {
		return nil
	}
	written, err := bind.Text(s.meter(), s.schema.Scope, "rewriting", s.answer.SQL, nil)
	if err != nil {
		return context.Cause(s.ctx)
	}
	return search.TryVariants(round, written)
}

func (s *sets) decide(round settle.Round, search *settle.Search) error {
	if err := s.begin(s.asked, round.Scale(setSteps)); err != nil {
		return err
	}
	outcome, err := s.decideDeterminacy()
	if err != nil {
		return err
	}
	s.settled = true
	if outcome.Verdict == decide.Proved {
		return s.rewrite(s.proved(outcome), RewriteOptions{})
	}
	pair, err := s.sql.Databases(outcome.Counterexample.Left(), outcome.Counterexample.Right())
	if err != nil {
		search.Suspect(fmt.Errorf("a counterexample could not be given real values: %w", err))
	}
	if err != nil || search.Certificate != nil {
		return context.Cause(s.ctx)
	}
	return search.Refute(round, [2]value.Database(pair))
}

// restate gives a certified rewriting in the problem language too, if the pipeline has given none and that
// language can say it.
func (s *sets) restate(c *certify.Certificate) {
	if s.answer.Certified {
		return
	}
	needed := slices.Concat(plan.DependenceOf(s.asked.Target.Query).Relations, plan.DependenceOf(c.Query()).Relations)
	near := *s.asked
	near.Visible = slices.DeleteFunc(slices.Clone(near.Visible), func(r *plan.Relation) bool {
		return !slices.Contains(needed, r)
	})
	if s.begin(&near, restateSteps) != nil {
		return
	}
	if err := s.restateTerm(c.Query()); err == nil || errors.Is(err, work.ErrSpent) || s.settled {
		return
	}
	// The query is inside the fragment, and this rewriting is not. Another may be.
	if s.begin(s.asked, restateSteps) != nil {
		return
	}
	outcome, err := s.decideDeterminacy()
	if err == nil && outcome.Verdict == decide.Proved {
		err = s.findRewriting(s.proved(outcome), RewriteOptions{})
	}
	s.log().Err(err).Msg("restated")
}

// restateTerm makes the translation of a rewriting the answer's term, if it can be certified.
func (s *sets) restateTerm(q *plan.Query) error {
	rewriting, err := s.sql.Rewriting(s.budgeted(), q, true)
	if err != nil {
		return err
	}
	if !rewriting.Term.Type.Equal(s.target.Var.Type) {
		return errors.New("the rewriting has another type")
	}
	s.spec, err = spec.New(s.budgeted(), s.typed)
	if err != nil {
		return err
	}
	outcome, err := decide.Claim(s.ctx, s.spec, nrc.Equal(rewriting.Term, nrc.Ref(s.target.Var)),
		decide.Options{Budget: s.budget, Raw: true})
	if err != nil {
		return err
	}
	if outcome.Verdict != decide.Proved {
		return errors.New("the rewriting rests on what the translation leaves out")
	}
	s.answer.Uses = &Uses{}
	if err := s.present(rewriting.Term); err != nil {
		return err
	}
	return s.certify(outcome.Proof)
}

// proofs returns the proofs about sets that go with an answer.
// If none is of determinacy, one is looked for when they are saved.
func (s *sets) proofs() *keptProofs {
	kept := &keptProofs{}
	if s.answer.Verdict != Determined {
		later := s.setsOf(s.asked)
		later.whole = s.whole
		kept.list = append(kept.list, later.determinacyProof)
	}
	if s.answer.proofs != nil {
		kept.list = append(kept.list, s.answer.proofs.list...)
	}
	return kept
}

func (s *sets) determinacyProof(ctx context.Context) []*file.Proof {
	s.ctx = ctx
	if s.begin(s.asked, savingSteps) != nil {
		return nil
	}
	outcome, err := s.decideDeterminacy()
	if err != nil || outcome.Verdict != decide.Proved {
		return nil
	}
	return []*file.Proof{determinacyProof(outcome.Star, outcome.Proof)}
}

// translateSelect reads and translates a rewriting of the target. See [translate.Translation.Rewriting] for printed.
func (r *run) translateSelect(src Source, printed bool) (*translate.Rewriting, error) {
	query, err := bind.Text(r.meter(), r.schema.Scope, src.Name, string(src.Text), r.question.Target.Params)
	if err != nil {
		return nil, err
	}
	query, refused := r.question.AsRead(query)
	if refused != "" {
		return nil, r.errorAt(plan.Place{File: src.Name, Line: 1, Column: 1}, "the role may not use "+refused)
	}
	rewriting, err := r.sql.Rewriting(r.meter(), query, printed)
	return rewriting, r.placed(plan.Place{File: src.Name, Line: 1, Column: 1}, err)
}

// readSelect reads a rewriting of the target, and widens the problem to all that it reads.
func (r *run) readSelect(src Source) (*translate.Rewriting, error) {
	rewriting, err := r.translateSelect(src, false)
	if err == nil {
		r.widen(rewriting)
	}
	return rewriting, err
}

func (r *run) widen(rewriting *translate.Rewriting) {
	widened := *r.Problem
	widened.typed, widened.sql = rewriting.Translation.Problem, rewriting.Translation
	r.Problem = &widened
}
