package simplify

import (
	"github.com/nrcprove/nrcprove/internal/algebra"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/ranges"
)

// restricted returns the raw term with each { x in Cand where κ } solved from κ alone,
// and whether that certainly kept its value.
func (s *search) restricted(raw *nrc.Expr, style ranges.Style) (t *term, exact bool) {
	exact = true
	part := func(e *nrc.Expr) *term {
		t, same := s.restricted(e, style)
		exact = exact && same
		return t
	}
	switch {
	case raw.Op == nrc.OpRecord:
		t = s.Record(raw.Type, func(i int) *term { return part(raw.Args[i]) })
	case raw.Op == nrc.OpGet:
		t = s.Get(part(raw.Args[0]))
	case raw.Op == nrc.OpFor && len(raw.Binders) == 1 && raw.Args[0].Var == raw.Binders[0].Var:
		return ranges.Solve(s.Store, s.goal(raw), style)
	default:
		t = s.Import(raw, nil)
	}
	return t, exact
}

func (s *search) goal(filter *nrc.Expr) ranges.Goal {
	goal, ok := s.goals[filter]
	if !ok {
		x := filter.Binders[0].Var
		pattern := s.Pattern(x.Type)
		goal = ranges.All(pattern, s.polish(s.Import(filter.Args[1], map[*nrc.Var]*term{x: pattern})))
		s.goals[filter] = goal
	}
	return goal
}

// polish applies all that needs no constraint.
func (s *search) polish(t *term) *algebra.Term {
	if t.Size > maxWritten {
		t = s.Minimise(t)
	}
	t = s.Tidy(t)
	if minimal := s.Minimise(t); minimal != t {
		return s.Tidy(minimal)
	}
	return t
}
