package interpolate

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/simplify/sugar"
)

const (
	// maxPruned is the size above which a term is only put in normal form.
	maxPruned = 20_000
	// claimSteps is what a claim costs besides its search.
	claimSteps work.Steps = 4096
)

// shortSearch is the budget for a claim that would only make the result smaller.
func (r *Result) shortSearch() work.Steps { return 200_000 + 4*r.Stats.Steps }

// simplify puts the term in normal form. Then it drops one part at a time, while the conclusion can still be proved.
// It stops early, with the best term so far, when its budget is spent or the context ends.
func (r *Result) simplify(ctx context.Context) error {
	meter := work.NewMeter(ctx, 10_000_000+20*r.Stats.Steps)
	store := algebra.NewStore(meter)
	writer := sugar.NewWriter(store)
	var fault error
	tried := map[*algebra.Term]bool{}
	normal := func(e *nrc.Expr) *algebra.Term { return store.Minimise(store.Tidy(store.Import(e, nil))) }
	improves := func(best *algebra.Term, candidate *algebra.Term) bool {
		if candidate.Size >= best.Size || tried[candidate] {
			return false
		}
		tried[candidate] = true
		outcome, err := r.Prove(ctx, r.shortSearch(), r.Conclusion(candidate.Expr()))
		if err != nil && !errors.Is(err, work.ErrSpent) && ctx.Err() == nil {
			fault = err
		}
		meter.Charge(outcome.Stats.Steps + claimSteps)
		return outcome.Verdict == decide.Proved
	}
	// The meter's error only ends the pruning.
	_ = work.Run(func() {
		for best := normal(r.Term); best != nil; {
			if best.Size > maxPruned {
				r.Term = best.Expr()
				return
			}
			r.Term = sugar.Name(writer.Write(best), r.Term.Type)
			current := best
			best = nil
			for smaller := range prunings(current.Expr()) {
				if candidate := normal(smaller); improves(current, candidate) {
					best = candidate
					break
				}
			}
		}
	})
	return fault
}

// prunings yields e with one part left out: a formula made true or false, or an arm of a union dropped.
// Larger parts come first.
func prunings(e *nrc.Expr) iter.Seq[*nrc.Expr] {
	type place struct {
		at      *nrc.Expr
		rebuild func(*nrc.Expr) *nrc.Expr
	}
	return func(yield func(*nrc.Expr) bool) {
		for queue := []place{{e, func(e *nrc.Expr) *nrc.Expr { return e }}}; len(queue) > 0; queue = queue[1:] {
			p := queue[0]
			var options []*nrc.Expr
			if p.at.Type.Kind == nrc.KindBool {
				options = []*nrc.Expr{nrc.And(), nrc.Or()}
			} else if p.at.Op == nrc.OpUnion {
				options = p.at.Args
			}
			for _, option := range options {
				if !yield(p.rebuild(option)) {
					return
				}
			}
			for i, arg := range p.at.Args {
				queue = append(queue, place{arg, func(part *nrc.Expr) *nrc.Expr {
					whole := *p.at
					whole.Args = slices.Clone(whole.Args)
					whole.Args[i] = part
					return p.rebuild(&whole)
				}})
			}
		}
	}
}
