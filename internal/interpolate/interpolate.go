package interpolate

import (
	"context"

	"github.com/nrcprove/nrcprove/extract"
	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/search/decide"
)

// Result is the verdict on a theorem's hypothesis and, if that is proved, the theorem's term.
type Result struct {
	decide.Outcome
	Term                 *nrc.Expr
	FocusedSize, RawSize int
	// Background is the split's, in Δ0.
	Background *spec.Spec
	// Conclusion returns what the theorem says of a term: formulas that hold on each legal instance of the background.
	Conclusion func(term *nrc.Expr) []*nrc.Expr
}

// Interpolant decides whether the split's assumptions imply goal. If so, the term is a formula θ over the
// common names, such that the Left implies θ, and θ and the Right imply goal. The errors are those of decide.Claim.
func Interpolant(ctx context.Context, split Split, goal *nrc.Expr) (r Result, err error) {
	s, err := split.translate(ctx, nil)
	if err != nil {
		return r, err
	}
	r.Outcome, err = decide.Claim(ctx, s.Spec, goal, decide.Options{})
	if r.Verdict != decide.Proved {
		return r, err
	}
	s.right.Right = r.Proof.Claim().Right
	r.Conclusion = func(theta *nrc.Expr) []*nrc.Expr {
		return []*nrc.Expr{
			nrc.Implies(conjunction(split.Left), theta), nrc.Implies(nrc.And(theta, conjunction(split.Right)), goal),
		}
	}
	err = r.extract(ctx, split, func(meter *work.Meter, focused calculus.Checked) (*nrc.Expr, error) {
		common, err := s.divide(meter)
		if err != nil {
			return nil, err
		}
		return extract.Interpolant(meter, focused, s.left, common)
	})
	return r, err
}

// extract focuses the proof, reads the term off it, and simplifies that.
func (r *Result) extract(
	ctx context.Context, split Split, read func(*work.Meter, calculus.Checked) (*nrc.Expr, error),
) error {
	meter := work.NewMeter(ctx, work.Unlimited)
	focused, err := focus.Focus(meter, r.Proof)
	if err != nil {
		return err
	}
	r.Term, err = read(meter, focused)
	if err != nil {
		return err
	}
	r.FocusedSize, r.RawSize = focused.Size(), print.Size(r.Term)
	r.Background, err = spec.New(meter, split.Background)
	if err != nil {
		return err
	}
	return r.simplify(ctx)
}

// Prove tries each claim over the background in turn, within a budget for each, and stops at one that it does not
// prove. The outcome has that verdict, with the steps and the proofs' sizes added up.
func (r *Result) Prove(ctx context.Context, budget work.Steps, claims []*nrc.Expr) (all decide.Outcome, err error) {
	for _, claim := range claims {
		var one decide.Outcome
		one, err = decide.Claim(ctx, r.Background, claim, decide.Options{Budget: budget, Raw: true})
		all.Stats.Steps, all.Stats.ProofSize = all.Stats.Steps+one.Stats.Steps, all.Stats.ProofSize+one.Stats.ProofSize
		all.Verdict = one.Verdict
		if one.Verdict != decide.Proved {
			break
		}
	}
	return all, err
}
