package prover

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/rs/zerolog"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
)

// run is the work on one target. It has a translation of its own, so that an
// answer does not depend on what else was asked.
type run struct {
	*Problem
	ctx    context.Context
	target *nrc.Decl
	spec   *spec.Spec
	answer Answer
	pair   confirm.Pair // the answer's counterexample, if the problem is in SQL
	start  time.Time

	wantsRewriting bool       // so a proof alone is no answer
	budget         work.Steps // for each translation and search; 0 means none
	dialect        Dialect    // of the SQL that is asked for, even if the problem is not in SQL
}

// ask is answer for a question about the named query or output.
func (p *Problem) ask(ctx context.Context, target string, stages func(*run) error) Answer {
	return p.answer(ctx, target, func(r *run) error {
		if err := r.aim(target); err != nil {
			return err
		}
		return stages(r)
	})
}

// answer calls stages, and makes their error or panic the answer.
func (p *Problem) answer(ctx context.Context, target string, stages func(*run) error) Answer {
	r := &run{
		Problem: p, ctx: ctx, start: time.Now(),
		answer: Answer{Problem: p.name, Target: target, firstOrder: p.theory != nil},
	}
	r.answer.Stats.Parse = milliseconds(p.parseTime)
	r.checkpoint()
	if err := r.try(stages); err != nil {
		r.answer.fail(ctx, err)
	}
	r.answer.origin.problem = p
	r.answer.Stats.Parse = milliseconds(p.parseTime)
	r.answer.Stats.Total = milliseconds(p.parseTime + time.Since(r.start))
	r.log().Str("verdict", string(r.answer.Verdict)).Float64("ms", float64(r.answer.Stats.Total)).Msg("answered")
	return r.answer
}

func (r *run) try(stages func(*run) error) (err error) {
	defer classify(r.ctx, &err)
	if stop := work.Run(func() { err = stages(r) }); stop != nil {
		return stop
	}
	return err
}

func (r *run) meter() *work.Meter { return work.NewMeter(r.ctx, work.Unlimited) }

// budgeted returns a meter for the run's budget.
func (r *run) budgeted() *work.Meter { return work.NewMeter(r.ctx, cmp.Or(r.budget, work.Unlimited)) }

func (r *run) log() *zerolog.Event { return zerolog.Ctx(r.ctx).Debug().Str("target", r.answer.Target) }

// timed starts a stage, and returns the function that ends it.
func (r *run) timed(stage string, total *Milliseconds) (end func()) {
	start := time.Now()
	return func() {
		*total = milliseconds(total.Duration() + time.Since(start))
		r.log().Float64("ms", float64(*total)).Msg(stage)
		r.checkpoint()
	}
}

func (r *run) warn(message string) { r.answer.Warnings = append(r.answer.Warnings, message) }

// decide translates the problem, and runs a search on it. With no error, the outcome is proved or refuted.
func (r *run) decide(search func() (decide.Outcome, error)) (decide.Outcome, error) {
	return r.decideOver(r.typed, search)
}

// decideOver is decide for a part of the problem.
func (r *run) decideOver(part *nrc.Problem, search func() (decide.Outcome, error)) (outcome decide.Outcome, err error) {
	start := time.Now()
	r.spec, err = spec.New(r.budgeted(), part)
	translating := time.Since(start)
	if err == nil {
		outcome, err = search()
	}
	return outcome, r.searched(outcome, translating, err)
}

// searched notes the cost of a search, and returns its error, or one for a search that ended with no verdict.
func (r *run) searched(outcome decide.Outcome, translating time.Duration, err error) error {
	s, found := &r.answer.Stats, outcome.Stats
	s.Translate = milliseconds(s.Translate.Duration() + translating + found.Translate)
	s.Search = milliseconds(s.Search.Duration() + found.Search)
	s.Check, s.Shrink = milliseconds(found.Check), milliseconds(found.Shrink)
	s.Rounds, s.Instances, s.ProofSize = found.Rounds, found.Instances, found.ProofSize
	r.log().Float64("translate_ms", float64(s.Translate)).Float64("search_ms", float64(s.Search)).
		Int("rounds", s.Rounds).Int("instances", s.Instances).Int("proof_size", s.ProofSize).Msg("searched")
	r.checkpoint()
	if err == nil && outcome.Verdict == decide.Unknown {
		err = giveUp(Unsupported)
	}
	return err
}

// warnIfContradictory is for after a proof, which a deadline here does not take away.
func (r *run) warnIfContradictory() error {
	contradictory, err := r.contradictory()
	if contradictory {
		r.warn("the constraints are contradictory: no instance is legal, so every target is determined and every rewriting is right")
	}
	if err != nil && !stopped(r.ctx, err) && !errors.Is(err, work.ErrSpent) {
		return err
	}
	return nil
}

// contradictory reports whether a short search shows that no instance is legal. It looks at all the file's constraints.
func (r *run) contradictory() (bool, error) {
	if r.shared == nil {
		return decide.Contradictory(r.ctx, r.typed)
	}
	if known := r.shared.contradictory.Load(); known != nil {
		return *known, nil
	}
	found, err := decide.Contradictory(r.ctx, r.shared.index.Constraints())
	if err == nil {
		r.shared.contradictory.Store(&found)
	}
	return found, err
}
