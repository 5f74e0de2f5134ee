package simplify

import (
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/ranges"
)

// fromProof shrinks from the starts that the raw term gives, the most hopeful first.
func (s *search) fromProof(raw *nrc.Expr) {
	for {
		divided := false
		s.attempt(func() {
			t, exact := s.restricted(raw, ranges.Style{})
			if !s.hasCertified() && hasManyCases(t) {
				s.divide()
				divided = s.hasCertified() && s.best.cost < t.Size/2
			}
			if !divided {
				s.start(t, exact)
			}
		})
		if divided {
			return
		}
		s.attempt(func() {
			if query, hidden := s.folded(); !hidden {
				s.start(s.Import(query, nil), true)
			}
		})
		s.combineViews()
		s.attempt(func() { s.start(s.restricted(raw, ranges.Style{Cases: true})) })
		for _, cases := range []bool{false, true} {
			s.ifUncertified(func() { s.start(s.restricted(raw, ranges.Style{Recheck: true, Cases: cases})) })
		}
		s.ifUncertified(func() { s.start(s.Import(raw, nil), true) })
		if s.hasCertified() || len(s.undecided) == 0 || s.budgets.undecided <= 0 || s.ctx.Err() != nil {
			return
		}
		clear(s.undecided)
		clear(s.started)
		clear(s.minimal)
		s.budgets.claim = min(retryFactor*s.budgets.claim, s.budgets.undecided)
	}
}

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
		goal = ranges.All(pattern, s.normalise(s.Import(filter.Args[1], map[*nrc.Var]*term{x: pattern})))
		s.goals[filter] = goal
	}
	return goal
}

// normalise applies all that needs no constraint.
func (s *search) normalise(t *term) *term {
	if t.Size > maxWritten {
		t = s.Minimise(t)
	}
	t = s.Tidy(t)
	if minimal := s.Minimise(t); minimal != t {
		return s.Tidy(minimal)
	}
	return t
}
