package decide

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/refute"
)

// Verdict is the answer to a question.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota
	Proved          // there is a checked proof
	Refuted         // there is a confirmed counterexample
)

func (v Verdict) String() string { return [...]string{"unknown", "proved", "refuted"}[v] }

// Options limit the work. The zero Options set no limit but the context's.
type Options struct {
	Budget work.Steps // for the translation, for each search and for confirming; 0 means none
	Raw    bool       // confirm a counterexample, but do not shrink it
}

func (o Options) budget() work.Steps {
	if o.Budget == 0 {
		return work.Unlimited
	}
	return o.Budget
}

// Outcome is a verdict with its evidence.
type Outcome struct {
	Verdict        Verdict
	Proof          calculus.Checked  // if Proved; in the higher-level calculus
	Star           *spec.Determinacy // the sequent (⋆), from Determinacy only
	Counterexample refute.Counterexample
	Stats          Stats
}

// Stats describes the work done. How far the loser of a race got depends on timing,
// so the counts are the winner's, or the proof search's if nothing won.
type Stats struct {
	Translate, Search, Check, Shrink time.Duration
	Rounds, Instances, ProofSize     int
	Steps                            work.Steps
}

// Determinacy decides whether the views and inputs determine target. An error comes with
// Unknown. It is the context's cause or work.ErrSpent; any other is a fault in this program.
func Determinacy(ctx context.Context, s *spec.Spec, target *nrc.Decl, options Options) (Outcome, error) {
	start := time.Now()
	star, err := s.Determinacy(work.NewMeter(ctx, options.budget()), target)
	out := Outcome{Star: star, Stats: Stats{Translate: time.Since(start)}}
	if err != nil {
		return out, err
	}
	read := func(model map[delta0.Term]nrc.Value) refute.Candidate {
		left, right := star.Instances(model)
		return refute.Candidate{left, right}
	}
	err = out.settle(ctx, question{s.Store, star.Sequent, star.Needed,
		refute.Determinacy(s.Problem, target), read, star}, options)
	return out, err
}

// Claim decides whether f, a formula over the problem's names, is true in every legal instance.
// Its errors are those of Determinacy.
func Claim(ctx context.Context, s *spec.Spec, f *nrc.Expr, options Options) (Outcome, error) {
	start := time.Now()
	sequent, err := s.Claim(work.NewMeter(ctx, options.budget()), f)
	out, translating := Outcome{}, time.Since(start)
	if err == nil {
		out, err = Restated(ctx, s, f, sequent, options)
	}
	out.Stats.Translate = translating
	return out, err
}

// Restated is Claim for a caller that has its own translation of Σ ⊢ f. A proof is one of that sequent.
func Restated(
	ctx context.Context, s *spec.Spec, f *nrc.Expr, sequent calculus.Sequent, options Options,
) (Outcome, error) {
	var out Outcome
	read := func(model map[delta0.Term]nrc.Value) refute.Candidate { return refute.Candidate{s.Instance(model)} }
	err := out.settle(ctx, question{s.Store, sequent, sequent, refute.Claim(s.Problem, f), read, nil}, options)
	return out, err
}

// Budgets for Contradictory, which only serves a warning.
const (
	legalBudget         work.Steps = 50_000
	contradictionBudget work.Steps = 2_000_000
)

// Contradictory reports whether a short search proves that no instance is legal.
func Contradictory(ctx context.Context, p *nrc.Problem) (bool, error) {
	if len(p.Constraints) == 0 {
		return false, nil
	}
	// Nearly always a tiny instance is legal. That needs no confirming, since false promises nothing.
	if _, err := refute.Claim(p, nrc.Or()).Search(work.NewMeter(ctx, legalBudget)); err == nil {
		return false, nil
	}
	s, err := spec.New(work.NewMeter(ctx, work.Unlimited), p)
	if err != nil {
		return false, err
	}
	out, err := Claim(ctx, s, nrc.Or(), Options{Budget: contradictionBudget, Raw: true})
	if errors.Is(err, work.ErrSpent) {
		err = nil
	}
	return out.Verdict == Proved, err
}

// question is one question, in the form that each search takes.
type question struct {
	store   *delta0.Store
	sequent calculus.Sequent
	needed  calculus.Sequent // the part of it that is searched
	finite  *refute.Question
	read    func(model map[delta0.Term]nrc.Value) refute.Candidate
	star    *spec.Determinacy // if the sequent is (⋆)
}

func (out *Outcome) settle(ctx context.Context, q question, options Options) error {
	start := time.Now()
	won, err := race(ctx, options.budget(), q.prove, q.refute)
	stats := &out.Stats
	stats.Search, stats.Rounds, stats.Instances, stats.Steps = time.Since(start), won.rounds, won.instances, won.steps
	if err != nil {
		return err
	}

	start = time.Now()
	if won.proof != nil {
		out.Proof, err = calculus.Check(ctx, q.store, calculus.HigherLevel, q.sequent, won.proof)
	} else {
		out.Counterexample, err = q.finite.Confirm(work.NewMeter(ctx, options.budget()), won.candidate)
	}
	stats.Check = time.Since(start)
	switch {
	case errors.Is(err, work.ErrSpent) || err != nil && errors.Is(err, context.Cause(ctx)):
		return err
	case err != nil:
		return fmt.Errorf("the search gave a wrong answer: %w", err)
	case won.proof != nil:
		out.Verdict, stats.ProofSize = Proved, out.Proof.Size()
		return nil
	}
	out.Verdict = Refuted
	if !options.Raw {
		start = time.Now()
		out.Counterexample = out.Counterexample.Shrink(ctx)
		stats.Shrink = time.Since(start)
	}
	return nil
}
