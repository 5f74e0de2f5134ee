package interpolate

import (
	"context"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Split is a problem with further assumptions on two sides.
type Split struct {
	// Background declares the names. Each of its constraints and views joins the Left
	// if it is tied to a name that only the Left has, and otherwise the Right.
	Background  *nrc.Problem
	Left, Right []nrc.Constraint
	// Shared has names that both sides know, whether or not they mention them.
	Shared []*nrc.Var
}

func conjunction(constraints []nrc.Constraint) *nrc.Expr {
	formulas := make([]*nrc.Expr, len(constraints))
	for i, c := range constraints {
		formulas[i] = c.Formula
	}
	return nrc.And(formulas...)
}

// sides is a split in Δ0.
type sides struct {
	*spec.Spec
	left, right calculus.Sequent // what each side assumes, and the parts of the goal that are its own
	undecided   []delta0.Formula
	shared      idset.Set[delta0.Term]
}

// translate puts the background, some views for the Right, and both sides' assumptions into one problem.
func (split Split) translate(ctx context.Context, views []*nrc.Decl) (*sides, error) {
	background := split.Background
	whole, err := spec.New(work.NewMeter(ctx, work.Unlimited), &nrc.Problem{
		Decls:       slices.Concat(background.Decls, views),
		Constraints: slices.Concat(split.Left, split.Right, background.Constraints),
	})
	if err != nil {
		return nil, err
	}
	s, constraints := &sides{Spec: whole}, 0
	for _, f := range whole.Facts {
		if f.Constraint != nil {
			constraints++
		}
		switch {
		case f.Constraint != nil && constraints <= len(split.Left):
			s.left.Left = s.left.Left.With(f.Formula)
		case f.Constraint != nil && constraints <= len(split.Left)+len(split.Right), slices.Contains(views, f.View):
			s.right.Left = s.right.Left.With(f.Formula)
		default:
			s.undecided = append(s.undecided, f.Formula)
		}
	}
	for _, v := range split.Shared {
		s.shared = s.shared.With(whole.Term(v))
	}
	return s, nil
}

// divide gives the background's facts their sides, and returns the names that both sides then know.
func (s *sides) divide(meter *work.Meter) (common map[delta0.Term]*nrc.Var, err error) {
	err = work.Run(func() {
		defer s.Store.Heed(meter)()
		s.assignSides(meter)
		common = s.common()
	})
	return common, err
}

func (s *sides) assignSides(meter *work.Meter) {
	mentioning := map[delta0.Term][]delta0.Formula{}
	for _, f := range s.undecided {
		for _, v := range s.Store.FreeVars(f) {
			mentioning[v] = append(mentioning[v], f)
		}
	}
	onRight := s.right.Variables(s.Store).Union(s.shared)
	for private := slices.Collect(s.left.Variables(s.Store).All()); len(private) > 0; private = private[1:] {
		meter.Heed(8)
		if v := private[0]; !onRight.Has(v) {
			for _, f := range mentioning[v] {
				if !s.left.Left.Has(f) {
					s.left.Left, private = s.left.Left.With(f), append(private, s.Store.FreeVars(f)...)
				}
			}
			delete(mentioning, v)
		}
	}
	s.right.Left = s.right.Left.With(s.undecided...).Minus(s.left.Left)
}

func (s *sides) common() map[delta0.Term]*nrc.Var {
	both := s.left.Variables(s.Store).Intersect(s.right.Variables(s.Store)).Union(s.shared)
	common := map[delta0.Term]*nrc.Var{}
	for _, d := range s.Problem.Decls {
		if v := s.Term(d.Var); both.Has(v) {
			common[v] = d.Var
		}
	}
	return common
}
