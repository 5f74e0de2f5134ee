package prover

import (
	"context"
	"errors"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/memory"
)

// Verdict is the outcome for one target.
type Verdict string

// The verdicts. The first two are about determinacy, and the next two about a rewriting or a formula
// that the caller gave. Any question may get the last two.
const (
	Determined    Verdict = "determined"
	NotDetermined Verdict = "not-determined"
	Verified      Verdict = "verified"
	Refuted       Verdict = "refuted"
	Unknown       Verdict = "unknown"
	Failed        Verdict = "error"
)

// The verdicts on a supplied proof.
const (
	Accepted Verdict = "accepted"
	Rejected Verdict = "rejected"
)

// The verdicts of Prove on a TPTP problem: the first two if it has a conjecture, and otherwise the last two.
const (
	Theorem            Verdict = "theorem"
	CounterSatisfiable Verdict = "counter-satisfiable"
	Unsatisfiable      Verdict = "unsatisfiable"
	Satisfiable        Verdict = "satisfiable"
)

// Reason says why a verdict is Unknown.
type Reason string

// The reasons.
const (
	Timeout     Reason = "timeout"     // the context's deadline passed
	Interrupted Reason = "interrupted" // the context was cancelled
	// a term is too large to translate or print, or the context ended with [ErrMemory]
	Memory      Reason = "memory"
	Unsupported Reason = "unsupported" // the answer depends on something that cannot be translated; see the warnings
)

// ErrMemory is for a caller that limits memory. Give it to a [context.CancelCauseFunc], and the reason is [Memory].
var ErrMemory = memory.ErrLimit

// Unanswered returns the answer for a problem that gave err before any target was
// tried, as from [Load]: Unknown if err is the end of ctx or [ErrMemory], and otherwise Failed.
func Unanswered(ctx context.Context, problem string, err error) Answer {
	a := Answer{Problem: problem, firstOrder: languageOf(problem) == TPTP}
	a.fail(ctx, err)
	return a
}

// fail replaces whatever was found with the error. Warnings, statistics and checked proofs stay.
func (a *Answer) fail(ctx context.Context, err error) {
	*a = Answer{
		Problem: a.Problem, Target: a.Target, Verdict: Unknown, Warnings: a.Warnings,
		Stats: a.Stats, proofs: a.proofs, firstOrder: a.firstOrder,
	}
	reason, gaveUp := errors.AsType[giveUp](err)
	switch {
	case gaveUp:
		a.Reason = Reason(reason)
	case errors.Is(err, spec.TooDeep{}):
		a.Reason, a.Warnings = Memory, append(a.Warnings, spec.TooDeep{}.Error())
	case errors.Is(err, ErrMemory), stopped(ctx, err) && errors.Is(context.Cause(ctx), ErrMemory):
		a.Reason = Memory
	case !stopped(ctx, err):
		a.Verdict, a.Error = Failed, asError(err)
	case errors.Is(ctx.Err(), context.DeadlineExceeded), errors.Is(context.Cause(ctx), context.DeadlineExceeded):
		a.Reason = Timeout
	default:
		a.Reason = Interrupted
	}
}

// giveUp is the error of a stage that ends a run as Unknown.
type giveUp Reason

func (g giveUp) Error() string { return "gave up: " + string(g) }
