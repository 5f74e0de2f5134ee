package interpolate

import (
	"context"
	"slices"

	"github.com/nrcprove/nrcprove/extract"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/search/decide"
)

// Collection decides whether the split's assumptions imply the goal. If so, the term is a set E over the
// common names, such that the assumptions imply that g.Wanted() is in E. The errors are those of decide.Claim.
func Collection(ctx context.Context, split Split, g Goal) (r Result, err error) {
	ranges := rangesOf(split.Background, g)
	s, err := split.translate(ctx, ranges.views)
	if err != nil {
		return r, err
	}
	goal, err := s.goal(work.NewMeter(ctx, work.Unlimited), g, ranges)
	if err != nil {
		return r, err
	}
	common, err := s.divide(work.NewMeter(ctx, work.Unlimited))
	if err != nil {
		return r, err
	}
	claim := calculus.Sequent{Left: s.left.Left.Union(s.right.Left), Right: idset.Of(goal)}
	r.Outcome, err = decide.Restated(ctx, s.Spec, g.defines(g.Parameters, g.Rho), claim, decide.Options{})
	if r.Verdict != decide.Proved {
		return r, err
	}
	r.Conclusion = func(sets *nrc.Expr) []*nrc.Expr { return split.imply(nrc.In(g.Wanted(), sets)) }
	err = r.extract(ctx, split, func(meter *work.Meter, focused calculus.Checked) (*nrc.Expr, error) {
		sets, err := extract.Collection(meter, focused, s.left.Left, goal, common)
		if err != nil {
			return nil, err
		}
		for _, view := range ranges.views {
			sets = nrc.Let(view.Var, view.Body, sets)
		}
		return sets, nil
	})
	return r, err
}

// imply says that the assumptions of both sides imply f.
func (split Split) imply(f *nrc.Expr) []*nrc.Expr {
	return []*nrc.Expr{nrc.Implies(conjunction(slices.Concat(split.Left, split.Right)), f)}
}

// ranges has a path for each quantifier of the theorem's goal. A set that is not a path becomes a view.
type ranges struct {
	parameters []*nrc.Expr
	elements   *nrc.Expr // c
	views      []*nrc.Decl
}

func rangesOf(background *nrc.Problem, g Goal) ranges {
	var r ranges
	inlined := map[*nrc.Var]bool{nil: true}
	for _, d := range background.Decls {
		inlined[d.Var] = !d.Role.Stored() && d.Role != nrc.RoleView
	}
	path := func(of string, set *nrc.Expr) *nrc.Expr {
		if !inlined[pathRoot(set)] {
			return set
		}
		v := &nrc.Var{Name: "range of " + of, Type: set.Type}
		r.views = append(r.views, &nrc.Decl{Var: v, Role: nrc.RoleView, Body: set})
		return nrc.Ref(v)
	}
	for _, b := range g.Parameters {
		r.parameters = append(r.parameters, path(b.Var.Name, b.Source))
	}
	all := nrc.For(g.element(), g.Elements, nrc.And())
	if len(g.Elements) == 1 {
		all = g.Elements[0].Source
	}
	r.elements = path(print.Line(g.element()), all)
	return r
}

// goal spells g as extract.Collection needs it, and gives λ to the Left and ρ to the Right.
// The translation of the whole formula would move its quantifiers.
func (s *sides) goal(meter *work.Meter, g Goal, r ranges) (delta0.Formula, error) {
	store, terms := s.Store, map[*nrc.Var]delta0.Term{}
	var term func(path *nrc.Expr) delta0.Term
	term = func(path *nrc.Expr) delta0.Term {
		if path.Op == nrc.OpField {
			return store.Field(term(path.Args[0]), path.Index)
		} else if y, bound := terms[path.Var]; bound {
			return y
		}
		return s.Term(path.Var)
	}
	sets := make([]delta0.Term, len(g.Parameters))
	for i, b := range g.Parameters {
		sets[i] = term(r.parameters[i])
		terms[b.Var] = store.NewVar(b.Var.Name, b.Var.Type)
		s.right.Members = s.right.Members.With(store.Member(terms[b.Var], sets[i]))
	}
	c, z := term(r.elements), store.NewVar("z", r.elements.Type.Elem)
	for i, b := range g.Elements {
		terms[b.Var] = z
		if len(g.Elements) > 1 {
			terms[b.Var] = store.Field(z, i)
		}
	}
	lambda, err := s.FormulaAt(meter, g.Lambda, terms)
	if err != nil {
		return 0, err
	}
	rho, err := s.FormulaAt(meter, g.Rho, terms)
	if err != nil {
		return 0, err
	}
	s.left.Right, s.right.Right, s.shared = idset.Of(lambda), idset.Of(rho), s.shared.With(store.Root(c))
	goal := store.Forall(z, c, store.And(store.Or(lambda.Not(), rho), store.Or(lambda, rho.Not())))
	for i, b := range slices.Backward(g.Parameters) {
		goal = store.Exists(terms[b.Var], sets[i], goal)
	}
	return goal, nil
}
