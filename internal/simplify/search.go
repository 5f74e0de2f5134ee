package simplify

import (
	"errors"
	"slices"
	"time"

	"github.com/nrcprove/nrcprove/internal/algebra"
	"github.com/nrcprove/nrcprove/internal/calculus"
	"github.com/nrcprove/nrcprove/internal/decide"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/ranges"
	"github.com/nrcprove/nrcprove/internal/spec"
	"github.com/nrcprove/nrcprove/internal/sugar"
	"github.com/nrcprove/nrcprove/internal/work"
)

// maxWritten is the size above which a term is treated as a DAG only.
const maxWritten = 20_000

// search looks for the smallest term that the prover accepts.
type search struct {
	mover
	writer *sugar.Writer
	spec   *spec.Spec
	target *nrc.Decl
	pool   pool
	goals  map[*nrc.Expr]ranges.Goal
	budget work.Steps // for one claim
	doubts int        // how many more claims may end without a verdict
	best   certified
	open   *term // the smallest term that was neither proved nor refuted
	stats  Stats
	fault  error
}

// certified is a term, as it is written, with the proof that it equals the target.
type certified struct {
	term    *term
	written *nrc.Expr
	cost    int
	proof   calculus.Checked
}

// cost is the size of t when it is written.
func (s *search) cost(t *term) int {
	if t.Size > maxWritten {
		return t.Size
	}
	return nrc.Size(s.writer.Write(t))
}

func (s *search) write(t *term) *nrc.Expr {
	if t.Size > maxWritten {
		return t.Expr()
	}
	return sugar.Name(s.writer.Write(t), s.target.Var.Type)
}

// descend shrinks start against the pool, and asks the prover about the result if that is the best so far.
// A countermodel joins the pool, and the descent goes on from the last term that survives it.
func (s *search) descend(start *term) {
	trail := []*term{start}
	for s.fault == nil {
		if failed := slices.IndexFunc(trail, func(t *term) bool { return !s.pool.agrees(s.Meter, t) }); failed == 0 {
			return
		} else if failed > 0 {
			trail = trail[:failed]
		}
		trail = s.shrink(trail)
		t := s.cheapest(trail)
		if s.best.term != nil && s.cost(t) >= s.best.cost {
			return
		}
		switch s.claim(t) {
		case decide.Proved:
			return
		case decide.Unknown:
			if s.doubts--; s.doubts < 0 {
				return
			}
			s.pool.passed[t] = rejected
		}
	}
}

// lookBack is how many of a trail's last terms are written out, in case one reads shorter than the last.
const lookBack = 4

func (s *search) cheapest(trail []*term) *term {
	best := trail[len(trail)-1]
	for _, t := range slices.Backward(trail[max(len(trail)-lookBack, 0) : len(trail)-1]) {
		if t.Size < 2*best.Size && s.cost(t) < s.cost(best) {
			best = t
		}
	}
	return best
}

// shrink extends the trail by ever smaller terms that agree with the pool, until no move gives one.
func (s *search) shrink(trail []*term) []*term {
	t := trail[len(trail)-1]
	all := places(s.Store, t)
	for i, idle := 0, 0; idle < len(all); {
		if smaller := s.step(t, all[i%len(all)]); smaller != nil {
			i %= len(all)
			t, trail, all, idle = smaller, append(trail, smaller), places(s.Store, smaller), 0
		} else {
			i, idle = i+1, idle+1
		}
	}
	return trail
}

// step returns the result of the first move at p that makes t smaller and agrees with the pool, or nil.
func (s *search) step(t *term, p *place) *term {
	for _, move := range s.shrinks(p) {
		s.stats.Moves++
		part := move()
		if part == nil || part == p.term {
			continue
		}
		if next := p.put(s.Store, part); s.pool.agrees(s.Meter, next) {
			if next = s.polish(next); next.Size < t.Size && s.pool.agrees(s.Meter, next) {
				return next
			}
		}
	}
	return nil
}

// explore descends from each detour around the best term, until none leads to a better one.
func (s *search) explore() {
	for from := (*term)(nil); from != s.best.term; {
		from = s.best.term
		for _, p := range places(s.Store, from) {
			for _, move := range s.detours(p) {
				if s.best.term == from {
					s.descend(s.Tidy(p.put(s.Store, move())))
				}
			}
		}
	}
}

// claim asks the prover whether t, as it will be written, equals the target.
func (s *search) claim(t *term) decide.Verdict {
	written, cost, start := s.write(t), s.cost(t), time.Now()
	goal := nrc.Equal(written, nrc.Ref(s.target.Var))
	outcome, err := decide.Claim(s.Meter.Context(), s.spec, goal, decide.Options{Budget: s.budget, Raw: true})
	s.stats.Certify += time.Since(start)
	s.stats.Claims++
	trace(outcome.Verdict, outcome.Stats.Steps, time.Since(start), written)
	switch outcome.Verdict {
	case decide.Proved:
		s.best = certified{t, written, cost, outcome.Proof}
	case decide.Refuted:
		s.pool.add(outcome.Counterexample.Left())
		s.pool.passed[t] = rejected
	default:
		if s.open == nil || t.Size < s.open.Size {
			s.open = t
		}
		if !errors.Is(err, work.ErrSpent) && s.Meter.Context().Err() == nil {
			s.fault = err
		}
	}
	s.Meter.Charge(outcome.Stats.Steps + pollSteps)
	return outcome.Verdict
}

// pollSteps is enough to make a meter look at its context.
const pollSteps = 2048

var _ = algebra.Var
