// Package pipeline joins the stages that lead from a proof of determinacy to a raw rewriting, for
// the simplifier to call.
package pipeline

import (
	"errors"

	"github.com/nrcprove/nrcprove/extract"
	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/simplify"
)

// Task returns the task of rewriting the target of (⋆), from a proof that took so many steps to find.
func Task(star *spec.Determinacy, proof calculus.Checked, steps work.Steps) simplify.Task {
	return simplify.Task{
		Spec: star.Spec, Target: star.Target, Used: star.Used(proof), Steps: steps, Prove: Prove,
		Extract: func(meter *work.Meter) (*nrc.Expr, error) {
			focused, err := focus.KeepingCuts(meter, proof)
			if err != nil {
				return nil, err
			}
			return extract.Rewriting(meter, star, focused)
		},
	}
}

// Prove is a [simplify.Prover].
func Prove(meter *work.Meter, problem *nrc.Problem, target *nrc.Decl, budget work.Steps) (*simplify.Task, error) {
	translated, err := spec.New(meter, problem)
	if err != nil {
		return nil, err
	}
	outcome, err := decide.Determinacy(meter.Context(), translated, target, decide.Options{Budget: budget, Raw: true})
	if err == nil || errors.Is(err, work.ErrSpent) {
		err = meter.Spend(outcome.Stats.Steps)
	}
	if err != nil || outcome.Verdict != decide.Proved {
		return nil, err
	}
	task := Task(outcome.Star, outcome.Proof, outcome.Stats.Steps)
	return &task, nil
}
