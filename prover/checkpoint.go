package prover

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
)

// Progress holds what a run has found so far. It is for a caller that must answer on time, even if the run
// is slow to notice the end of its context. Its methods may be called while the run goes on.
type Progress struct{ last atomic.Pointer[checkpoint] }

// checkpoint is a copy of a run's answer that shares nothing which the run may change.
type checkpoint struct {
	answer   Answer
	start    time.Time
	complete bool // it answers the question, though a later one may be better
}

type progressKey struct{}

// Watch returns a context under which a run reports to p. It is for one question about one target.
func (p *Progress) Watch(ctx context.Context) context.Context {
	return context.WithValue(ctx, progressKey{}, p)
}

// Salvage returns the best answer for a run that was given up on. Unanswered is what [Unanswered] gave for that.
// The result has the run's statistics and what it had proved, but no proofs to save.
func (p *Progress) Salvage(unanswered Answer) Answer {
	last := p.last.Load()
	if last == nil || unanswered.Verdict != Unknown {
		return unanswered
	}
	a := last.answer
	a.Stats.Total = milliseconds(a.Stats.Parse.Duration() + time.Since(last.start))
	if last.complete {
		return a
	}
	if a.Verdict == Determined && !slices.Contains(a.Warnings, provedOnly) {
		a.Warnings = append(a.Warnings, provedOnly)
	}
	a.fail(context.Background(), giveUp(unanswered.Reason))
	return a
}

// checkpoint reports the answer as it stands.
func (r *run) checkpoint() {
	r.report(r.answer, r.answer.Verdict == Determined && r.schema == nil && r.hasAll(r.answer))
}

// hasAll reports whether the answer for a determined target has all that was asked for.
func (r *run) hasAll(a Answer) bool {
	return !r.wantsRewriting || a.Rewriting != "" && (a.SQL != "" || r.dialect == "")
}

// offer reports the answer with a rewriting that may yet be improved.
// It is not marked as certified, since its text was not read back.
func (r *run) offer(term *nrc.Expr) {
	if r.schema != nil || r.dialect != "" || r.ctx.Value(progressKey{}) == nil {
		return
	}
	a := r.answer
	a.term, a.Stats.RewritingSize = printable(term)
	a.Rewriting = print.Line(a.term)
	a.Uses = r.uses(r.spec.Facts, term)
	r.report(a, true)
}

// report hands a copy of the answer to the context's Progress.
func (r *run) report(a Answer, complete bool) {
	progress, watched := r.ctx.Value(progressKey{}).(*Progress)
	if !watched {
		return
	}
	last, start := progress.last.Load(), r.start
	if start.IsZero() { // the run is a part of another, to which it adds what it has proved and spent
		if last == nil {
			return
		}
		part := a
		a, start, complete = last.answer, last.start, false
		a.Stats, a.Stats.Parse = part.Stats, last.answer.Stats.Parse
		a.Verdict = cmp.Or(part.Verdict, a.Verdict)
	}
	if last != nil && last.start == start && last.complete && !complete {
		return
	}
	a.proofs, a.Warnings = nil, slices.Clip(slices.Clone(a.Warnings))
	if a.Uses != nil {
		a.Uses = &Uses{slices.Clone(a.Uses.Views), slices.Clone(a.Uses.Constraints)}
	}
	progress.last.Store(&checkpoint{a, start, complete})
}
