package simplify

import (
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/ranges"
)

// roundFactor is how many times more steps a claim gets, when no start is certified and all are tried again.
const roundFactor = 10

// fromProof descends from the starts that the raw term gives, the most hopeful first.
func (s *search) fromProof(raw *nrc.Expr) {
	for {
		solve := func(style ranges.Style) { s.attempt(func() { s.start(s.restricted(raw, style)) }) }
		divided := false
		s.attempt(func() {
			t, exact := s.restricted(raw, ranges.Style{})
			if hasManyCases(t) {
				s.divide()
				divided = s.best.term != nil && s.best.cost < t.Size/2
			}
			if !divided {
				s.start(t, exact)
			}
		})
		if divided {
			return
		}
		s.shortcuts()
		solve(ranges.Style{Cases: true})
		for _, cases := range []bool{false, true} {
			if s.best.term == nil {
				solve(ranges.Style{Recheck: true, Cases: cases})
			}
		}
		if s.best.term == nil {
			s.attempt(func() { s.start(s.Import(raw, nil), true) })
		}
		if s.best.term != nil || len(s.doubted) == 0 || s.budgets.patience <= 0 || s.ctx.Err() != nil {
			return
		}
		clear(s.doubted)
		clear(s.started)
		clear(s.minimal)
		s.budgets.claim = min(roundFactor*s.budgets.claim, s.budgets.patience)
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
		goal = ranges.All(pattern, s.polish(s.Import(filter.Args[1], map[*nrc.Var]*term{x: pattern})))
		s.goals[filter] = goal
	}
	return goal
}

// polish applies all that needs no constraint.
func (s *search) polish(t *term) *term {
	if t.Size > maxWritten {
		t = s.Minimise(t)
	}
	t = s.Tidy(t)
	if minimal := s.Minimise(t); minimal != t {
		return s.Tidy(minimal)
	}
	return t
}
