package prover

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nrcprove/nrcprove/internal/interpolate"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
	"github.com/nrcprove/nrcprove/internal/search/decide"
)

// Sides gives the formulas of [Problem.Interpolate] and [Problem.Collect].
//
// The problem's own constraints and view definitions hold throughout. Each counts as part of the
// left if it is tied to a name that only the left mentions, and otherwise as part of the right.
type Sides struct {
	// Left, Right and Goal are formulas over the problem's names.
	// One with no text is absent, and so are all for a TPTP problem.
	Left, Right, Goal Source
	// RightAxioms names the formulas of a TPTP problem that are on the right, as negated
	// conjectures always are. The other axioms are on the left, and the conjecture is the goal.
	RightAxioms []string
}

// Interpolate decides whether Left implies Right. If so the verdict is Verified, and the answer has a
// formula over their common names that Left implies and that implies Right. It takes no Goal.
// For a TPTP problem, the left implies the interpolant, which with the right implies the conjecture.
func (p *Problem) Interpolate(ctx context.Context, sides Sides) Answer {
	return p.answer(ctx, "", func(r *run) error {
		if r.theory == nil && (len(sides.Left.Text) == 0 || len(sides.Right.Text) == 0 || len(sides.Goal.Text) > 0) {
			return &Error{
				File: p.name, Message: "interpolation needs a left formula and a right formula, and takes no goal",
			}
		}
		if r.theory == nil {
			sides.Goal, sides.Right = sides.Right, Source{}
		}
		split, goal, err := r.split(sides)
		if err != nil {
			return err
		}
		result, err := r.theorem("The left does not imply the right.", func() (interpolate.Result, error) {
			return interpolate.Interpolant(ctx, split, goal)
		})
		if err != nil || result.Verdict != decide.Proved {
			return err
		}
		var printed *nrc.Expr
		if r.theory == nil {
			r.answer.Interpolant, printed, err = r.printTerm(result.Term)
		} else {
			r.answer.Interpolant, printed, err = r.printFirstOrder(result, result.Term, nil)
			r.answer.evidence = lines(r.answer.Interpolant)
		}
		if err != nil {
			return err
		}
		return r.reprove("The left implies the right.", "interpolant", result, result.Conclusion(printed))
	})
}

// Collect is the paper's Parameter Collection theorem. The goal has the form
//
//	exists y in r, …: forall z in c: (λ <-> ρ)
//
// If Left and Right imply it the verdict is Verified, and the answer has a Collection: a set, over the names
// that Left or λ shares with Right, ρ or r, and over c, of which { z for z in c where λ } is an element.
// For a TPTP problem it has Definitions instead.
func (p *Problem) Collect(ctx context.Context, sides Sides) Answer {
	return p.answer(ctx, "", func(r *run) error {
		if r.theory == nil && len(sides.Goal.Text) == 0 {
			return &Error{File: p.name, Message: "parameter collection needs a goal"}
		}
		split, formula, err := r.split(sides)
		if err != nil {
			return err
		}
		goal, err := interpolate.ParseGoal(formula)
		if err != nil {
			return &Error{File: p.name, Message: err.Error()}
		}
		result, err := r.theorem("The goal does not follow.", func() (interpolate.Result, error) {
			return interpolate.Collection(ctx, split, goal)
		})
		if err != nil || result.Verdict != decide.Proved {
			return err
		}
		if r.theory != nil {
			return r.define(split, goal, result)
		}
		var printed *nrc.Expr
		r.answer.Collection, printed, err = r.printTerm(result.Term)
		if err != nil {
			return err
		}
		return r.reprove("The goal follows.", "collection", result, result.Conclusion(printed))
	})
}

// split reads the two sides and the goal.
func (r *run) split(sides Sides) (split interpolate.Split, goal *nrc.Expr, err error) {
	if err := r.notSQL("interpolation"); err != nil {
		return split, nil, err
	}
	var formulas [3][]nrc.Constraint
	for i, src := range []Source{sides.Left, sides.Right, sides.Goal} {
		if len(src.Text) > 0 {
			goal, err = r.readFormula(src)
			if err != nil {
				return split, nil, err
			}
			formulas[i] = []nrc.Constraint{{Formula: goal, Label: src.Name}}
		}
	}
	if r.theory != nil {
		split, err = r.splitTheory(sides.RightAxioms)
		return split, r.theory.Claim(), err
	}
	if len(sides.RightAxioms) > 0 {
		return split, nil, &Error{File: r.name, Message: "only a TPTP problem has axioms to put on the right"}
	}
	return interpolate.Split{Background: r.typed, Left: formulas[0], Right: formulas[1]}, goal, nil
}

// theorem runs a theorem's construction. If its hypothesis fails, that is the answer, with the given title.
func (r *run) theorem(failure string, construct func() (interpolate.Result, error)) (interpolate.Result, error) {
	start := time.Now()
	result, err := construct()
	found, stats := result.Stats, &r.answer.Stats
	stats.FocusedSize, stats.RawSize = result.FocusedSize, result.RawSize
	switch result.Verdict {
	case decide.Refuted:
		r.refuted(result.Outcome, failure)
	case decide.Proved:
		stats.Simplify = milliseconds(time.Since(start) - found.Translate - found.Search - found.Check)
	}
	return result, r.searched(result.Outcome, 0, err)
}

// printTerm makes term the one that the answer shows. It returns its text, and that text read back.
func (r *run) printTerm(term *nrc.Expr) (text string, printed *nrc.Expr, err error) {
	term, size := printable(term)
	if size > maxPrinted {
		return "", nil, r.tooLarge()
	}
	r.answer.term, text = term, print.Line(term)
	if scope := variables(r.typed.Decls); term.Type.Kind == nrc.KindBool {
		printed, err = syntax.ParseFormula(context.WithoutCancel(r.ctx), "result", []byte(text), scope)
	} else {
		printed, err = syntax.ParseExpr(context.WithoutCancel(r.ctx), "result", []byte(text), scope, term.Type)
	}
	if err != nil {
		err = fmt.Errorf("reading the result back: %v", err) // not %w: it is no fault of the input
	}
	return text, printed, err
}

func (r *run) tooLarge() error {
	r.warn("the hypothesis was proved, but the result is too large to print")
	return giveUp(Memory)
}

// reprove makes the answer Verified, and certified too if the theorem's conclusion is proved of the printed result.
func (r *run) reprove(title, noun string, result interpolate.Result, conclusion []*nrc.Expr) error {
	outcome, err := result.Prove(r.ctx, reproofSteps+100*result.Stats.Steps, conclusion)
	switch a := &r.answer; {
	case outcome.Verdict == decide.Proved:
		a.Verdict, a.Certified, a.Stats.CertificateSize = Verified, true, outcome.Stats.ProofSize
		a.title = fmt.Sprintf("%s Certified %s:", title, noun)
	case stopped(r.ctx, err) || errors.Is(err, work.ErrSpent):
		a.Verdict, a.title = Verified, fmt.Sprintf("%s Uncertified %s:", title, noun)
	default:
		return fmt.Errorf("certifying the %s: it is %s: %v", noun, outcome.Verdict, err)
	}
	return nil
}
